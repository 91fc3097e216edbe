//! What a schema says of one place in a manifest, for hover and completion.

use foldhash::HashSet;
use plugspec_runtime::support::{Judge, Node, are_equal};
use serde_json::Value;

use crate::emit::prose::markdown;
use crate::loaded::LoadedSchema;
use crate::model::{Id, Model, ROOT, Schema, Types};

/// Answers an editor's questions. Not a stable interface.
#[derive(Clone, Copy)]
pub struct Guide<'s> {
    schema: &'s LoadedSchema,
}

/// A key or a value that may stand at a place.
#[derive(Debug)]
pub struct Offer {
    /// The value, or the key as a string.
    pub value: Value,
    /// Markdown.
    pub documentation: Option<String>,
}

fn about(schema: &Schema) -> Option<String> {
    schema
        .text("markdownDescription")
        .map(str::to_owned)
        .or_else(|| schema.description().map(markdown))
}

impl<'s> Guide<'s> {
    pub(crate) fn new(schema: &'s LoadedSchema) -> Self {
        Self { schema }
    }

    fn model(self) -> &'s Model<'s> {
        self.schema.model()
    }

    /// Paragraphs of Markdown about a value, all from the schema.
    pub fn explain(self, node: Node) -> Vec<String> {
        let schemas = self.describing(node, None);
        let mut constants = schemas.iter().flat_map(|id| self.constants(*id));
        let own = constants
            .find(|offer| offer.value == node.to_value())
            .and_then(|offer| offer.documentation);
        let all = || schemas.iter().map(|id| &self.model()[*id]);
        let retired = all()
            .find_map(|schema| schema.x.retired)
            .map(|help| format!("This key is retired: {help}."));
        let deprecated =
            all().find_map(Schema::deprecation).map(|advice| format!("Deprecated. {advice}"));
        let mut parts = Vec::from_iter(all().find_map(about).into_iter().chain(own));
        parts.extend(retired.or(deprecated).map(|text| markdown(&text)));
        parts.dedup();
        parts
    }

    /// The keys that `object` could still have.
    pub fn keys(self, object: Node) -> Vec<Offer> {
        let model = self.model();
        let schemas = self.describing(object, None);
        let properties = || schemas.iter().flat_map(|id| &model[*id].properties);
        let is_useless = |id: Id| {
            let is_void = model.types(id).without(Types::NULL) == Types::NONE;
            is_void || model[id].x.retired.is_some() || model[id].deprecation().is_some()
        };
        let useless: HashSet<_> =
            properties().filter(|(_, id)| is_useless(*id)).map(|(key, _)| key).collect();
        let open = properties().filter(|(key, _)| !object.has(key) && !useless.contains(key));
        let offer = |(key, id): &(&str, Id)| Offer {
            value: (*key).into(),
            documentation: model.conjuncts(*id).into_iter().find_map(|id| about(&model[id])),
        };
        open.map(offer).collect()
    }

    /// The values that could stand in place of `node`.
    pub fn values(self, node: Node) -> Vec<Offer> {
        let mut offers = Vec::new();
        for id in self.describing(node, Some(node)) {
            let schema = &self.model()[id];
            let takes_flags = schema.types.is_some_and(|types| types.includes(Types::BOOLEAN));
            let flags = [true, false].into_iter().filter(|_| takes_flags).map(Value::from);
            let others = flags.chain(schema.examples().map(Node::to_value));
            offers.extend(self.constants(id));
            offers.extend(others.map(|value| Offer { value, documentation: None }));
        }
        offers
    }

    fn constants(self, id: Id) -> impl Iterator<Item = Offer> + use<'s> {
        let (model, schema) = (self.model(), &self.model()[id]);
        // What is said of a tag's branch is said of its value.
        let branch = || {
            let mut branches =
                model.schemas.iter().flat_map(|one| &one.unions).flat_map(|union| &union.branches);
            branches
                .find(|branch| model[**branch].properties.iter().any(|(_, tag)| *tag == id))
                .and_then(|branch| about(&model[*branch]))
        };
        let of_only = schema.get("const").and_then(|_| about(schema).or_else(branch));
        let advised =
            schema.constants.iter().flatten().filter(|constant| constant.x.alias_of.is_none());
        advised.map(move |constant| Offer {
            value: constant.value.to_value(),
            documentation: constant.description.map(markdown).or(of_only.clone()),
        })
    }

    /// The subschemas of `node`, the most specific first. The value `being_typed` rules nothing out.
    fn describing(self, node: Node, being_typed: Option<Node>) -> Vec<Id> {
        let mut schemas = Vec::new();
        for (position, step) in node.lineage() {
            let own: Vec<_> = match step.index() {
                0 => vec![ROOT],
                _ => schemas
                    .drain(..)
                    .flat_map(|parent| self.children(parent, position, step.key()))
                    .collect(),
            };
            own.into_iter().for_each(|id| self.expand(id, step, being_typed, &mut schemas));
        }
        schemas
    }

    fn children(self, parent: Id, position: usize, key: Option<Node>) -> Vec<Id> {
        let schema = &self.model()[parent];
        let Some(key) = key else {
            return Vec::from_iter(schema.prefix_items.get(position).copied().or(schema.items));
        };
        let patterns = schema.pattern_properties.iter();
        let matched = patterns.filter(|(source, _)| {
            // Each judge comes with a new budget of steps.
            Judge::aside(|judge| self.schema.plan().pattern(source).is_match(judge, key.name()))
        });
        let own: Vec<_> =
            schema.property(key.name()).into_iter().chain(matched.map(|(_, id)| *id)).collect();
        if own.is_empty() { Vec::from_iter(schema.additional_properties) } else { own }
    }

    fn expand(self, id: Id, node: Node, being_typed: Option<Node>, found: &mut Vec<Id>) {
        if found.contains(&id) {
            return;
        }
        found.push(id);
        let schema = &self.model()[id];
        let branches = schema.unions.iter().flat_map(|union| union.branches.iter().copied());
        let fitting = branches.filter(|branch| !self.is_ruled_out(*branch, node, being_typed));
        let outcome = schema.conditional.and_then(|conditional| {
            let holds = self.schema.interpreter.accepts(conditional.test, node);
            if holds { conditional.then } else { conditional.otherwise }
        });
        let dependents =
            schema.dependent_schemas.iter().filter(|(key, _)| node.has(key)).map(|(_, id)| *id);
        for part in
            schema.parts().chain(fitting).chain(outcome).chain(dependents).chain(schema.expected)
        {
            self.expand(part, node, being_typed, found);
        }
    }

    /// Whether one of the object's members contradicts a constant of the branch.
    fn is_ruled_out(self, branch: Id, object: Node, being_typed: Option<Node>) -> bool {
        let model = self.model();
        let properties = model.conjuncts(branch).into_iter().flat_map(|id| &model[id].properties);
        let mut given = properties
            .filter_map(|(key, id)| Some((object.get(key)?, model[*id].constants.as_ref()?)));
        given.any(|(value, constants)| {
            let is_tag = constants.len() == 1 && Some(value) != being_typed;
            is_tag && !are_equal(value, constants[0].value)
        })
    }
}
