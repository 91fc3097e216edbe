//! Rules between values: uniqueness, references and order.
//!
//! They run last and pass over values that already have an error, so one mistake stays one.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;
use foldhash::{HashMap, HashSet};

use super::Checker;
use super::equality::{Identity, each_repeat};
use super::failures::duplicate;
use super::keywords::{Claim, Column, Compare, Fallback, Keyword, Operand, Reference, Unique};
use super::select::{Selector, Step, walk};
use crate::finding::{Finding, shown, subject};
use crate::node::Node;
use crate::number::Number;
use crate::rule::Severity;
use crate::text::{Normalize, listing, quoted};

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

struct Relations<'c, 'd> {
    checker: &'c mut Checker<'d>,
    faulty: HashSet<usize>,
    /// Targets under the root, which many references share.
    shared: HashMap<*const Step, Targets<'d>>,
    /// Reused by each uniqueness check.
    hashes: Vec<u64>,
}

impl<'d> Checker<'d> {
    pub(super) fn check_relations(&mut self, root: Node<'d>) {
        let errors = self
            .findings
            .iter()
            .filter(|finding| finding.severity == Severity::Error || finding.rule.error_in_package);
        let mut faulty: HashSet<usize> = errors.filter_map(|finding| finding.node).collect();
        // An error on a misspelt key stands for the key that its object lacks.
        if !faulty.is_empty() {
            mark_objects_with_faulty_keys(root, &mut faulty);
        }
        let claims = std::mem::take(&mut self.claims);
        let mut relations =
            Relations { checker: self, faulty, shared: HashMap::default(), hashes: Vec::new() };
        for claim in &claims {
            match claim.keyword {
                Keyword::Unique(unique) => relations.unique(claim, unique),
                Keyword::Reference(reference) => relations.reference(claim, reference),
                Keyword::Compare(compare) => relations.compare(claim, compare),
                _ => {}
            }
        }
        self.claims = claims;
    }
}

fn mark_objects_with_faulty_keys(node: Node, faulty: &mut HashSet<usize>) {
    node.items().for_each(|item| mark_objects_with_faulty_keys(item, faulty));
    for (key, value) in node.members() {
        if faulty.contains(&key.index()) {
            faulty.insert(node.index());
        }
        mark_objects_with_faulty_keys(value, faulty);
    }
}

/// One column of an item's identity, and the node that supplies it.
#[inline(always)]
fn cell<'d>(column: &Column, item: Node<'d>, position: usize) -> Option<(Identity<'d>, Node<'d>)> {
    let given = if let Some(key) = column.key { item.get(key) } else { Some(item) };
    let given = given.filter(|node| !node.is_null());
    let node = match (given, column.fallback) {
        (Some(node), _) => node,
        (None, Some(Fallback::Key(key))) => item.get(key)?,
        (None, Some(Fallback::Index)) if item.is_object() => {
            return Some((Identity::Number((true, position as i128)), item));
        }
        (None, _) => return None,
    };
    let identity = match node.as_str() {
        Some(text) if column.normalize.is_empty() => Identity::Text(text.into()),
        Some(text) => Identity::Text(Normalize::apply(column.normalize, text)),
        None => Identity::of(node),
    };
    Some((identity, node))
}

impl<'d> Relations<'_, 'd> {
    fn is_sound(&self, node: Node) -> bool {
        self.faulty.is_empty() || !self.faulty.contains(&node.index())
    }

    fn unique(&mut self, claim: &Claim<'d>, unique: &Unique) {
        // Hashing needs no storage for the values, and nearly always shows that all differ.
        let (hasher, hashes) = (FixedState::default(), &mut self.hashes);
        hashes.clear();
        let mut add = |item, position| {
            let mut state = hasher.build_hasher();
            for column in unique.by {
                match cell(column, item, position) {
                    Some((Identity::Text(text), _)) => state.write(text.as_bytes()),
                    Some((identity, _)) => identity.hash(&mut state),
                    None => return,
                }
            }
            if hashes.capacity() == 0 {
                hashes.reserve_exact(64);
            }
            hashes.push(state.finish());
        };
        walk(claim.node, unique.each, 0, &mut add, &mut |_| {});
        hashes.sort_unstable();
        if hashes.windows(2).any(|pair| pair[0] == pair[1]) {
            self.report_repeats(claim, unique);
        }
    }

    #[cold]
    fn report_repeats(&mut self, claim: &Claim<'d>, unique: &Unique) {
        let mut entries = Vec::new();
        let mut add = |item, position| {
            let cell =
                |column| cell(column, item, position).filter(|(_, node)| self.is_sound(*node));
            let cells = unique.by.iter().map(cell).collect::<Option<(Vec<_>, Vec<_>)>>();
            entries.extend(cells.and_then(|(cells, nodes)| Some((cells, *nodes.last()?))));
        };
        walk(claim.node, unique.each, 0, &mut add, &mut |_| {});
        each_repeat(&entries, |first, again| {
            self.checker.findings.push(duplicate(claim.rule, first, again))
        });
    }

    fn targets(&self, node: Node<'d>, reference: &Reference) -> Targets<'d> {
        let (mut targets, mut cut_short) = (Targets::default(), false);
        let mut add = |target: Node<'d>, _| {
            targets.names.extend(target_name(target, reference));
            targets.doubtful |= !self.is_sound(target);
        };
        walk(node, reference.to, 0, &mut add, &mut |end| cut_short |= !self.is_sound(end));
        targets.doubtful |= cut_short;
        if targets.names.len() > 16 {
            targets.index.extend(targets.names.iter().cloned());
        }
        targets
    }

    fn reference(&mut self, claim: &Claim<'d>, reference: &Reference) {
        let is_shared = matches!(reference.to.first(), Some(Step::Root));
        let mut scans = if is_shared { 0 } else { FEW_SOURCES };
        let mut targets = if is_shared { self.shared.remove(&reference.to.as_ptr()) } else { None };
        let mut check = |source: Node<'d>, _| {
            let Some(name) = wanted_name(source, reference).filter(|_| self.is_sound(source))
            else {
                return;
            };
            if scans > 0 && targets.is_none() {
                scans -= 1;
                let mut is_found = false;
                let mut compare = |target, _| {
                    is_found = is_found
                        || target_name(target, reference).is_some_and(|target| target == name)
                };
                walk(claim.node, reference.to, 0, &mut compare, &mut |_| {});
                if is_found {
                    return;
                }
            }
            let targets = targets.get_or_insert_with(|| self.targets(claim.node, reference));
            let is_found = if targets.index.is_empty() {
                targets.names.contains(&name)
            } else {
                targets.index.contains(&name)
            };
            if !is_found && !targets.doubtful {
                let finding = self.dangling(
                    claim,
                    source,
                    &name,
                    reference.map.is_empty().then_some(&targets.names),
                );
                self.checker.findings.push(finding);
            }
        };
        walk(claim.node, reference.from, 0, &mut check, &mut |_| {});
        if let (true, Some(targets)) = (is_shared, targets) {
            self.shared.insert(reference.to.as_ptr(), targets);
        }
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
        match self.checker.suggest(name, choices.iter().map(AsRef::as_ref).take(256)) {
            None if (1..=8).contains(&choices.len()) => {
                let choices = listing(choices.iter().map(|choice| quoted(choice)), "or");
                finding.with_help(format!("{}: {choices}", claim.rule.help()))
            }
            suggestion => finding.with_suggestion(source, suggestion),
        }
    }

    fn first(&self, node: Node<'d>, selector: Selector) -> Option<Node<'d>> {
        let mut first = None;
        walk(node, selector, 0, &mut |found, _| first = first.or(Some(found)), &mut |_| {});
        first.filter(|node| self.is_sound(*node))
    }

    fn compare(&mut self, claim: &Claim<'d>, compare: &Compare) {
        let text =
            |node: Node<'d>| if compare.as_versions { node.as_str() } else { node.number_text() };
        let order = |left: &str, right: &str| match compare.as_versions {
            true => compare_versions(left, right),
            false => Number::parse(left).partial_cmp(&Number::parse(right)),
        };
        let Some((node, value)) =
            self.first(claim.node, compare.value).and_then(|node| Some((node, text(node)?)))
        else {
            return;
        };
        let [low, high] =
            [&compare.at_least, &compare.at_most].map(|operand| match operand.as_ref()? {
                Operand::Constant(constant) => Some((*constant, None)),
                Operand::Field(selector) => self
                    .first(claim.node, selector)
                    .and_then(|node| Some((text(node)?, Some(node)))),
            });
        // Inverted bounds are a mistake of their own, and no value could satisfy them.
        if low.zip(high).is_some_and(|(low, high)| order(low.0, high.0) == Some(Ordering::Greater))
        {
            return;
        }
        for (bound, wrong_side, words) in
            [(low, Ordering::Less, "at least"), (high, Ordering::Greater, "at most")]
        {
            let Some((bound, place)) = bound else { continue };
            if order(value, bound).map_or(place.is_none(), |side| side == wrong_side) {
                let bound = quoted(bound);
                let finding = Finding::worded(claim.rule, node, &bound, || {
                    format!("{} must be {words} {bound}", subject(node))
                });
                self.checker.findings.push(match place {
                    Some(place) => finding.with_label(place.span(), "the bound is set here"),
                    None => finding,
                });
            }
        }
    }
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
fn target_name<'d>(target: Node<'d>, reference: &Reference) -> Option<Cow<'d, str>> {
    match target.as_str() {
        Some(text) if !reference.normalize.is_empty() => {
            Some(Normalize::apply(reference.normalize, text))
        }
        _ => spelling(target),
    }
}

#[inline]
fn wanted_name<'d>(source: Node<'d>, reference: &Reference) -> Option<Cow<'d, str>> {
    let written = spelling(source)?;
    if reference.map.is_empty() {
        return Some(written);
    }
    reference.map.iter().find(|(from, _)| *from == written).map(|(_, to)| (*to).into())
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
