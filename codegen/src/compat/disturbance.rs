//! The proof takes a claim to have the same verdict before and after the migrations. That may be wrong if
//! its selectors lead to something that a migration changes.

use plugspec_runtime::internal::{Action, Node, Step};
use plugspec_runtime::support::Migration;

use super::change::Change;
use super::departures::described;
use super::wording::pointer;
use crate::model::Model;
use crate::model::extensions::refusing_keywords;

pub(super) fn disturbed_claims(model: &Model) -> Vec<Change> {
    let mut changes = Vec::new();
    for migration in model.facts.migrations {
        let objects =
            described(model, migration.within).into_iter().flat_map(|id| model.onlookers(id));
        let (objects, touched) = (Vec::from_iter(objects), touched_keys(migration));
        for (id, schema) in
            model.schemas.iter().enumerate().filter(|(_, one)| !one.x.claims.is_empty())
        {
            let is_disturbed = |text: &str| {
                let segments = Vec::from_iter(text.split(['/', '[', ']', '=', '!']));
                // A selector may also range over the members of the object that changes.
                let ranges_at =
                    |position: usize| matches!(segments.get(position), Some(&("*" | "@key")));
                let is_its_name =
                    |segment: &str| migration.within.last() == Some(&Step::Key(segment));
                segments.iter().any(|segment| touched.contains(segment))
                    || (objects.contains(&id) && ranges_at(0))
                    || (0..segments.len()).any(|at| is_its_name(segments[at]) && ranges_at(at + 1))
            };
            let stated =
                refusing_keywords().filter_map(|keyword| Some((keyword, schema.get(keyword)?)));
            changes.extend(stated.filter(|(_, claim)| has_text(*claim, &is_disturbed)).map(
                |(keyword, _)| {
                    Change::undecided(
                        pointer(model, id, keyword),
                        format!("`{keyword}` may not hold"),
                    )
                },
            ));
        }
    }
    changes
}

fn touched_keys<'m>(migration: &Migration<'m>) -> Vec<&'m str> {
    match migration.action() {
        Action::Move { from, to } => [from, to].concat(),
        Action::Remove(keys) | Action::Set(keys, _) => keys,
        Action::Replace { each, .. } => {
            let mut steps = migration.within.iter().chain(each).rev();
            Vec::from_iter(
                steps.find_map(|step| if let Step::Key(key) = step { Some(*key) } else { None }),
            )
        }
    }
}

/// Whether some string inside a value passes a test.
fn has_text(value: Node, test: &dyn Fn(&str) -> bool) -> bool {
    value.as_str().is_some_and(test) || value.children().any(|child| has_text(child, test))
}
