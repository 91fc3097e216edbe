//! Takes an older manifest to the current revision of its format.
//!
//! Each migration is first done on the values, which keep their places in the old text. That is all
//! that loading needs, and it is what a rewritten text is held to.

mod operations;
#[cfg(feature = "rewrite")]
mod rewrite;
mod values;

#[cfg(feature = "rewrite")]
pub(crate) use rewrite::rewrite;
#[cfg(feature = "rewrite")]
pub use rewrite::{line_end, with_line_ends, with_member, without_member};

use crate::diagnostics::{Finding, builtin};
use crate::document::are_equal;
use crate::keywords::Migration;
use crate::syntax::Reading;
use operations::Operations;

/// A manifest after every migration that applies to it.
#[derive(Debug)]
pub struct Migrated<'a> {
    /// Its values are the new ones, and its text and places the old.
    pub reading: Reading<'a>,
    /// A warning for each migration that applied, at the first place where it did.
    pub warnings: Vec<Finding>,
}

/// Why a manifest cannot be migrated.
#[derive(Debug)]
pub struct Obstacle {
    /// The position of the migration in its list.
    pub position: usize,
    /// What stands in its way.
    pub finding: Finding,
}

/// `None` if no migration applies, or the manifest cannot be read.
pub fn migrate<'a>(
    migrations: &[Migration],
    old: &'a Reading,
) -> Result<Option<Migrated<'a>>, Box<Obstacle>> {
    let (mut current, mut warnings) = (None::<Reading<'a>>, Vec::new());
    for (position, migration) in migrations.iter().enumerate() {
        let before = current.as_ref().unwrap_or(old);
        if before.is_broken() {
            break;
        }
        let obstacle = |finding| Box::new(Obstacle { position, finding });
        let operations = Operations::of(migration, before).map_err(obstacle)?;
        let Some((place, words)) = operations.summary() else { continue };
        let warning = Finding::at(&builtin::OLD_MANIFEST, place, words);
        warnings.push(Finding { node: None, ..warning.independent() });
        current = Some(old.with_values(values::after(&operations, before)));
    }
    // One migration may undo another.
    let changed = current.filter(|new| !are_equal(new.root(), old.root()));
    Ok(changed.map(|reading| Migrated { reading, warnings }))
}
