//! What a schema says of one place in a manifest, for an editor. Not a stable interface.

mod authoring;
mod explain;
mod offers;
mod place;
mod prose;
mod skeleton;

pub use authoring::Draft;
pub(crate) use authoring::keywords_schema;
pub use explain::Explanation;
pub use offers::Offer;
pub use place::Place;
pub use prose::Prose;
pub use skeleton::{Lists, Skeleton};
