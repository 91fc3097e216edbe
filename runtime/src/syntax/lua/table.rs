//! Lua values as a document's values, the same way for literal and computed manifests.

use std::ops::Range;

use crate::diagnostics::{Finding, builtin};
use crate::text::quoted;

/// What a table stands for.
pub(super) enum Shape {
    /// A list of its first items, up to a `nil`.
    List {
        length: usize,
    },
    Record,
    Empty,
}

/// A table's entry that has no key.
pub(super) struct Item {
    pub span: Range<usize>,
    pub is_nil: bool,
}

/// A table is a list or a record, by which kind of entry it has more of. `keys` leaves out those
/// that hold `nil`.
pub(super) fn shape<'k>(
    mut items: impl Iterator<Item = Item> + Clone,
    mut keys: impl Iterator<Item = (&'k str, Range<usize>)> + Clone,
    mut note: impl FnMut(Finding),
) -> Shape {
    let mut ignored = |span, message| note(Finding::at_span(&builtin::LUA_IGNORED, span, message));
    let length = items.clone().take_while(|item| !item.is_nil).count();
    let mut rest = items.clone().skip(length);
    if let Some(gap) = rest.next()
        && rest.any(|item| !item.is_nil)
    {
        ignored(gap.span, "the list ends at this `nil`; later items are ignored".into());
    }
    let key_count = keys.clone().count();
    if length > key_count {
        if let Some((key, span)) = keys.next() {
            ignored(span, format!("the key {} is ignored in a list", quoted(key)));
        }
        return Shape::List { length };
    }
    if let Some(item) = items.next().filter(|item| !item.is_nil) {
        ignored(item.span, "a value without a key is ignored in a record".into());
    }
    if key_count == 0 { Shape::Empty } else { Shape::Record }
}

/// The number in JSON's spelling. Lua has only doubles, so `1.0` is the integer 1.
pub(super) fn number(value: f64) -> Option<String> {
    let is_integer = value.fract() == 0.0 && value.abs() < 9e18;
    let spell = || if is_integer { (value as i64).to_string() } else { format!("{value:?}") };
    value.is_finite().then(spell)
}

pub(super) fn not_finite(value: f64, span: Range<usize>) -> Finding {
    Finding::at_span(&builtin::NUMBER_RANGE, span, format!("`{value}` is not a finite number"))
}

pub(super) fn not_text(span: Range<usize>) -> Finding {
    Finding::at_span(&builtin::ENCODING, span, "the bytes of a string are not UTF-8")
        .with_help("write the characters themselves instead of byte escapes")
}
