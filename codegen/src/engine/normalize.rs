//! A valid manifest as JSON with defaults applied: what its generated type would serialise to.

use plugspec_runtime::support::Node;
use serde_json::{Map, Value};

use crate::plan::Plan;
use crate::shape::{Body, Field, Presence, Shape, Shapes};

struct Normalizer<'a> {
    shapes: &'a Shapes,
    host_drops_null: bool,
}

/// `None` if the manifest does not have the shape of its type.
pub(super) fn manifest(plan: &Plan, shapes: &Shapes, root: Node) -> Option<Value> {
    let host_drops_null = plan.model.facts.reader.null_is_absent;
    Normalizer { shapes, host_drops_null }.value(&Shape::Named(0), root, 0)
}

impl Normalizer<'_> {
    /// `position` is that of the node in its list.
    fn value(&self, shape: &Shape, node: Node, position: usize) -> Option<Value> {
        match shape {
            Shape::Any => Some(node.to_value()),
            Shape::Boolean => node.as_bool().map(Value::from),
            Shape::Integer(name) => Shape::integer(name, node.as_number()?).map(|n| n.to_value()),
            Shape::Number => node.as_number().map(|number| number.as_f64().into()),
            Shape::String => node.as_str().map(Value::from),
            Shape::Nullable(_) if node.is_null() => Some(Value::Null),
            Shape::Nullable(inner) => self.value(inner, node, 0),
            Shape::List(item) => {
                let items = node.is_array().then(|| node.items())?.enumerate();
                items.map(|(position, node)| self.value(item, node, position)).collect()
            }
            Shape::Map(item) => {
                let member = |(key, value): (Node, Node)| {
                    Some((key.name().to_owned(), self.value(item, value, 0)?))
                };
                let members = node.is_object().then(|| node.members())?;
                let mut members: Map<_, _> = members.map(member).collect::<Option<_>>()?;
                if **item != Shape::Any {
                    members.sort_keys();
                }
                Some(members.into())
            }
            Shape::Named(index) => self.named(&self.shapes.named[*index].body, node, position),
        }
    }

    fn named(&self, body: &Body, node: Node, position: usize) -> Option<Value> {
        match body {
            Body::Record(fields) => self.record(None, fields, node, position),
            Body::Choice(choices) => {
                let text = node.as_str()?;
                let choice =
                    choices.iter().find(|choice| choice.spellings().any(|one| one == text));
                choice.map(|choice| choice.text().into())
            }
            Body::Tagged { tag, variants, .. } => {
                let name = node.get(tag)?.as_str()?;
                let (_, fields) = variants.iter().find(|(choice, _)| choice.text() == name)?;
                self.record(Some((tag, name)), fields, node, position)
            }
            Body::Either(alternatives) => {
                let alternative = alternatives.iter().find(|one| one.types.admits(node))?;
                self.value(&alternative.shape, node, 0)
            }
            Body::Wrapper(shape) => self.value(shape, node, 0),
        }
    }

    fn record(
        &self,
        tag: Option<(&str, &str)>,
        fields: &[Field],
        node: Node,
        position: usize,
    ) -> Option<Value> {
        let members = node.is_object().then(|| node.members())?;
        let mut record = Map::from_iter(tag.map(|(key, name)| (key.to_owned(), name.into())));
        let mut misfits = Vec::new();
        for field in fields {
            let is_void =
                |value: &Node| value.is_null() && field.null_is_absent(self.host_drops_null);
            let given = node.get(field.key).filter(|value| !is_void(value));
            let is_misfit =
                |value: &Node| field.is_guarded && self.value(&field.shape, *value, 0).is_none();
            misfits.extend(given.filter(is_misfit).map(|_| field.key));
            let value = match (given.filter(|value| !is_misfit(value)), field.presence) {
                (Some(value), _) | (None, Presence::Default(value)) => {
                    self.value(&field.shape, value, 0)?
                }
                (None, Presence::DefaultFrom(key)) => {
                    self.value(&field.shape, node.get(key)?, 0)?
                }
                (None, Presence::DefaultPosition) => position.into(),
                (None, Presence::Optional) => continue,
                (None, Presence::Required) => return None,
            };
            record.insert(field.key.to_owned(), value);
        }
        for (key, value) in members {
            let has_field = record.contains_key(key.name())
                || fields.iter().any(|field| field.key == key.name());
            if !has_field || misfits.contains(&key.name()) {
                record.insert(key.name().to_owned(), value.to_value());
            }
        }
        Some(record.into())
    }
}
