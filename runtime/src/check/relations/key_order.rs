//! `x-order`: an object's keys stand in a set order.

use super::Relations;
use crate::diagnostics::{Edit, Finding, Severity};
use crate::document::{Node, SCHEMA_KEY, are_equal};
use crate::keywords::{Claim, KeyOrder, OtherKeys};
use crate::syntax::Reading;
use crate::syntax::layout::Source;
use crate::syntax::reorder::reordered;
use crate::text::quoted;

/// Each fix is confirmed by reading the whole text again, which must not take quadratic time.
const MAX_REREAD_BYTES: usize = 16 << 20;

impl KeyOrder<'_> {
    fn rank<'k>(&self, key: &'k str) -> (usize, &'k str) {
        match self.first.iter().position(|listed| *listed == key) {
            Some(position) => (position, ""),
            None => (self.first.len(), if self.rest == OtherKeys::Sorted { key } else { "" }),
        }
    }
}

impl<'d> Relations<'_, 'd> {
    pub(super) fn key_order(&mut self, claim: &Claim<'d>, order: &KeyOrder<'d>) {
        let source = Source { document: self.document };
        // A key that is computed, merged or migrated has no place of its own, and a faulty one may
        // get another name.
        let counts = |key: &Node| {
            let is_spared = key.name() == SCHEMA_KEY && !order.first.contains(&SCHEMA_KEY);
            key.is_editable() && self.is_sound(*key) && !is_spared
        };
        let mut keys = Vec::from_iter(claim.node.members().map(|(key, _)| key).filter(counts));
        keys.sort_by_key(|key| key.span().start);
        // TOML itself puts the tables that have a header after the other keys.
        let (headed, plain): (Vec<_>, _) =
            keys.into_iter().partition(|key| source.is_in_header(*key));
        for written in [plain, headed] {
            let mut wanted = written.clone();
            wanted.sort_by_key(|key| order.rank(key.name()));
            let Some((late, early)) = wanted.iter().zip(&written).find(|(one, other)| one != other)
            else {
                continue;
            };
            let other = quoted(early.name());
            let finding = Finding::worded(claim.rule, *late, &other, || {
                format!("the key {} must come before {other}", quoted(late.name()))
            });
            let finding = finding.with_label(early.span(), "it belongs here").independent();
            let edit = self.confirmed(|| reordered(source, &written, &wanted));
            self.judge.findings.push(edit.into_iter().fold(finding, Finding::with_reordering));
        }
    }

    /// The edit, if the text then has the same values and no more damage.
    fn confirmed(&mut self, edit: impl FnOnce() -> Option<Edit>) -> Option<Edit> {
        let (before, text) = (self.document, self.document.text());
        self.reread = self.reread.saturating_add(text.len());
        if self.reread > MAX_REREAD_BYTES || !before.repeats().is_empty() {
            return None;
        }
        let edit = edit()?;
        let edited = [&text[..edit.span.start], &edit.replacement, &text[edit.span.end..]].concat();
        let after = Reading::new(edited.as_bytes(), before.syntax());
        let damage = |reading: &Reading| reading.findings.total(Severity::Error);
        let is_sound = !after.is_broken() && damage(&after) <= damage(before);
        (is_sound && are_equal(after.root(), before.root())).then_some(edit)
    }
}
