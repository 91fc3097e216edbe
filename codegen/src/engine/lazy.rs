//! Closures that are made when a value first needs them, so that a large schema starts quickly.

use std::sync::{Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

/// What is made of each piece of one kind, shared by all that call it.
pub(super) struct Cells<T: 'static>(Mutex<HashMap<usize, &'static OnceLock<T>>>);

impl<T> Default for Cells<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Cells<T> {
    pub fn cell(&self, number: usize) -> &'static OnceLock<T> {
        let mut cells = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        cells.entry(number).or_insert_with(|| Box::leak(Box::default()))
    }
}

/// What `make` gives for each item of a list in the plan.
pub(super) struct Parts<P: 'static, T, F> {
    planned: &'static [P],
    made: Box<[OnceLock<T>]>,
    make: F,
}

impl<P, T, F: Fn(&'static P) -> T> Parts<P, T, F> {
    pub fn new(planned: &'static [P], make: F) -> Self {
        Self { planned, made: planned.iter().map(|_| OnceLock::new()).collect(), make }
    }

    #[inline(always)]
    pub fn get(&self, position: usize) -> &T {
        self.made[position].get_or_init(|| (self.make)(&self.planned[position]))
    }
}
