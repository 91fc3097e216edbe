//! Runs the state machines that patterns are compiled to.

/// The state after which the text certainly matches.
pub const MATCH: u8 = u8::MAX;
/// The state after which it certainly does not.
pub const MISMATCH: u8 = u8::MAX - 1;

/// The state that `text` leads to from state 0, given each state's successor for each byte.
#[inline]
pub fn final_state(table: &[[u8; 256]], text: &str) -> u8 {
    let (mut state, mut bytes) = (0, text.bytes());
    while let Some(row) = table.get(usize::from(state)) {
        // While the state stays the same, no look-up waits for the one before it.
        match bytes.by_ref().map(|byte| row[usize::from(byte)]).find(|next| *next != state) {
            Some(next) => state = next,
            None => break,
        }
    }
    state
}

/// A state's successor for each byte. Each of `moves` has ranges, as pairs of their first and last
/// bytes, and the state that those lead to.
pub const fn row(mut moves: &[(&[u8], u8)], otherwise: u8) -> [u8; 256] {
    let mut row = [otherwise; 256];
    while let [(ranges, next), later_moves @ ..] = moves {
        let mut ranges = *ranges;
        while let [first, last, later_ranges @ ..] = ranges {
            let mut byte = *first as usize;
            while byte <= *last as usize {
                row[byte] = *next;
                byte += 1;
            }
            ranges = later_ranges;
        }
        moves = later_moves;
    }
    row
}
