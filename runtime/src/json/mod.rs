//! Two JSON readers: a fast one for clean text, and a forgiving one for what that turns down.

mod clean;
mod damaged;
mod scalars;

pub(crate) use clean::{is_clean, read as read_clean};
pub(crate) use damaged::read as read_damaged;
pub(crate) use scalars::number as scan_number;
