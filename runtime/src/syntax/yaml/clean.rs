//! The fast route: the parser's events straight onto the tape, for a file without aliases, tags
//! or merge keys.

use granit_parser::{Event, ScalarStyle};

use super::read::{events, range};
use super::scalars::{Plain, resolve};
use crate::document::{Kind, Slot, Tape};
use crate::limits;
use crate::syntax::repeated_keys::drop_superseded;

pub(super) fn read(text: &str, tape: &mut Tape) -> Option<()> {
    tape.slots.reserve(text.len() / 12 + 8);
    tape.store.reserve(text.len());
    // Each open container's slot, and whether a key comes next in it.
    let mut open: Vec<(usize, bool)> = Vec::new();
    for event in events(text) {
        let (event, span) = event.ok()?;
        let (span, is_key) = (range(span), open.last().is_some_and(|(_, wants_key)| *wants_key));
        match event {
            Event::Scalar { value, style, tag: None, .. } => {
                let is_plain = matches!(style, ScalarStyle::Plain { .. });
                let is_implied = matches!(style, ScalarStyle::Plain { implicit: true, .. });
                match is_plain.then(|| resolve(&value)) {
                    _ if is_key && value == "<<" => return None,
                    _ if is_key && is_implied => tape.push_stored(Kind::Key, span, ""),
                    _ if is_key => tape.push_stored(Kind::Key, span, &value),
                    None | Some(Plain::Text) => tape.push_stored(Kind::String, span, &value),
                    Some(Plain::Number(digits)) => tape.push_stored(Kind::Number, span, &digits),
                    Some(Plain::Constant(kind)) => tape.slots.push(Slot::new(kind, span)),
                    Some(Plain::NotFinite) => return None,
                }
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
                let (first, _) = open.pop()?;
                let end = if span.is_empty() { tape.slots.last()?.end as usize } else { span.end };
                if tape.slots[first].kind == Kind::Object {
                    drop_superseded(tape, first);
                }
                tape.close(first, end.max(tape.slots[first].start as usize));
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
