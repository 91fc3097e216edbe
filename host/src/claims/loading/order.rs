//! What throws although every name exists: a variable without a value yet, a constant that is assigned.

use plugspec_runtime::internal::{Finding, builtin, quoted};

use super::run::{Complaints, Occurrence, Run};
use crate::scripts::{Binding, Certainty, Failure, Role, Root};

pub(super) fn check<'r>(run: &Run<'r>, complaints: &mut Complaints<'r>) {
    for occurrence @ Occurrence { position, script, used, certainty, .. } in run.occurrences() {
        let failure = match (used.path.root, &used.role) {
            // Anywhere else, throwing is what the author means.
            (_, Role::Fails(Failure::Throw)) if certainty != Certainty::Sure => None,
            (_, Role::Fails(failure)) => Some((*failure, position, certainty)),
            (Root::Outer, _) if used.path.inherited == 0 => top_level_failure(run, occurrence),
            _ => None,
        };
        let Some((failure, home, certainty)) = failure else { continue };
        let Some(severity) = certainty.severity() else { continue };
        let name = script.slice(used.path.name);
        complaints.add(position, name, severity, || {
            let at = |rule, message: String| Finding::at_span(rule, used.path.name.range(), message);
            let name = quoted(name);
            match failure {
                Failure::Throw => at(&builtin::SCRIPT_THROWS, "this throws whenever the script is loaded".to_owned())
                    .with_help("remove it, or put it under a condition"),
                Failure::ConstantAssigned => at(&builtin::SCRIPT_THROWS, format!("{name} is a constant, so assigning to it throws"))
                    .with_help("declare it with `let`"),
                Failure::NotAFunction => at(&builtin::SCRIPT_THROWS, format!("{name} is called, but is not a function"))
                    .with_help("an operator, a comma or a `;` may be missing after it"),
                Failure::ReadEarly if home == position => {
                    at(&builtin::SCRIPT_ORDER, format!("{name} is used before it has a value"))
                }
                Failure::ReadEarly => {
                    let home = quoted(&run.sources[home].name);
                    at(&builtin::SCRIPT_ORDER, format!("{name} is used before the host has loaded {home}, which declares it"))
                        .with_help("a folder's scripts load in the order of their names, in which `10_` comes before `2_`")
                }
            }
        });
    }
}

/// With the position of the script that declares the name, and how surely it fails.
fn top_level_failure(
    run: &Run,
    Occurrence { position, script, used, moment, certainty }: Occurrence,
) -> Option<(Failure, usize, Certainty)> {
    let is_assigned = used.path.members.is_empty() && matches!(used.role, Role::Write { .. });
    if moment.is_none() && !is_assigned {
        return None;
    }
    let name = script.slice(used.path.name);
    let (home, declaration) = run.declaration(name)?;
    // The parser has seen to that within one script.
    if is_assigned && declaration.binding == Binding::Const && home != position {
        return Some((Failure::ConstantAssigned, home, certainty));
    }
    let is_early = moment? < (home, declaration.ready);
    let certainty = match declaration.binding {
        _ if !is_early => return None,
        Binding::Let | Binding::Const => certainty,
        Binding::Hoisted => return None,
        Binding::Var => {
            let needs_a_value = used.role.needs_a_value() || !used.path.members.is_empty();
            let is_suspect =
                needs_a_value && certainty == Certainty::Sure && !declaration.is_mutated;
            is_suspect.then(|| certainty_of_being_unset(run, name))?
        }
    };
    Some((Failure::ReadEarly, home, certainty))
}

/// A `var` is a member of the global object, which every script can reach.
fn certainty_of_being_unset(run: &Run, name: &str) -> Certainty {
    /// Each question looks at every use, so a huge script is given the benefit of the doubt.
    const MOST_USES: usize = 10_000;
    let sets = |Occurrence { script, used, .. }: Occurrence| {
        let is_assigned = used.path.members.is_empty() && matches!(used.role, Role::Write { .. });
        is_assigned && script.slice(used.path.name) == name
    };
    let outlines = || run.sources.iter().map(|source| &source.script.outline);
    let uses: usize = outlines().map(|outline| outline.uses.len()).sum();
    if uses > MOST_USES || run.occurrences().any(sets) {
        Certainty::Guarded
    } else if outlines().any(|outline| outline.is_opaque) {
        Certainty::Maybe
    } else {
        Certainty::Sure
    }
}
