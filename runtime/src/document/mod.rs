//! A manifest's values with the place of each, whatever its syntax.
//!
//! Values need not be in source order, and some have no text of their own that a fix could edit.

mod decimal;
mod deserialize;
mod equality;
mod node;
mod number;
mod select;
mod serialize;
mod tape;
mod types;

use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

pub(crate) use deserialize::{Input, Refusal};
pub(crate) use equality::{Identity, digest_of, digest_of_number, each_repeated_item, joined};
pub use equality::{all_distinct, are_equal};
pub use node::{Kind, Node, SCHEMA_KEY};
pub use number::Number;
pub(crate) use select::walk;
pub use select::{Selector, Step, first, select};
pub(crate) use tape::{Copied, Repeat, Slot, Tape};
pub use types::Types;

/// How a syntax writes values and what it calls them: all that fixes and messages know of it.
#[derive(Debug)]
pub(crate) struct Notation {
    pub string_literal: fn(&str) -> String,
    pub key_literal: fn(&str) -> String,
    /// What stands between a key and its value.
    pub assignment: &'static str,
    /// What a message calls an object, with its article.
    pub object: &'static str,
    /// How a list looks.
    pub list: &'static str,
    /// Whether a string may go without quotes, so that `1.10` or `yes` may be meant as another type.
    pub has_bare_strings: bool,
    /// Whether a number that stands for a string, such as `1.10`, may be quoted without asking.
    pub quotes_numbers_safely: bool,
    /// Whether a file is a program. Of one that fails, the root is just some value in its text.
    pub is_program: bool,
}

/// A manifest's text and values.
#[derive(Debug)]
pub struct Document<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) tape: Tape,
    pub(crate) notation: &'static Notation,
    pub(crate) broken: bool,
    pub(crate) computed: bool,
    /// The first thing that kept it from being loaded, and its node.
    pub(crate) misfit: OnceLock<Box<(usize, Misfit)>>,
}

/// Why a valid value cannot be loaded.
#[derive(Debug)]
pub(crate) enum Misfit {
    /// It is an integer outside what its type holds.
    Integer(RangeInclusive<i128>),
    /// Its defaults are too many.
    Defaults,
}

impl Document<'_> {
    /// The top-level value.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node::new(self, 0)
    }

    /// The node with this [`Node::index`].
    pub fn node(&self, index: usize) -> Node<'_> {
        Node::new(self, index)
    }

    /// The decoded text that spans index, without a byte-order mark.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether reading had to guess at the structure, so that no verdict on values is possible.
    pub fn is_broken(&self) -> bool {
        self.broken
    }

    /// Whether the values came from running a program, and so have no places of their own.
    pub fn is_computed(&self) -> bool {
        self.computed
    }

    /// The innermost key or value whose span holds `offset`, or ends there.
    pub fn node_at(&self, offset: usize) -> Node<'_> {
        let holds = |slot: &Slot| (slot.start as usize..=slot.end as usize).contains(&offset);
        if self.tape.is_in_source_order {
            let begun = self.tape.slots.partition_point(|slot| slot.start as usize <= offset);
            return Node::new(self, self.tape.slots[..begun].iter().rposition(holds).unwrap_or(0));
        }
        let holders = self.tape.slots.iter().enumerate().filter(|(_, slot)| holds(slot));
        let innermost = holders.max_by_key(|(_, slot)| (slot.start, slot.is_editable));
        Node::new(self, innermost.filter(|_| !self.computed).map_or(0, |(index, _)| index))
    }

    /// The repeated keys. Among guessed keys, a repeat means nothing.
    #[inline]
    pub(crate) fn repeats(&self) -> &[Repeat] {
        if self.broken { &[] } else { &self.tape.repeats }
    }

    /// The outermost alias that a node was copied through.
    pub(crate) fn alias_of(&self, node: usize) -> Option<Range<usize>> {
        let alias = Copied::alias_of(&self.tape.copies, node)?;
        Some(alias.start as usize..alias.end as usize)
    }

    /// The nodes that aliases have copied. Each has the span of its original.
    pub(crate) fn copied_nodes(&self) -> impl Iterator<Item = Node<'_>> {
        let indexes = self.tape.copies.iter().flat_map(|copy| copy.slots.clone());
        indexes.map(|index| self.node(index as usize))
    }

    /// `text` as a string in this document's syntax.
    pub fn string_literal(&self, text: &str) -> String {
        (self.notation.string_literal)(text)
    }

    /// `name` as a key in this document's syntax.
    pub fn key_literal(&self, name: &str) -> String {
        (self.notation.key_literal)(name)
    }

    /// What stands between a key and its value in this document's syntax.
    pub fn assignment(&self) -> &'static str {
        self.notation.assignment
    }
}
