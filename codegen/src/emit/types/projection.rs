//! Has typify declare the types.
//!
//! It gets a schema of the shapes alone, with their real names and descriptions, and none of the
//! conditionals, patterns or references to files that it cannot take.

use foldhash::{HashMap, HashSet};
use serde_json::{Map, Value, json};
use syn::Item;
use typify::{TypeSpace, TypeSpaceSettings, UnknownPolicy};

use super::member::{describe, describe_choice, describe_rest};
use crate::model::Model;
use crate::shape::{Body, Presence, Record, Shape, Shapes};

struct Projection<'a> {
    shapes: &'a Shapes<'a>,
    boxes: &'a HashSet<(usize, usize)>,
    /// The type that is being projected.
    owner: usize,
}

/// typify's struct or enum for each shape, in order.
pub(super) fn declare(model: &Model, shapes: &Shapes) -> Result<Vec<Item>, String> {
    let boxes = &super::recursion::boxes(shapes);
    let definitions = shapes.named.iter().enumerate().map(|(owner, definition)| {
        let mut schema = Projection { shapes, boxes, owner }.body(&definition.body);
        let place = || {
            format!("The value at `#{}` in the schema.", model[definition.schema].at.node.pointer())
        };
        schema["description"] = definition.description.map_or_else(place, str::to_owned).into();
        (definition.name.clone(), schema)
    });
    let root = serde_json::from_value(json!({ "definitions": definitions.collect::<Map<_, _>>() }))
        .map_err(|error| error.to_string())?;
    let tokens = std::panic::catch_unwind(|| {
        let mut settings = TypeSpaceSettings::default();
        let mut space = TypeSpace::new(
            settings
                .with_map_type("::std::collections::BTreeMap")
                .with_unknown_crates(UnknownPolicy::Allow),
        );
        space.add_root_schema(root).map(|_| space.to_stream()).map_err(|error| error.to_string())
    });
    let file: syn::File = syn::parse2(tokens.map_err(|_| "it stopped unexpectedly".to_owned())??)
        .map_err(|error| error.to_string())?;
    let named = file.items.into_iter().filter_map(|item| match &item {
        Item::Struct(syn::ItemStruct { ident, .. }) | Item::Enum(syn::ItemEnum { ident, .. }) => {
            Some((ident.to_string(), item))
        }
        _ => None,
    });
    let mut items: HashMap<_, _> = named.collect();
    shapes
        .named
        .iter()
        .map(|definition| {
            items.remove(&definition.name).ok_or(format!("`{}` is missing", definition.name))
        })
        .collect()
}

/// A generic type that typify is to take as it is.
fn generic(path: &str, parameter: Value) -> Value {
    json!({ "x-rust-type": { "crate": path.split("::").next(), "version": "*", "path": path, "parameters": [parameter] } })
}

fn optional(schema: Value) -> Value {
    generic("std::option::Option", schema)
}

fn described(mut schema: Value, description: String) -> Value {
    schema["description"] = description.into();
    schema
}

/// An enum of one variant for each name, description and content. The spare keeps typify from
/// taking an only variant for the type itself, and is dropped again.
fn variants<'v>(variants: impl Iterator<Item = (&'v str, String, Option<Value>)>) -> Value {
    let variant = |(name, description, content): (&str, String, Option<Value>)| match content {
        Some(content) => described(
            json!({ "type": "object", "required": [name], "properties": { name: content } }),
            description,
        ),
        None => described(json!({ "const": name }), description),
    };
    let mut all: Vec<_> = variants.map(variant).collect();
    all.extend((all.len() == 1).then(|| json!({ "const": "PlugspecSpare" })));
    json!({ "oneOf": all })
}

impl Projection<'_> {
    fn body(&self, body: &Body) -> Value {
        match body {
            Body::Record(record) => self.record(record),
            Body::Choice(choices) | Body::Codes(choices) => variants(
                choices.iter().map(|choice| (&*choice.name, describe_choice(choice), None)),
            ),
            Body::Tagged(union) => variants(union.variants.iter().map(|(choice, record)| {
                (&*choice.name, describe_choice(choice), Some(self.record(record)))
            })),
            Body::Either(all) => variants(all.iter().map(|one| {
                let description = one
                    .description
                    .map_or_else(|| format!("The `{}` form.", one.name), str::to_owned);
                (&*one.name, description, Some(self.held(&one.shape)))
            })),
            Body::Tuple { items, required, tail } => {
                let item = |(position, shape)| {
                    if position < *required { self.held(shape) } else { optional(self.held(shape)) }
                };
                let all: Vec<_> = items
                    .iter()
                    .enumerate()
                    .map(item)
                    .chain(tail.iter().map(|tail| self.shape(tail)))
                    .collect();
                json!({ "type": "array", "minItems": all.len(), "maxItems": all.len(), "items": all })
            }
            Body::Wrapper(shape) => {
                json!({ "type": "array", "minItems": 1, "maxItems": 1, "items": [self.held(shape)] })
            }
        }
    }

    fn record(&self, record: &Record) -> Value {
        let fields = record.fields.iter().map(|field| {
            let given = if field.null_is_absent(self.shapes.host_drops_null) {
                field.shape.without_null()
            } else {
                &field.shape
            };
            let stored = if field.presence == Presence::Optional {
                optional(self.held(given))
            } else {
                self.held(given)
            };
            (field.name.clone(), described(stored, describe(field)))
        });
        let properties: Map<_, _> = fields
            .chain([(
                record.rest_name.clone(),
                described(self.held(&record.rest), describe_rest(record).to_owned()),
            )])
            .collect();
        json!({ "type": "object", "required": properties.keys().collect::<Vec<_>>(), "properties": properties })
    }

    /// A shape that the owner holds directly, which is where recursion needs a box.
    fn held(&self, shape: &Shape) -> Value {
        match shape {
            Shape::Nullable(inner) => optional(self.held(inner)),
            Shape::Named(index) if self.boxes.contains(&(self.owner, *index)) => {
                generic("std::boxed::Box", self.shape(shape))
            }
            _ => self.shape(shape),
        }
    }

    fn shape(&self, shape: &Shape) -> Value {
        match shape {
            Shape::Any => json!({}),
            Shape::Boolean => json!({ "type": "boolean" }),
            Shape::Integer(name) => {
                json!({ "type": "integer", "format": name.replace('i', "int").replace('u', "uint") })
            }
            Shape::Number => json!({ "type": "number" }),
            Shape::String => json!({ "type": "string" }),
            Shape::List(item) => json!({ "type": "array", "items": self.shape(item) }),
            Shape::Map(item) if self.shapes.keeps_order => {
                generic("plugspec_runtime::OrderedMap", self.shape(item))
            }
            Shape::Map(item) => {
                json!({ "type": "object", "additionalProperties": self.shape(item) })
            }
            Shape::Nullable(inner) => optional(self.shape(inner)),
            Shape::Named(index) => {
                json!({ "$ref": format!("#/definitions/{}", self.shapes.named[*index].name) })
            }
        }
    }
}
