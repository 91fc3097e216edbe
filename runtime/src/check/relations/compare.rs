//! `x-compare`: a number or version lies between bounds.

use std::cmp::Ordering;

use super::Relations;
use crate::diagnostics::{Finding, subject};
use crate::document::{Node, Number, first};
use crate::keywords::{Claim, Compare, Operand, Order};
use crate::text::{compare_versions, quoted};

impl<'d> Relations<'_, 'd> {
    pub(super) fn compare(&mut self, claim: &Claim<'d>, compare: &Compare<'d>) {
        let sound = |selector| first(claim.node, selector).filter(|node| self.is_sound(*node));
        let text = |node: Node<'d>| match compare.order {
            Order::Version => node.as_str(),
            Order::Number => node.number_text(),
        };
        let order = |left: &str, right: &str| match compare.order {
            Order::Version => compare_versions(left, right),
            Order::Number => Number::parse(left).partial_cmp(&Number::parse(right)),
        };
        let Some((node, value)) = sound(compare.value).and_then(|node| Some((node, text(node)?)))
        else {
            return;
        };
        let release = self.judge.release;
        let last_indices = [&compare.at_least, &compare.at_most].map(|operand| {
            let Some(Operand::LastIndex(selector)) = operand else { return None };
            let list = sound(selector).filter(|node| node.is_array())?;
            Some((list.items().count().checked_sub(1)?.to_string(), list))
        });
        let [low, high] =
            [(&compare.at_least, &last_indices[0]), (&compare.at_most, &last_indices[1])].map(
                |(operand, last_index)| match operand.as_ref()? {
                    Operand::LastIndex(_) => {
                        last_index.as_ref().map(|(index, list)| (index.as_str(), Some(*list)))
                    }
                    Operand::Constant(constant) => Some((*constant, None)),
                    Operand::Release => Some((release?, None)),
                    Operand::Field(selector) => {
                        sound(selector).and_then(|node| Some((text(node)?, Some(node))))
                    }
                },
            );
        // Inverted bounds are a mistake of their own, and no value could satisfy them.
        if low.zip(high).is_some_and(|(low, high)| order(low.0, high.0) == Some(Ordering::Greater))
        {
            return;
        }
        for (bound, wrong_side, words) in
            [(low, Ordering::Less, "at least"), (high, Ordering::Greater, "at most")]
        {
            let Some((bound, place)) = bound else { continue };
            if order(value, bound)
                .map_or(place.is_none() && Some(bound) != release, |side| side == wrong_side)
            {
                let bound = quoted(bound);
                let finding = Finding::worded(claim.rule, node, &bound, || {
                    format!("{} must be {words} {bound}", subject(node))
                });
                self.judge.findings.push(match place {
                    Some(place) => finding.with_label(place.span(), "the bound is set here"),
                    None => finding,
                });
            }
        }
    }
}
