//! npm's ranges, spelt out as the semver crate's plain comparisons, which treat pre-releases alike.
//!
//! The crates that read npm's syntax know only its loose mode, which drops what it cannot read.

use semver::{Comparator, Op, Prerelease, Version, VersionReq};

/// The longer ones first.
const OPERATORS: [&str; 8] = [">=", "<=", "~>", ">", "<", "=", "~", "^"];

/// A version whose last numbers may be left open, as in `1.2` or `1.x`.
struct Partial {
    numbers: Vec<u64>,
    pre: Prerelease,
}

/// The alternatives of a range. `None` if `text` is none.
pub(super) fn parse(text: &str) -> Option<Vec<VersionReq>> {
    let alternatives = text.split("||").map(alternative).collect::<Option<Vec<_>>>()?;
    // To npm, `*` stands for the whole range, even beside a pre-release that it does not admit.
    let is_open = alternatives.iter().any(|one| one.comparators.is_empty());
    Some(if is_open { vec![VersionReq::STAR] } else { alternatives })
}

fn alternative(text: &str) -> Option<VersionReq> {
    let words = Vec::from_iter(text.split_whitespace());
    if let [lowest, "-", highest] = words[..] {
        let bounds = [comparisons(">=", lowest)?, comparisons("<=", highest)?];
        return Some(VersionReq { comparators: bounds.concat() });
    }
    let (mut words, mut comparators) = (words.into_iter(), Vec::new());
    while let Some(word) = words.next() {
        let operator = OPERATORS.into_iter().find(|one| word.starts_with(one)).unwrap_or_default();
        let version = if word == operator { words.next()? } else { &word[operator.len()..] };
        comparators.extend(comparisons(operator, version)?);
    }
    Some(VersionReq { comparators })
}

fn comparisons(operator: &str, version: &str) -> Option<Vec<Comparator>> {
    let Partial { numbers, pre } = Partial::parse(version)?;
    let before_all = Prerelease::new("0").ok()?;
    let compared = |op, numbers: &[u64], pre: &Prerelease| {
        let [major, minor, patch] = [0, 1, 2].map(|at| numbers.get(at).copied().unwrap_or(0));
        Comparator { op, major, minor: Some(minor), patch: Some(patch), pre: pre.clone() }
    };
    let own = |op| compared(op, &numbers, &pre);
    // The first release that differs in one of so many leading numbers.
    let next =
        |count: usize| [&numbers[..count - 1], &[numbers[count - 1].saturating_add(1)]].concat();
    let below_next = |count| compared(Op::Less, &next(count), &before_all);
    let leading_zeros = numbers.iter().take_while(|number| **number == 0).count();
    let mut all = match (operator, numbers.len()) {
        ("<" | ">", 0) | ("<", 1..=2) => vec![compared(Op::Less, &numbers, &before_all)],
        (_, 0) => Vec::new(),
        ("~" | "~>", stated) => vec![own(Op::GreaterEq), below_next(stated.min(2))],
        ("^", stated) => vec![own(Op::GreaterEq), below_next(stated.min(leading_zeros + 1))],
        (">=", _) => vec![own(Op::GreaterEq)],
        (">", 3) => vec![own(Op::Greater)],
        ("<", _) => vec![own(Op::Less)],
        ("<=", 3) => vec![own(Op::LessEq)],
        (_, 3) => vec![own(Op::Exact)],
        (">", stated) => vec![compared(Op::GreaterEq, &next(stated), &Prerelease::EMPTY)],
        ("<=", stated) => vec![below_next(stated)],
        (_, stated) => vec![own(Op::GreaterEq), below_next(stated)],
    };
    // npm takes this for no bound at all.
    all.retain(|one| *one != compared(Op::GreaterEq, &[], &Prerelease::EMPTY));
    Some(all)
}

impl Partial {
    fn parse(text: &str) -> Option<Self> {
        let text = text.strip_prefix('v').unwrap_or(text);
        if let Ok(Version { major, minor, patch, pre, .. }) = Version::parse(text) {
            return Some(Self { numbers: vec![major, minor, patch], pre });
        }
        let is_open = |part: &&str| matches!(*part, "x" | "X" | "*");
        let number =
            |part: &&str| part.parse::<u64>().ok().filter(|read| read.to_string() == *part);
        let parts = Vec::from_iter(text.split('.'));
        let numbers = Vec::from_iter(parts.iter().map_while(number));
        let is_sound = parts.len() <= 3 && parts[numbers.len()..].iter().all(is_open);
        is_sound.then_some(Self { numbers, pre: Prerelease::EMPTY })
    }
}
