//! Tests as expressions about `node`.

use plugspec_runtime::support::Number;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Printer;
use super::condition::Condition;
use super::place::{Binding, Place};
use crate::emit::tokens::number;
use crate::plan::{Bound, Children, Count, Literal, Mark, Measure, Test, Types};

impl Printer<'_> {
    pub(super) fn test(&mut self, test: &Test, place: &mut Place) -> Condition {
        let call = Condition::Call;
        let mut each = |tests: &[Test]| -> Vec<_> {
            tests.iter().map(|test| self.test(test, place)).collect()
        };
        match test {
            Test::Constant(value) => Condition::Constant(*value),
            Test::All(tests) => Condition::all(each(tests)),
            Test::Any(tests) => Condition::any(each(tests)),
            Test::ExactlyOne(tests) => {
                let tests = each(tests);
                call(quote!(rt::exactly_one(&[#(#tests),*])))
            }
            Test::IfElse(tests) => {
                let [test, then, otherwise] = tests.each_ref().map(|test| self.test(test, place));
                call(quote!((if #test { #then } else { #otherwise })))
            }
            Test::Not(test) => !self.test(test, place),
            Test::Call(predicate) => {
                let predicate = self.predicate(*predicate);
                call(quote!(#predicate(judge, node)))
            }

            Test::Is(types) => is(*types),
            Test::Among(names) => among(names.strings(), place),
            Test::Equals(constant) => equals(constant),
            Test::Within(bound, limit) => within(*bound, limit.number(), &place.number()),
            Test::MoreThan(measure, limit) => more_than(*measure, *limit, place),
            Test::Matches(pattern, near) => {
                call(self.pattern(&pattern.source, *near, &place.text()))
            }

            Test::HasFormat(format) => {
                self.features.insert("string-formats");
                let (format, text) = (format_ident!("{}", format!("{format:?}")), place.text());
                call(quote!(rt::StringFormat::#format.admits(#text)))
            }
            Test::Release(names) => {
                let names = names.as_slice();
                call(quote!(judge.is_for(&[#(#names),*])))
            }
            Test::Distinct => call(quote!(rt::all_distinct(node))),
            Test::Contains(test, count) => call(contains(&self.child_test(test), *count)),
            Test::Item(position, test) => {
                let (position, test) = (number(*position), self.child_test(test));
                call(quote!(node.items().nth(#position).is_none_or(|node| #test)))
            }
            Test::Items(start, test) => {
                let (items, test) = (items_from(*start), self.child_test(test));
                call(quote!(#items.all(|node| #test)))
            }

            Test::Has(key) => is_some(&place.member(key)),
            Test::Member(key, test) => {
                let (member, test) = (place.member(key), self.child_test(test));
                call(quote!(#member.is_none_or(|node| #test)))
            }
            Test::Members(tests) => self.member_tests(tests, place),
            Test::Keys(test) => {
                let (members, test) = (self.members(), self.child_test(test));
                call(quote!(node.#members.all(|(node, _)| #test)))
            }
            Test::Unevaluated(children, marks, test) => {
                let (rest, test) =
                    (self.unevaluated(*children, marks, place), self.child_test(test));
                let each =
                    if *children == Children::Members { quote!((_, node)) } else { quote!(node) };
                call(quote!((#rest).all(|#each| #test)))
            }
        }
    }

    /// A test of another `node`.
    pub(super) fn child_test(&mut self, test: &Test) -> Condition {
        self.test(test, &mut Place::default())
    }

    /// A block that gives the members or items that `marks` leave.
    pub(super) fn unevaluated(
        &mut self,
        children: Children,
        marks: &[Mark],
        place: &mut Place,
    ) -> TokenStream {
        let marks = self.marks(marks, place);
        let children = if children == Children::Members { quote!(members) } else { quote!(items) };
        quote!({
            let evaluated = &mut Evaluated::none(node);
            #marks
            evaluated.rest(node.#children())
        })
    }

    pub(super) fn marks(&mut self, marks: &[Mark], place: &mut Place) -> TokenStream {
        marks.iter().map(|mark| self.mark(mark, place)).collect()
    }

    fn mark(&mut self, mark: &Mark, place: &mut Place) -> TokenStream {
        match mark {
            Mark::All => quote!(evaluated.all();),
            Mark::SchemaKey => quote!(evaluated.schema_key(node);),
            Mark::Leading(count) => {
                let count = number(*count);
                quote!(evaluated.leading(#count);)
            }
            Mark::Items(test) => {
                let test = self.child_test(test);
                quote!(evaluated.items(node, |node| #test);)
            }
            Mark::Members(test) => {
                let test = self.child_test(test);
                quote!(evaluated.members(node, |node| #test);)
            }
            Mark::If(test, then, otherwise) => self
                .test(test, place)
                .then_else(self.marks(then, place), self.marks(otherwise, place)),
            Mark::Call(marker) => {
                let marker = self.marker(*marker);
                quote!(#marker(judge, node, evaluated);)
            }
        }
    }
}

/// An iterator over the items from a position on.
pub(super) fn items_from(start: usize) -> TokenStream {
    let skipped = (start > 0).then(|| number(start)).into_iter();
    quote!(node.items()#(.skip(#skipped))*)
}

/// An iterator over what is measured.
pub(super) fn measured(measure: Measure, place: &Place) -> TokenStream {
    let text = place.text();
    match measure {
        Measure::Characters => quote!(#text.chars()),
        Measure::Items => quote!(node.items()),
        Measure::Keys => quote!(node.members()),
        Measure::OwnKeys => quote!(node.own_members()),
    }
}

fn is_some(option: &TokenStream) -> Condition {
    Condition::Either(quote!(#option.is_some()), quote!(#option.is_none()))
}

fn is(types: Types) -> Condition {
    Condition::any(types.each().map(|(name, _)| {
        let method = format_ident!("is_{name}");
        Condition::Call(quote!(node.#method()))
    }))
}

fn among(names: &[&str], place: &Place) -> Condition {
    Condition::Call(match place.binding {
        Some(Binding::Text) => quote!(matches!(text, #(#names)|*)),
        _ => quote!(matches!(node.as_str(), Some(#(#names)|*))),
    })
}

fn literal(value: Number) -> TokenStream {
    let float: TokenStream = format!("{:?}", value.as_f64()).parse().unwrap_or_default();
    match value {
        Number::Int(integer) => {
            let integer = proc_macro2::Literal::i128_unsuffixed(integer);
            quote!(Number::Int(#integer))
        }
        Number::Float(_) => quote!(Number::Float(#float)),
        Number::Wide(_, text) => quote!(Number::Wide(#float, #text)),
    }
}

fn equals(constant: &Literal) -> Condition {
    let equal = |left, right| {
        Condition::Either(quote!(#left == Some(#right)), quote!(#left != Some(#right)))
    };
    match constant {
        Literal::Null => is(Types::NULL),
        Literal::Boolean(flag) => equal(quote!(node.as_bool()), quote!(#flag)),
        Literal::Number(number) => equal(quote!(node.as_number()), literal(number.number())),
        Literal::EmptyArray => {
            Condition::all([is(Types::ARRAY), !is_some(&quote!(node.items().next()))])
        }
        Literal::Json(json) => Condition::Call(quote!(rt::equals_json(node, #json))),
    }
}

fn within(bound: Bound, limit: Number, value: &TokenStream) -> Condition {
    let limit = literal(limit);
    let compare = |holds, fails| {
        Condition::Either(quote!(#value #holds #limit), quote!(#value #fails #limit))
    };
    match bound {
        Bound::Minimum => compare(quote!(>=), quote!(<)),
        Bound::ExclusiveMinimum => compare(quote!(>), quote!(<=)),
        Bound::Maximum => compare(quote!(<=), quote!(>)),
        Bound::ExclusiveMaximum => compare(quote!(<), quote!(>=)),
        Bound::MultipleOf => Condition::Call(quote!(#value.is_multiple_of(#limit))),
    }
}

fn more_than(measure: Measure, limit: usize, place: &Place) -> Condition {
    let (things, text, count) = (measured(measure, place), place.text(), number(limit));
    let has_bytes = Condition::Either(quote!(#text.len() > #count), quote!(#text.len() <= #count));
    match (measure, limit) {
        (Measure::Characters, 0) => {
            Condition::Either(quote!(!#text.is_empty()), quote!(#text.is_empty()))
        }
        (Measure::Characters, _) => {
            Condition::all([has_bytes, is_some(&quote!(#things.nth(#count)))])
        }
        (_, 0) => is_some(&quote!(#things.next())),
        _ => is_some(&quote!(#things.nth(#count))),
    }
}

fn contains(test: &Condition, Count { min, max }: Count) -> TokenStream {
    let (low, count) = (number(min as usize), quote!(node.items().filter(|&node| #test).count()));
    match max.map(|max| number(max as usize)) {
        None if min == 1 => quote!(node.items().any(|node| #test)),
        None => quote!((#low..).contains(&#count)),
        Some(high) => quote!((#low..=#high).contains(&#count)),
    }
}
