//! Help with writing a schema: our keywords, and the selectors in them.

use plugspec_runtime::internal::{Node, Step};
use serde_json::json;

use super::offers::Offer;
use super::prose::Prose;
use crate::audit;
use crate::load::{meta_schema, vocabulary};
use crate::model::{Id, OwnedModel, Schema};

/// A schema of schemas that names our keywords in every subschema, and no others.
pub(crate) fn keywords_schema() -> String {
    let (mut root, subschema) = (meta_schema().to_value(), json!({ "$ref": "#/$defs/subschema" }));
    let mut keywords = root["properties"].take();
    let of_root = keywords.as_object_mut().and_then(|all| all.shift_remove("x-format"));
    keywords["x-warn"]["items"]["$ref"] = subschema["$ref"].clone();
    keywords["x-refuse"]["items"]["$ref"] = subschema["$ref"].clone();
    keywords["x-expect"]["$ref"] = subschema["$ref"].clone();
    // As patterns, the standard keywords lead inwards without being offered.
    let pattern = |names: Vec<&str>| format!("^({})$", names.join("|").replace('$', "\\$"));
    let [direct, by_key] = vocabulary::holders_of_subschemas().map(pattern);
    root["$defs"]["subschema"] = json!({
        "properties": keywords,
        "patternProperties": {
            direct: { "$ref": subschema["$ref"], "items": subschema },
            by_key: { "additionalProperties": subschema },
        },
    });
    (root["properties"], root["$ref"]) =
        (json!({ "x-format": of_root }), subschema["$ref"].clone());
    root.to_string()
}

/// As much of a schema as can be read while it is being written.
pub struct Draft(pub(crate) OwnedModel);

impl Draft {
    /// The ways to go on from `typed`, if `string`, of the schema's text, is a selector or a key.
    pub fn continuations(&self, string: Node, typed: &str) -> Vec<Offer> {
        let (model, mut offers) = (self.0.get(), Vec::new());
        let last_step = typed.rfind('/').map_or(0, |slash| slash + 1);
        let (head, is_filter) = match typed[last_step..].find('[') {
            Some(bracket) => (&typed[..last_step + bracket], true),
            None => (&typed[..last_step], false),
        };
        let Some(reach) = audit::reach(model, string, head) else { return offers };
        let schemas = self.family(&reach.ends);
        for (key, id) in schemas.iter().flat_map(|schema| &schema.properties) {
            let of_member = self.family(&[*id]);
            if is_filter {
                let constants = of_member.iter().flat_map(|one| one.constants.iter().flatten());
                let names = constants.filter_map(|constant| constant.value.as_str());
                offers.extend(names.map(|name| Offer::of(format!("{head}[{key}={name}]"))));
            } else {
                let documentation = of_member.into_iter().find_map(Prose::about);
                offers.push(Offer { documentation, ..Offer::of(format!("{head}{key}")) });
            }
        }
        let has_open_keys = schemas.iter().any(|schema| {
            let rest = schema.additional_properties.filter(|rest| !model[*rest].never);
            rest.is_some() || !schema.pattern_properties.is_empty()
        });
        let has_items =
            schemas.iter().any(|one| one.items.is_some() || !one.prefix_items.is_empty());
        let wildcards = [
            (has_items || has_open_keys, "*", "Each item, or the value of each member."),
            (has_open_keys, "@key", "The key of each member."),
            (head.is_empty(), "/", "Starts at the top of the manifest."),
        ];
        for (fits, step, meaning) in wildcards {
            let documentation = Some(Prose::of(meaning));
            let offer = Offer { documentation, ..Offer::of(format!("{head}{step}")) };
            offers.extend((fits && reach.takes_steps && !is_filter).then_some(offer));
        }
        offers
    }

    /// What the schema says of the values that `string` selects, if it is a selector or a key.
    pub fn selected(&self, string: Node) -> Option<Prose> {
        let selector = string.as_str().filter(|text| Step::parse_all(text).is_some())?;
        let ends = audit::reach(self.0.get(), string, selector)?.ends;
        let place = self.0.get()[*ends.first()?].at.node.pointer();
        let lead = Prose::of(&format!("It selects what `#{place}` describes."));
        Prose::joined(
            [lead].into_iter().chain(self.family(&ends).into_iter().find_map(Prose::about)),
        )
    }

    fn family(&self, ids: &[Id]) -> Vec<&Schema<'_>> {
        let model = self.0.get();
        ids.iter().flat_map(|id| model.family(*id)).map(|id| &model[id]).collect()
    }
}
