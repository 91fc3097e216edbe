//! Applies merge keys and drops repeated keys, in a tape that has everything as it is written.
//!
//! Both only remove slots, so the tape is rewritten in place: writing never overtakes reading.

use std::ops::Range;

use foldhash::HashSet;

use crate::document::{Copied, Kind, Slot, Tape};
use crate::syntax::repeated_keys::Namesakes;

/// `copies` are in the order of their slots.
pub(super) fn settle(text: &str, tape: &mut Tape, copies: &[Copied]) {
    let mut settler = Settler { text, tape, copies, written: 0 };
    settler.value(0, false);
    let written = settler.written;
    tape.slots.truncate(written);
}

pub(super) fn is_merge_key(text: &str, key: &Slot) -> bool {
    text.get(key.span()) == Some("<<")
}

/// The slot of each entry of a container: an item, or a member's key.
pub(super) fn entries(tape: &Tape, container: usize) -> impl Iterator<Item = usize> + Clone {
    let key_slots = usize::from(tape.slots[container].kind == Kind::Object);
    let end = tape.after(container);
    let first = Some(container + 1).filter(|entry| *entry < end);
    std::iter::successors(first, move |entry| {
        Some(tape.after(entry + key_slots)).filter(|next| *next < end)
    })
}

/// What a merge key's value brings: itself, or its items.
pub(super) fn merged_values(tape: &Tape, value: usize) -> Vec<usize> {
    if tape.slots[value].kind == Kind::Array { entries(tape, value).collect() } else { vec![value] }
}

struct Settler<'s> {
    text: &'s str,
    tape: &'s mut Tape,
    copies: &'s [Copied],
    /// How many slots are settled.
    written: usize,
}

impl Settler<'_> {
    fn value(&mut self, index: usize, is_in_copy: bool) {
        let (slot, start) = (self.tape.slots[index], self.written);
        let alias = Copied::alias_of(self.copies, index).filter(|_| !is_in_copy);
        let is_in_copy = is_in_copy || alias.is_some();
        match slot.kind {
            Kind::Object => self.object(index, is_in_copy),
            _ => {
                let (mut item, end) = (index + 1, self.tape.after(index));
                self.keep(index);
                while item < end {
                    let next = self.tape.after(item);
                    self.value(item, is_in_copy);
                    item = next;
                }
            }
        }
        self.tape.slots[start].size = (self.written - start) as u32;
        self.note_copy(start, alias);
    }

    fn object(&mut self, index: usize, is_in_copy: bool) {
        let keys = self.keys(index);
        let named = |key: &usize| {
            let slot = &self.tape.slots[*key];
            (self.name(*key), slot.start..slot.end)
        };
        let namesakes = Namesakes::among(keys.iter().map(named));
        self.keep(index);
        for (position, key) in keys.into_iter().enumerate() {
            if namesakes.is_superseded(position) {
                continue;
            }
            let start = self.written;
            let alias = Copied::alias_of(self.copies, key).filter(|_| !is_in_copy);
            namesakes.note(position, start, &mut self.tape.repeats);
            self.keep(key);
            self.value(key + 1, is_in_copy || alias.is_some());
            self.note_copy(start, alias);
        }
    }

    /// The keys of an object in the order of the text, with those that its merge keys bring.
    fn keys(&self, object: usize) -> Vec<usize> {
        let mut keys = Vec::from_iter(entries(self.tape, object));
        if keys.iter().any(|key| self.is_merge(*key)) {
            keys.clear();
            self.gather(object, &mut HashSet::default(), &mut keys);
            keys.sort_unstable();
        }
        keys
    }

    /// Adds the keys that are not `taken`. Own keys win, and then those of earlier mappings.
    fn gather<'t>(&'t self, object: usize, taken: &mut HashSet<&'t str>, keys: &mut Vec<usize>) {
        let own = entries(self.tape, object).filter(|key| !self.is_merge(*key));
        keys.extend(own.clone().filter(|key| !taken.contains(self.name(*key))));
        taken.extend(own.map(|key| self.name(key)));
        for merge_key in entries(self.tape, object).filter(|key| self.is_merge(*key)) {
            for source in merged_values(self.tape, merge_key + 1) {
                if self.tape.slots[source].kind == Kind::Object {
                    self.gather(source, taken, keys);
                }
            }
        }
    }

    fn is_merge(&self, key: usize) -> bool {
        is_merge_key(self.text, &self.tape.slots[key])
    }

    fn name(&self, key: usize) -> &str {
        self.tape.content(&self.tape.slots[key], self.text, 0)
    }

    fn keep(&mut self, index: usize) {
        self.tape.slots[self.written] = self.tape.slots[index];
        self.written += 1;
    }

    fn note_copy(&mut self, start: usize, alias: Option<Range<u32>>) {
        let slots = start as u32..self.written as u32;
        self.tape.copies.extend(alias.map(|alias| Copied { slots, alias }));
    }
}
