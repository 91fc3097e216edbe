//! Flat storage for a document: one slot per key and value, each container before its content.

use std::ops::Range;

use foldhash::HashSet;

use crate::document::Kind;
use crate::text::{Sieve, digest};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub kind: Kind,
    /// Its span is its own text, which a fix may replace.
    pub is_editable: bool,
    /// The low bits of a string's length, which rule out most keys without looking at them.
    pub short_length: u16,
    pub start: u32,
    pub end: u32,
    /// How many slots it takes, with its descendants.
    pub size: u32,
    /// Which stored text is its content, counted from 1; 0 if the source spells it plainly.
    pub stored: u32,
}

impl Slot {
    #[inline]
    pub fn new(kind: Kind, span: Range<usize>) -> Self {
        let short_length = (span.end - span.start).wrapping_sub(2) as u16;
        Self {
            kind,
            is_editable: true,
            short_length,
            start: span.start as u32,
            end: span.end as u32,
            size: 1,
            stored: 0,
        }
    }

    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A key that stands more than once in an object. Only the last is on the tape.
#[derive(Clone, Debug)]
pub(crate) struct Repeat {
    pub key: u32,
    pub first: Range<u32>,
    pub again: Range<u32>,
}

impl Repeat {
    pub fn first_span(&self) -> Range<usize> {
        self.first.start as usize..self.first.end as usize
    }

    pub fn span(&self) -> Range<usize> {
        self.again.start as usize..self.again.end as usize
    }
}

/// The slots that a YAML alias has copied, and its span. It is narrow, since there may be a million.
#[derive(Clone, Debug)]
pub(crate) struct Copied {
    pub slots: Range<u32>,
    pub alias: Range<u32>,
}

impl Copied {
    /// The span of the alias that has copied `slot`, if one has. `copies` are in their slots' order.
    pub fn alias_of(copies: &[Self], slot: usize) -> Option<Range<u32>> {
        let slot = slot as u32;
        let copy = copies.get(copies.partition_point(|copy| copy.slots.end <= slot))?;
        copy.slots.contains(&slot).then(|| copy.alias.clone())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tape {
    pub slots: Vec<Slot>,
    /// The content of what the source spells another way, one text after the other.
    pub store: String,
    /// Where each of those texts ends.
    stored_ends: Vec<u32>,
    /// In the order of their keys' slots.
    pub repeats: Vec<Repeat>,
    /// Whether it is known that no slot starts before the one ahead of it.
    pub is_in_source_order: bool,
    /// In the order of their slots.
    pub copies: Vec<Copied>,
}

impl Tape {
    pub fn push_stored(&mut self, kind: Kind, span: Range<usize>, text: &str) {
        self.store.push_str(text);
        self.end_stored(kind, span);
    }

    /// Pushes a slot whose content is what has been added to the store since the last one.
    pub fn end_stored(&mut self, kind: Kind, span: Range<usize>) {
        let (start, end) = (self.stored_ends.last().unwrap_or(&0), self.store.len() as u32);
        let short_length = (end - start) as u16;
        self.stored_ends.push(end);
        self.slots.push(Slot {
            short_length,
            stored: self.stored_ends.len() as u32,
            ..Slot::new(kind, span)
        });
    }

    /// Ends the container in slot `open` after everything pushed so far.
    #[inline]
    pub fn close(&mut self, open: usize, end: usize) {
        let size = (self.slots.len() - open) as u32;
        let slot = &mut self.slots[open];
        (slot.end, slot.size) = (end as u32, size);
    }

    /// The index after the value at `index` and its descendants.
    #[inline]
    pub fn after(&self, index: usize) -> usize {
        index + self.slots[index].size as usize
    }

    /// Whether a key stands twice in the object that starts in slot `open` and ends the tape.
    #[inline(never)]
    pub fn repeats_a_key(&self, open: usize, source: &str) -> bool {
        let keys = || {
            let mut rest = &self.slots[open + 1..];
            std::iter::from_fn(move || {
                let [key, value, ..] = rest else { return None };
                rest = rest.get(1 + value.size as usize..)?;
                Some(self.bytes(key, source, 1))
            })
        };
        let mut sieve = Sieve::new();
        keys().for_each(|key| sieve.add(digest(key)));
        sieve.may_repeat() && {
            let mut seen = HashSet::default();
            keys().any(|key| !seen.insert(key))
        }
    }

    /// How many containers the deepest one is in, itself included.
    pub fn depth(&self) -> usize {
        let (mut ends, mut deepest) = (Vec::new(), 0);
        for (index, slot) in self.slots.iter().enumerate() {
            while ends.pop_if(|end| *end <= index).is_some() {}
            if matches!(slot.kind, Kind::Array | Kind::Object) {
                ends.push(self.after(index));
                deepest = deepest.max(ends.len());
            }
        }
        deepest
    }

    /// The content of a slot whose source has `quote` bytes around it.
    #[inline(always)]
    pub fn content<'a>(&'a self, slot: &Slot, source: &'a str, quote: usize) -> &'a str {
        match slot.stored {
            0 => &source[slot.start as usize + quote..slot.end as usize - quote],
            stored => self.stored_text(stored),
        }
    }

    /// As [`Self::content`], without the cost of finding that it is whole characters.
    #[inline(always)]
    pub fn bytes<'a>(&'a self, slot: &Slot, source: &'a str, quote: usize) -> &'a [u8] {
        match slot.stored {
            0 => &source.as_bytes()[slot.start as usize + quote..slot.end as usize - quote],
            stored => self.stored_text(stored).as_bytes(),
        }
    }

    #[inline(never)]
    fn stored_text(&self, stored: u32) -> &str {
        let start = (stored as usize).checked_sub(2).map_or(0, |before| self.stored_ends[before]);
        &self.store[start as usize..self.stored_ends[stored as usize - 1] as usize]
    }
}
