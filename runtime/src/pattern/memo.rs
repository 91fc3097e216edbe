//! The moves that an automaton has made, so that long text costs one look-up for each character.
//!
//! Without it, `[a-z]{1,255}\.js$` visits 255 instructions for every letter.

use std::sync::Arc;

use foldhash::HashMap;

/// How many numbers a memo may hold before it starts afresh.
const CAPACITY: usize = 200_000;
/// What one move takes of that.
const MOVE_SIZE: usize = 8;

/// All that the next move depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Situation {
    pub state: usize,
    /// The same for characters that no instruction tells apart. `None` at the end of the text.
    pub kind_of_char: Option<usize>,
    /// A bit for each assertion and look-around that holds here.
    pub assertions: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub next_state: usize,
    pub accepts: bool,
}

/// A state is a number for a set of instructions that wait for the next character.
#[derive(Debug, Default)]
pub(super) struct Memo {
    waiting_in: Vec<Arc<[usize]>>,
    states: HashMap<Arc<[usize]>, usize>,
    moves: HashMap<Situation, Move>,
    size: usize,
}

impl Memo {
    pub fn state_of(&mut self, waiting: &mut Vec<usize>) -> usize {
        waiting.sort_unstable();
        waiting.dedup();
        if let Some(known) = self.states.get(&waiting[..]) {
            return *known;
        }
        let waiting: Arc<[usize]> = waiting[..].into();
        self.size += waiting.len() + MOVE_SIZE;
        self.states.insert(waiting.clone(), self.waiting_in.len());
        self.waiting_in.push(waiting);
        self.waiting_in.len() - 1
    }

    pub fn waiting_in(&self, state: usize) -> &[usize] {
        &self.waiting_in[state]
    }

    pub fn recall(&self, situation: Situation) -> Option<Move> {
        self.moves.get(&situation).copied()
    }

    /// Notes that `situation` leaves these instructions `waiting`.
    pub fn learn(&mut self, situation: Situation, waiting: &mut Vec<usize>, accepts: bool) -> Move {
        if self.size > CAPACITY {
            *self = Self::default();
            return Move { next_state: self.state_of(waiting), accepts };
        }
        let made = Move { next_state: self.state_of(waiting), accepts };
        self.moves.insert(situation, made);
        self.size += MOVE_SIZE;
        made
    }

    pub fn size(&self) -> usize {
        self.size
    }
}
