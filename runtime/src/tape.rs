//! Flat storage for a document: one slot per key and value, in source order.

use std::ops::Range;

use crate::node::Kind;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub kind: Kind,
    /// The text is in [`Tape::stored`], because the source spells it another way.
    pub stored: bool,
    pub start: u32,
    pub end: u32,
    /// For a container, the index after its last descendant; for stored text, which one.
    pub link: u32,
}

impl Slot {
    #[inline]
    pub fn new(kind: Kind, span: Range<usize>) -> Self {
        Self { kind, stored: false, start: span.start as u32, end: span.end as u32, link: 0 }
    }
}

/// A key that stands more than once in an object. Only the last is on the tape.
#[derive(Debug)]
pub(crate) struct Repeat {
    pub key: u32,
    pub first: Range<usize>,
    pub again: Range<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct Tape {
    pub slots: Vec<Slot>,
    pub stored: Vec<Box<str>>,
    pub repeats: Vec<Repeat>,
}

impl Tape {
    pub fn push_stored(&mut self, kind: Kind, span: Range<usize>, text: String) {
        let link = self.stored.len() as u32;
        self.stored.push(text.into());
        self.slots.push(Slot { stored: true, link, ..Slot::new(kind, span) });
    }

    /// Ends the container in slot `open` after everything pushed so far.
    #[inline]
    pub fn close(&mut self, open: usize, end: usize) {
        let link = self.slots.len() as u32;
        let slot = &mut self.slots[open];
        (slot.end, slot.link) = (end as u32, link);
    }

    /// The index after the value at `index` and its descendants.
    #[inline]
    pub fn after(&self, index: usize) -> usize {
        let slot = &self.slots[index];
        if matches!(slot.kind, Kind::Array | Kind::Object) { slot.link as usize } else { index + 1 }
    }

    /// How many containers the deepest one is in, itself included.
    pub fn depth(&self) -> usize {
        let (mut ends, mut deepest) = (Vec::new(), 0);
        for (index, slot) in self.slots.iter().enumerate() {
            while ends.pop_if(|end| *end <= index).is_some() {}
            if matches!(slot.kind, Kind::Array | Kind::Object) {
                ends.push(slot.link as usize);
                deepest = deepest.max(ends.len());
            }
        }
        deepest
    }

    /// The content of a string or key.
    #[inline]
    pub fn string<'a>(&'a self, slot: &Slot, source: &'a str) -> &'a str {
        if slot.stored {
            &self.stored[slot.link as usize]
        } else {
            &source[slot.start as usize + 1..slot.end as usize - 1]
        }
    }
}
