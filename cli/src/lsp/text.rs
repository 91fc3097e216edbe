//! A document's text, between byte offsets and the protocol's lines and UTF-16 columns.

use std::ops::Range;

use lsp_types::{Position, TextDocumentContentChangeEvent};
use memchr::{memchr2, memchr2_iter};

pub(super) struct Text {
    text: String,
    /// The offset of each line, the first included.
    line_starts: Vec<usize>,
}

impl Text {
    pub fn new(text: &str) -> Self {
        let mut new = Self { text: String::new(), line_starts: vec![0] };
        new.replace(0..0, text);
        new
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// What the runtime's spans index: the text without a byte-order mark. So do offsets here.
    pub fn body(&self) -> &str {
        self.text.strip_prefix('\u{feff}').unwrap_or(&self.text)
    }

    pub fn mark_len(&self) -> usize {
        self.text.len() - self.body().len()
    }

    pub fn edit(&mut self, change: &TextDocumentContentChangeEvent) {
        let replaced = change.range.map_or(0..self.text.len(), |range| {
            let (start, end) = (self.raw_offset(range.start), self.raw_offset(range.end));
            start.min(end)..end
        });
        self.replace(replaced, &change.text);
    }

    fn replace(&mut self, old: Range<usize>, new: &str) {
        self.text.replace_range(old.clone(), new);
        // From one byte earlier, since the edit may join or part `\r` and `\n`.
        let (from, end) = (old.start.saturating_sub(1), old.start + new.len());
        let stale = self.line_of(from) + 1..self.line_of(old.end) + 1;
        self.line_starts[stale.end..].iter_mut().for_each(|start| *start = *start - old.end + end);
        let bytes = &self.text.as_bytes()[from..];
        let breaks = memchr2_iter(b'\n', b'\r', &bytes[..end - from])
            .filter(|at| !bytes[*at..].starts_with(b"\r\n"));
        self.line_starts.splice(stale, breaks.map(|at| from + at + 1));
    }

    fn line_of(&self, raw_offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= raw_offset) - 1
    }

    pub fn offset(&self, position: Position) -> usize {
        self.raw_offset(position).saturating_sub(self.mark_len())
    }

    /// A position past the end of a line or of the text means that end.
    fn raw_offset(&self, position: Position) -> usize {
        let (line, character) = (position.line as usize, position.character as usize);
        let start = self.line_starts.get(line).copied().unwrap_or(self.text.len());
        let rest = &self.text[start..];
        let (line, mut units) =
            (&rest[..memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len())], 0);
        let beyond = line.char_indices().find(|(_, c)| {
            units += c.len_utf16();
            units > character
        });
        start + beyond.map_or(line.len(), |(at, _)| at)
    }

    fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset + self.mark_len());
        let line = self.line_of(offset);
        let before = &self.text[self.line_starts[line]..offset];
        let units = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
        Position::new(line as u32, units as u32)
    }

    pub fn range(&self, span: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_after_any_edit_are_those_of_the_same_text_read_anew() {
        let before = "\na\r\nb\rc\n\r";
        assert_eq!(Text::new(before).line_starts, [0, 1, 4, 6, 8, 9]);
        for start in 0..=before.len() {
            for end in start..=before.len() {
                for new in ["", "x", "\n", "\r", "\nx\r", "\r\n"] {
                    let mut text = Text::new(before);
                    text.replace(start..end, new);
                    let anew = Text::new(text.as_str());
                    assert_eq!(text.line_starts, anew.line_starts, "{start}..{end} {new:?}");
                }
            }
        }
    }
}
