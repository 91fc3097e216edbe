//! The fast reader: strict JSON straight onto the tape, giving up at the first oddity.
//!
//! Each function reads what begins at `start` and returns the offset after it. They pass the text
//! along, rather than keep it in a struct, so that it stays in registers.

use super::scalars;
use super::tokens::{Lead, Offset, chunk, string_stop, token};
use crate::document::{Kind, Slot, Tape};
use crate::limits;

/// `None` if the text is not strict JSON within the limits, or repeats a key.
#[inline]
pub(crate) fn read(text: &str, tape: &mut Tape) -> Option<()> {
    // No offset can then overflow, on any system.
    i32::try_from(text.len()).ok()?;
    tape.slots = Vec::with_capacity(text.len() / 10 + 8);
    let (first, start) = token(text.as_bytes(), 0)?;
    let end = value(text, tape, first, start, 0)?;
    token(text.as_bytes(), end).is_none().then_some(())
}

/// Whether [`read`] takes `text`, nested at most `max_depth` deep.
pub(crate) fn is_clean(text: &str, max_depth: usize) -> bool {
    let is_shallow = |tape: &Tape| tape.slots.len() <= max_depth || tape.depth() <= max_depth;
    let mut tape = Tape::default();
    text == "{}" || (read(text, &mut tape).is_some() && is_shallow(&tape))
}

#[inline(always)]
fn value(text: &str, tape: &mut Tape, first: u8, start: Offset, depth: usize) -> Option<Offset> {
    if first == b'"' {
        return string(text, tape, start);
    }
    match first {
        ..=b'9' => number(text, tape, start),
        b'{' => object(text, tape, start, depth + 1),
        b'[' => array(text, tape, start, depth + 1),
        _ => keyword(text.as_bytes(), tape, start),
    }
}

#[inline(always)]
fn push(tape: &mut Tape, kind: Kind, start: Offset, end: Offset) -> Offset {
    tape.slots.push(Slot::new(kind, start as usize..end as usize));
    end
}

#[inline(always)]
fn keyword(bytes: &[u8], tape: &mut Tape, start: Offset) -> Option<Offset> {
    let (kind, length) = match chunk(bytes, start)? {
        word if word == *b"true" => (Kind::True, 4),
        word if word == *b"null" => (Kind::Null, 4),
        _ if chunk(bytes, start)? == *b"false" => (Kind::False, 5),
        _ => return None,
    };
    Some(push(tape, kind, start, start + length))
}

#[inline(always)]
fn number(text: &str, tape: &mut Tape, start: Offset) -> Option<Offset> {
    let (end, is_large) = scalars::number(text.as_bytes(), start as usize)?;
    let is_in_range = !is_large || scalars::is_finite(&text[start as usize..end]);
    is_in_range.then(|| push(tape, Kind::Number, start, end as Offset))
}

#[inline(always)]
fn string(text: &str, tape: &mut Tape, start: Offset) -> Option<Offset> {
    let stop = string_stop(text.as_bytes(), start + 1)?;
    match text.as_bytes().get(stop as usize)? {
        b'"' => Some(push(tape, Kind::String, start, stop + 1)),
        _ => escaped_string(text, tape, Kind::String, start),
    }
}

#[cold]
fn escaped_string(text: &str, tape: &mut Tape, kind: Kind, start: Offset) -> Option<Offset> {
    let (bytes, start) = (text.as_bytes(), start as usize);
    let (content, mut at, mut copied) = (&mut tape.store, start + 1, start + 1);
    // No content is longer than its source, so the store grows only once.
    content.reserve(text.len() - start);
    loop {
        let stop = string_stop(bytes, at as Offset)? as usize;
        content.push_str(&text[copied..stop]);
        match bytes[stop] {
            b'"' => {
                tape.end_stored(kind, start..stop + 1);
                return Some(stop as Offset + 1);
            }
            b'\\' if bytes.get(stop + 1) == Some(&b'"') => (copied, at) = (stop + 1, stop + 2),
            b'\\' => {
                let (c, end) = scalars::escape(bytes, stop)?;
                content.push(c);
                (copied, at) = (end, end);
            }
            _ => return None,
        }
    }
}

/// Starts a container, and gives its slot.
#[inline(always)]
fn open(tape: &mut Tape, kind: Kind, start: Offset, depth: usize) -> Option<usize> {
    push(tape, kind, start, start);
    (depth <= limits::NESTING).then(|| tape.slots.len() - 1)
}

#[inline(never)]
fn array(text: &str, tape: &mut Tape, start: Offset, depth: usize) -> Option<Offset> {
    let bytes = text.as_bytes();
    let open = open(tape, Kind::Array, start, depth)?;
    let (mut byte, mut at) = token(bytes, start + 1)?;
    if byte != b']' {
        loop {
            (byte, at) = token(bytes, value(text, tape, byte, at, depth)?)?;
            match byte {
                b',' => (byte, at) = token(bytes, at + 1)?,
                b']' => break,
                _ => return None,
            }
        }
    }
    tape.close(open, at as usize + 1);
    Some(at + 1)
}

#[inline(never)]
fn object(text: &str, tape: &mut Tape, start: Offset, depth: usize) -> Option<Offset> {
    let bytes = text.as_bytes();
    let open = open(tape, Kind::Object, start, depth)?;
    let (mut byte, mut at) = token(bytes, start + 1)?;
    let (lead, mut keys) = (Lead::between(bytes, start, at), KeyFilter::default());
    while byte == b'"' {
        let (first, value_start) = after_colon(bytes, key(text, tape, at, &mut keys)?)?;
        let end = value(text, tape, first, value_start, depth)?;
        if let Some(quote) = lead.next_key(bytes, end) {
            at = quote;
            continue;
        }
        (byte, at) = match token(bytes, end)? {
            (b',', comma) => token(bytes, comma + 1).filter(|(next, _)| *next == b'"')?,
            closing @ (b'}', _) => closing,
            _ => return None,
        };
    }
    if byte != b'}' || (keys.may_repeat && tape.repeats_a_key(open, text)) {
        return None;
    }
    tape.close(open, at as usize + 1);
    Some(at + 1)
}

#[inline(always)]
fn key(text: &str, tape: &mut Tape, start: Offset, keys: &mut KeyFilter) -> Option<Offset> {
    let bytes = text.as_bytes();
    let stop = string_stop(bytes, start + 1)?;
    if let [last, b'"'] = chunk(bytes, stop - 1)? {
        keys.add(stop - start, *bytes.get(start as usize + 1)?, last);
        Some(push(tape, Kind::Key, start, stop + 1))
    } else {
        keys.may_repeat = true;
        escaped_string(text, tape, Kind::Key, start)
    }
}

/// The token that follows the colon after a key.
#[inline(always)]
fn after_colon(bytes: &[u8], key_end: Offset) -> Option<(u8, Offset)> {
    match chunk::<3>(bytes, key_end) {
        Some([usual @ .., first]) if usual == *b": " && first > b' ' => Some((first, key_end + 2)),
        _ => {
            let (b':', colon) = token(bytes, key_end)? else { return None };
            token(bytes, colon + 1)
        }
    }
}

/// A Bloom filter, which shows for most objects that no key stands twice.
#[derive(Default)]
struct KeyFilter {
    bits: u64,
    may_repeat: bool,
}

impl KeyFilter {
    #[inline(always)]
    fn add(&mut self, length: u32, first: u8, last: u8) {
        let traits = length << 16 | u32::from(first) << 8 | u32::from(last);
        let hash = traits.wrapping_mul(0x9E37_79B1);
        let grown = self.bits | 1 << (hash >> 26) | 1 << (hash >> 20 & 63);
        self.may_repeat |= grown == self.bits;
        self.bits = grown;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_takes_what_serde_json_takes_wherever_a_byte_is_changed() {
        for indent in ["", " ", "\r\n\t", "\n              ", "\n                   "] {
            let members =
                [r#""ab": 1"#, r#""key of many bytes":"é\n""#, r#""":[true,{"bcd":false}]"#];
            let sound = format!("{{{indent}{}{indent}}}", members.join(&format!(",{indent}")));
            for place in (0..sound.len()).filter(|place| sound.is_char_boundary(*place)) {
                for change in ["", " ", ",", "\"", "\\", "}", "]", ":", "0", "\n", "\0", "é"] {
                    let rest = &sound[sound.ceil_char_boundary(place + 1)..];
                    for text in [rest, ""].map(|rest| [&sound[..place], change, rest].concat()) {
                        let is_json = serde_json::from_str::<serde_json::Value>(&text).is_ok();
                        assert_eq!(is_clean(&text, 9), is_json, "{text:?}");
                    }
                }
            }
        }
    }

    #[test]
    fn a_repeated_key_is_turned_down_among_any_number_and_in_any_spelling() {
        for count in [1, 9, 40, 300] {
            let members =
                String::from_iter((0..count).map(|n| format!("\"k{n}\": {{\"k0\": 0}}, ")));
            for (last, is_new) in
                [("k", true), ("k0", false), (r"\u006b0", false), (r"\u006b", true)]
            {
                assert_eq!(is_clean(&format!("{{{members}\"{last}\": 0}}"), 9), is_new, "{last}");
            }
        }
    }
}
