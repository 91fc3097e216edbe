//! Descriptions and their forms. `../../src/api.d.ts` describes the JSON.

use std::path::Path;

use plugspec_host::extension::form::{Control, Field, Form, Markup};
use plugspec_host::extension::{Attention, Section};
use plugspec_host::internal::{Described, LiveForm};
use plugspec_host::{Error, FileReport};
use plugspec_runtime::FormatHandle;
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use super::caller::Caller;
use super::checking;
use super::package::{Package, as_reports, verdicts};
use crate::state::format_at;

/// `{ "plugins": […] }`, or `{ "verdicts": […] }` if a manifest cannot be read.
#[wasm_bindgen]
pub fn describe(
    format: u32,
    package: &str,
    caller: Caller,
    locale: Option<String>,
) -> Result<String, JsError> {
    let format = format_at(format);
    Ok(match described(&format, package, caller, locale.as_deref())? {
        Ok(all) => json!({ "plugins": Value::from_iter(all.iter().map(plugin)) }).to_string(),
        Err(reports) => format!(r#"{{"verdicts":{}}}"#, verdicts(&format, reports)),
    })
}

/// What `values` amount to in one form of one plugin. A form is made anew each time, so that there is
/// nothing to free.
#[wasm_bindgen]
pub fn fill(
    format: u32,
    package: &str,
    caller: Caller,
    locale: Option<String>,
    plugin: usize,
    form: usize,
    values: &str,
) -> Result<String, JsError> {
    let all =
        described(&format_at(format), package, caller, locale.as_deref())?.unwrap_or_default();
    let forms = all.into_iter().nth(plugin).map(|(_, described)| described.description.forms);
    let form = forms.and_then(|forms| forms.into_iter().nth(form));
    let live = LiveForm::new(form.ok_or_else(|| JsError::new("the plugin's bytes have changed"))?);
    let (entries, rejected) = live.entries_of(&serde_json::from_str(values)?);
    let filled = live.fill(&entries);

    let keys = Vec::from_iter(live.form().fields().map(|field| &field.key));
    let fields = keys.iter().zip(&filled.fields).map(|(key, state)| {
        let (hidden_because, is_enabled) = (&state.hidden_because, state.is_enabled);
        let is_visible = hidden_because.is_none();
        json!({ "key": key, "visible": is_visible, "hiddenBecause": hidden_because, "enabled": is_enabled })
    });
    let problems = filled.problems.iter().map(|problem| {
        json!({ "key": problem.field.map(|position| keys[position]), "message": problem.message })
    });
    let settings = json!({
        "configuration": filled.configuration,
        "fields": Value::from_iter(fields),
        "problems": Value::from_iter(problems),
        "rejected": rejected,
        "canSave": live.saves(&filled),
    });
    Ok(settings.to_string())
}

/// A manifest's path, and the plugin's description.
type Plugin = (String, Described);

/// Each plugin of the package, or the reports that say why one cannot be read.
fn described(
    format: &FormatHandle,
    package: &str,
    caller: Caller,
    locale: Option<&str>,
) -> Result<Result<Vec<Plugin>, Vec<FileReport>>, JsError> {
    let (checker, name) = serde_json::from_str::<Package>(package)?.open(format)?;
    let all = caller.during(|| {
        let plugins = checker.open_plugins(Path::new(&name))?;
        let each = plugins.iter().map(|plugin| {
            let unreadable = || Error::Invalid(vec![plugin.report().clone()]);
            let described = plugin.describe(locale)?.ok_or_else(unreadable)?;
            Ok((checking::shown(&plugin.report().path).into_owned(), described))
        });
        each.collect()
    });
    Ok(match all {
        Ok(all) => Ok(all),
        Err(error) => Err(as_reports(format, error)?),
    })
}

/// The keys of `plugspec describe --output json`, and the forms.
fn plugin((path, Described { format, id, version, description }): &Plugin) -> Value {
    json!({
        "path": path,
        "format": format.id(),
        "host": format.host(),
        "id": id,
        "version": version,
        "name": description.name,
        "summary": description.summary,
        "locales": description.locales,
        "locale": description.locale,
        "sections": Value::from_iter(description.sections.iter().map(section)),
        "forms": Value::from_iter(description.forms.iter().map(form)),
    })
}

fn section(section: &Section) -> Value {
    let statements = section.statements.iter().map(|one| {
        let attention = one.attention.map(|attention| match attention {
            Attention::Review => "review",
            _ => "warning",
        });
        json!({ "label": one.label, "text": one.text, "attention": attention, "data": one.data })
    });
    json!({ "id": section.id, "title": section.title, "statements": Value::from_iter(statements) })
}

fn form(form: &Form) -> Value {
    let groups = form.groups.iter().map(|group| {
        json!({ "title": group.title, "fields": Value::from_iter(group.fields.iter().map(field)) })
    });
    json!({ "id": form.id, "title": form.title, "groups": Value::from_iter(groups) })
}

fn field(field: &Field) -> Value {
    let details = match &field.details {
        Some(Markup::Markdown(text)) => json!({ "language": "markdown", "unsanitised": text }),
        Some(Markup::Html(text)) => json!({ "language": "html", "unsanitised": text }),
        _ => Value::Null,
    };
    json!({
        "key": field.key,
        "title": field.title,
        "summary": field.summary,
        "details": details,
        "control": control(&field.control),
        "required": field.is_required,
    })
}

fn control(control: &Control) -> Value {
    let mut described = control.outline();
    match control {
        Control::Switch { on, off } => {
            (described["on"], described["off"]) = (on.clone(), off.clone())
        }
        Control::Dropdown { choices, .. } => {
            let choices = choices.iter().map(|choice| {
                json!({ "value": choice.value, "label": choice.label, "summary": choice.summary })
            });
            described["choices"] = choices.collect();
        }
        _ => {}
    }
    described
}
