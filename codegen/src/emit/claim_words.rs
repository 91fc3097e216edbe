//! Words for the `x-` keywords that limit a value, a package's files or the plugins around it.

use plugspec_runtime::internal::{Selector, Step, size};
use plugspec_runtime::support::{
    Depends, FileDemand, Globs, KeyOrder, Keyword, OtherKeys, Presence, Ranges,
};

use super::words::{joined, span};
use crate::model::Types;

/// `None` for a keyword that says nothing of a value of `types`, or whose rule speaks for it.
pub(super) fn phrase(keyword: &Keyword, types: Types) -> Option<String> {
    Some(match keyword {
        Keyword::Path(path) if types.overlaps(Types::STRING) => match path.base {
            Some(base) => format!("a path from {}", selector(base.path)),
            None => "a path".to_owned(),
        },
        Keyword::StringKinds(kinds) if types.overlaps(Types::STRING) => {
            joined(kinds.iter().map(|kind| kind.words().0.to_owned()).collect(), "or")
        }
        Keyword::KeyOrder(order) if types.overlaps(Types::OBJECT) => key_order(order)?,
        Keyword::Files(demand) => files(demand),
        Keyword::Depends(depends) => dependencies(depends),
        _ => return None,
    })
}

fn selector(steps: Selector) -> String {
    span(Step::spell_all(steps))
}

fn spans(names: &[&str], conjunction: &str) -> String {
    joined(names.iter().map(span).collect(), conjunction)
}

fn key_order(order: &KeyOrder) -> Option<String> {
    let first = Vec::from_iter(order.first.iter().map(span)).join(", ");
    Some(match (order.first.is_empty(), order.rest) {
        (true, OtherKeys::Any) => return None,
        (true, OtherKeys::Sorted) => "the keys are sorted".to_owned(),
        (false, OtherKeys::Any) => format!("the keys begin with {first}"),
        (false, OtherKeys::Sorted) => {
            format!("the keys begin with {first}, and the rest are sorted")
        }
    })
}

pub(super) fn globs(all: &[Globs], conjunction: &str) -> String {
    let one = |globs: &Globs| {
        let words = match *globs {
            Globs { glob: Some(glob), path: Some(path), .. } => {
                span(glob.replace("{path}", &format!("{{{}}}", Step::spell_all(path))))
            }
            Globs { glob: Some(glob), .. } => span(glob),
            Globs { path: Some(path), .. } => format!("the path in {}", selector(path)),
            Globs { from: Some(from), .. } => format!("the globs in {}", selector(from)),
            Globs { file, .. } => {
                format!("the globs in the file {}", span(file.unwrap_or_default()))
            }
        };
        if globs.ignore_case { format!("{words} in any case") } else { words }
    };
    joined(all.iter().map(one).collect(), conjunction)
}

fn files(demand: &FileDemand) -> String {
    let is_required = demand.presence == Some(Presence::Required);
    let mut chosen = globs(demand.matching, if is_required { "and" } else { "or" });
    chosen.extend(demand.within.map(|within| format!(" within {}", globs(within, "or"))));
    if !demand.beside.is_empty() {
        chosen += &format!(" beside a {} file of the same name", spans(demand.beside, "or"));
    }
    if !demand.except.is_empty() {
        chosen += &format!(" (except for {})", globs(demand.except, "and"));
    }
    let mut limits =
        Vec::from_iter(demand.max_bytes.map(|most| format!("has at most {}", size(most))));
    for (kinds, verb) in [(demand.kinds, "is"), (demand.not_kinds, "is not")] {
        limits.extend(
            (!kinds.is_empty()).then(|| format!("{verb} of the kind {}", spans(kinds, "or"))),
        );
    }
    let limits = joined(limits, "and");
    match demand.presence {
        Some(Presence::Forbidden) => format!("the package has no file that matches {chosen}"),
        Some(Presence::Required) if limits.is_empty() => format!("the package has {chosen}"),
        Some(Presence::Required) => {
            format!("the package has {chosen}, and each such file {limits}")
        }
        None => format!("each file that matches {chosen} {limits}"),
    }
}

fn dependencies(depends: &Depends) -> String {
    let place = match [depends.each, depends.id].concat()[..] {
        [] => String::new(),
        [Step::Each] => " in each item".to_owned(),
        [Step::EachKey] => " in each key".to_owned(),
        [Step::Each, Step::Key(key)] => format!(" in each {}", span(key)),
        ref steps => format!(" in {}", selector(steps)),
    };
    let need = if depends.is_optional { "an optional" } else { "a required" };
    let owner = match depends.ranges {
        Ranges::Npm => "npm",
        Ranges::Cargo => "Cargo",
        Ranges::Pep440 => "Python",
    };
    let range = match depends.range {
        Some([]) => format!(" with a range of {owner}'s as the value"),
        Some(range) => format!(" with a range of {owner}'s in {}", selector(range)),
        None => String::new(),
    };
    let cycles = if depends.allows_cycles { "" } else { ", without cycles" };
    format!("the id of {need} plugin{place}{range}{cycles}")
}
