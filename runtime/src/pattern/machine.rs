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

/// Tabulates a `const fn(state, byte) -> state` while compiling.
#[doc(hidden)]
#[macro_export]
macro_rules! tabulate {
    ($next:ident, $states:literal) => {{
        static TABLE: [[u8; 256]; $states] = {
            let (mut table, mut cell) = ([[0; 256]; $states], 0);
            while cell < $states * 256 {
                table[cell / 256][cell % 256] = $next((cell / 256) as u8, cell as u8);
                cell += 1;
            }
            table
        };
        &TABLE
    }};
}
