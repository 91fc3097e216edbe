//! `x-apart`: values do not repeat another.

use super::Relations;
use crate::diagnostics::Finding;
use crate::document::{Node, first, select};
use crate::keywords::{Apart, Claim};
use crate::text::{Normalize, quoted};

impl<'d> Relations<'_, 'd> {
    pub(super) fn apart(&mut self, claim: &Claim<'d>, apart: &Apart) {
        let values = select(claim.node, apart.each);
        let other = values.first().and_then(|_| first(claim.node, apart.from));
        let Some(other) = other.and_then(Node::as_str) else { return };
        let other = Normalize::apply(apart.normalize, other);
        let prefix = apart.prefix.map(|template| template.replace("{other}", &other));
        let repeats =
            |text: &str| prefix.as_ref().map_or(text == other, |prefix| text.starts_with(prefix));
        for node in values {
            if node.as_str().is_some_and(repeats) && self.is_sound(node) {
                let repeated = quoted(prefix.as_deref().unwrap_or(&other));
                self.judge.findings.push(Finding::worded(claim.rule, node, &repeated, String::new));
            }
        }
    }
}
