//! The fast route: straight onto the tape, for a file without aliases, tags or merge keys.

use std::ops::Range;

use granit_parser::{Event, ScalarStyle};

use super::read::{events, range};
use super::scalars::{Plain, resolve};
use super::simple;
use crate::document::{Kind, Slot, Tape};
use crate::limits;
use crate::syntax::entries;
use crate::syntax::repeated_keys::drop_superseded;

pub(super) fn read(text: &str, tape: &mut Tape) -> Option<()> {
    let mut attempt = |route: fn(&str, &mut Tape) -> Option<()>| {
        *tape = Tape::default();
        tape.slots.reserve(text.len() / 12 + 8);
        tape.store.reserve(text.len());
        route(text, tape)
    };
    attempt(simple::read).or_else(|| attempt(read_events))
}

pub(super) fn read_events(text: &str, tape: &mut Tape) -> Option<()> {
    // Each open container's slot, and whether a key comes next in it.
    let mut open: Vec<(usize, bool)> = Vec::new();
    for event in events(text) {
        let (event, span) = event.ok()?;
        let (span, is_key) = (range(span), open.last().is_some_and(|(_, wants_key)| *wants_key));
        match event {
            Event::Scalar { value, style, tag: None, .. } => {
                match style {
                    ScalarStyle::Plain { implicit: true, .. } if is_key => push_key(tape, span, ""),
                    _ if is_key => push_key(tape, span, &value),
                    _ => push_value(tape, span, &value, matches!(style, ScalarStyle::Plain { .. })),
                }?;
                tape.slots.last_mut()?.is_editable =
                    !matches!(style, ScalarStyle::Literal { .. } | ScalarStyle::Folded { .. });
            }
            Event::SequenceStart { tag: None, .. } | Event::MappingStart { tag: None, .. }
                if !is_key && open.len() < limits::NESTING =>
            {
                let is_mapping = matches!(event, Event::MappingStart { .. });
                open.push((tape.slots.len(), is_mapping));
                tape.slots
                    .push(Slot::new(if is_mapping { Kind::Object } else { Kind::Array }, span));
                continue;
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                close(tape, open.pop()?.0, (!span.is_empty()).then_some(span.end))?;
            }
            Event::DocumentStart { .. } if tape.slots.is_empty() => continue,
            Event::StreamStart { .. } | Event::DocumentEnd { .. } | Event::StreamEnd { .. } => {
                continue;
            }
            _ => return None,
        }
        if let Some((container, wants_key)) = open.last_mut() {
            *wants_key = tape.slots[*container].kind == Kind::Object && !*wants_key;
        }
    }
    (!tape.slots.is_empty()).then_some(())
}

pub(super) fn push_key(tape: &mut Tape, span: Range<usize>, key: &str) -> Option<()> {
    (key != "<<").then(|| tape.push_stored(Kind::Key, span, key))
}

pub(super) fn push_value(
    tape: &mut Tape,
    span: Range<usize>,
    content: &str,
    is_plain: bool,
) -> Option<()> {
    match is_plain.then(|| resolve(content)) {
        None | Some(Plain::Text) => tape.push_stored(Kind::String, span, content),
        Some(Plain::Number(digits)) => tape.push_stored(Kind::Number, span, &digits),
        Some(Plain::Constant(kind)) => tape.slots.push(Slot::new(kind, span)),
        Some(Plain::NotFinite) => return None,
    }
    Some(())
}

/// Ends the container in slot `open` after its closing bracket, or else with its last value.
pub(super) fn close(tape: &mut Tape, open: usize, bracket_end: Option<usize>) -> Option<()> {
    let last_value = || entries::of(tape, open).last()?.iter().find(|slot| slot.kind != Kind::Key);
    let end = bracket_end.or_else(|| Some(last_value()?.span().end))?;
    if tape.slots[open].kind == Kind::Object {
        drop_superseded(tape, open);
    }
    tape.close(open, end.max(tape.slots[open].start as usize));
    Some(())
}
