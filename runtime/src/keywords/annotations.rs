//! The keywords that are settled before any manifest is read, or concern one value alone.

#![expect(missing_docs, reason = "each field mirrors a documented keyword")]

use super::stated::{Misstatement, Stated, Statement, records};
use crate::diagnostics::Origin;
use crate::text::Normalize;

records! {
    /// `x-rule`.
    StatedRule {
        id: &'static str,
        message: &'static str,
        help: &'static str,
        origin: Origin,
        error_in_package: bool,
        fix: Option<StatedFix>,
        releases: Option<&'static [&'static str]>,
        waived_in: &'static [&'static str],
    }
    StatedFix {
        normalize: &'static [Normalize],
        safe: bool,
    }
    /// `x-json`.
    EmbeddedJson {
        max_depth: usize,
    }
}
