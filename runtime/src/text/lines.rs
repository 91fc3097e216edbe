//! Byte offsets to lines and columns.

/// A place in a text. Both count from 1; columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line. LF, CRLF and a lone CR each end one.
    pub line: usize,
    /// The column, in Unicode scalar values.
    pub column: usize,
}

/// The positions of a set of offsets, found in one pass over the text.
pub(crate) struct Positions(Vec<(usize, Position)>);

impl Positions {
    pub fn new(text: &str, offsets: impl Iterator<Item = usize>) -> Self {
        let mut offsets: Vec<usize> = offsets.collect();
        offsets.sort_unstable();
        offsets.dedup();
        let bytes = text.as_bytes();
        let (mut done, mut position) = (0, Position { line: 1, column: 1 });
        let advance = |offset: usize| {
            while done < offset.min(bytes.len()) {
                match bytes[done] {
                    b'\r' if bytes.get(done + 1) == Some(&b'\n') => {}
                    b'\n' | b'\r' => position = Position { line: position.line + 1, column: 1 },
                    0x80..=0xBF => {}
                    _ => position.column += 1,
                }
                done += 1;
            }
            (offset, position)
        };
        Self(offsets.into_iter().map(advance).collect())
    }

    /// The position of one of the offsets given to [`Self::new`].
    pub fn of(&self, offset: usize) -> Position {
        self.0[self.0.partition_point(|(known, _)| *known < offset)].1
    }
}

/// The line that holds `offset`, without its line break.
#[cfg(any(feature = "toml", feature = "yaml"))]
pub(crate) fn line_around(text: &str, offset: usize) -> std::ops::Range<usize> {
    let start = text[..offset].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    start..text[offset..].find(['\n', '\r']).map_or(text.len(), |length| offset + length)
}
