//! Byte offsets to lines and columns.

/// A place in a text. Both count from 1; columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line. LF, CRLF and a lone CR each end one.
    pub line: usize,
    /// The column, in Unicode scalar values.
    pub column: usize,
}

impl Position {
    /// Where `text` ends if it starts here. `next` is the byte that follows it.
    fn after(self, mut text: &[u8], next: Option<&u8>) -> Self {
        if next == Some(&b'\n') {
            text = text.strip_suffix(b"\r").unwrap_or(text);
        }
        let characters =
            |text: &[u8]| text.iter().filter(|byte| !matches!(byte, 0x80..=0xBF)).count();
        let Some(last_break) = memchr::memrchr2(b'\n', b'\r', text) else {
            return Self { column: self.column + characters(text), ..self };
        };
        let lone_returns =
            memchr::memchr_iter(b'\r', text).filter(|at| text.get(at + 1) != Some(&b'\n'));
        let breaks = memchr::memchr_iter(b'\n', text).count() + lone_returns.count();
        Self { line: self.line + breaks, column: 1 + characters(&text[last_break + 1..]) }
    }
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
            let end = offset.min(bytes.len());
            position = position.after(&bytes[done..end], bytes.get(end));
            done = end;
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
pub fn line_around(text: &str, offset: usize) -> std::ops::Range<usize> {
    let start = text[..offset].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    start..text[offset..].find(['\n', '\r']).map_or(text.len(), |length| offset + length)
}

#[test]
fn a_position_does_not_depend_on_which_others_are_sought() {
    let text = "é\r\na\r\rb\n";
    let expected =
        [(0, 1, 1), (2, 1, 2), (3, 1, 2), (4, 2, 1), (6, 3, 1), (7, 4, 1), (9, 5, 1), (20, 5, 1)];
    for (offset, line, column) in expected {
        for other in 0..10 {
            let positions = Positions::new(text, [other, offset].into_iter());
            assert_eq!(positions.of(offset), Position { line, column }, "{offset} and {other}");
        }
    }
}
