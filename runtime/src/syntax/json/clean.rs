//! The fast reader: strict JSON straight onto the tape, giving up at the first oddity.

use foldhash::HashSet;

use super::scalars;
use crate::document::{Kind, Slot, Tape};
use crate::limits;

/// Up to this many keys, a possible repeat is settled by looking at the earlier ones.
const FEW_KEYS: usize = 32;
const ONES: u64 = u64::from_le_bytes([1; 8]);

/// `None` if the text is not strict JSON within the limits, or repeats a key.
pub(crate) fn read(text: &str) -> Option<Tape> {
    let mut reader = Reader { text, tape: Tape::with_capacity(text.len() / 10 + 8) };
    let (first, start) = token(text.as_bytes(), 0)?;
    let end = reader.value(first, start, 0)?;
    token(text.as_bytes(), end).is_none().then_some(reader.tape)
}

/// Whether [`read`] takes `text`, nested at most `max_depth` deep.
pub(crate) fn is_clean(text: &str, max_depth: usize) -> bool {
    text == "{}"
        || read(text).is_some_and(|tape| tape.slots.len() <= max_depth || tape.depth() <= max_depth)
}

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> Option<u64> {
    bytes.get(at..at + 8)?.try_into().ok().map(u64::from_le_bytes)
}

/// The next byte that is not white space, and its offset.
#[inline(always)]
fn token(bytes: &[u8], mut at: usize) -> Option<(u8, usize)> {
    loop {
        let byte = *bytes.get(at)?;
        if byte > b' ' {
            return Some((byte, at));
        }
        at += 1;
        if byte == b'\n' {
            // Indentation goes eight bytes at a time.
            while let Some(word) = word(bytes, at) {
                let others = word ^ (ONES * u64::from(b' '));
                if others != 0 {
                    at += others.trailing_zeros() as usize / 8;
                    break;
                }
                at += 8;
            }
        } else if !matches!(byte, b' ' | b'\t' | b'\r') {
            return Some((byte, at - 1));
        }
    }
}

/// The offset of the next quote, backslash or control character.
#[inline(always)]
fn string_stop(bytes: &[u8], mut at: usize) -> Option<usize> {
    while let Some(word) = word(bytes, at) {
        // Flipping bit 1 moves `"` to 0x20, so one subtraction finds it and the control characters.
        let quote_or_control = (word ^ (ONES * 2)).wrapping_sub(ONES * 0x21);
        let backslash = (word ^ (ONES * u64::from(b'\\'))).wrapping_sub(ONES);
        let stops = (quote_or_control | backslash) & !word & (ONES * 0x80);
        if stops != 0 {
            return Some(at + stops.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    let tail = bytes.get(at..)?.iter().position(|byte| matches!(byte, b'"' | b'\\' | ..0x20))?;
    Some(at + tail)
}

struct Reader<'a> {
    text: &'a str,
    tape: Tape,
}

/// Each method reads what starts at `start` and returns the offset after it.
impl Reader<'_> {
    #[inline(always)]
    fn value(&mut self, first: u8, start: usize, depth: usize) -> Option<usize> {
        match first {
            b'"' => self.string(Kind::String, start),
            b'{' => self.object(start, depth + 1),
            b'[' => self.array(start, depth + 1),
            b't' => self.keyword(b"true", Kind::True, start),
            b'f' => self.keyword(b"false", Kind::False, start),
            b'n' => self.keyword(b"null", Kind::Null, start),
            _ => self.number(start),
        }
    }

    #[inline(always)]
    fn push(&mut self, kind: Kind, start: usize, end: usize) -> Option<usize> {
        self.tape.slots.push(Slot::new(kind, start..end));
        Some(end)
    }

    #[inline(always)]
    fn keyword(&mut self, spelling: &[u8], kind: Kind, start: usize) -> Option<usize> {
        let end = start + spelling.len();
        if self.text.as_bytes().get(start..end)? == spelling {
            self.push(kind, start, end)
        } else {
            None
        }
    }

    fn number(&mut self, start: usize) -> Option<usize> {
        let (end, large) = scalars::number(self.text.as_bytes(), start)?;
        if large && !scalars::is_finite(&self.text[start..end]) {
            return None;
        }
        self.push(Kind::Number, start, end)
    }

    #[inline(always)]
    fn string(&mut self, kind: Kind, start: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let stop = string_stop(bytes, start + 1)?;
        if bytes[stop] == b'"' {
            self.push(kind, start, stop + 1)
        } else {
            self.escaped_string(kind, start)
        }
    }

    #[inline(never)]
    fn escaped_string(&mut self, kind: Kind, start: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let (content, mut at, mut copied) = (&mut self.tape.store, start + 1, start + 1);
        content.reserve(256);
        loop {
            let stop = string_stop(bytes, at)?;
            content.push_str(&self.text[copied..stop]);
            match bytes[stop] {
                b'"' => {
                    self.tape.end_stored(kind, start..stop + 1);
                    return Some(stop + 1);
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

    #[inline(always)]
    fn open(&mut self, kind: Kind, start: usize, depth: usize) -> Option<usize> {
        self.push(kind, start, start);
        (depth <= limits::NESTING).then(|| self.tape.slots.len() - 1)
    }

    fn array(&mut self, start: usize, depth: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let open = self.open(Kind::Array, start, depth)?;
        let (mut byte, mut at) = token(bytes, start + 1)?;
        if byte != b']' {
            loop {
                (byte, at) = token(bytes, self.value(byte, at, depth)?)?;
                match byte {
                    b',' => (byte, at) = token(bytes, at + 1)?,
                    b']' => break,
                    _ => return None,
                }
            }
        }
        self.tape.close(open, at + 1);
        Some(at + 1)
    }

    fn object(&mut self, start: usize, depth: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let open = self.open(Kind::Object, start, depth)?;
        let (mut byte, mut at) = token(bytes, start + 1)?;
        // One bit per kind of key seen: a key whose bit is clear cannot be a repeat.
        let (mut seen, mut count, mut unsettled) = (0_u64, 0, false);
        if byte != b'}' {
            loop {
                if byte != b'"' {
                    return None;
                }
                let stored = self.tape.store.len();
                let end = self.string(Kind::Key, at)?;
                let mix =
                    (end - at) * 7 + usize::from(bytes[at + 1]) * 3 + usize::from(bytes[end - 2]);
                let bit = 1 << (mix % 64);
                unsettled |= stored != self.tape.store.len();
                if seen & bit != 0 {
                    if count > FEW_KEYS {
                        unsettled = true;
                    } else if self.last_key_repeats(open) {
                        return None;
                    }
                }
                (seen, count) = (seen | bit, count + 1);

                (byte, at) = match bytes.get(end..end + 3) {
                    Some(&[b':', b' ', first @ b'!'..=b'~']) => (first, end + 2),
                    _ => {
                        let (b':', colon) = token(bytes, end)? else { return None };
                        token(bytes, colon + 1)?
                    }
                };
                (byte, at) = token(bytes, self.value(byte, at, depth)?)?;
                match byte {
                    b',' => (byte, at) = token(bytes, at + 1)?,
                    b'}' => break,
                    _ => return None,
                }
            }
        }
        if unsettled && self.keys(open, self.tape.slots.len()).collect::<HashSet<_>>().len() < count
        {
            return None;
        }
        self.tape.close(open, at + 1);
        Some(at + 1)
    }

    fn keys(&self, open: usize, end: usize) -> impl Iterator<Item = &str> {
        let within = move |key: usize| (key < end).then_some(key);
        std::iter::successors(within(open + 1), move |key| within(self.tape.after(key + 1)))
            .map(|key| self.tape.content(&self.tape.slots[key], self.text, 1))
    }

    #[inline(never)]
    fn last_key_repeats(&self, open: usize) -> bool {
        let last = self.tape.slots.len() - 1;
        let name = self.tape.content(&self.tape.slots[last], self.text, 1);
        self.keys(open, last).any(|earlier| earlier == name)
    }
}
