//! The entries of a container that ends the tape and has yet to be closed.
//!
//! An entry is a key with its value, or a value alone. A Lua table may have both kinds.

use crate::document::{Kind, Repeat, Slot, Tape};

/// The slots of each entry of the container in slot `open`.
pub(super) fn of(tape: &Tape, open: usize) -> impl Iterator<Item = &[Slot]> + Clone {
    let mut rest = &tape.slots[open + 1..];
    std::iter::from_fn(move || {
        let entry;
        (entry, rest) = rest.split_at(first_entry_size(rest)?);
        Some(entry)
    })
}

#[inline]
fn first_entry_size(slots: &[Slot]) -> Option<usize> {
    match slots {
        [] => None,
        [key, value, ..] if key.kind == Kind::Key => Some(1 + value.size as usize),
        [value, ..] => Some(value.size as usize),
    }
}

/// Drops the entries that are not `wanted`, with the repeats in them. `wanted` sees each in turn,
/// with the slot that it would move to, and may add the repeats of a key in that slot.
pub(super) fn retain(
    tape: &mut Tape,
    open: usize,
    mut wanted: impl FnMut(&[Slot], usize, &mut Vec<Repeat>) -> bool,
) {
    let outer_repeats = tape.repeats.partition_point(|repeat| (repeat.key as usize) < open);
    let mut inner = tape.repeats.split_off(outer_repeats).into_iter().peekable();
    let (mut entry, mut kept_end) = (open..open + 1, open + 1);
    while let Some(size) = first_entry_size(&tape.slots[entry.end..]) {
        entry = entry.end..entry.end + size;
        let within = std::iter::from_fn(|| inner.next_if(|one| (one.key as usize) < entry.end));
        if !wanted(&tape.slots[entry.clone()], kept_end, &mut tape.repeats) {
            within.for_each(drop);
            continue;
        }
        let shift = (entry.start - kept_end) as u32;
        tape.repeats.extend(within.map(|one| Repeat { key: one.key - shift, ..one }));
        tape.slots.copy_within(entry.clone(), kept_end);
        kept_end += size;
    }
    tape.slots.truncate(kept_end);
}
