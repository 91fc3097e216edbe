//! `x-apart`: values do not repeat another.

use std::cell::LazyCell;

use super::Relations;
use crate::diagnostics::Finding;
use crate::document::{Node, first, walk};
use crate::keywords::{Apart, Claim};
use crate::text::{Normalize, quoted};

impl<'d> Relations<'_, 'd> {
    pub(super) fn apart(&mut self, claim: &Claim<'d>, apart: &Apart<'d>) {
        // Most values are cleared by the template's own first letters, before this is worked out.
        let banned = LazyCell::new(|| {
            let other = Normalize::apply(apart.normalize, first(claim.node, apart.from)?.as_str()?);
            Some(match apart.prefix {
                Some(template) => template.replace("{other}", &other).into(),
                None => other,
            })
        });
        let opening = apart.prefix.unwrap_or_default().bytes().take_while(|byte| *byte != b'{');
        let mut check = |node: Node<'d>, _| {
            let Some(text) = node.as_str() else { return };
            if opening.clone().zip(text.bytes()).any(|(wanted, byte)| wanted != byte) {
                return;
            }
            let Some(banned) = banned.as_deref() else { return };
            let repeats =
                if apart.prefix.is_some() { text.starts_with(banned) } else { text == banned };
            if repeats && self.is_sound(node) {
                let finding = Finding::worded(claim.rule, node, &quoted(banned), String::new);
                self.judge.findings.push(finding);
            }
        };
        walk(claim.node, apart.each, 0, &mut check, &mut |_| {});
    }
}
