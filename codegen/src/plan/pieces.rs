//! The parts of a plan that several places can call, themselves included.

use std::fmt;
use std::hash::Hash;
use std::marker::PhantomData;
use std::sync::{Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use crate::model::Id;

/// Names a piece whose body is a `B`.
pub(crate) struct Piece<B> {
    /// Its place among the pieces of its kind.
    pub number: usize,
    /// The subschema that it is planned from.
    pub id: Id,
    kind: PhantomData<fn() -> B>,
}

impl<B> Clone for Piece<B> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B> Copy for Piece<B> {}

impl<B> fmt::Debug for Piece<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.number)
    }
}

/// The pieces of one kind that have been asked for: one for each subschema and key `K`.
pub(super) struct Pieces<K, B> {
    all: boxcar::Vec<(Id, K, OnceLock<B>)>,
    numbers: Mutex<HashMap<(Id, K), usize>>,
}

impl<K, B> Default for Pieces<K, B> {
    fn default() -> Self {
        Self { all: boxcar::Vec::new(), numbers: Mutex::default() }
    }
}

impl<K: Copy + Eq + Hash, B> Pieces<K, B> {
    pub fn get(&self, id: Id, key: K) -> Piece<B> {
        let mut numbers = self.numbers.lock().unwrap_or_else(PoisonError::into_inner);
        let add = || self.all.push((id, key, OnceLock::new()));
        Piece { number: *numbers.entry((id, key)).or_insert_with(add), id, kind: PhantomData }
    }

    pub fn nth(&self, number: usize) -> Option<Piece<B>> {
        self.all.get(number).map(|(id, ..)| Piece { number, id: *id, kind: PhantomData })
    }

    /// The body of a piece, which `plan` makes from its key when it is first needed.
    pub fn body(&self, piece: Piece<B>, plan: impl FnOnce(K) -> B) -> &B {
        let (_, key, body) = &self.all[piece.number];
        body.get_or_init(|| plan(*key))
    }
}

/// The bodies that have been planned, by number.
impl<K, B: fmt::Debug> fmt::Debug for Pieces<K, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let planned =
            self.all.iter().filter_map(|(number, (.., body))| Some((number, body.get()?)));
        f.debug_map().entries(planned).finish()
    }
}
