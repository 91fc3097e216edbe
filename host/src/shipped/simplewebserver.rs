//! Simple Web Server's extension.

use plugspec::simplewebserver::{Manifest, PluginOption};
use plugspec_runtime::internal::quoted;
use serde_json::json;

use super::unless_blank;
use crate::describe::entries::number;
use crate::extension::form::{Bounds, Choice, Condition, Control, Field, Form, Group, Markup};
use crate::extension::{Description, Extension, Failure, Statement, Subject};

/// The key under which the host stores whether the plugin is on.
const ENABLED: &str = "enabled";

pub(super) struct SimpleWebServer;

impl Extension for SimpleWebServer {
    fn format(&self) -> &str {
        "simplewebserver"
    }

    fn describe(&self, subject: &Subject, description: &mut Description) -> Result<(), Failure> {
        let Some(manifest) = subject.decoded::<Manifest>() else { return Ok(()) };
        description.add_section("script", "The script", script(&manifest));
        description.forms.push(form(&manifest));
        Ok(())
    }
}

fn script(manifest: &Manifest) -> [Statement; 3] {
    let loading = format!(
        "Node requires {} when a server starts. It runs without a sandbox.",
        quoted(&manifest.script)
    );
    [
        Statement::new("script", loading).with_data(json!({ "path": manifest.script })),
        Statement::new("onStart", "If exported, it gets `server` and `options`."),
        Statement::new(
            "onRequest",
            "If exported, it gets `req`, `res`, `options` and `preventDefault`.",
        ),
    ]
}

fn form(manifest: &Manifest) -> Form {
    // It starts ticked, since a script runs only then.
    let heading = Field {
        default: Some(true.into()),
        ..Field::new(ENABLED, &manifest.name, Control::Checkbox)
    };
    let fields = [heading].into_iter().chain(manifest.options.iter().filter_map(field));
    let remark = "The plugin is off for each server until the user ticks it. The host adds no \
                  defaults, so a new option is `undefined` until the server is saved again.";
    Form {
        destination: "Both hooks get the saved values as `options`.".to_owned(),
        remarks: vec![remark.to_owned()],
        ..Form::new("settings", "Options", vec![Group::new(None, fields.collect())])
    }
}

fn field(option: &PluginOption) -> Option<Field> {
    let (control, default) = match option {
        PluginOption::Bool { default, .. } => (Control::Checkbox, (*default).into()),
        PluginOption::String { default, .. } => (Control::Text, default.as_str().into()),
        PluginOption::Number { default, min, max, .. } => {
            (Control::FlooredNumber(Bounds { min: *min, max: *max }), number(*default))
        }
        PluginOption::Select { default, choices, .. } => {
            let choices = choices.iter().map(|one| Choice::new(&*one.id, &one.name)).collect();
            (Control::Dropdown { choices, falls_back_on_first: true }, default.as_str().into())
        }
        _ => return None,
    };
    Some(Field {
        details: option.description_field().clone().and_then(unless_blank).map(Markup::Html),
        default: Some(default),
        enabled_if: Some(Condition::Equals { key: ENABLED.to_owned(), value: true.into() }),
        ..Field::new(option.id(), option.name(), control)
    })
}
