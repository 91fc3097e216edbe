//! Keeps the last of each repeated key, as hosts do, and notes the others.

use std::ops::Range;

use foldhash::HashMap;

use super::entries;
use crate::document::{Repeat, Tape};
use crate::text::{Sieve, digest};

/// One member's key. It is narrow, since an object may have a million of them.
struct Occurrence {
    span: Range<u32>,
    /// The position of the last member before it with the same key, or else its own.
    earlier: u32,
    is_superseded: bool,
}

/// Which members of an object share a key, by their position. Empty if none do.
#[derive(Default)]
pub(super) struct Namesakes(Vec<Occurrence>);

impl Namesakes {
    pub fn among<'k>(keys: impl Iterator<Item = (&'k str, Range<u32>)> + Clone) -> Self {
        let mut sieve = Sieve::new();
        keys.clone().for_each(|(key, _)| sieve.add(digest(key.as_bytes())));
        if !sieve.may_repeat() {
            return Self::default();
        }
        let (mut occurrences, mut latest) = (Vec::new(), HashMap::default());
        for ((key, span), position) in keys.zip(0..) {
            let earlier = latest.insert(key, position).unwrap_or(position);
            occurrences.push(Occurrence { span, earlier, is_superseded: false });
            occurrences[earlier as usize].is_superseded = earlier != position;
        }
        Self(occurrences)
    }

    pub fn is_superseded(&self, position: usize) -> bool {
        self.0.get(position).is_some_and(|occurrence| occurrence.is_superseded)
    }

    /// Adds the repeats of the member at `position`, whose key gets the slot `key`.
    pub fn note(&self, mut position: usize, key: usize, repeats: &mut Vec<Repeat>) {
        let known = repeats.len();
        while let Some(again) = self.0.get(position).filter(|one| one.earlier as usize != position)
        {
            repeats.push(Repeat { key: key as u32, first: 0..0, again: again.span.clone() });
            position = again.earlier as usize;
        }
        let added = &mut repeats[known..];
        added.reverse();
        added.iter_mut().for_each(|repeat| repeat.first = self.0[position].span.clone());
    }
}

/// Drops the superseded members of the object in slot `open`, which ends the tape and has yet to be
/// closed. Its keys must be stored.
pub(super) fn drop_superseded(tape: &mut Tape, open: usize) {
    let has_two_members = tape.slots.len() - open > 4;
    if !has_two_members {
        return;
    }
    let keys = entries::of(tape, open).map(|member| &member[0]);
    let namesakes =
        Namesakes::among(keys.map(|key| (tape.content(key, "", 0), key.start..key.end)));
    if namesakes.0.is_empty() {
        return;
    }

    let mut position = 0;
    entries::retain(tape, open, |_, key, repeats| {
        let is_kept = !namesakes.is_superseded(position);
        if is_kept {
            namesakes.note(position, key, repeats);
        }
        position += 1;
        is_kept
    });
}
