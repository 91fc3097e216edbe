//! Values that move within a thing that both releases have.

use std::cmp::Ordering;

use plugspec_runtime::internal::{Movement, Watched};
use serde_json::Value;

use super::{Change, change, order, shown};

/// `owner` is empty for the plugin itself, and otherwise starts with " of".
pub(super) fn compare(watched: &Watched, owner: &str, old: &Value, new: &Value) -> Option<Change> {
    let [before, after] = [old, new].map(|thing| {
        let mut values = watched.keys.iter().filter_map(|key| thing.pointer(&format!("/{key}")));
        values.find(|value| !value.is_null())
    });
    let key = format!("the `{}`{owner}", watched.keys.first()?);
    let message = match (before, after, watched.when) {
        _ if before == after => return None,
        (None, Some(after), _) => format!("{key} is now set, to {}", shown(after)),
        (Some(before), None, Movement::Changed | Movement::Reordered) => {
            format!("{key} was {}, and is gone", shown(before))
        }
        (Some(Value::Array(before)), Some(Value::Array(after)), Movement::Reordered) => {
            let is_displaced = |(position, entry): &(usize, &Value)| {
                after.get(*position).is_none_or(|now| {
                    now != *entry && (after.contains(entry) || before.contains(now))
                })
            };
            let (position, entry) = before.iter().enumerate().find(is_displaced)?;
            format!("in {key}, the saved value {position} no longer means {}", shown(entry))
        }
        (Some(before), Some(after), when) => {
            let verb = match (when, order(after, before)) {
                (Movement::Raised, Some(Ordering::Greater)) => "rose",
                (Movement::Lowered, Some(Ordering::Less)) => "fell",
                (Movement::Raised | Movement::Lowered, Some(_)) => return None,
                _ => "changed",
            };
            format!("{key} {verb} from {} to {}", shown(before), shown(after))
        }
        _ => return None,
    };
    Some(change(watched.impact.into(), message))
}
