//! A document's text, between byte offsets and the protocol's lines and UTF-16 columns.

use std::ops::Range;

use memchr::{memchr2, memchr2_iter, memrchr2};
use serde_json::{Value, json};

pub(super) struct Text(String);

impl Text {
    pub fn new(text: &str) -> Self {
        Self(text.to_owned())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// What the runtime's spans index: the text without a byte-order mark. So do offsets here.
    pub fn body(&self) -> &str {
        self.0.strip_prefix('\u{feff}').unwrap_or(&self.0)
    }

    pub fn mark_len(&self) -> usize {
        self.0.len() - self.body().len()
    }

    pub fn edit(&mut self, change: &Value) -> Option<()> {
        let replaced = match &change["range"] {
            Value::Null => 0..self.0.len(),
            range => {
                let (start, end) =
                    (self.raw_offset(&range["start"])?, self.raw_offset(&range["end"])?);
                start.min(end)..end
            }
        };
        self.0.replace_range(replaced, change["text"].as_str()?);
        Some(())
    }

    /// The offset after each line break in the first `end` bytes.
    fn line_starts(&self, end: usize) -> impl Iterator<Item = usize> {
        let bytes = self.0.as_bytes();
        memchr2_iter(b'\n', b'\r', &bytes[..end])
            .filter(|at| bytes[*at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'))
            .map(|at| at + 1)
    }

    pub fn offset(&self, position: &Value) -> Option<usize> {
        Some(self.raw_offset(position)?.saturating_sub(self.mark_len()))
    }

    /// A position past the end of a line or of the text means that end.
    fn raw_offset(&self, position: &Value) -> Option<usize> {
        let (line, character) =
            (position["line"].as_u64()? as usize, position["character"].as_u64()? as usize);
        let start = line
            .checked_sub(1)
            .map_or(0, |line| self.line_starts(self.0.len()).nth(line).unwrap_or(self.0.len()));
        let rest = &self.0[start..];
        let (line, mut units) =
            (&rest[..memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len())], 0);
        let beyond = line.char_indices().find(|(_, c)| {
            units += c.len_utf16();
            units > character
        });
        Some(start + beyond.map_or(line.len(), |(at, _)| at))
    }

    /// The position of an offset whose line, counted from 0, is known.
    pub fn position_on(&self, line: usize, offset: usize) -> Value {
        let before = &self.0[..self.0.floor_char_boundary(offset + self.mark_len())];
        let on_line = &before[memrchr2(b'\n', b'\r', before.as_bytes()).map_or(0, |at| at + 1)..];
        json!({ "line": line, "character": if on_line.is_ascii() { on_line.len() } else { on_line.encode_utf16().count() } })
    }

    pub fn range(&self, span: Range<usize>) -> Value {
        let position = |offset: usize| {
            self.position_on(
                self.line_starts((offset + self.mark_len()).min(self.0.len())).count(),
                offset,
            )
        };
        json!({ "start": position(span.start), "end": position(span.end) })
    }
}
