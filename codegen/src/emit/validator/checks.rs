//! Checks as statements about `node`.

use plugspec_runtime::support::builtin;
use proc_macro2::TokenStream;
use quote::quote;

use super::Printer;
use super::acts::type_set;
use super::condition::Condition;
use super::place::{Binding, Place};
use super::tests::items_from;
use crate::emit::tokens::number;
use crate::plan::{Act, ByTag, Check, Children, Choice, Note, Test, Types};

impl Printer<'_> {
    pub(super) fn checks(&mut self, checks: &[Check], place: &mut Place) -> TokenStream {
        let mut statements = TokenStream::new();
        for (position, check) in checks.iter().enumerate() {
            if let (Check::Pass(pass), None) = (check, &place.captures) {
                statements.extend(self.capturing_pass(pass, &checks[position + 1..], place));
                break;
            }
            statements.extend(self.check(check, place));
        }
        statements
    }

    /// Checks of another `node`.
    pub(super) fn child(&mut self, checks: &[Check]) -> TokenStream {
        self.checks(checks, &mut Place::default())
    }

    fn check(&mut self, check: &Check, place: &mut Place) -> TokenStream {
        match check {
            Check::Act(act) => self.act(act, place),
            Check::If(test, then, otherwise) => self.branch(test, then, otherwise, place),
            Check::Call(routine) => {
                let routine = self.routine(*routine);
                quote!(#routine(judge, node);)
            }
            Check::Noted(note, checks) => {
                let body = self.checks(checks, place);
                let call = match note {
                    Note::Because(condition) => quote!(because(mark, node, #condition)),
                    Note::Message(message) => quote!(reword(mark, node, #message)),
                };
                quote!({ let mark = judge.mark(); #body judge.#call; })
            }
            Check::Lenient(checks) => {
                let body = self.checks(checks, place);
                quote!(judge.leniently(|judge| { #body });)
            }
            Check::ByTag(union) => self.by_tag(union, place),
            Check::Choice(choice) => self.choice(choice, place),

            Check::Item(position, checks) => {
                let (position, body) = (number(*position), self.child(checks));
                quote!(if let Some(node) = node.items().nth(#position) { #body })
            }
            Check::Items(start, checks) => {
                let (items, body) = (items_from(*start), self.child(checks));
                quote!(for node in #items { #body })
            }
            Check::UnevaluatedItems(marks, checks) => {
                let (rest, body) =
                    (self.unevaluated(Children::Items, marks, place), self.child(checks));
                quote!(let rest = #rest; for node in rest { #body })
            }

            Check::Member(key, checks) => self.member(key, checks, place),
            Check::Pass(pass) => self.nested_pass(pass, place),
            Check::Keys(checks) => {
                let (members, body) = (self.members(), self.child(checks));
                quote!(for (node, _) in node.#members { #body })
            }
            Check::UnevaluatedMembers(marks, rest) => {
                let (left, body) =
                    (self.unevaluated(Children::Members, marks, place), self.rest(rest));
                quote!(let (object, rest) = (node, #left); for (key, node) in rest { #body })
            }
        }
    }

    /// A test of the type also binds the value.
    fn branch(
        &mut self,
        test: &Test,
        then: &[Check],
        otherwise: &[Check],
        place: &mut Place,
    ) -> TokenStream {
        if let (Test::Is(types), [], [Check::Act(Act::WrongType(rule, expected))]) =
            (test, then, otherwise)
            && types == expected
            && std::ptr::eq(*rule, &builtin::TYPE)
        {
            let types = type_set(*types);
            return quote!(judge.expect(node, #types););
        }
        let (binding, pattern) = match test {
            Test::Is(Types::STRING) => (Binding::Text, quote!(Some(text) = node.as_str())),
            Test::Is(Types::NUMBER) => (Binding::Number, quote!(Some(number) = node.as_number())),
            Test::Is(Types::INTEGER) => (Binding::Number, quote!(Some(number) = node.as_integer())),
            _ => return self.plain_branch(test, then, otherwise, place),
        };
        if then.is_empty() {
            return self.plain_branch(test, then, otherwise, place);
        }
        let outer = place.binding.replace(binding);
        let then = self.checks(then, place);
        place.binding = outer;
        let otherwise =
            Some(self.checks(otherwise, place)).filter(|body| !body.is_empty()).into_iter();
        quote!(if let #pattern { #then } #(else { #otherwise })*)
    }

    fn plain_branch(
        &mut self,
        test: &Test,
        then: &[Check],
        otherwise: &[Check],
        place: &mut Place,
    ) -> TokenStream {
        self.test(test, place).then_else(self.checks(then, place), self.checks(otherwise, place))
    }

    fn by_tag(&mut self, union: &ByTag, place: &mut Place) -> TokenStream {
        let mut arms: Vec<(Vec<&str>, String, TokenStream)> = Vec::new();
        for (position, checks) in union.branches.iter().enumerate() {
            let selections = union.names.strings().iter().zip(&union.selected);
            let names = selections.filter(|(_, own)| **own == position).map(|(name, _)| *name);
            let body = self.checks(checks, place);
            let text = body.to_string();
            match arms.iter_mut().find(|(_, known, _)| *known == text) {
                Some((known, ..)) => known.extend(names),
                None => arms.push((names.collect(), text, body)),
            }
        }
        let arms = arms.iter().map(|(names, _, body)| quote!(Some(#(#names)|*) => { #body }));
        let (member, unknown) =
            (place.member(&union.tag), self.act(&union.unknown, &mut Place::default()));
        quote! {
            if let Some(tag) = #member {
                match tag.as_str() { #(#arms)* _ => { let node = tag; #unknown } }
            }
        }
    }

    fn choice(&mut self, choice: &Choice, place: &mut Place) -> TokenStream {
        let (rule, branches) = (self.rule(choice.rule), &choice.branches);
        let tests: Vec<_> = branches.iter().map(|branch| self.test(&branch.test, place)).collect();
        let routines: Vec<_> = branches.iter().map(|branch| self.routine(branch.routine)).collect();
        let outlines = self.outlines(choice, &routines);
        let holds = if choice.exclusive { quote!(&holds) } else { quote!(&[]) };
        let failure =
            quote!(judge.failed_union_of(#rule, node, #holds, &#outlines, &[#(#routines),*]););
        let is_silent = branches.iter().all(|branch| !branch.speaks);
        if choice.exclusive {
            let success = (!is_silent)
                .then(|| quote!([#(#routines as rt::Validator),*][branch](judge, node);));
            return quote! {
                let holds = [#(#tests),*];
                if let Some(branch) = rt::only_branch(&holds) { #success } else { #failure }
            };
        }
        if is_silent {
            return (!Condition::any(tests)).then(failure);
        }
        let calls = branches.iter().zip(&routines);
        let calls =
            calls.map(|(branch, routine)| branch.speaks.then(|| quote!(#routine(judge, node);)));
        quote!(#(if #tests { #calls } else)* { #failure })
    }
}
