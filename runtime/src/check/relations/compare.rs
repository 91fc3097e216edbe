//! `x-compare`: numbers or versions lie between bounds.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::Relations;
use crate::diagnostics::{Finding, builtin, subject};
use crate::document::{Node, Number, walk};
use crate::keywords::{Claim, Compare, Operand, Order};
use crate::text::{compare_pep440, compare_versions, quoted};

struct Bound<'d> {
    text: Cow<'d, str>,
    /// The value that sets it.
    place: Option<Node<'d>>,
    /// Whether the schema sets it.
    is_constant: bool,
}

impl Order {
    /// `None` for a value of another type, which is not compared.
    fn text(self, node: Node<'_>) -> Option<&str> {
        if self == Self::Number { node.number_text() } else { node.as_str() }
    }

    fn of(self, left: &str, right: &str) -> Option<Ordering> {
        match self {
            Self::Number => Number::parse(left).partial_cmp(&Number::parse(right)),
            Self::Version => compare_versions(left, right),
            Self::Pep440 => compare_pep440(left, right),
        }
    }

    fn can_read(self, text: &str) -> bool {
        self.of(text, text).is_some()
    }

    fn advice(self) -> &'static str {
        match self {
            Self::Number => "write a number",
            Self::Version => builtin::INCOMPARABLE.help(),
            Self::Pep440 => "write a version as PEP 440 has it, such as `2026.3.0b1`",
        }
    }
}

impl<'d> Relations<'_, 'd> {
    pub(super) fn compare(&mut self, claim: &Claim<'d>, compare: &Compare<'d>) {
        let order = compare.order;
        let low = self.bound(claim.node, compare.at_least, order, Ordering::Greater);
        let high = self.bound(claim.node, compare.at_most, order, Ordering::Less);
        // Inverted bounds are a mistake of their own, and no value could satisfy them.
        if let (Some(low), Some(high)) = (&low, &high)
            && order.of(&low.text, &high.text) == Some(Ordering::Greater)
        {
            return;
        }
        let sides = [(&low, Ordering::Less, "at least"), (&high, Ordering::Greater, "at most")];
        let mut check = |node: Node<'d>, _| {
            let Some(value) = order.text(node).filter(|_| self.is_sound(node)) else { return };
            for (bound, wrong_side, words) in sides {
                let Some(bound) = bound else { continue };
                match order.of(value, &bound.text) {
                    Some(side) if side != wrong_side => {}
                    Some(_) => self.judge.findings.push(beyond(claim, node, bound, words)),
                    None => {
                        return self
                            .judge
                            .findings
                            .push(unordered(claim, order, node, bound, words));
                    }
                }
            }
        };
        walk(claim.node, compare.value, 0, &mut check, &mut |_| {});
    }

    /// Of several, the one furthest to the `tighter` side, or one that cannot be ordered.
    fn bound(
        &self,
        owner: Node<'d>,
        operand: Option<Operand<'d>>,
        order: Order,
        tighter: Ordering,
    ) -> Option<Bound<'d>> {
        let unplaced = |text, is_constant| Some(Bound { text, place: None, is_constant });
        let (selector, is_list) = match operand? {
            Operand::Constant(text) => return unplaced(text.into(), true),
            Operand::Release => return unplaced(self.judge.release?.into(), false),
            Operand::Field(selector) => (selector, false),
            Operand::LastIndex(selector) => (selector, true),
        };
        let mut tightest = self.folder(selector).and_then(|name| unplaced(name.into(), false));
        let mut consider = |node: Node<'d>, _| {
            let text = match is_list {
                true => node.items().count().checked_sub(1).map(|last| last.to_string().into()),
                false => order.text(node).map(Cow::Borrowed),
            };
            let Some(text) = text.filter(|_| self.is_sound(node)) else { return };
            let is_tighter = |known: &Bound| {
                order.of(&text, &known.text).map_or(!order.can_read(&text), |side| side == tighter)
            };
            if tightest.as_ref().is_none_or(is_tighter) {
                tightest = Some(Bound { text, place: Some(node), is_constant: false });
            }
        };
        walk(owner, selector, 0, &mut consider, &mut |_| {});
        tightest
    }
}

fn beyond(claim: &Claim, node: Node, bound: &Bound, words: &str) -> Finding {
    let limit = quoted(&bound.text);
    let finding = Finding::worded(claim.rule, node, &limit, || {
        format!("{} must be {words} {limit}", subject(node))
    });
    match bound.place {
        Some(place) => finding.with_label(place.span(), "the bound is set here"),
        None => finding,
    }
}

/// What cannot be held to the schema's own bound breaks the rule. Any other bound goes unchecked.
#[cold]
fn unordered(claim: &Claim, order: Order, node: Node, bound: &Bound, words: &str) -> Finding {
    let value = order.text(node).unwrap_or_default();
    let (at, cause) = match order.can_read(value) {
        true => (
            bound.place.unwrap_or(node),
            format!("nothing can be compared with the bound {}", quoted(&bound.text)),
        ),
        false => {
            (node, format!("{} cannot be compared with {}", quoted(value), quoted(&bound.text)))
        }
    };
    match bound.is_constant {
        true => beyond(claim, node, bound, words).with_help(format!("{cause}; {}", order.advice())),
        false => Finding::at(&builtin::INCOMPARABLE, at, cause).with_help(order.advice()),
    }
}
