//! The keywords that planning settles, so that the runtime never sees them.

use plugspec_runtime::support::{Normalize, Origin};

/// `x-rule`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StatedRule<'s> {
    pub id: &'s str,
    pub message: &'s str,
    pub help: &'s str,
    pub origin: Origin,
    pub error_in_package: bool,
    pub fix: Option<StatedFix<'s>>,
    pub releases: Option<&'s [&'s str]>,
    pub waived_in: &'s [&'s str],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StatedFix<'s> {
    pub normalize: &'s [Normalize],
    pub safe: bool,
}

/// `x-json`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EmbeddedJson {
    pub max_depth: usize,
}
