//! Asks typify for the Rust type of every field, which includes where recursion needs a `Box`.
//!
//! It gets a projection of the shapes alone, under names that cannot clash: none of the
//! conditionals, references to files or patterns that it cannot take.

use std::collections::BTreeMap;

use quote::ToTokens;
use serde_json::{Map, Value, json};
use syn::{Fields, Item, Type};
use typify::{TypeSpace, TypeSpaceSettings};

use crate::shape::{Body, Field, Shape, Shapes};

/// For each definition, variant and field, in order: its type, without an outer `Option`.
pub(super) struct Layout(Vec<Vec<Vec<Type>>>);

impl Layout {
    pub fn of(shapes: &Shapes) -> Result<Self, String> {
        let definitions = shapes
            .named
            .iter()
            .enumerate()
            .map(|(index, one)| (format!("T{index}"), project(&one.body)));
        let root = json!({ "definitions": definitions.collect::<Map<_, _>>() });
        let root = serde_json::from_value(root).map_err(|error| error.to_string())?;
        let tokens = std::panic::catch_unwind(|| {
            let mut space = TypeSpace::new(
                TypeSpaceSettings::default().with_map_type("::std::collections::BTreeMap"),
            );
            space
                .add_root_schema(root)
                .map(|_| space.to_stream().to_string())
                .map_err(|error| error.to_string())
        });
        let text = tokens.map_err(|_| "it stopped unexpectedly".to_owned())??;
        let mut found = BTreeMap::new();
        for item in syn::parse_file(&text).map_err(|error| error.to_string())?.items {
            match item {
                Item::Struct(item) => {
                    found.insert(item.ident.to_string(), vec![field_types(&item.fields, shapes)])
                }
                Item::Enum(item) => found.insert(
                    item.ident.to_string(),
                    item.variants.iter().map(|one| field_types(&one.fields, shapes)).collect(),
                ),
                _ => None,
            };
        }
        let ordered = (0..shapes.named.len())
            .map(|index| found.remove(&format!("T{index}")).ok_or("a type is missing"));
        Ok(Self(ordered.collect::<Result<_, _>>()?))
    }

    pub fn fields(&self, definition: usize, variant: usize) -> &[Type] {
        &self.0[definition][variant]
    }
}

fn project(body: &Body) -> Value {
    fn shapes(fields: &[Field]) -> Vec<&Shape> {
        fields.iter().map(|field| field.shape.without_null()).collect()
    }
    let union = |variants: Vec<Vec<&Shape>>| {
        let branches = variants
            .into_iter()
            .enumerate()
            .map(|(index, shapes)| record(shapes, json!({ "enum": [format!("v{index}")] })));
        json!({ "oneOf": branches.collect::<Vec<_>>() })
    };
    match body {
        Body::Record(fields) => record(shapes(fields), json!({})),
        Body::Wrapper(shape) => record(vec![shape.without_null()], json!({})),
        Body::Choice(choices) => {
            json!({
                "type": "string",
                "enum": (0..choices.len().max(1)).map(|n| format!("v{n}")).collect::<Vec<_>>(),
            })
        }
        Body::Tagged { variants, .. } => {
            union(variants.iter().map(|(_, fields)| shapes(fields)).collect())
        }
        Body::Either(alternatives) => {
            union(alternatives.iter().map(|one| vec![&one.shape]).collect())
        }
    }
}

/// typify sorts fields by name, so they are numbered. Two more keep a variant from collapsing.
fn record(fields: Vec<&Shape>, mut tag: Value) -> Value {
    tag["type"] = "string".into();
    let numbered = fields
        .into_iter()
        .enumerate()
        .map(|(index, shape)| (format!("f{index:06}"), schema(shape)));
    let padding = ["x", "y"].map(|name| (name.to_owned(), json!({ "type": "boolean" })));
    let properties: Map<_, _> = numbered.chain(padding).chain([("tag".to_owned(), tag)]).collect();
    json!({
        "type": "object",
        "required": properties.keys().collect::<Vec<_>>(),
        "properties": properties,
    })
}

fn schema(shape: &Shape) -> Value {
    match shape {
        Shape::Any => json!(true),
        Shape::Boolean => json!({ "type": "boolean" }),
        Shape::Integer(name) => {
            json!({ "type": "integer", "format": name.replace('i', "int").replace('u', "uint") })
        }
        Shape::Number => json!({ "type": "number" }),
        Shape::String => json!({ "type": "string" }),
        Shape::List(item) => json!({ "type": "array", "items": schema(item) }),
        Shape::Map(item) => json!({ "type": "object", "additionalProperties": schema(item) }),
        Shape::Nullable(inner) => json!({ "oneOf": [schema(inner), { "type": "null" }] }),
        Shape::Named(index) => json!({ "$ref": format!("#/definitions/T{index}") }),
    }
}

/// The numbered fields' types, with short paths and the real names.
fn field_types(fields: &Fields, shapes: &Shapes) -> Vec<Type> {
    let numbered = fields
        .iter()
        .filter(|field| field.ident.as_ref().is_some_and(|name| name.to_string().starts_with('f')));
    let shortened = numbered.filter_map(|field| {
        let text = field.ty.to_token_stream().to_string().replace("::", " :: ");
        let words: Vec<_> = text.split_whitespace().chain([""]).collect();
        let last_segments = words
            .windows(2)
            .filter(|pair| pair[0] != "::" && (pair[1] != "::" || "<,".contains(pair[0])));
        let renamed = last_segments.map(|pair| {
            match pair[0].strip_prefix('T').and_then(|index| index.parse::<usize>().ok()) {
                Some(index) => shapes.named[index].name.as_str(),
                None => pair[0],
            }
        });
        syn::parse_str(&renamed.collect::<Vec<_>>().join(" ")).ok()
    });
    shortened.collect()
}
