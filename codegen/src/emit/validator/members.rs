//! Objects: one pass with a match on the key, which also keeps what later checks look at.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::condition::Condition;
use super::report::{Contexts, unless_empty, when};
use super::scope::{Captures, Context, Role, Scope};
use crate::model::{Id, Types};

impl Emitter<'_> {
    /// Whether this subschema warns of unknown keys. If not, `context` says who else may.
    pub fn take_ownership(&self, id: Id, context: &mut Context) -> bool {
        let model = self.model;
        if context.role != Role::Owner {
            return false;
        }
        let describes =
            |id: &Id| model.family(*id).iter().any(|id| !model[*id].properties.is_empty());
        let has_keys = |id: Id| model.reach(id).iter().any(|id| !model[*id].properties.is_empty());
        // Two descriptions of one child would each call the other's keys unknown.
        let parts = model
            .conjuncts(id)
            .into_iter()
            .filter(|part| *part == id || model[*part].x.rule.is_none());
        let parts: Vec<_> = parts.map(|part| &model[part]).collect();
        let described = parts.iter().flat_map(|part| {
            let others =
                [part.items, part.additional_properties].into_iter().flatten().map(|id| ("", id));
            part.properties.iter().map(|(key, id)| (key.as_str(), *id)).chain(others)
        });
        let mut seen = std::collections::BTreeSet::new();
        if model.facts.text("/unknownKeys") != "warn"
            || !described.filter(|(_, id)| has_keys(*id)).all(|(key, _)| seen.insert(key))
        {
            context.role = Role::Fragment;
            return false;
        }
        let describing: Vec<_> = model[id].in_place().filter(describes).collect();
        let is_conditional =
            model[id].conditional.is_some() || !model[id].dependent_schemas.is_empty();
        let is_open = |id: &Id| {
            let schema = &model[*id];
            schema.additional_properties.or(schema.unevaluated_properties).is_some()
                || !schema.pattern_properties.is_empty()
        };
        let adds_keys = !model[id].properties.is_empty()
            || !model[id].required.is_empty()
            || is_open(&id)
            || is_conditional;
        if describing.len() <= 1 && !adds_keys {
            return false;
        }
        let warns = describes(&id) && !model.family(id).iter().any(is_open);
        if !warns {
            context.role = Role::Part;
        }
        warns
    }

    /// Starts capturing members, unless an enclosing pass does or a few look-ups cost less.
    pub fn start_pass(&self, id: Id, unknown_keys: bool, scope: &mut Scope) -> bool {
        scope.outermost.get_or_insert(id);
        let starts =
            scope.captures.is_none() && (unknown_keys || self.model[id].properties.len() > 1);
        if starts {
            scope.captures = Some(Captures::default());
        }
        starts
    }

    /// The checks on members that a pass of this subschema's own, if it has one, does not make.
    pub fn members(
        &mut self,
        id: Id,
        contexts: Contexts,
        has_pass: bool,
        scope: &mut Scope,
    ) -> TokenStream {
        let schema = &self.model[id];
        let mut checks = TokenStream::new();
        let sees_every_key =
            schema.additional_properties.is_some() || !schema.pattern_properties.is_empty();
        if sees_every_key && !has_pass {
            checks.extend(self.pass(id, contexts, &[], false));
        } else if !has_pass {
            let tag = scope.tag.clone();
            for (key, property) in &schema.properties {
                let is_settled = tag.as_ref() == Some(key) && self.is_only_constants(*property);
                let body = if is_settled {
                    TokenStream::new()
                } else {
                    self.child(*property, contexts.inside)
                };
                checks.extend(unless_empty(body, |body| {
                    let member = scope.member(key);
                    quote!(if let Some(node) = #member { #body })
                }));
            }
        }
        if let Some(names) = schema.property_names {
            let body = self.child(names, contexts.inside);
            checks.extend(unless_empty(
                body,
                |body| quote!(for (node, _) in node.members() { #body }),
            ));
        }
        let required = schema.required.iter().map(|key| self.require(&[key], contexts.own, scope));
        let mut of_object: TokenStream = required.collect();
        for (key, property) in &schema.properties {
            of_object
                .extend(self.default_path(*property).map(|claim| (!scope.has(key)).then(claim)));
        }
        checks.extend(when(Types::OBJECT, scope, of_object));
        for (key, wanted) in &schema.dependent_required {
            checks.extend(scope.has(key).then(
                wanted.iter().map(|key| self.require(&[key], contexts.own, scope)).collect(),
            ));
        }
        for (key, dependent) in &schema.dependent_schemas {
            checks.extend(scope.has(key).then(self.report(
                *dependent,
                contexts.inside.with_role(Role::Fragment),
                scope,
            )));
        }
        checks
    }

    fn is_only_constants(&self, id: Id) -> bool {
        let keywords = self.model.sources.value(&self.model[id].at).as_object();
        keywords.is_some_and(|map| map.keys().all(|key| key == "const" || key == "description"))
    }

    /// Reports an object that has none of `keys`.
    pub fn require(&mut self, keys: &[&str], context: Context, scope: &mut Scope) -> TokenStream {
        let is_there = Condition::any(keys.iter().map(|key| scope.has(key)));
        let (rule, known) =
            (self.rule(context, "REQUIRED"), self.keys(scope.outermost.unwrap_or_default()));
        (!is_there).then(quote!(judge.missing(#rule, node, &[#(#keys),*], #known);))
    }

    pub fn pass(
        &mut self,
        id: Id,
        contexts: Contexts,
        captures: &[(String, Ident)],
        unknown_keys: bool,
    ) -> TokenStream {
        let schema = &self.model[id];
        let known = self.model.known_keys(id);
        let patterns = schema.pattern_properties.iter();
        let patterns: Vec<_> = patterns
            .map(|(pattern, id)| (self.name_matches(pattern, *id, quote!(key.name())), *id))
            .collect();
        let additional = schema
            .additional_properties
            .map(|rest| self.other_member(id, rest, contexts))
            .unwrap_or_default();
        let additional =
            (!Condition::any(patterns.iter().map(|(test, _)| test.clone()))).then(additional);
        let list = self.keys(id);
        let warning = unknown_keys
            .then(|| quote!(judge.unknown_key(&builtin::UNKNOWN_KEY, object, key, #list);));

        let mut keys: Vec<&str> = schema.properties.iter().map(|(key, _)| key.as_str()).collect();
        for key in captures
            .iter()
            .map(|(key, _)| key.as_str())
            .chain(known.iter().copied().filter(|_| unknown_keys))
        {
            keys.extend((!keys.contains(&key)).then_some(key));
        }
        let mut arms = Vec::new();
        for key in keys {
            let capture =
                captures.iter().filter(|(name, _)| name == key).map(|(_, variable)| variable);
            let body = match schema.property(key) {
                Some(property) => self.child(property, contexts.inside),
                None if known.contains(&key) => additional.clone(),
                None => quote!(#additional #warning),
            };
            arms.push(quote!(#key => { #(#capture = Some(node);)* #body }));
        }
        let matched: TokenStream = patterns
            .into_iter()
            .map(|(test, id)| test.then(self.child(id, contexts.inside)))
            .collect();
        let variables = captures.iter().map(|(_, variable)| variable);
        let refuses_repeats =
            self.model.facts.text("/reader/repeatedKeys") == "knownRefused" && !contexts.own.warns;
        let repeats = refuses_repeats.then(|| quote!(judge.known_keys(node, #list);));
        quote! {
            let object = node;
            #(let mut #variables = None;)*
            for (key, node) in object.members() {
                match key.name() {
                    #(#arms)*
                    _ => { #additional #warning }
                }
                #matched
            }
            #repeats
        }
    }

    /// Reports on a member of `object` that only `rest` describes.
    pub fn other_member(&mut self, owner: Id, rest: Id, contexts: Contexts) -> TokenStream {
        if !self.model[rest].never {
            return self.child(rest, contexts.inside);
        }
        let (rule, known) = (self.rule(contexts.own, "FORBIDDEN"), self.keys(owner));
        quote!(judge.unknown_key(#rule, object, key, #known);)
    }
}
