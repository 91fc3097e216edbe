//! One entry in the list of completions.

use std::ops::Range;

use plugspec_codegen::{Offer, Prose};

use super::snippet::Snippet;
use super::spot::Spot;

/// What is suggested, and so where it comes from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sort {
    Starter,
    Key,
    Value,
    /// An object or a list with gaps.
    Form,
    /// A name that is declared elsewhere.
    Reference,
    File,
    Folder,
}

impl Sort {
    /// Whether any service that reads the editor schema suggests such things too.
    pub fn is_in_editor_schema(self) -> bool {
        matches!(self, Self::Starter | Self::Key | Self::Value | Self::Form)
    }
}

pub(crate) struct Suggestion {
    pub sort: Sort,
    pub label: String,
    /// What the editor matches the typed text against.
    pub filter: String,
    pub span: Range<usize>,
    /// A snippet, if the editor takes those.
    pub text: String,
    /// Where a comma has to be added too.
    pub missing_comma: Option<usize>,
    pub documentation: Option<Prose>,
    pub is_deprecated: bool,
}

/// A string as it is, and any other value as JSON.
pub(super) fn label_of(offer: &Offer) -> String {
    offer.value.as_str().map_or_else(|| offer.value.to_string(), str::to_owned)
}

impl Suggestion {
    /// Puts `snippet` in place of the token, with whatever the text lacks around it.
    pub(super) fn at(spot: &Spot, sort: Sort, offer: Offer, snippet: &Snippet) -> Self {
        let (cursor, label) = (&spot.cursor, label_of(&offer));
        let is_below = snippet.text.starts_with(['\n', '\r']);
        // Two edits must not touch.
        let is_adjacent = cursor.missing_comma == Some(cursor.token.start);
        let lead = if is_adjacent {
            ", "
        } else if is_below {
            ""
        } else {
            cursor.lead
        };
        Self {
            sort,
            filter: [spot.opening(), &label].concat(),
            label,
            span: cursor.token.clone(),
            text: [lead, &snippet.text, cursor.tail].concat(),
            missing_comma: cursor.missing_comma.filter(|_| !is_adjacent),
            documentation: offer.documentation,
            is_deprecated: offer.is_deprecated,
        }
    }
}
