//! How the fast reader gets from one token to the next.

use crate::text::Block;

/// A place in the text. Being narrow, it spares each step a test for overflow.
pub(super) type Offset = u32;

#[inline(always)]
pub(super) fn chunk<const N: usize>(bytes: &[u8], at: Offset) -> Option<[u8; N]> {
    bytes.get(at as usize..at as usize + N)?.try_into().ok()
}

/// The next byte that is not white space, and its offset.
#[inline(always)]
pub(super) fn token(bytes: &[u8], mut at: Offset) -> Option<(u8, Offset)> {
    const WHITE_SPACE: u64 = 1 << b' ' | 1 << b'\t' | 1 << b'\r' | 1 << b'\n';
    loop {
        let byte = *bytes.get(at as usize)?;
        if byte > b' ' || WHITE_SPACE >> byte & 1 == 0 {
            return Some((byte, at));
        }
        at += 1;
        if byte == b'\n'
            && let Some(line) = Block::at(bytes, at)
        {
            at += line.equal(Block([b' '; _])).trailing_ones();
        }
    }
}

/// The offset of the next quote, backslash or control character.
#[inline(always)]
pub(super) fn string_stop(bytes: &[u8], mut at: Offset) -> Option<Offset> {
    while let Some(block) = Block::at(bytes, at) {
        match block.string_stops() {
            0 => at += Block::LENGTH,
            stops => return Some(at + stops.trailing_zeros()),
        }
    }
    let Some(last) = bytes.last_chunk() else { return stop_in_short_text(bytes, at) };
    let passed = at + Block::LENGTH - bytes.len() as Offset;
    let stops = Block(*last).string_stops() >> passed;
    (stops != 0).then(|| at + stops.trailing_zeros())
}

#[cold]
fn stop_in_short_text(bytes: &[u8], at: Offset) -> Option<Offset> {
    let is_stop = |byte: &u8| matches!(byte, b'"' | b'\\' | ..b' ');
    Some(at + bytes.get(at as usize..)?.iter().position(is_stop)? as Offset)
}

/// What leads up to an object's first key, opening quote included. The same nearly always follows
/// each comma, where one comparison then does for a walk over the white space.
#[derive(Clone, Copy)]
pub(super) struct Lead {
    text: Block,
    /// The places of `text` that lie past the quote. With none of its bits set, nothing matches.
    beyond: u32,
    length: Offset,
}

impl Lead {
    #[inline(always)]
    pub fn between(bytes: &[u8], brace: Offset, quote: Offset) -> Self {
        let length = quote - brace;
        match Block::at(bytes, brace + 1) {
            Some(text) if length <= Block::LENGTH => Self { text, beyond: !0 << length, length },
            _ => Self { text: Block([0; _]), beyond: 0, length },
        }
    }

    /// The offset of the next key, if a comma stands at `at` and the same lead follows it.
    #[inline(always)]
    pub fn next_key(self, bytes: &[u8], at: Offset) -> Option<Offset> {
        let [comma, lead @ ..] = chunk::<17>(bytes, at)?;
        let is_same = comma == b',' && Block(lead).equal(self.text) | self.beyond == !0;
        is_same.then_some(at + self.length)
    }
}
