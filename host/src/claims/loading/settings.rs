//! The settings that scripts read, beside those that the manifest declares.

use foldhash::{HashMap, HashSet};
use plugspec_runtime::Severity;
use plugspec_runtime::internal::{Finding, Settings, builtin, nearest, quoted, select};

use super::run::{Complaints, Occurrence, Run};
use super::{Loading, standard};
use crate::scripts::{Role, Root};

/// Through how many calls the settings are followed.
const MOST_CALLS: usize = 4;

/// A parameter: its script's position, its function and its own position.
type Parameter = (usize, u32, u8);
/// The parameters that hold the settings, themselves or under a member.
type Holders<'s> = HashMap<Parameter, Option<&'s str>>;

pub(super) fn check<'r>(
    loading: Loading,
    settings: &Settings,
    run: &Run<'r>,
    complaints: &mut Complaints<'r>,
) {
    let holders = holders(settings, run);
    let reads = Vec::from_iter(run.occurrences().filter_map(|occurrence| {
        let index = usize::from(member_of(&holders, occurrence)?.is_some());
        let span = *occurrence.used.path.members.get(index)?;
        let is_last = index + 1 == occurrence.used.path.members.len();
        Some((occurrence, span, is_last.then_some(&occurrence.used.role)))
    }));
    if reads.is_empty() {
        return;
    }
    let declared =
        select(loading.owner, settings.keys).into_iter().filter_map(|node| node.as_str());
    let declared = Vec::from_iter(declared.chain(settings.also.iter().copied()));
    let assigned = reads.iter().filter(|(.., role)| matches!(role, Some(Role::Write { .. })));
    let assigned = assigned.map(|(occurrence, span, _)| occurrence.script.slice(*span));
    let known: HashSet<_> = declared.iter().copied().chain(assigned).collect();
    for (Occurrence { position, script, .. }, span, role) in reads {
        let key = script.slice(span);
        let at = |message: String| Finding::at_span(&builtin::SCRIPT_KEY, span.range(), message);
        if !known.contains(key) && !standard::is_inherited(key) {
            let candidates = declared.iter().copied().filter(|_| !complaints.is_flood());
            let meant = nearest(key, candidates.take(512));
            complaints.add(position, key, Severity::Warning, || {
                let finding = at(format!(
                    "the manifest declares no setting {} that has a value",
                    quoted(key)
                ));
                meant.iter().fold(finding, |finding, meant| {
                    finding.with_help(format!("did you mean {}?", quoted(meant)))
                })
            });
        } else if settings.are_text && role == Some(&Role::TestForBoolean) {
            complaints.add(position, key, Severity::Warning, || {
                at(format!(
                    "{} is text, like every setting, so it is never `true` or `false`",
                    quoted(key)
                ))
                .with_help("compare it with `\"true\"`")
            });
        }
    }
}

/// If a use leads to the settings, the member that holds them.
fn member_of<'s>(
    holders: &Holders<'s>,
    Occurrence { position, script, used, .. }: Occurrence,
) -> Option<Option<&'s str>> {
    let Root::Parameter { function, position: parameter } = used.path.root else { return None };
    let member = *holders.get(&(position, function, parameter))?;
    let taken = used.path.members.first().map(|span| script.slice(*span));
    (member.is_none() || taken.is_none() || taken == member).then_some(member)
}

/// The hooks' parameters, and those of the top-level functions that they are passed on to.
fn holders<'s>(settings: &Settings<'s>, run: &Run) -> Holders<'s> {
    let mut holders = Holders::default();
    for (position, source) in run.sources.iter().enumerate() {
        for (function, known) in (0..).zip(&source.script.outline.functions) {
            let name = known.name.map_or("", |span| source.script.slice(span));
            for passed in settings.passed.iter().filter(|passed| passed.to.contains(&name)) {
                holders.insert((position, function, passed.argument as u8), passed.member);
            }
        }
    }
    for _ in 0..MOST_CALLS {
        let passed_on = |occurrence: Occurrence| {
            let Role::Passed { callee, position: parameter } = occurrence.used.role else {
                return None;
            };
            let member =
                match (member_of(&holders, occurrence)?, occurrence.used.path.members.len()) {
                    (member, 0) => member,
                    (Some(_), 1) => None,
                    _ => return None,
                };
            let (home, function) = run.function(occurrence.script.slice(callee))?;
            Some(((home, function, parameter), member))
                .filter(|(new, _)| !holders.contains_key(new))
        };
        let further = Vec::from_iter(run.occurrences().filter_map(passed_on));
        if further.is_empty() {
            break;
        }
        holders.extend(further);
    }
    holders
}
