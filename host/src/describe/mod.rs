//! What a host does with a plugin: what any schema tells of that, and what extensions add.

mod conditions;
pub(crate) mod entries;
mod fill;
mod general;
mod icon;
mod open;
pub(crate) mod schema_form;
mod settings;

use plugspec_runtime::FormatHandle;

use crate::extension::Description;
pub use entries::{Entries, token};
pub use fill::{FieldState, Filled, LiveForm, Problem};
pub use icon::Icon;
pub use open::OpenPlugin;

/// A plugin's description, with what identifies the plugin.
#[derive(Clone, Debug)]
pub struct Described {
    /// Its format.
    pub format: FormatHandle,
    /// `None` if it states none.
    pub id: Option<String>,
    /// As text. `None` if it states none.
    pub version: Option<String>,
    /// With the sections that every format gets.
    pub description: Description,
}
