//! A union is judged by the branch that its type, tag or key selects.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::condition::Condition;
use super::constraints::type_set;
use super::report::{Contexts, when};
use super::scope::Scope;
use crate::model::{Id, Tagged, Types, Union};

impl<'m> Emitter<'m> {
    pub fn union(
        &mut self,
        owner: Id,
        union: &Union,
        contexts: Contexts,
        unknown_keys: bool,
        scope: &mut Scope,
    ) -> TokenStream {
        let model = self.model;
        if let Some(keys) = union
            .branches
            .iter()
            .map(|branch| self.only_required_key(*branch))
            .collect::<Option<Vec<_>>>()
            && !union.exclusive
        {
            let check = self.require(&keys, contexts.own, scope);
            return when(Types::OBJECT, scope, check);
        }
        let mut tagged = model.tagged(owner, union);
        let mut choices: Vec<_> =
            union.branches.iter().map(|branch| (model.types(*branch), Some(*branch))).collect();
        let is_only_objects = |types: Types| (types & scope.types) == Types::OBJECT;
        if tagged.as_ref().is_some_and(|tagged| {
            tagged.branches.iter().all(|(id, _)| is_only_objects(model.types(*id)))
        }) {
            choices.retain(|(types, _)| !types.overlaps(Types::OBJECT));
            choices.push((Types::OBJECT, None));
        }
        let mut all = Types::NONE;
        for (types, _) in &choices {
            if all.overlaps(*types) {
                return self.tried_in_turn(union, contexts, scope);
            }
            all = all | *types;
        }
        if all == Types::NONE {
            return self.tried_in_turn(union, contexts, scope);
        }
        let (rule, expected) = (self.rule(contexts.inside, "TYPE"), type_set(all));
        let mut checks = quote!(judge.wrong_type(#rule, node, #expected););
        for (types, branch) in choices.into_iter().rev() {
            let body = match (branch, tagged.take_if(|_| branch.is_none())) {
                (Some(branch), _) => self.report(branch, contexts.inside, scope),
                (None, tagged) => tagged
                    .map(|tagged| self.by_tag(owner, &tagged, contexts, unknown_keys, scope))
                    .unwrap_or_default(),
            };
            checks = scope.is(types).then_else(body, checks);
        }
        checks
    }

    fn only_required_key(&self, branch: Id) -> Option<&'m str> {
        let keywords = self.model.sources.value(&self.model[branch].at).as_object()?;
        let is_bare =
            keywords.keys().all(|key| ["required", "title", "description"].contains(&key.as_str()));
        match &self.model[branch].required[..] {
            [key] if is_bare => Some(key),
            _ => None,
        }
    }

    fn by_tag(
        &mut self,
        owner: Id,
        tagged: &Tagged,
        contexts: Contexts,
        unknown_keys: bool,
        scope: &mut Scope,
    ) -> TokenStream {
        let (model, tag) = (self.model, tagged.tag);
        let shared: Vec<_> = model
            .conjuncts(owner)
            .into_iter()
            .flat_map(|id| &model[id].properties)
            .map(|(key, _)| key)
            .collect();
        let mut of_variants: Vec<_> =
            tagged.branches.iter().flat_map(|(id, _)| model.known_keys(*id)).collect();
        of_variants.retain(|key| unknown_keys && !shared.iter().any(|shared| shared == key));
        of_variants.sort_unstable();
        of_variants.dedup();

        let outer =
            (std::mem::replace(&mut scope.types, Types::OBJECT), scope.tag.replace(tag.to_owned()));
        let mut arms: Vec<(Vec<&str>, TokenStream)> = Vec::new();
        for (branch, names) in &tagged.branches {
            let mut body = self.report(*branch, contexts.inside, scope);
            let own = model.known_keys(*branch);
            let strays =
                of_variants.iter().filter(|key| !own.contains(key)).map(|key| scope.member(key));
            body.extend(
                strays.map(|member| quote!(judge.other_variants_key(node, #member, #tag);)),
            );
            match arms.iter_mut().find(|(_, known)| known.to_string() == body.to_string()) {
                Some((known, _)) => known.extend(names),
                None => arms.push((names.clone(), body)),
            }
        }
        (scope.types, scope.tag) = outer;

        let arms = arms.iter().map(|(names, body)| quote!(Some(#(#names)|*) => { #body }));
        let names = tagged.branches.iter().flat_map(|(_, names)| names);
        let (member, rule) = (scope.member(tag), self.rule(contexts.inside, "ENUM"));
        let missing =
            (!model.requires(owner, tag)).then(|| self.require(&[tag], contexts.inside, scope));
        quote! {
            #missing
            if let Some(tag) = #member {
                match tag.as_str() {
                    #(#arms)*
                    _ => judge.not_among(#rule, tag, &[#(#names),*], &[]),
                }
            }
        }
    }

    /// The branch that holds is still walked, for its warnings and cross-field rules.
    fn tried_in_turn(
        &mut self,
        union: &Union,
        contexts: Contexts,
        scope: &mut Scope,
    ) -> TokenStream {
        let tests: Vec<Condition> =
            union.branches.iter().map(|branch| self.predicate(*branch, scope)).collect();
        let branches: Vec<_> =
            union.branches.iter().map(|branch| self.judge(*branch, contexts.inside)).collect();
        let (rule, exclusive) = (self.rule(contexts.own, "SHAPE"), union.exclusive);
        quote! {
            let holds = [#(#tests),*];
            judge.union(#rule, node, #exclusive, &holds, &[#(#branches),*]);
        }
    }
}
