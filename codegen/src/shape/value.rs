//! A value as JSON with defaults applied: what its generated type would serialise to.

use std::cell::Cell;

use plugspec_runtime::limits::DEFAULT_VALUES;
use plugspec_runtime::support::{Node, Number, sole_member};
use serde_json::{Map, Value};

use super::scalars::INTEGERS;
use super::{Accepts, Alternative, Body, Presence, Record, Shape, Shapes};

/// How many values defaults may add for each one that is written, beside [`DEFAULT_VALUES`].
const DEFAULTS_PER_VALUE: usize = 100;

/// Each method gives `None` if the node does not have the shape.
struct Loader<'a> {
    shapes: &'a Shapes<'a>,
    accepts: Accepts<'a>,
    /// A default must be a literal of its type, and cannot be of one that is still being derived.
    is_default: bool,
    /// How many values the defaults so far make.
    added: Cell<usize>,
    /// Past this many, defaults are counted and not written out: they can grow exponentially.
    room: usize,
}

impl Shapes<'_> {
    pub fn load(&self, root: Node, accepts: Accepts) -> Option<Value> {
        let room = DEFAULT_VALUES + DEFAULTS_PER_VALUE * root.size();
        let loader = Loader { shapes: self, accepts, is_default: false, added: Cell::new(0), room };
        let loaded = loader.value(&Shape::Named(0), root, 0);
        if loader.added.get() > room {
            root.note_excess_of_defaults();
            return None;
        }
        loaded
    }

    /// How many values a default makes. `None` if it does not have the shape.
    pub(super) fn size_of(&self, shape: &Shape, default: Node, accepts: Accepts) -> Option<usize> {
        let added = Cell::new(default.size());
        let loader = Loader { shapes: self, accepts, is_default: true, added, room: 0 };
        loader.value(shape, default, 0).map(|_| loader.added.get())
    }
}

impl Loader<'_> {
    /// `position` is that of the node in its list.
    fn value(&self, shape: &Shape, node: Node, position: usize) -> Option<Value> {
        match shape {
            Shape::Any => Some(node.to_value()),
            Shape::Boolean => node.as_bool().map(Value::from),
            Shape::Integer(_)
                if self.is_default && !matches!(node.as_number(), Some(Number::Int(_))) =>
            {
                None
            }
            Shape::Integer(name) => {
                let (_, min, max) = INTEGERS.iter().find(|(known, ..)| known == name)?;
                node.integer_within(*min..=*max).map(|whole| Number::Int(whole).to_value())
            }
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
                let mut members: Map<_, _> =
                    node.is_object().then(|| node.members())?.map(member).collect::<Option<_>>()?;
                if **item != Shape::Any && !self.shapes.keeps_order {
                    members.sort_keys();
                }
                Some(members.into())
            }
            Shape::Named(index) => {
                crate::stack::grown(|| self.named(&self.shapes.named[*index].body, node, position))
            }
        }
    }

    /// A default that makes `size` values, or null once there is no room for them.
    fn default(&self, shape: &Shape, default: Node, size: usize) -> Option<Value> {
        self.added.set(self.added.get().saturating_add(size));
        if self.added.get() > self.room {
            return Some(Value::Null);
        }
        // The defaults inside it have been counted with it.
        Loader { added: Cell::new(0), room: usize::MAX, ..*self }.value(shape, default, 0)
    }

    fn named(&self, body: &Body, node: Node, position: usize) -> Option<Value> {
        match body {
            Body::Record(record) => self.record(Map::new(), record, node, position),
            Body::Choice(choices) => {
                let text = node.as_str()?;
                choices
                    .iter()
                    .find(|choice| choice.spellings().any(|one| one == text))
                    .map(|choice| choice.text().into())
            }
            Body::Codes(choices) => {
                let code = node.as_integer()?.as_i128()?;
                choices
                    .iter()
                    .any(|choice| choice.code() == code)
                    .then(|| Number::Int(code).to_value())
            }
            Body::Tagged(union) => {
                let name = node.get(union.tag)?.as_str()?;
                let (_, record) =
                    union.variants.iter().find(|(choice, _)| choice.text() == name)?;
                self.record(
                    Map::from_iter([(union.tag.to_owned(), name.into())]),
                    record,
                    node,
                    position,
                )
            }
            Body::Either(alternatives) => {
                let fits = |one: &&Alternative| {
                    one.types.admits(node)
                        && (one.guards.is_empty()
                            || one.guards.iter().any(|guard| (self.accepts)(*guard, node)))
                };
                match alternatives.iter().find(fits)? {
                    Alternative { key: Some(key), shape, .. } => Some(Value::from_iter([(
                        *key,
                        self.value(shape, sole_member(node, key)?, 0)?,
                    )])),
                    Alternative { shape, .. } => self.value(shape, node, 0),
                }
            }
            Body::Tuple { items, required, tail } => {
                let shape_at = |position: usize| {
                    items.get(position).or(if let Some(Shape::List(item)) = tail {
                        Some(item)
                    } else {
                        None
                    })
                };
                let given =
                    (node.is_array() && node.items().count() >= *required).then(|| node.items())?;
                given
                    .enumerate()
                    .map(|(position, item)| self.value(shape_at(position)?, item, 0))
                    .collect()
            }
            Body::Wrapper(_) if self.is_default => None,
            Body::Wrapper(shape) => self.value(shape, node, 0),
        }
    }

    fn record(
        &self,
        mut loaded: Map<String, Value>,
        record: &Record,
        node: Node,
        position: usize,
    ) -> Option<Value> {
        let members = node.is_object().then(|| node.members())?;
        let mut taken: foldhash::HashSet<_> = record.inherited.iter().copied().collect();
        for field in &record.fields {
            let is_void =
                |value: &Node| value.is_null() && field.null_is_absent(self.shapes.host_drops_null);
            let given = node
                .get(field.key)
                .filter(|value| !is_void(value))
                .map(|value| self.value(&field.shape, value, 0));
            taken.extend((given != Some(None)).then_some(field.key));
            let value = match (given, field.presence) {
                (Some(Some(value)), _) => value,
                (Some(None), _) if !field.is_guarded => return None,
                (_, Presence::Default(value, size)) => self.default(&field.shape, value, size)?,
                (_, Presence::DefaultFrom(key)) => self.value(&field.shape, node.get(key)?, 0)?,
                (_, Presence::DefaultPosition) => position.into(),
                (_, Presence::Optional) => continue,
                (_, Presence::Required) => return None,
            };
            loaded.insert(field.key.to_owned(), value);
        }
        match &record.rest {
            Shape::Map(item) => {
                for (key, value) in members.filter(|(key, _)| !taken.contains(key.name())) {
                    loaded.insert(key.name().to_owned(), self.value(item, value, 0)?);
                }
            }
            form => loaded.append(self.value(form, node, 0)?.as_object_mut()?),
        }
        Some(loaded.into())
    }
}
