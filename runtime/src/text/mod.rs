//! Operations on plain text, which know nothing of documents.

mod block;
mod intern;
mod lines;
mod list;
mod normalize;
mod npm_range;
mod repeats;
mod sieve;
mod spelling;
mod versions;
mod wording;

pub(crate) use block::Block;
pub use intern::interned;
pub(crate) use lines::Positions;
pub use lines::{Position, line_around};
pub(crate) use list::TextList;
pub use normalize::Normalize;
pub(crate) use repeats::FirstHolders;
pub use repeats::are_same;
pub(crate) use sieve::Sieve;
pub use sieve::digest;
pub use spelling::nearest;
pub(crate) use spelling::skeleton;
pub use versions::{Ranges, VersionRange, compare_pep440, compare_versions};
#[cfg(feature = "render")]
pub(crate) use wording::is_control;
pub use wording::{listing, printable, quoted, round_trip, size};
