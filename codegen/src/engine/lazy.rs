//! Closures that are made when a value first needs them, so that a large schema starts quickly.

use std::sync::OnceLock;

/// What is made of each piece of one kind, by its number.
pub(super) struct Cells<T>(boxcar::Vec<OnceLock<T>>);

impl<T> Default for Cells<T> {
    fn default() -> Self {
        Self(boxcar::Vec::new())
    }
}

impl<T> Cells<T> {
    #[inline(always)]
    pub fn get(&self, number: usize, make: impl FnOnce() -> T) -> &T {
        self.0.get(number).and_then(OnceLock::get).unwrap_or_else(|| self.add(number, make))
    }

    #[cold]
    #[inline(never)]
    fn add(&self, number: usize, make: impl FnOnce() -> T) -> &T {
        loop {
            match self.0.get(number) {
                Some(cell) => return cell.get_or_init(make),
                // Another thread is adding this very cell.
                None if self.0.count() > number => std::thread::yield_now(),
                None => _ = self.0.push(OnceLock::new()),
            }
        }
    }
}

/// What `make` gives for each item of a list in the plan.
pub(super) struct Parts<'p, P, T, F> {
    planned: &'p [P],
    made: Box<[OnceLock<T>]>,
    make: F,
}

impl<'p, P, T, F: Fn(&'p P) -> T> Parts<'p, P, T, F> {
    pub fn new(planned: &'p [P], make: F) -> Self {
        Self { planned, made: planned.iter().map(|_| OnceLock::new()).collect(), make }
    }

    #[inline(always)]
    pub fn get(&self, position: usize) -> &T {
        self.made[position].get_or_init(|| (self.make)(&self.planned[position]))
    }
}
