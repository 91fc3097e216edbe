//! Keys that are missing, unknown or out of use, in the author's terms.

use super::Judge;
use super::strangers::Strangers;
use crate::diagnostics::{Expected, Finding, Rule, builtin, shown, subject};
use crate::document::Node;
use crate::text::{TextList, listing, quoted};

impl<'d> Judge<'d> {
    /// The object `node` has none of the keys in `wanted`. The schema knows the keys in `known`.
    #[cold]
    pub fn missing(
        &mut self,
        rule: &'static Rule,
        node: Node<'d>,
        wanted: &[&str],
        known: &[&str],
    ) {
        if !self.counts_unworded(rule, None) {
            self.word_missing(rule, node, wanted, known);
        }
    }

    /// Apart, so that in a flood no call pays for setting this up.
    #[inline(never)]
    fn word_missing(
        &mut self,
        rule: &'static Rule,
        node: Node<'d>,
        wanted: &[&str],
        known: &[&str],
    ) {
        let names = listing(wanted.iter().map(|name| quoted(name)), "or");
        let mut strangers = match self.tables.as_mut().and_then(|tables| tables.strangers.take()) {
            Some(known_before) if known_before.are_of(node, known) => known_before,
            _ => Strangers::of(node, known),
        };
        let misspelt = (self.gives_suggestions() && !self.keeps_expected)
            .then(|| strangers.misspelling(wanted, known))
            .flatten();
        let finding = match misspelt {
            Some((key, meant)) if !rule.from_schema => {
                let message = format!(
                    "the required key {} is missing; {} is not a known key",
                    quoted(meant),
                    shown(key)
                );
                Finding::at(rule, key, message).with_suggestion(key, Some(meant))
            }
            _ if rule.from_schema => Finding::worded(rule, node, &names, String::new).independent(),
            _ => {
                Finding::at(rule, node, format!("{} lacks the required key {names}", subject(node)))
                    .with_help(format!("add {names}"))
                    .independent()
            }
        };
        if wanted.len() > 1 && !strangers.is_empty() {
            // With no key to select a form, calling the others unknown would be noise.
            let entries = &mut self.findings.entries;
            let own = entries.iter().rev().take_while(|entry| entry.node > Some(node.index()));
            let mut own = entries.split_off(entries.len() - own.count());
            own.retain(|entry| entry.is_error() || !strangers.has(entry.node));
            entries.append(&mut own);
        }
        if strangers.are_costly() {
            self.tables().strangers = Some(strangers);
        }
        let is_at_key = !finding.independent;
        self.fail_expecting(finding, || Expected {
            keys: TextList::of(wanted),
            ..Expected::default()
        });
        // A misspelt key is no value for which another could be offered.
        self.findings
            .entries
            .last_mut()
            .filter(|_| is_at_key)
            .into_iter()
            .for_each(|last| last.expected = None);
    }

    /// Nothing describes `key`, of the object `node`. `patterns` lists those that a key may match.
    #[cold]
    pub fn unknown_key(
        &mut self,
        rule: &'static Rule,
        node: Node<'d>,
        key: Node<'d>,
        known: &[&str],
        patterns: &str,
    ) {
        if self.counts_unworded(rule, Some(key)) {
            return;
        }
        let is_known = known.contains(&key.name());
        // The part that knows the key has failed for a reason of its own, which is the mistake.
        let is_inside = |one: &Finding| {
            one.node.is_some_and(|index| node.contains(Node::new(node.document, index)))
        };
        if is_known
            && self
                .findings
                .entries
                .iter()
                .rev()
                .take_while(|one| is_inside(one))
                .any(Finding::is_error)
        {
            return;
        }
        let finding = Finding::worded(rule, key, "", || match (patterns, known) {
            _ if is_known => format!("{} is not allowed beside the other keys here", shown(key)),
            ("", _) => format!("unknown key {}", shown(key)),
            (_, []) => format!("the key {} must match {patterns}", shown(key)),
            _ => format!(
                "unknown key {}; a key that is not listed must match {patterns}",
                shown(key)
            ),
        });
        let is_renamable = !patterns.is_empty() && !rule.from_schema;
        let finding = if is_renamable { finding.with_help("rename or remove it") } else { finding };
        let meant = self
            .suggest(key.name(), known.iter().copied())
            .filter(|name| !is_known && !node.has(name));
        self.fail(finding.with_suggestion(key, meant));
    }

    /// The key of `node` is deprecated. `advice` is the schema's, or empty.
    #[cold]
    pub fn deprecated(&mut self, node: Node<'d>, advice: &str) {
        let message = format!("the key {} is deprecated", subject(node));
        let finding = Finding::at(&builtin::DEPRECATED_KEY, node.key().unwrap_or(node), message);
        self.findings.push(if advice.is_empty() { finding } else { finding.with_help(advice) });
    }

    /// Only deprecated branches of a union take `node`. `advice` is the schema's, or empty.
    #[cold]
    pub fn deprecated_value(&mut self, node: Node<'d>, advice: &str) {
        let message = match node.is_array() || node.is_object() {
            true => format!("this form of {} is deprecated", subject(node)),
            false => format!("the value {} is deprecated", shown(node)),
        };
        let finding = Finding::at(&builtin::DEPRECATED_VALUE, node, message);
        self.findings.push(if advice.is_empty() { finding } else { finding.with_help(advice) });
    }

    /// Reports `member`, if it is there: it belongs to another variant than `tag` selects.
    #[inline]
    pub fn other_variants_key(&mut self, node: Node<'d>, member: Option<Node<'d>>, tag: &str) {
        if let Some(key) = member.and_then(Node::key) {
            self.stray_key(node, key, tag);
        }
    }

    #[cold]
    fn stray_key(&mut self, node: Node<'d>, key: Node<'d>, tag: &str) {
        let variant = node.get(tag).map(shown).unwrap_or_default();
        let message = format!("{} has no effect when `{tag}` is {variant}", shown(key));
        self.findings.push(Finding::at(&builtin::UNKNOWN_KEY, key, message));
    }

    /// `node` must not be there at all.
    #[cold]
    pub fn forbidden(&mut self, rule: &'static Rule, node: Node<'d>) {
        let place = node.key().unwrap_or(node);
        if !self.counts_unworded(rule, Some(place)) {
            let message = || format!("{} is not allowed here", subject(node));
            self.fail(Finding::worded(rule, place, "", message));
        }
    }

    /// Checking `node` would go round the loop of references at `pointer` in the schema.
    #[cold]
    pub fn endless(&mut self, node: Node<'d>, pointer: &str) {
        let message = format!(
            "{} cannot be checked: the schema's references go round in a loop at `#{pointer}`",
            subject(node)
        );
        let finding = Finding::at(&builtin::FORBIDDEN, node, message);
        self.fail(finding.with_help("leave it out until the schema's owner has broken the loop"));
    }

    /// The key of `node` is no longer used.
    #[cold]
    pub fn retired(&mut self, node: Node<'d>, help: &str) {
        let message = format!("the key {} is retired", subject(node));
        self.findings.push(
            Finding::at(&builtin::RETIRED_KEY, node.key().unwrap_or(node), message).with_help(help),
        );
    }
}
