//! A model together with all that it borrows.

use bumpalo::Bump;
use self_cell::{MutBorrow, self_cell};

use super::Model;
use crate::error::Error;
use crate::load::Shelf;

struct Storage {
    shelf: Shelf,
    /// For the `x-` keywords, which the runtime takes as slices.
    arena: MutBorrow<Bump>,
}

self_cell!(
    struct Cell {
        owner: Storage,
        #[covariant]
        dependent: Model,
    }
);

/// Dropping it frees the model and its files.
pub(crate) struct OwnedModel(Cell);

impl OwnedModel {
    pub fn build(
        build: impl for<'s> FnOnce(&'s Shelf, &'s Bump) -> Result<Model<'s>, Error>,
    ) -> Result<Self, Error> {
        let storage = Storage { shelf: Shelf::new(), arena: MutBorrow::new(Bump::new()) };
        Cell::try_new(storage, |Storage { shelf, arena }| build(shelf, arena.borrow_mut()))
            .map(Self)
    }

    #[inline]
    pub fn get(&self) -> &Model<'_> {
        self.0.borrow_dependent()
    }
}
