//! The standard keywords that judge one value by itself: the test of each, and its complaint.

use plugspec_runtime::internal::{listing, quoted};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use serde_json::{Number, Value};

use super::condition::Condition;
use super::scope::Scope;
use super::{Emitter, Function};
use crate::emit::number;
use crate::model::{Bound, Constant, Count, Id, Types};

pub(super) struct Constraint {
    /// The type that it concerns; other values pass.
    pub on: Types,
    pub holds: Condition,
    /// The shared rule, the `Judge` method, and its arguments after the rule and the node.
    pub complaint: (&'static str, &'static str, TokenStream),
}

impl Emitter<'_> {
    pub fn constraints(&mut self, id: Id, scope: &mut Scope) -> Vec<Constraint> {
        let schema = &self.model[id];
        let mut all =
            Vec::from_iter(schema.constants.as_deref().map(|constants| among(constants, scope)));
        all.extend(schema.bounds.iter().map(|(bound, limit)| bounded(*bound, limit)));
        all.extend(counted(Types::STRING, schema.length, quote!(text.chars()), "character"));
        if let Some(pattern) = &schema.pattern {
            let matcher = self.function(Function::Pattern(pattern.clone()), id);
            let requirement = format!("match the pattern {}", quoted(pattern));
            let complaint = ("PATTERN", "must", quote!(#requirement));
            all.push(Constraint {
                on: Types::STRING,
                holds: Condition::Call(quote!(#matcher(text))),
                complaint,
            });
        }
        all.extend(counted(Types::ARRAY, schema.item_count, quote!(node.items()), "item"));
        all.extend(counted(Types::OBJECT, schema.property_count, quote!(node.members()), "key"));
        if let Some((wanted, Count { min, max })) = schema.contains {
            let test = self.predicate(wanted, &mut Scope::default());
            let (low, high) = (number(min), max.map(number));
            let (holds, amount) = match (min, max) {
                (1, None) => (quote!(node.items().any(|node| #test)), "an item".to_owned()),
                (_, None) => (
                    quote!((#low..).contains(&node.items().filter(|&node| #test).count())),
                    format!("{min} items"),
                ),
                (_, Some(max)) => (
                    quote!((#low..=#high).contains(&node.items().filter(|&node| #test).count())),
                    match (min, max) {
                        (1, 1) => "exactly one item".to_owned(),
                        _ if min == max => format!("exactly {min} items"),
                        _ => format!("{min} to {max} items"),
                    },
                ),
            };
            let kind = self
                .alternatives(wanted)
                .map_or("of the required kind".to_owned(), |values| format!("equal to {values}"));
            let requirement = format!("have {amount} {kind}");
            let complaint = ("SHAPE", "must", quote!(#requirement));
            all.push(Constraint { on: Types::ARRAY, holds: Condition::Call(holds), complaint });
        }
        if let Some(banned) = schema.not {
            let requirement = match (self.alternatives(banned), &self.model[banned]) {
                (Some(values), _) => format!("not be {values}"),
                (_, banned) => match (&banned.pattern, &banned.required[..]) {
                    (Some(pattern), _) => format!("not match the pattern {}", quoted(pattern)),
                    (_, []) => "not have this form".to_owned(),
                    (_, keys) => format!(
                        "not have {}",
                        listing(keys.iter().map(|key| quoted(key)), "together with")
                    ),
                },
            };
            let holds = !self.predicate(banned, scope);
            all.push(Constraint {
                on: Types::ALL,
                holds,
                complaint: ("FORBIDDEN", "must", quote!(#requirement)),
            });
        }
        all.retain(|constraint| constraint.on.overlaps(scope.types));
        all
    }

    fn alternatives(&self, id: Id) -> Option<String> {
        let constants = self.model[id].constants.as_ref()?;
        Some(listing(constants.iter().map(|constant| quoted(&spelling(&constant.value))), "or"))
    }
}

fn spelling(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn literal(value: &Number) -> TokenStream {
    match value.as_i128() {
        Some(integer) => {
            let integer = Literal::i128_unsuffixed(integer);
            quote!(Number::Int(#integer))
        }
        None => {
            let float: TokenStream =
                format!("{:?}", value.as_f64().unwrap_or_default()).parse().unwrap_or_default();
            quote!(Number::Float(#float))
        }
    }
}

fn among(constants: &[Constant], scope: &Scope) -> Constraint {
    let values = || constants.iter().map(|constant| &constant.value);
    let names: Vec<_> = values().filter_map(Value::as_str).collect();
    let is_a_name = (!names.is_empty()).then(|| match scope.types {
        Types::STRING => Condition::Call(quote!(matches!(text, #(#names)|*))),
        _ => Condition::Call(quote!(matches!(node.as_str(), Some(#(#names)|*)))),
    });
    let equal = |left, right| {
        Condition::Either(quote!(#left == Some(#right)), quote!(#left != Some(#right)))
    };
    let is_another = values().filter(|value| !value.is_string()).map(|value| match value {
        Value::Null => Condition::Call(quote!(node.is_null())),
        Value::Bool(flag) => equal(quote!(node.as_bool()), quote!(#flag)),
        Value::Number(value) => equal(quote!(node.as_number()), literal(value)),
        Value::Array(items) if items.is_empty() => Condition::all([
            scope.is(Types::ARRAY),
            Condition::Call(quote!(node.items().next().is_none())),
        ]),
        _ => {
            let json = value.to_string();
            Condition::Call(quote!(equals_json(node, #json)))
        }
    });
    // Another spelling is accepted, but never suggested.
    let advised = constants.iter().filter(|constant| constant.x.alias_of.is_none());
    let advised = advised.filter_map(|constant| constant.value.as_str());
    let others = values().filter(|value| !value.is_string()).map(Value::to_string);
    let complaint = ("ENUM", "not_among", quote!(&[#(#advised),*], &[#(#others),*]));
    Constraint {
        on: Types::ALL,
        holds: Condition::any(is_a_name.into_iter().chain(is_another)),
        complaint,
    }
}

fn bounded(bound: Bound, limit: &Number) -> Constraint {
    let requirement = format!("be {} {limit}", bound.words());
    let limit = literal(limit);
    let compare = |holds, fails| {
        Condition::Either(quote!(number #holds #limit), quote!(number #fails #limit))
    };
    let holds = match bound {
        Bound::Minimum => compare(quote!(>=), quote!(<)),
        Bound::ExclusiveMinimum => compare(quote!(>), quote!(<=)),
        Bound::Maximum => compare(quote!(<=), quote!(>)),
        Bound::ExclusiveMaximum => compare(quote!(<), quote!(>=)),
        Bound::MultipleOf => Condition::Call(quote!(number.is_multiple_of(#limit))),
    };
    Constraint { on: Types::NUMBER, holds, complaint: ("RANGE", "must", quote!(#requirement)) }
}

fn counted(on: Types, count: Count, things: TokenStream, noun: &str) -> Vec<Constraint> {
    let more_than = |limit: usize| {
        let skipped = number(limit);
        let step = if limit == 0 { quote!(next()) } else { quote!(nth(#skipped)) };
        Condition::Either(quote!(#things.#step.is_some()), quote!(#things.#step.is_none()))
    };
    let constraint = |words, limit: usize, holds| {
        let requirement =
            format!("have {words} {limit} {noun}{}", if limit == 1 { "" } else { "s" });
        Constraint {
            on,
            holds,
            complaint: ("LENGTH", "wrong_length", quote!(#things.count(), #requirement)),
        }
    };
    let at_least =
        (count.min > 0).then(|| constraint("at least", count.min, more_than(count.min - 1)));
    let at_most = count.max.map(|max| {
        let limit = number(max);
        let few_bytes =
            Condition::Either(quote!(text.len() <= #limit), quote!(text.len() > #limit));
        constraint(
            "at most",
            max,
            Condition::any(
                (on == Types::STRING).then_some(few_bytes).into_iter().chain([!more_than(max)]),
            ),
        )
    });
    at_least.into_iter().chain(at_most).collect()
}

/// The runtime's name for a set of types.
pub(super) fn type_set(types: Types) -> TokenStream {
    let names = types.each().map(|(name, _)| format_ident!("{}", name.to_uppercase()));
    quote!(#(Types::#names)|*)
}
