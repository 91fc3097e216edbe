//! The fast reader: a plainly written table straight onto the tape, giving up at the first oddity.

use super::lexer::is_bare_key;
use crate::document::{Kind, Slot, Tape};
use crate::limits;
use crate::syntax::json;

/// Up to this many keys, repeats are ruled out by looking at the earlier ones.
const FEW_KEYS: usize = 32;
/// A numeral this short means the same as a double and as JSON text.
const EXACT_DIGITS: usize = 15;

/// `None` for escapes, long brackets, `nil` in a list, mixed tables, repeated keys and anything computed.
pub(crate) fn read(text: &str, tape: &mut Tape) -> Option<()> {
    tape.slots.reserve(text.len() / 10 + 8);
    let mut reader = Reader { text, at: 0, tape };
    reader.peek()?;
    if reader.name() != "return" || reader.peek()? != b'{' {
        return None;
    }
    reader.table(1)?;
    (reader.peek().is_none() && reader.at == text.len()).then_some(())
}

/// The end of the numeral at `start`, if JSON would spell its value the same. Lua has only doubles,
/// so `1.0` and `-0` are integers that it spells another way.
#[inline]
pub(super) fn plain_number_end(text: &str, start: usize) -> Option<usize> {
    let (end, is_large) = json::scan_number(text.as_bytes(), start)?;
    let numeral = &text[start..end];
    let is_respelled = numeral == "-0" || (numeral.ends_with('0') && numeral.contains('.'));
    (!is_large && !is_respelled && numeral.len() <= EXACT_DIGITS).then_some(end)
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    tape: &'a mut Tape,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        let rest = self.rest();
        self.at += rest.iter().position(|byte| !wanted(*byte)).unwrap_or(rest.len());
    }

    /// Skips white space and line comments. `None` at the end, or at what may be a long comment.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            self.skip_while(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'));
            match self.rest() {
                [] | [b'-', b'-', b'[', ..] => return None,
                [b'-', b'-', ..] => self.skip_while(|byte| !matches!(byte, b'\n' | b'\r')),
                [byte, ..] => return Some(*byte),
            }
        }
    }

    fn name(&mut self) -> &'a str {
        let start = self.at;
        self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        &self.text[start..self.at]
    }

    fn value(&mut self, depth: usize) -> Option<()> {
        let first = self.peek()?;
        let start = self.at;
        let kind = match first {
            b'{' => return self.table(depth + 1),
            b'"' | b'\'' => self.string(first)?,
            b'-' | b'0'..=b'9' => self.number()?,
            _ => match self.name() {
                "true" => Kind::True,
                "false" => Kind::False,
                _ => return None,
            },
        };
        self.tape.slots.push(Slot::new(kind, start..self.at));
        Some(())
    }

    fn string(&mut self, quote: u8) -> Option<Kind> {
        self.at += 1;
        self.skip_while(|byte| byte != quote && !matches!(byte, b'\\' | b'\n' | b'\r'));
        self.rest().first().filter(|byte| **byte == quote)?;
        self.at += 1;
        Some(Kind::String)
    }

    fn number(&mut self) -> Option<Kind> {
        self.at = plain_number_end(self.text, self.at)?;
        Some(Kind::Number)
    }

    fn table(&mut self, depth: usize) -> Option<()> {
        if depth > limits::NESTING {
            return None;
        }
        let (open, start) = (self.tape.slots.len(), self.at);
        self.tape.slots.push(Slot::new(Kind::EmptyTable, start..start));
        self.at += 1;
        let (mut kind, mut keys) = (Kind::EmptyTable, [""; FEW_KEYS]);
        let mut count = 0;
        while self.peek()? != b'}' {
            match (self.key(), kind) {
                (None, Kind::EmptyTable | Kind::Array) => kind = Kind::Array,
                (Some(key), Kind::EmptyTable | Kind::Object) if !keys[..count].contains(&key) => {
                    *keys.get_mut(count)? = key;
                    (kind, count) = (Kind::Object, count + 1);
                }
                _ => return None,
            }
            if kind == Kind::Object && self.nil()? {
                self.tape.slots.pop();
            } else {
                self.value(depth)?;
            }
            match self.peek()? {
                b',' | b';' => self.at += 1,
                b'}' => {}
                _ => return None,
            }
        }
        self.at += 1;
        if self.tape.slots.len() > open + 1 {
            self.tape.slots[open].kind = kind;
        }
        self.tape.close(open, self.at);
        Some(())
    }

    /// Reads `nil` if that starts here. A key that holds it is not there.
    fn nil(&mut self) -> Option<bool> {
        let is_nil = self.peek()? == b'n' && self.rest().starts_with(b"nil");
        self.at += if is_nil { "nil".len() } else { 0 };
        Some(is_nil)
    }

    /// Reads `name =` if that starts here.
    fn key(&mut self) -> Option<&'a str> {
        let start = self.at;
        let name = self.name();
        if !is_bare_key(name) || self.peek() != Some(b'=') {
            self.at = start;
            return None;
        }
        self.at += 1;
        self.tape.push_stored(Kind::Key, start..start + name.len(), name);
        Some(name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slots(tape: &Tape, text: &str) -> Vec<String> {
        let shown = |slot: &Slot| {
            let content = match slot.kind {
                Kind::Key | Kind::String => tape.content(slot, text, 1),
                Kind::Number => tape.content(slot, text, 0),
                _ => "",
            };
            format!("{:?} {}..{} {} {content}", slot.kind, slot.start, slot.end, slot.size)
        };
        tape.slots.iter().map(shown).collect()
    }

    #[test]
    fn what_it_takes_is_what_the_forgiving_reader_finds_flawless() {
        let pieces = [
            "", "a=", "b =", "end=", "{", "}", ",", "1", "-0", ".5", "0", "'名'", "true", "nil",
            "--x\r", "--[[,]]", "a=1;",
        ];
        let mut taken = 0;
        for number in 0..pieces.len().pow(4) {
            let piece = |place| pieces[number / pieces.len().pow(place) % pieces.len()];
            let text = format!("return {{{}}}", [0, 1, 2, 3].map(piece).concat());
            let mut fast = Tape::default();
            let Some(()) = read(&text, &mut fast) else { continue };
            let ((reading, computed), mut slow) =
                (super::super::literal::read(&text), Tape::default());
            reading.tree.flatten(&mut slow);
            assert!(computed.is_none() && reading.findings.is_empty(), "{text}");
            assert!(slow.repeats.is_empty(), "{text}");
            assert_eq!(slots(&fast, &text), slots(&slow, &text), "{text}");
            taken += 1;
        }
        assert!(taken > 1_000, "only {taken} texts took the fast route");
    }
}
