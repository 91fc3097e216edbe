//! `x-compare`: a number or version lies between bounds.

use std::cmp::Ordering;

use super::Relations;
use crate::diagnostics::{Finding, subject};
use crate::document::{Node, Number, first};
use crate::keywords::{Claim, Compare, Operand, Order};
use crate::text::quoted;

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

/// Orders two versions by SemVer precedence, forgiving missing parts and leading zeros.
pub fn compare_versions(left: &str, right: &str) -> Option<Ordering> {
    fn parts(version: &str) -> Option<([u64; 3], &str)> {
        let (mut numbers, mut part, mut digits) = ([0_u64; 3], 0, 0);
        let version = version.trim_ascii();
        let core =
            version.bytes().position(|byte| matches!(byte, b'-' | b'+')).unwrap_or(version.len());
        for byte in version[..core].bytes() {
            match byte {
                b'0'..=b'9' => {
                    (numbers[part], digits) =
                        (numbers[part].saturating_mul(10).saturating_add((byte - b'0').into()), 1)
                }
                b'.' if digits > 0 && part < 2 => (part, digits) = (part + 1, 0),
                _ => return None,
            }
        }
        let pre = version[core..].strip_prefix('-').and_then(|rest| rest.split('+').next());
        (digits > 0).then_some((numbers, pre.unwrap_or_default()))
    }
    let ((left, left_pre), (right, right_pre)) = (parts(left)?, parts(right)?);
    if left != right || left_pre.is_empty() || right_pre.is_empty() {
        return Some((left, left_pre.is_empty()).cmp(&(right, right_pre.is_empty())));
    }
    Some(semver::Prerelease::new(left_pre).ok()?.cmp(&semver::Prerelease::new(right_pre).ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_follow_semver_precedence() {
        let rising = ["0.2.9", "0.2.13-alpha.2", "0.2.13-alpha.10", "0.2.13", "0.8", "1"];
        for pair in rising.windows(2) {
            assert_eq!(compare_versions(pair[0], pair[1]), Some(Ordering::Less), "{pair:?}");
        }
        assert_eq!(compare_versions("01.2.3+a", "1.2.3+b"), Some(Ordering::Equal));
        assert_eq!(compare_versions("latest", "1.0.0"), None);
    }
}
