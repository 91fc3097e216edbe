//! A document's text, between byte offsets and the protocol's lines and UTF-16 columns.

use std::cell::Cell;
use std::ops::Range;

use lsp_types::{Position, TextDocumentContentChangeEvent, TextEdit};
use memchr::{memchr2, memchr2_iter};

pub(super) struct Text {
    text: String,
    /// The offset of each line, the first included.
    line_starts: Vec<usize>,
    /// The last offset that was placed, and its column. Many on one long line are counted from there.
    last_placed: Cell<(usize, usize)>,
}

impl Text {
    pub fn new(text: &str) -> Self {
        let mut new =
            Self { text: String::new(), line_starts: vec![0], last_placed: Cell::default() };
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
        if let Some(range) = change.range {
            self.part_pair_at(range.start);
            self.part_pair_at(range.end);
        }
        let replaced = change.range.map_or(0..self.text.len(), |range| {
            let (start, end) = (self.raw_offset(range.start), self.raw_offset(range.end));
            start.min(end)..end
        });
        self.replace(replaced, &change.text);
    }

    /// An edit may cut a surrogate pair in two. Each half then keeps its column as U+FFFD.
    fn part_pair_at(&mut self, position: Position) {
        let Some(before) = position.character.checked_sub(1) else { return };
        let offset = self.raw_offset(position);
        let is_pair = self.text[offset..].starts_with(|c: char| c.len_utf16() == 2);
        if is_pair && self.raw_offset(Position { character: before, ..position }) == offset {
            self.replace(offset..offset + 4, "\u{fffd}\u{fffd}");
        }
    }

    fn replace(&mut self, old: Range<usize>, new: &str) {
        self.text.replace_range(old.clone(), new);
        self.last_placed.take();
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
        let units = |span: Range<usize>| match &self.text[span] {
            part if part.is_ascii() => part.len(),
            part => part.encode_utf16().count(),
        };
        let column = match self.last_placed.get() {
            (last, _) if self.line_of(last) != line => units(self.line_starts[line]..offset),
            (last, column) if last <= offset => column + units(last..offset),
            (last, column) => column - units(offset..last),
        };
        self.last_placed.set((offset, column));
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, span: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end))
    }

    /// One edit that turns the text into `new`, and leaves both ends alone.
    pub fn edit_into(&self, new: &str) -> TextEdit {
        let old = self.body();
        let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| {
            pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum::<usize>()
        };
        // No position lies between `\r` and `\n`.
        let start = old[..shared(&mut old.chars().zip(new.chars()))].trim_end_matches('\r').len();
        let end = shared(&mut old[start..].chars().rev().zip(new[start..].chars().rev()));
        let parts_pair =
            old[..old.len() - end].ends_with('\r') && old[old.len() - end..].starts_with('\n');
        let end = end - usize::from(parts_pair);
        TextEdit::new(self.range(start..old.len() - end), new[start..new.len() - end].to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_does_not_depend_on_the_one_before() {
        let source = "é😀a\r\n\nb😀";
        for (first, second) in
            (0..=source.len()).flat_map(|one| (0..=source.len()).map(move |other| (one, other)))
        {
            assert_eq!(
                Text::new(source).range(first..second).end,
                Text::new(source).position(second)
            );
        }
        assert_eq!(Text::new(source).position(7), Position::new(0, 4));
    }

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
