//! Lyrico's settings screen.

use std::collections::HashMap;

use plugspec::lyrico::{ConfigField, Dependency, FieldType, Manifest};

use super::texts::Texts;
use crate::extension::form::{Choice, Condition, Control, Field, Form, Group, Markup};
use crate::lyrico::group_of;
use crate::shipped::unless_blank;

pub(super) fn of(manifest: &Manifest, texts: &Texts) -> Option<Form> {
    // Fields with one key share a value, which starts as the last one's default.
    let holders = manifest.config_fields.iter().filter(|one| one.type_ != FieldType::Markdown);
    let defaults: HashMap<_, _> = holders.map(|one| (&one.key, &*one.default_value)).collect();
    let (mut groups, mut positions) = (Vec::new(), HashMap::new());
    for declared in &manifest.config_fields {
        let name = group_of(declared);
        let position = *positions.entry(name).or_insert_with(|| {
            let title = name.map_or("Basic".to_owned(), |name| texts.shown(name));
            groups.push(Group::new(Some(title), Vec::new()));
            groups.len() - 1
        });
        let default = defaults.get(&declared.key).copied();
        groups[position].fields.extend(field(declared, default, texts));
    }
    groups.retain(|group| !group.fields.is_empty());
    groups.first()?;
    let remark = "Lyrico adds no defaults: `request.config` is `{}` until the user first saves.";
    Some(Form {
        destination: "Scripts get the saved values as `request.config`, hidden ones included."
            .to_owned(),
        remarks: vec![remark.to_owned()],
        marks_required: false,
        ..Form::new("settings", "Settings", groups)
    })
}

/// `None` for Markdown without a body, of which the host draws nothing.
fn field(declared: &ConfigField, default: Option<&str>, texts: &Texts) -> Option<Field> {
    let summary = declared.summary.as_ref().and_then(|text| unless_blank(texts.shown(text)));
    let field = Field {
        shown_if: declared.dependency.as_ref().map(condition),
        ..Field::new(&declared.key, texts.shown(&declared.title), control(declared, texts))
    };
    Some(if field.control == Control::Note {
        let body = unless_blank(texts.shown(&declared.default_value)).or(summary)?;
        Field { details: Some(Markup::Markdown(body)), ..field }
    } else {
        Field { summary, default: default.map(Into::into), is_required: declared.required, ..field }
    })
}

fn control(declared: &ConfigField, texts: &Texts) -> Control {
    match declared.type_ {
        FieldType::Password => Control::Password,
        FieldType::Number => Control::Digits,
        FieldType::Switch => Control::Switch { on: "true".into(), off: "false".into() },
        FieldType::Dropdown => {
            let choices = declared.options.iter().map(|option| Choice {
                summary: unless_blank(texts.shown(&option.summary)),
                ..Choice::new(&*option.value, texts.shown(&option.label))
            });
            Control::Dropdown { choices: choices.collect(), falls_back_on_first: true }
        }
        FieldType::Textarea => Control::Lines,
        FieldType::Markdown => Control::Note,
        _ => Control::Text,
    }
}

/// Of several wrappers, the host takes the first in this order.
fn condition(dependency: &Dependency) -> Condition {
    let each = |parts: &[Dependency]| parts.iter().map(condition).collect();
    match dependency {
        Dependency { match_: Some(wanted), .. } => {
            Condition::Equals { key: wanted.key.clone(), value: wanted.value.as_str().into() }
        }
        Dependency { and: Some(all), .. } => Condition::All(each(&all.conditions)),
        Dependency { or: Some(any), .. } => Condition::Any(each(&any.conditions)),
        Dependency { not: Some(inverse), .. } => {
            Condition::Not(condition(&inverse.condition).into())
        }
        _ => Condition::All(Vec::new()),
    }
}
