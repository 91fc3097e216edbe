//! `x-reference`: a value is found elsewhere in the document.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
use serde_json::Value;

use super::Relations;
use crate::diagnostics::{Finding, shown};
use crate::document::{Node, Number, Step, first, select, walk};
use crate::keywords::{Claim, Reference, Within};
use crate::text::{Normalize, are_same, listing, quoted};

/// For this many values of one reference, scanning the targets costs less than collecting them.
const FEW_SOURCES: usize = 3;

/// What a reference may name.
#[derive(Default)]
struct Targets<'d> {
    names: Vec<Cow<'d, str>>,
    /// Filled only where there are too many names to scan.
    index: HashSet<Cow<'d, str>>,
    /// A mistake among the targets may be why a name is not found.
    doubtful: bool,
}

/// What many references share, so that checking them all stays linear.
#[derive(Default)]
pub(super) struct Lookups<'d> {
    /// By keyword, and by the node that its `to` starts from.
    targets: HashMap<(*const Reference<'d>, usize), Targets<'d>>,
    /// The objects that a `within` chooses from, by name.
    owners: HashMap<*const Within<'d>, HashMap<&'d str, Node<'d>>>,
}

impl Within<'_> {
    fn owners<'d>(&self, node: Node<'d>) -> HashMap<&'d str, Node<'d>> {
        let mut owners = HashMap::default();
        let mut add = |owner: Node<'d>, _| {
            owners.extend(owner.get(self.by).and_then(Node::as_str).map(|name| (name, owner)))
        };
        walk(node, self.among, 0, &mut add, &mut |_| {});
        owners
    }
}

impl Reference<'_> {
    /// The values that a reference that stands on `node` may name.
    pub fn targets<'d>(&self, node: Node<'d>) -> Vec<Node<'d>> {
        let start = self.start_from(node);
        start.zip(self.to).map_or(Vec::new(), |(start, to)| select(start, to))
    }

    /// What an editor may offer for a reference that stands on `node`.
    pub fn candidates(&self, node: Node) -> Vec<Value> {
        let name = |target: Node| match target.as_str() {
            Some(text) => Normalize::apply(self.normalize, text).into(),
            None => target.to_value(),
        };
        let fixed = self.values.iter().filter(|_| self.start_from(node).is_some());
        self.targets(node)
            .into_iter()
            .map(name)
            .chain(fixed.map(|value| Value::from(*value)))
            .collect()
    }

    /// Whether `source` has the name of `target`.
    pub fn names(&self, source: Node, target: Node) -> bool {
        wanted_name(source, self).is_some_and(|name| target_name(target, self) == Some(name))
    }

    fn start_from<'d>(&self, node: Node<'d>) -> Option<Node<'d>> {
        self.within.as_ref().map_or(Some(node), |within| {
            within.owners(node).get(first(node, within.named)?.as_str()?).copied()
        })
    }
}

impl<'d> Relations<'_, 'd> {
    pub(super) fn reference(&mut self, claim: &Claim<'d>, reference: &Reference<'d>) {
        if let Some(to @ [Step::Folder(_)]) = reference.to {
            return self
                .folder(to)
                .into_iter()
                .for_each(|name| self.folder_reference(claim, reference, &name));
        }
        let Some(start) = self.start(claim.node, reference) else { return };
        let is_shared = start != claim.node;
        let place = (std::ptr::from_ref(reference), start.index());
        let mut scans = if is_shared { 0 } else { FEW_SOURCES };
        let lookups = self.lookups.as_mut().filter(|_| is_shared);
        let mut targets = lookups.and_then(|lookups| lookups.targets.remove(&place));
        let mut check = |source: Node<'d>, _| {
            let Some(name) = wanted_name(source, reference).filter(|_| self.is_sound(source))
            else {
                return;
            };
            if scans > 0 && targets.is_none() {
                scans -= 1;
                if scan(start, reference, &name) {
                    return;
                }
            }
            let targets = targets.get_or_insert_with(|| self.targets(start, reference));
            let is_found = if targets.index.is_empty() {
                targets.names.contains(&name)
            } else {
                targets.index.contains(&name)
            };
            if !is_found && !targets.doubtful {
                let choices = reference.map.is_empty().then_some(&targets.names);
                let finding = self.dangling(claim, source, &name, choices);
                self.judge.findings.push(finding);
            }
        };
        walk(claim.node, reference.from, 0, &mut check, &mut |_| {});
        if let (true, Some(targets)) = (is_shared, targets) {
            self.lookups.get_or_insert_default().targets.insert(place, targets);
        }
    }

    fn folder_reference(&mut self, claim: &Claim<'d>, reference: &Reference<'d>, folder: &str) {
        let target = Normalize::apply(reference.normalize, folder);
        for source in select(claim.node, reference.from) {
            let name = wanted_name(source, reference).filter(|_| self.is_sound(source));
            if name.is_some_and(|name| name != target && !reference.values.contains(&&*name)) {
                let finding = Finding::worded(claim.rule, source, &quoted(folder), || {
                    format!(
                        "{} differs from the name of the folder {}",
                        shown(source),
                        quoted(folder)
                    )
                });
                let help = "change the value, or rename the folder";
                self.judge.findings.push(finding.with_shared_help(help));
            }
        }
    }

    /// The node that `to` starts from. `None` if `within` names none, which leaves nothing to check.
    #[inline]
    fn start(&mut self, node: Node<'d>, reference: &Reference<'d>) -> Option<Node<'d>> {
        match (&reference.within, reference.to) {
            (Some(within), _) => {
                let name = first(node, within.named)?.as_str()?;
                let owners = self.lookups.get_or_insert_default().owners.entry(within);
                owners.or_insert_with(|| within.owners(node)).get(name).copied()
            }
            (None, Some([Step::Root, ..])) => Some(node.document.root()),
            (None, _) => Some(node),
        }
    }

    fn targets(&self, start: Node<'d>, reference: &Reference<'d>) -> Targets<'d> {
        let (mut targets, mut cut_short) = (Targets::default(), false);
        let mut add = |target: Node<'d>, _| {
            targets.names.extend(target_name(target, reference));
            targets.doubtful |= !self.is_sound(target);
        };
        if let Some(to) = reference.to {
            walk(start, to, 0, &mut add, &mut |end| cut_short |= !self.is_sound(end));
        }
        targets.names.extend(reference.values.iter().map(|value| Cow::Borrowed(*value)));
        // An owner with nothing in it is the mistake, rather than each reference into it.
        targets.doubtful |= cut_short || (reference.within.is_some() && targets.names.is_empty());
        if targets.names.len() > 16 {
            targets.index.extend(targets.names.iter().cloned());
        }
        targets
    }

    #[cold]
    fn dangling(
        &self,
        claim: &Claim,
        source: Node,
        name: &str,
        choices: Option<&Vec<Cow<str>>>,
    ) -> Finding {
        let finding = Finding::worded(claim.rule, source, &quoted(name), || {
            format!("{} names nothing that is declared", shown(source))
        });
        let Some(choices) = choices else { return finding };
        match self.judge.suggest(name, choices.iter().map(AsRef::as_ref).take(256)) {
            None if (1..=8).contains(&choices.len()) => {
                let choices = listing(choices.iter().map(|choice| quoted(choice)), "or");
                finding.with_help(format!("{}: {choices}", claim.rule.help()))
            }
            suggestion => finding.with_suggestion(source, suggestion),
        }
    }
}

/// Whether `to` leads to `name`, found without storing anything.
#[inline]
fn scan(start: Node, reference: &Reference, name: &str) -> bool {
    let mut is_found = false;
    let mut compare = |target: Node, _| {
        is_found = is_found
            || match target.is_string() && reference.normalize.is_empty() {
                true => target.is_named(name.as_bytes()),
                false => target_name(target, reference).is_some_and(|target| target == name),
            }
    };
    if let Some(to) = reference.to {
        walk(start, to, 0, &mut compare, &mut |_| {});
    }
    is_found
}

/// A string's content, or an integer's digits.
#[inline(always)]
fn spelling(node: Node<'_>) -> Option<Cow<'_, str>> {
    if let Some(text) = node.as_str() {
        return Some(text.into());
    }
    match node.as_number() {
        None => None,
        Some(Number::Int(_)) => node.number_text().map(Cow::Borrowed),
        Some(float) => Some(float.as_i128()?.to_string().into()),
    }
}

#[inline]
fn target_name<'d>(target: Node<'d>, reference: &Reference<'d>) -> Option<Cow<'d, str>> {
    match target.as_str() {
        Some(text) if !reference.normalize.is_empty() => {
            Some(Normalize::apply(reference.normalize, text))
        }
        _ => spelling(target),
    }
}

#[inline]
fn wanted_name<'d>(source: Node<'d>, reference: &Reference<'d>) -> Option<Cow<'d, str>> {
    let written = spelling(source)?;
    if reference.map.is_empty() {
        return Some(written);
    }
    let (_, to) =
        reference.map.iter().find(|(from, _)| are_same(from.as_bytes(), written.as_bytes()))?;
    Some((*to).into())
}
