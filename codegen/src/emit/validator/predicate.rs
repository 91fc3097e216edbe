//! A subschema as an expression that says whether `node` satisfies it.

use proc_macro2::TokenStream;
use quote::quote;

use super::condition::Condition;
use super::scope::{Scope, binding};
use super::{Emitter, Function};
use crate::emit::number;
use crate::model::{Id, Types};

impl Emitter<'_> {
    pub fn predicate(&mut self, id: Id, scope: &mut Scope) -> Condition {
        let Some(declared) = self.model[id].types else { return self.typed_predicate(id, scope) };
        let (outer, types) = (scope.types, scope.types & declared);
        let has_type = scope.is(declared);
        scope.types = types;
        let rest = self.typed_predicate(id, scope);
        scope.types = outer;
        match binding(types) {
            Some((name, view)) if types != outer && !matches!(rest, Condition::Constant(_)) => {
                Condition::Call(quote!(node.#view().is_some_and(|#name| #rest)))
            }
            _ => Condition::all([has_type, rest]),
        }
    }

    /// A call of the function that answers for a subschema, which lets it be recursive.
    fn test(&mut self, id: Id) -> Condition {
        let test = self.function(Function::Test(id), id);
        Condition::Call(quote!(#test(judge, node)))
    }

    fn child_predicate(&mut self, id: Id) -> Condition {
        self.predicate(id, &mut Scope::default())
    }

    fn typed_predicate(&mut self, id: Id, scope: &mut Scope) -> Condition {
        let schema = &self.model[id];
        let mut all = vec![Condition::Constant(!schema.never)];
        for constraint in self.constraints(id, scope) {
            all.push(match binding(constraint.on) {
                _ if constraint.on.includes(scope.types) => constraint.holds,
                Some((name, view)) => constraint
                    .holds
                    .unless_trivial(|holds| quote!(node.#view().is_none_or(|#name| #holds))),
                None => scope.is(constraint.on).implies(constraint.holds),
            });
        }
        all.extend(schema.references.iter().map(|target| self.test(*target)));
        all.extend(self.item_predicates(id));
        all.extend(self.member_predicates(id, scope));
        all.extend(schema.all_of.iter().map(|part| self.predicate(*part, scope)));
        for union in &schema.unions {
            let branches: Vec<_> =
                union.branches.iter().map(|branch| self.predicate(*branch, scope)).collect();
            all.push(match union.exclusive {
                true => Condition::Call(quote!(exactly_one(&[#(#branches),*]))),
                false => Condition::any(branches),
            });
        }
        if let Some(conditional) = schema.conditional {
            let test = self.predicate(conditional.test, scope);
            let [then, otherwise] = [conditional.then, conditional.otherwise]
                .map(|id| id.map(|id| self.predicate(id, scope)));
            all.push(match (then, otherwise) {
                (Some(then), Some(otherwise)) => {
                    Condition::Call(quote!((if #test { #then } else { #otherwise })))
                }
                (Some(then), None) => test.implies(then),
                (None, Some(otherwise)) => (!test).implies(otherwise),
                (None, None) => Condition::Constant(true),
            });
        }
        for (of_members, rest) in
            [(true, schema.unevaluated_properties), (false, schema.unevaluated_items)]
        {
            let Some(rest) = rest else { continue };
            let (left, holds) =
                (self.unevaluated(id, of_members, scope), self.child_predicate(rest));
            let each = if of_members { quote!((_, node)) } else { quote!(node) };
            all.push(holds.unless_trivial(|holds| quote!((#left).all(|#each| #holds))));
        }
        Condition::all(all)
    }

    fn item_predicates(&mut self, id: Id) -> Vec<Condition> {
        let schema = &self.model[id];
        let mut all = Vec::from_iter(
            schema.unique_items.then(|| Condition::Call(quote!(all_distinct(node)))),
        );
        for (index, item) in schema.prefix_items.iter().enumerate() {
            let index = number(index);
            all.push(self.child_predicate(*item).unless_trivial(
                |holds| quote!(node.items().nth(#index).is_none_or(|node| #holds)),
            ));
        }
        if let Some(items) = schema.items {
            let later = self.later_items(id);
            all.push(
                self.child_predicate(items)
                    .unless_trivial(|holds| quote!(#later.all(|node| #holds))),
            );
        }
        all
    }

    /// An iterator over the items that `prefixItems` leaves.
    pub fn later_items(&self, id: Id) -> TokenStream {
        let skipped = Some(self.model[id].prefix_items.len())
            .filter(|count| *count > 0)
            .map(number)
            .into_iter();
        quote!(node.items()#(.skip(#skipped))*)
    }

    fn member_predicates(&mut self, id: Id, scope: &mut Scope) -> Vec<Condition> {
        let schema = &self.model[id];
        let required = Condition::all(schema.required.iter().map(|key| scope.has(key)));
        let mut all = vec![scope.is(Types::OBJECT).implies(required)];
        for (key, wanted) in &schema.dependent_required {
            all.push(
                scope.has(key).implies(Condition::all(wanted.iter().map(|key| scope.has(key)))),
            );
        }
        for (key, dependent) in &schema.dependent_schemas {
            all.push(scope.has(key).implies(self.predicate(*dependent, scope)));
        }
        let properties: Vec<_> =
            schema.properties.iter().map(|(key, id)| (key, self.child_predicate(*id))).collect();
        if scope.captures.is_some() || properties.len() < 2 {
            for (key, holds) in properties {
                let member = scope.member(key);
                all.push(holds.unless_trivial(|holds| quote!(#member.is_none_or(|node| #holds))));
            }
        } else {
            let arms = properties.iter().map(|(key, holds)| quote!(#key => #holds,));
            all.push(Condition::Call(
                quote!(node.members().all(|(key, node)| match key.name() { #(#arms)* _ => true })),
            ));
        }
        let mut of_each = Vec::new();
        for (pattern, id) in &schema.pattern_properties {
            of_each.push(
                self.name_matches(pattern, *id, quote!(key.name()))
                    .implies(self.child_predicate(*id)),
            );
        }
        if let Some(additional) = schema.additional_properties {
            of_each.push(
                (!self.is_listed(id, quote!(key.name()))).implies(self.child_predicate(additional)),
            );
        }
        all.push(
            Condition::all(of_each)
                .unless_trivial(|holds| quote!(node.members().all(|(key, node)| #holds))),
        );
        let names = schema.property_names.map(|id| self.child_predicate(id));
        all.extend(names.map(|holds| {
            holds.unless_trivial(|holds| quote!(node.members().all(|(node, _)| #holds)))
        }));
        all
    }

    pub fn name_matches(&mut self, pattern: &str, near: Id, name: TokenStream) -> Condition {
        let matcher = self.function(Function::Pattern(pattern.to_owned()), near);
        Condition::Call(quote!(#matcher(#name)))
    }

    /// Whether `properties` or `patternProperties` covers the key `name`.
    fn is_listed(&mut self, id: Id, name: TokenStream) -> Condition {
        let schema = &self.model[id];
        let keys = schema.properties.iter().map(|(key, _)| key);
        let listed = (!schema.properties.is_empty())
            .then(|| Condition::Call(quote!(matches!(#name, #(#keys)|*))));
        let matched = schema
            .pattern_properties
            .iter()
            .map(|(pattern, id)| self.name_matches(pattern, *id, name.clone()));
        Condition::any(listed.into_iter().chain(matched))
    }

    /// A block that gives the members or items that nothing beside `unevaluated…` looks at.
    pub fn unevaluated(&mut self, id: Id, of_members: bool, scope: &mut Scope) -> TokenStream {
        let marks = self.marks(id, of_members, scope, true);
        let children = if of_members { quote!(members) } else { quote!(items) };
        quote!({
            let mut evaluated = Evaluated::none(node);
            #marks
            evaluated.rest(node.#children())
        })
    }

    fn marks(
        &mut self,
        id: Id,
        of_members: bool,
        scope: &mut Scope,
        is_asking: bool,
    ) -> TokenStream {
        let schema = &self.model[id];
        let (rest, unevaluated) = match of_members {
            true => (schema.additional_properties, schema.unevaluated_properties),
            false => (schema.items, schema.unevaluated_items),
        };
        let takes_all = rest.is_some() || (unevaluated.is_some() && !is_asking);
        let is_marked = match (takes_all, of_members) {
            (true, _) => Condition::Constant(true),
            (_, true) => self.is_listed(id, quote!(name)),
            (_, false) => {
                let count = Some(schema.prefix_items.len()).filter(|count| *count > 0).map(number);
                let leading = count.map(|count| {
                    Condition::Either(quote!(position < #count), quote!(position >= #count))
                });
                Condition::any(
                    leading.into_iter().chain(schema.contains.map(|(id, _)| self.test(id))),
                )
            }
        };
        let mut marks = match (is_marked, of_members) {
            (Condition::Constant(false), _) => TokenStream::new(),
            (is_marked, true) => quote!(evaluated.members(node, |name| #is_marked);),
            (is_marked, false) => quote!(evaluated.items(node, |position, node| #is_marked);),
        };
        marks.extend(schema.parts().map(|part| self.marks(part, of_members, scope, false)));
        for branch in schema.unions.iter().flat_map(|union| &union.branches) {
            marks.extend(self.test(*branch).then(self.marks(*branch, of_members, scope, false)));
        }
        for (key, dependent) in &schema.dependent_schemas {
            marks.extend(scope.has(key).then(self.marks(*dependent, of_members, scope, false)));
        }
        if let Some(conditional) = schema.conditional {
            let [test, then, otherwise] =
                [Some(conditional.test), conditional.then, conditional.otherwise].map(|id| {
                    id.map(|id| self.marks(id, of_members, scope, false)).unwrap_or_default()
                });
            marks.extend(self.test(conditional.test).then_else(quote!(#test #then), otherwise));
        }
        marks
    }
}
