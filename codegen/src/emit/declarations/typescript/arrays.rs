//! Lists and tuples.

use super::writer::{Members, Writer, distinct, union};
use crate::model::Id;
use crate::names::singular;
use crate::proof::Sort;

/// How many alternatives the unions of one list may make together.
const MAX_ALTERNATIVES: usize = 64;

/// Whether a member is a list or a tuple that may mention a declared type.
fn may_hold_names(member: &str) -> bool {
    let content = member.strip_prefix("Array<").or(member.strip_prefix('['));
    content
        .is_some_and(|content| content.contains(|c: char| c.is_alphabetic() && !c.is_lowercase()))
}

impl Writer<'_> {
    pub fn arrays(&mut self, ids: &[Id], hint: &str) -> Members {
        self.array_alternatives(ids, hint, MAX_ALTERNATIVES)
    }

    fn array_alternatives(&mut self, ids: &[Id], hint: &str, room: usize) -> Members {
        let parts = self.parts(ids, Some(Sort::Array));
        let Some(branches) = self.open_union(&parts, Sort::Array, room) else {
            return Vec::from_iter(self.array(&parts, hint));
        };
        let room = room / branches.len();
        distinct(
            branches.iter().flat_map(|branch| {
                self.array_alternatives(&[ids, &[*branch]].concat(), hint, room)
            }),
        )
    }

    /// `None` if no list can be valid.
    fn array(&mut self, parts: &[Id], hint: &str) -> Option<String> {
        let schemas = Vec::from_iter(parts.iter().map(|id| &self.model[*id]));
        let fewest = schemas.iter().map(|schema| schema.item_count.min as usize).max().unwrap_or(0);
        let most = schemas
            .iter()
            .filter_map(|schema| schema.item_count.max)
            .min()
            .map_or(usize::MAX, |most| most as usize);
        let leading = schemas.iter().map(|schema| schema.prefix_items.len()).max().unwrap_or(0);
        let at = |position: usize| {
            Vec::from_iter(schemas.iter().filter_map(|schema| {
                let is_alone = schema.in_place().next().is_none()
                    && schema.probes().next().is_none()
                    && schema.contains.is_none();
                let others = schema.items.or(schema.unevaluated_items.filter(|_| is_alone));
                schema.prefix_items.get(position).copied().or(others)
            }))
        };
        let hint =
            Some(singular(hint)).filter(|name| name != hint).unwrap_or(format!("{hint} item"));
        let mut items = Vec::new();
        for position in 0..=leading {
            let item =
                if position < most { self.of_value(&at(position), &hint) } else { Vec::new() };
            // Where an item may be left out, TypeScript cannot follow a list that leads back to the tuple.
            let item = if leading > 0 && item.iter().any(|one| may_hold_names(one)) {
                self.aliased(&item, &hint)
            } else {
                item
            };
            match union(&item) {
                _ if item.is_empty() && position < fewest => return None,
                _ if item.is_empty() => break,
                item if leading == 0 => return Some(format!("Array<{item}>")),
                // With `Array`, a tuple could not hold itself.
                item if position == leading => items.push(format!("...({item})[]")),
                item if position < fewest => items.push(item),
                item => items.push(format!("({item})?")),
            }
        }
        Some(format!("[{}]", items.join(", ")))
    }
}
