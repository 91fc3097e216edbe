//! Schema files to the model, which hides the differences between dialects.

use std::sync::Arc;

use bumpalo::Bump;
use foldhash::{HashMap, HashSet};
use plugspec_runtime::support::{Keyword, Node, Path, StringFormat, Syntax, are_equal};

use super::extensions::{self, Extensions};
use super::scopes::{Scope, Scopes};
use super::{Bound, Conditional, Constant, Count, Id, Keywords, Model, Schema, Types, Union};
use crate::edition::Edition;
use crate::error::Error;
use crate::keywords::Misstatement;
use crate::load::{Location, Sources, Vocabulary};
use crate::options::{Dialect, StringFormats};

/// How many copies dynamic scopes may add. Their number can grow exponentially.
const MAX_COPIES: usize = 200_000;

/// A subschema, as checking comes upon it.
#[derive(Clone, Copy)]
struct Reached<'s> {
    at: Location<'s>,
    resource: usize,
    scope: Scope,
    vocabulary: Vocabulary,
}

impl<'s> Reached<'s> {
    /// The value of a keyword that counts here. The scan has checked its form.
    fn get(self, keyword: &str) -> Option<Node<'s>> {
        self.at.node.get(keyword).filter(|_| self.vocabulary.has(keyword))
    }

    /// Counts saturate at a size that no manifest reaches.
    fn count(self, min: &str, max: &str, default_min: u32) -> Count {
        let get = |keyword| Some(self.get(keyword)?.as_number()?.as_f64() as u32);
        Count { min: get(min).unwrap_or(default_min), max: get(max) }
    }
}

struct Lowering<'l, 's> {
    sources: &'l mut Sources<'s>,
    arena: &'s Bump,
    scopes: Scopes<'s>,
    ids: HashMap<(Location<'s>, Scope), Id>,
    /// By id. Those past the end of the model are still to do.
    reached: Vec<Reached<'s>>,
    dynamic_names: HashSet<&'s str>,
    /// Half of most schemas' subschemas ask only for a type. Those share their keywords.
    by_type: HashMap<Option<Types>, Arc<Keywords<'s>>>,
}

impl<'s> Model<'s> {
    /// Lowers all that the root reaches. Problems go to the sources' list.
    pub fn lower(
        mut sources: Sources<'s>,
        fallback_id: &str,
        arena: &'s Bump,
    ) -> Result<Self, Error> {
        let root = sources.root();
        let mut facts = match extensions::facts(root.node, fallback_id, arena) {
            Ok(facts) => facts,
            Err(misstatement) => {
                return Err(sources.refuse(&[misstated(root, misstatement)]).unwrap_err());
            }
        };
        let conventions =
            facts.edition.map_or(sources.options.edition, Edition::numbered).conventions();
        if conventions.asserts_formats {
            sources.options.string_formats.get_or_insert(StringFormats::Assert);
        }
        if !conventions.infers_syntax && facts.file_names.len() == 1 {
            facts.syntax.get_or_insert(Syntax::Json);
        }
        let allows = |keyword| {
            conventions.heeds_editor_keywords
                && root.node.get(keyword).and_then(Node::as_bool) == Some(true)
        };
        if facts.main_syntax() == Syntax::Json && allows("allowComments") {
            facts.syntax = Some(Syntax::Jsonc);
        } else if allows("allowTrailingCommas") {
            let tolerated = [facts.reader.tolerates, &["trailing-comma"]].concat();
            facts.reader.tolerates = arena.alloc_slice_copy(&tolerated);
        }
        // Settled here, so that no check has to work it out from the file's name.
        facts.syntax = Some(facts.main_syntax());
        let mut contested = Vec::new();
        // Which anchors are contested is known only once every file has been reached.
        loop {
            let (schemas, found) = Lowering::run(&mut sources, arena, contested.clone());
            if found.len() == contested.len() || !sources.errors.is_empty() {
                let mut model = Self { sources, facts, conventions, schemas };
                model.note_default_paths(arena);
                return Ok(model);
            }
            contested = found;
        }
    }

    fn note_default_paths(&mut self, arena: &'s Bump) {
        // After an error, some subschemas may not have been lowered.
        if !self.sources.has_extensions || !self.sources.errors.is_empty() {
            return;
        }
        for id in 0..self.schemas.len() {
            let Some(default) = self[id].text("default") else { continue };
            let path = self.conjuncts(id).into_iter().find_map(|part| self[part].x.path());
            let claim = path.map(|path| Keyword::Path(Path { default: Some(default), ..*path }));
            self.schemas[id].default_path = claim.map(|claim| &*arena.alloc(claim));
        }
    }
}

fn misstated<'s>(within: Location<'s>, (node, message): Misstatement<'s>) -> crate::error::Problem {
    within.with(node).problem(message, "see the keyword reference")
}

impl<'s> Lowering<'_, 's> {
    /// The subschemas, and the names of the dynamic anchors that are contested among them.
    fn run(
        sources: &mut Sources<'s>,
        arena: &'s Bump,
        contested: Vec<&'s str>,
    ) -> (Vec<Schema<'s>>, Vec<&'s str>) {
        let (root, scopes) = (sources.root(), Scopes::new(contested));
        sources.unchecked_formats.clear();
        let (ids, reached, dynamic_names, by_type) = Default::default();
        let mut lowering =
            Lowering { sources, arena, scopes, ids, reached, dynamic_names, by_type };
        lowering.id(root, 0, 0);
        let (mut schemas, mut copies) = (Vec::new(), 0);
        while let Some(here) = lowering.reached.get(schemas.len()).copied() {
            copies += usize::from(here.scope > 0);
            if copies > MAX_COPIES {
                let message = "the dynamic anchors combine in too many ways";
                lowering.sources.errors.push(root.unsupported(message, "use `$ref` for some"));
                break;
            }
            schemas.push(lowering.schema(here));
        }
        let Lowering { sources, scopes: Scopes { mut contested, .. }, dynamic_names, .. } =
            lowering;
        for name in dynamic_names {
            let anchors = sources.resources.iter().flat_map(|resource| &resource.dynamic_anchors);
            if anchors.filter(|(own, _)| *own == name).count() > 1 && !contested.contains(&name) {
                contested.push(name);
            }
        }
        (schemas, contested)
    }

    fn id(&mut self, at: Location<'s>, resource: usize, outer: Scope) -> Id {
        let owner = &self.sources.resources[resource];
        let scope = self.scopes.enter(outer, owner);
        *self.ids.entry((at, scope)).or_insert_with(|| {
            self.reached.push(Reached { at, resource, scope, vocabulary: owner.vocabulary });
            self.reached.len() - 1
        })
    }

    fn child(&mut self, here: Reached<'s>, node: Node<'s>) -> Id {
        let at = here.at.with(node);
        self.id(at, self.sources.resource_at(at).unwrap_or(here.resource), here.scope)
    }

    fn one(&mut self, here: Reached<'s>, keyword: &str) -> Option<Id> {
        here.get(keyword).map(|node| self.child(here, node))
    }

    fn list(&mut self, here: Reached<'s>, list: Option<Node<'s>>) -> Vec<Id> {
        list.map_or(Vec::new(), |list| list.items().map(|node| self.child(here, node)).collect())
    }

    fn map(&mut self, here: Reached<'s>, keyword: &str) -> Vec<(&'s str, Id)> {
        let Some(object) = here.get(keyword) else { return Vec::new() };
        let entries = object.members().filter(|(_, value)| !value.is_array());
        entries.map(|(key, value)| (key.name(), self.child(here, value))).collect()
    }

    fn reference(&mut self, here: Reached<'s>, keyword: &str) -> Option<Id> {
        let written = here.get(keyword)?;
        let resolved = self.sources.resolve(here.at.with(written), here.resource);
        let (target, resource) =
            resolved.map_err(|problem| self.sources.errors.push(problem)).ok()?;
        let name = written.as_str()?.split_once('#').map_or("", |(_, fragment)| fragment);
        let anchors = &self.sources.resources[resource].dynamic_anchors;
        if keyword != "$ref" && anchors.contains(&(name, target)) {
            self.dynamic_names.insert(name);
            if let Some(outermost) = self.scopes.target(here.scope, name) {
                return Some(self.id(
                    outermost,
                    self.sources.resource_around(outermost),
                    here.scope,
                ));
            }
        }
        Some(self.id(target, resource, here.scope))
    }

    fn extensions(&mut self, at: Location<'s>) -> &'s Extensions<'s> {
        Extensions::of(at.node, self.arena).unwrap_or_else(|misstatement| {
            self.sources.errors.push(misstated(at, misstatement));
            Extensions::none()
        })
    }

    fn schema(&mut self, here: Reached<'s>) -> Schema<'s> {
        let is_idle =
            |key: Node| matches!(key.name(), "type" | "title" | "description" | "default");
        let node = here.at.node;
        let keywords = if node.is_object() && node.members().all(|(key, _)| is_idle(key)) {
            let types = here.get("type").map(named_types);
            let shared = self.by_type.entry(types);
            shared.or_insert_with(|| Keywords { types, ..Keywords::default() }.into()).clone()
        } else {
            self.keywords(here).into()
        };
        let (types_in_all, known_keys) = Default::default();
        Schema {
            at: here.at,
            x: self.extensions(here.at),
            default_path: None,
            keywords,
            types_in_all,
            known_keys,
        }
    }

    fn keywords(&mut self, here: Reached<'s>) -> Keywords<'s> {
        let at = here.at;
        let mut keywords = Keywords {
            never: at.node.as_bool() == Some(false),
            references: self.reference(here, "$ref").into_iter().collect(),
            warnings: self.list(here, at.node.get("x-warn")),
            refusals: self.list(here, at.node.get("x-refuse")),
            expected: at.node.get("x-expect").map(|node| self.child(here, node)),
            ..Keywords::default()
        };
        if !(here.vocabulary.is_legacy() && at.node.has("$ref")) {
            self.value_keywords(here, &mut keywords);
            self.array_keywords(here, &mut keywords);
            self.object_keywords(here, &mut keywords);
            self.applicators(here, &mut keywords);
        }
        keywords
    }

    fn value_keywords(&mut self, here: Reached<'s>, keywords: &mut Keywords<'s>) {
        keywords.types = here.get("type").map(named_types);
        for bound in Bound::ALL {
            let Some(limit) = here.get(bound.keyword()).and_then(Node::as_number) else { continue };
            // In draft-04, a flag beside a bound makes it exclusive.
            let is_flagged =
                |flag: Bound| here.get(flag.keyword()).and_then(Node::as_bool) == Some(true);
            let bound = match bound {
                Bound::Minimum if is_flagged(Bound::ExclusiveMinimum) => Bound::ExclusiveMinimum,
                Bound::Maximum if is_flagged(Bound::ExclusiveMaximum) => Bound::ExclusiveMaximum,
                bound => bound,
            };
            keywords.bounds.push((bound, limit));
        }
        keywords.length = here.count("minLength", "maxLength", 0);
        keywords.pattern = here.get("pattern").and_then(Node::as_str);
        let is_asserted = self
            .sources
            .options
            .string_formats
            .map_or(here.vocabulary.asserts_formats, |choice| choice == StringFormats::Assert);
        if let Some(name) = here.get("format").filter(|name| is_asserted && name.is_string()) {
            keywords.format = StringFormat::named(name.name());
            self.sources
                .unchecked_formats
                .extend(keywords.format.is_none().then(|| here.at.with(name)));
        }
        keywords.constants = constants(here);
    }

    fn array_keywords(&mut self, here: Reached<'s>, keywords: &mut Keywords<'s>) {
        keywords.item_count = here.count("minItems", "maxItems", 0);
        keywords.unique_items = here.get("uniqueItems").and_then(Node::as_bool) == Some(true);
        let (leading, rest) = match here.get("items") {
            Some(list) if list.is_array() => (Some(list), "additionalItems"),
            _ => (here.get("prefixItems"), "items"),
        };
        keywords.prefix_items = self.list(here, leading);
        keywords.items = self.one(here, rest);
        keywords.contains =
            self.one(here, "contains").map(|id| (id, here.count("minContains", "maxContains", 1)));
        keywords.contains_evaluates = here.vocabulary.dialect == Dialect::Draft2020_12;
        keywords.unevaluated_items = self.one(here, "unevaluatedItems");
    }

    fn object_keywords(&mut self, here: Reached<'s>, keywords: &mut Keywords<'s>) {
        keywords.property_count = here.count("minProperties", "maxProperties", 0);
        keywords.required = here.get("required").map(strings).unwrap_or_default();
        keywords.properties = self.map(here, "properties");
        keywords.pattern_properties = self.map(here, "patternProperties");
        keywords.additional_properties = self.one(here, "additionalProperties");
        keywords.property_names = self.one(here, "propertyNames");
        for keyword in ["dependencies", "dependentRequired", "dependentSchemas"] {
            let Some(entries) = here.get(keyword) else { continue };
            let lists = entries.members().filter(|(_, value)| value.is_array());
            keywords
                .dependent_required
                .extend(lists.map(|(key, list)| (key.name(), strings(list))));
            keywords.dependent_schemas.extend(self.map(here, keyword));
        }
        keywords.unevaluated_properties = self.one(here, "unevaluatedProperties");
    }

    fn applicators(&mut self, here: Reached<'s>, keywords: &mut Keywords<'s>) {
        for (keyword, exclusive) in [("anyOf", false), ("oneOf", true)] {
            let Some(branches) = here.get(keyword) else { continue };
            let has_const = here.vocabulary.has("const");
            if keywords.constants.is_none() && has_const && are_described_constants(branches) {
                let described = |branch: Node<'s>| Constant {
                    value: branch.get("const").unwrap_or(branch),
                    description: branch.get("description").and_then(Node::as_str),
                    title: branch.get("title").and_then(Node::as_str),
                    x: self.extensions(here.at.with(branch)),
                };
                keywords.constants = Some(branches.items().map(described).collect());
            } else {
                keywords
                    .unions
                    .push(Union { exclusive, branches: self.list(here, Some(branches)) });
            }
        }
        for keyword in ["$dynamicRef", "$recursiveRef"] {
            keywords.references.extend(self.reference(here, keyword));
        }
        keywords.all_of = self.list(here, here.get("allOf"));
        keywords.not = self.one(here, "not");
        keywords.conditional = self.one(here, "if").map(|test| Conditional {
            test,
            then: self.one(here, "then"),
            otherwise: self.one(here, "else"),
        });
    }
}

fn named_types(keyword: Node) -> Types {
    let names = keyword.items().chain([keyword]).filter_map(Node::as_str);
    let named = |name| Types::NAMES.into_iter().find(|(known, _)| *known == name);
    names.filter_map(named).map(|(_, types)| types).collect()
}

fn constants<'s>(here: Reached<'s>) -> Option<Vec<Constant<'s>>> {
    let plain = |value| Constant { value, description: None, title: None, x: Extensions::none() };
    match (here.get("const"), here.get("enum")) {
        (Some(only), Some(list)) if !list.items().any(|item| are_equal(item, only)) => {
            Some(Vec::new())
        }
        (Some(only), _) => Some(vec![plain(only)]),
        (None, list) => {
            let texts = ["enumDescriptions", "markdownEnumDescriptions"]
                .into_iter()
                .find_map(|keyword| here.at.node.get(keyword));
            let mut texts = texts.into_iter().flat_map(Node::items).map(Node::as_str);
            let described =
                |value| Constant { description: texts.next().flatten(), ..plain(value) };
            Some(list?.items().map(described).collect())
        }
    }
}

fn are_described_constants(branches: Node) -> bool {
    const ALLOWED: [&str; 7] =
        ["const", "x-name", "title", "description", "$comment", "x-alias-of", "x-facts"];
    let mut seen = HashSet::default();
    branches.items().all(|branch| {
        branch.members().all(|(key, _)| ALLOWED.contains(&key.name()))
            && branch.get("const").and_then(Node::as_str).is_some_and(|text| seen.insert(text))
    })
}

fn strings<'s>(list: Node<'s>) -> Vec<&'s str> {
    list.items().filter_map(Node::as_str).collect()
}
