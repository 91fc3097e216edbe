//! Objects: one pass with a match on the key, which also keeps what later checks look at.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Printer;
use super::condition::Condition;
use super::place::{Binding, Captures, Place};
use crate::plan::{Check, MemberTests, Pass, Rest, SchemaKey, Test};

impl Printer<'_> {
    /// The call that gives the members that the plan looks at.
    pub(super) fn members(&self) -> TokenStream {
        if self.plan.schema_key == SchemaKey::Spared {
            quote!(own_members())
        } else {
            quote!(members())
        }
    }

    pub(super) fn member(&mut self, key: &str, checks: &[Check], place: &mut Place) -> TokenStream {
        let (member, body) = (place.member(key), self.child(checks));
        quote!(if let Some(node) = #member { #body })
    }

    /// A pass, and the checks after it, which find their members in variables.
    pub(super) fn capturing_pass(
        &mut self,
        pass: &Pass,
        later: &[Check],
        place: &mut Place,
    ) -> TokenStream {
        let listed = self.listed(pass);
        place.captures = Some(Captures::default());
        let later = self.checks(later, place);
        let captures = place.captures.take().unwrap_or_default();
        let pass = self.pass(pass, listed, &captures.variables);
        quote!(#pass #later)
    }

    /// A pass inside another over the same object needs no loop, unless it sees every key.
    pub(super) fn nested_pass(&mut self, pass: &Pass, place: &mut Place) -> TokenStream {
        if !pass.matched.is_empty() || !pass.rest.is_empty() {
            let listed = self.listed(pass);
            return self.pass(pass, listed, &[]);
        }
        let listed = pass.keys.strings().iter().zip(&pass.listed);
        let checked = listed.filter(|(_, checks)| !checks.is_empty());
        checked.map(|(key, checks)| self.member(key, checks, place)).collect()
    }

    fn listed<'k>(&mut self, pass: &'k Pass) -> Vec<(&'k str, TokenStream)> {
        let bodies = pass.listed.iter().map(|checks| self.child(checks));
        pass.keys.strings().iter().copied().zip(bodies).collect()
    }

    fn pass<'k>(
        &mut self,
        pass: &Pass,
        mut arms: Vec<(&'k str, TokenStream)>,
        captures: &'k [(String, Ident)],
    ) -> TokenStream {
        let (matching, patterns) = self.key_tests(pass.matched.iter().map(|(test, _)| test));
        let rest = (!Condition::any(patterns.clone())).then(self.rest(&pass.rest));
        let bodies = pass.matched.iter().map(|(_, checks)| self.child(checks));
        let matched: Vec<_> =
            patterns.into_iter().zip(bodies).map(|(test, body)| test.then(body)).collect();

        // A member that the loop may leave out is looked up.
        let is_spared = |key: &str| self.plan.schema_key.hides(key);
        let variables = captures.iter().map(|(key, variable)| match is_spared(key) {
            true => quote!(let #variable = node.get(#key);),
            false => quote!(let mut #variable = None;),
        });
        for (key, variable) in captures.iter().filter(|(key, _)| !is_spared(key)) {
            match pass.keys.position(key.as_bytes()) {
                Some(position) => {
                    let body = &arms[position].1;
                    arms[position].1 = quote!(#variable = Some(node); #body);
                }
                None => arms.push((key, quote!(#variable = Some(node); #rest))),
            }
        }
        let variables: TokenStream = variables.collect();
        let arms =
            merged(arms.into_iter().filter(|(_, body)| !body.is_empty() || !rest.is_empty()));
        let dispatch = match arms.is_empty() {
            true => rest,
            false => quote!(match text { #arms _ => { #rest } }),
        };
        let members = self.members();
        let repeats = pass.refuses_repeats.map(|owner| self.known_keys(owner)).into_iter();
        quote! {
            let object = node;
            #variables
            for (key, node) in object.#members {
                let text = key.name();
                #matching
                #dispatch
                #(#matched)*
            }
            #(judge.known_keys(node, #repeats);)*
        }
    }

    /// Reports on the member of `object` that is `key` and `node`.
    pub(super) fn rest(&mut self, rest: &Rest) -> TokenStream {
        match rest {
            Rest::Checks(checks) => self.child(checks),
            Rest::Unknown(rule, owner, patterns) => {
                let (rule, known) = (self.rule(rule), self.known_keys(*owner));
                quote!(judge.unknown_key(#rule, object, key, #known, #patterns);)
            }
        }
    }

    /// Statements that try each pattern on a key's `text`, once, and the variables with the answers.
    fn key_tests<'t>(
        &mut self,
        tests: impl Iterator<Item = &'t Test>,
    ) -> (TokenStream, Vec<Condition>) {
        let mut place = Place { binding: Some(Binding::Text), captures: None };
        let matching = |(position, test)| {
            let (variable, test) =
                (format_ident!("matches{}", position + 1_usize), self.test(test, &mut place));
            (quote!(let #variable = #test;), Condition::Call(quote!(#variable)))
        };
        tests.enumerate().map(matching).unzip()
    }

    pub(super) fn member_tests(&mut self, tests: &MemberTests, place: &mut Place) -> Condition {
        let listed: Vec<_> = tests.listed.iter().map(|test| self.child_test(test)).collect();
        let listed = tests.keys.strings().iter().copied().zip(listed);
        if place.captures.is_some() && tests.matched.is_empty() && tests.rest.is_true() {
            return Condition::all(listed.map(|(key, test)| {
                let member = place.member(key);
                Condition::Call(quote!(#member.is_none_or(|node| #test)))
            }));
        }
        let (matching, patterns) = self.key_tests(tests.matched.iter().map(|(test, _)| test));
        let rest = Condition::any(patterns.iter().cloned().chain([self.child_test(&tests.rest)]));
        let arms = merged(listed.map(|(key, test)| (key, quote!(#test))));
        let own = match arms.is_empty() {
            true => rest,
            false => Condition::Call(quote!((match text { #arms _ => #rest, }))),
        };
        let matched = patterns.into_iter().zip(&tests.matched);
        let matched: Vec<_> =
            matched.map(|(pattern, (_, test))| pattern.implies(self.child_test(test))).collect();
        let (members, each) = (self.members(), Condition::all([own].into_iter().chain(matched)));
        Condition::Call(
            quote!(node.#members.all(|(key, node)| { let text = key.name(); #matching #each })),
        )
    }
}

/// Match arms, in which keys with the same body share one.
fn merged<'k>(arms: impl Iterator<Item = (&'k str, TokenStream)>) -> TokenStream {
    let (mut groups, mut positions) = (Vec::new(), foldhash::HashMap::default());
    for (key, body) in arms {
        let position = *positions.entry(body.to_string()).or_insert(groups.len());
        if position == groups.len() {
            groups.push((Vec::new(), body));
        }
        groups[position].0.push(key);
    }
    groups.iter().map(|(keys, body)| quote!(#(#keys)|* => { #body })).collect()
}
