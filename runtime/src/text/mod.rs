//! Operations on plain text, which know nothing of documents.

mod lines;
mod normalize;
mod repeats;
mod spelling;
mod wording;

pub use lines::Position;
pub(crate) use lines::Positions;
#[cfg(any(feature = "toml", feature = "yaml"))]
pub(crate) use lines::line_around;
pub use normalize::Normalize;
pub(crate) use repeats::each_repeat;
pub use spelling::nearest;
pub(crate) use spelling::skeleton;
#[cfg(feature = "render")]
pub(crate) use wording::is_control;
pub use wording::{listing, printable, quoted, size};
