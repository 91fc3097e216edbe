//! A subschema as statements that report what is wrong with `node`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::constraints::{Constraint, type_set};
use super::scope::{Context, Role, Scope, binding};
use super::{Emitter, Function};
use crate::emit::number;
use crate::model::{Id, Types};

/// A subschema's rule may cover its own constraints only, or all that is inside.
#[derive(Clone, Copy)]
pub(super) struct Contexts {
    pub own: Context,
    pub inside: Context,
}

impl Emitter<'_> {
    pub fn report(&mut self, id: Id, context: Context, scope: &mut Scope) -> TokenStream {
        let schema = &self.model[id];
        let rule = self.own_rule(id, context.warns);
        let own = Context { rule: rule.or(context.rule), ..context };
        let covers_all = rule.is_some()
            && (context.warns || (schema.types.is_none() && schema.references.is_empty()));
        let contexts = Contexts { own, inside: if covers_all { own } else { context } };
        if schema.never {
            let rule = self.rule(own, "FORBIDDEN");
            return quote!(judge.forbidden(#rule, node););
        }
        let retired = schema.x.retired.iter().map(|help| quote!(judge.retired(node, #help);));
        let Some(declared) = schema.types.filter(|declared| !declared.includes(scope.types)) else {
            return retired.chain([self.typed_report(id, contexts, scope)]).collect();
        };
        let (outer, types, has_type) = (scope.types, scope.types & declared, scope.is(declared));
        scope.types = types;
        let rest = self.typed_report(id, contexts, scope);
        scope.types = outer;
        let (rule, expected) = (self.rule(contexts.inside, "TYPE"), type_set(declared));
        let complaint = quote!(judge.wrong_type(#rule, node, #expected););
        let checks = match binding(types) {
            Some((name, view)) if !rest.is_empty() => {
                quote!(if let Some(#name) = node.#view() { #rest } else { #complaint })
            }
            _ => has_type.then_else(rest, complaint),
        };
        quote!(#(#retired)* #checks)
    }

    /// A call of the function that reports on a subschema.
    pub fn call(&mut self, id: Id, context: Context) -> TokenStream {
        let function = self.judge(id, context);
        quote!(#function(judge, node);)
    }

    pub fn judge(&mut self, id: Id, context: Context) -> proc_macro2::Ident {
        // Where the role changes nothing, one function serves every role.
        let has_keys = self.model.reach(id).iter().any(|id| !self.model[*id].properties.is_empty());
        let context = if has_keys { context } else { context.with_role(Role::Fragment) };
        self.function(Function::Check(id, context), id)
    }

    /// Reports on a member or item, bound to `node`. An object gets a function of its own.
    pub fn child(&mut self, id: Id, context: Context) -> TokenStream {
        let context = context.for_child();
        if self.model[id].properties.is_empty() {
            self.report(id, context, &mut Scope::default())
        } else {
            self.call(id, context)
        }
    }

    /// A node keeps its first error, so the order here decides which cause is named.
    fn typed_report(&mut self, id: Id, mut contexts: Contexts, scope: &mut Scope) -> TokenStream {
        let schema = &self.model[id];
        let unknown_keys = self.take_ownership(id, &mut contexts.inside);
        let (own, inside) = (contexts.own, contexts.inside);
        let nested = if unknown_keys { inside.with_role(Role::Part) } else { inside };
        let is_capturing = self.start_pass(id, unknown_keys, scope);

        let mut before = self.path(id, scope);
        before.extend(
            schema
                .references
                .iter()
                .map(|target| self.call(*target, self.for_part(*target, nested))),
        );
        let mut after = TokenStream::new();
        for constraints in self.constraints(id, scope).chunk_by(|a, b| a.on == b.on) {
            let checks = constraints.iter().map(
                |Constraint { holds, complaint: (builtin, method, arguments), .. }| {
                    let (rule, method) = (self.rule(own, builtin), format_ident!("{method}"));
                    (!holds.clone()).then(quote!(judge.#method(#rule, node, #arguments);))
                },
            );
            after.extend(when(constraints[0].on, scope, checks.collect()));
        }
        after.extend(self.value_keywords(id, own, scope));
        after.extend(self.items(id, contexts));
        after.extend(self.members(id, contexts, is_capturing, scope));
        after.extend(
            schema
                .all_of
                .iter()
                .map(|part| self.report(*part, self.for_part(*part, nested), scope)),
        );
        after.extend(schema.unions.iter().map(|union| {
            self.union(id, union, Contexts { own, inside: nested }, unknown_keys, scope)
        }));
        if let Some(conditional) = schema.conditional {
            let test = self.predicate(conditional.test, scope);
            let [then, otherwise] = [conditional.then, conditional.otherwise].map(|id| {
                id.map(|id| self.report(id, inside.with_role(Role::Fragment), scope))
                    .unwrap_or_default()
            });
            after.extend(test.then_else(then, otherwise));
        }
        after.extend(self.leftovers(id, contexts, scope));
        let advice = Context { rule: None, warns: true, role: Role::Fragment };
        after.extend(schema.warnings.iter().map(|warning| self.report(*warning, advice, scope)));
        after.extend(self.relations(id, own, scope));

        let pass = is_capturing.then(|| {
            let captures = scope.captures.take().unwrap_or_default();
            self.pass(id, contexts, &captures.variables, unknown_keys)
        });
        quote!(#before #pass #after)
    }

    /// A part that has a rule of its own is a condition, not a description.
    fn for_part(&self, part: Id, context: Context) -> Context {
        let is_condition = self.model[part].x.rule.is_some() && self.model[part].types.is_none();
        if is_condition { context.with_role(Role::Fragment) } else { context }
    }

    fn items(&mut self, id: Id, Contexts { own, inside }: Contexts) -> TokenStream {
        let schema = &self.model[id];
        let mut checks = TokenStream::new();
        for (index, item) in schema.prefix_items.iter().enumerate() {
            let (index, body) = (number(index), self.child(*item, inside));
            checks.extend(unless_empty(
                body,
                |body| quote!(if let Some(node) = node.items().nth(#index) { #body }),
            ));
        }
        if let Some(items) = schema.items {
            let (later, body) = (self.later_items(id), self.child(items, inside));
            checks.extend(unless_empty(body, |body| quote!(for node in #later { #body })));
        }
        let rule = self.rule(own, "DUPLICATE");
        checks.extend(schema.unique_items.then(|| quote!(judge.unique_items(#rule, node);)));
        checks
    }

    fn leftovers(&mut self, id: Id, contexts: Contexts, scope: &mut Scope) -> TokenStream {
        let schema = &self.model[id];
        let mut checks = TokenStream::new();
        if let Some(rest) = schema.unevaluated_properties {
            let (left, body) =
                (self.unevaluated(id, true, scope), self.other_member(id, rest, contexts));
            checks.extend(unless_empty(body, |body| {
                quote! {
                    let (object, rest) = (node, #left);
                    for (key, node) in rest { #body }
                }
            }));
        }
        if let Some(rest) = schema.unevaluated_items {
            let (left, body) =
                (self.unevaluated(id, false, scope), self.child(rest, contexts.inside));
            checks.extend(unless_empty(
                body,
                |body| quote!(let rest = #left; for node in rest { #body }),
            ));
        }
        checks
    }
}

pub(super) fn unless_empty(
    body: TokenStream,
    wrap: impl FnOnce(TokenStream) -> TokenStream,
) -> TokenStream {
    if body.is_empty() { body } else { wrap(body) }
}

/// Runs `body` if `node` is of `types`, with its `text` or `number` bound.
pub(super) fn when(types: Types, scope: &Scope, body: TokenStream) -> TokenStream {
    match binding(types) {
        _ if !types.overlaps(scope.types) => TokenStream::new(),
        _ if types.includes(scope.types) => body,
        Some((name, view)) => {
            unless_empty(body, |body| quote!(if let Some(#name) = node.#view() { #body }))
        }
        None => scope.is(types).then(body),
    }
}
