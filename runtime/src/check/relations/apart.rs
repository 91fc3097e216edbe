//! `x-apart`: values do not repeat others.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::Relations;
use crate::diagnostics::Finding;
use crate::document::{Node, walk};
use crate::keywords::{Apart, Claim};
use crate::text::{Normalize, quoted};

impl<'d> Relations<'_, 'd> {
    pub(super) fn apart(&mut self, claim: &Claim<'d>, apart: &Apart<'d>) {
        // Most values are cleared by the template's own first letters, before this is worked out.
        let banned = OnceCell::new();
        let opening = apart.prefix.unwrap_or_default().bytes().take_while(|byte| *byte != b'{');
        let mut check = |node: Node<'d>, _| {
            let Some(text) = node.as_str() else { return };
            if opening.clone().zip(text.bytes()).any(|(wanted, byte)| wanted != byte) {
                return;
            }
            let banned = banned.get_or_init(|| self.banned(claim.node, apart));
            let not_after = &banned[..banned.partition_point(|one| **one <= *text)];
            let Some(closest) = not_after.last() else { return };
            let repeats =
                if apart.prefix.is_some() { text.starts_with(&**closest) } else { text == closest };
            if repeats && self.is_sound(node) {
                let finding = Finding::worded(claim.rule, node, &quoted(closest), String::new);
                self.judge.findings.push(finding);
            }
        };
        walk(claim.node, apart.each, 0, &mut check, &mut |_| {});
    }

    /// Sorted, so that only the last one that is not after a string can be it, or its start.
    fn banned(&self, owner: Node<'d>, apart: &Apart<'d>) -> Vec<Cow<'d, str>> {
        let spell = |other: Cow<'d, str>| match apart.prefix {
            Some(template) => template.replace("{other}", &other).into(),
            None => other,
        };
        let folder = self.folder(apart.from);
        let folder = folder.map(|name| Normalize::apply(apart.normalize, &name).into_owned());
        let mut banned = Vec::from_iter(folder.map(|name| spell(name.into())));
        let mut add = |other: Node<'d>, _| {
            banned.extend(other.as_str().map(|text| spell(Normalize::apply(apart.normalize, text))))
        };
        walk(owner, apart.from, 0, &mut add, &mut |_| {});
        banned.sort_unstable();
        if apart.prefix.is_some() {
            banned.dedup_by(|longer, shorter| longer.starts_with(&**shorter));
        }
        banned
    }
}
