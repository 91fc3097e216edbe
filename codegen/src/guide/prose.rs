//! Text for a person, in both forms that editors show.

use crate::emit::prose::markdown;
use crate::model::Schema;

/// Paragraphs that come from a schema, and never from a manifest.
#[derive(Clone, Debug, PartialEq)]
pub struct Prose {
    /// With backticks around code, and no other markup.
    pub plain: String,
    /// The same in Markdown.
    pub markdown: String,
}

impl Prose {
    /// In its Markdown, only paragraphs, lists and code keep a meaning.
    pub fn of(text: &str) -> Self {
        Self { plain: text.to_owned(), markdown: markdown(text) }
    }

    pub(super) fn about(schema: &Schema) -> Option<Self> {
        let own = Self::of(schema.description()?);
        Some(match schema.text("markdownDescription") {
            Some(marked) => Self { markdown: marked.to_owned(), ..own },
            None => own,
        })
    }

    /// One after the other, and none twice.
    pub fn joined(parts: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut parts = Vec::from_iter(parts);
        parts.dedup();
        parts.into_iter().reduce(|all, next| Self {
            plain: all.plain + "\n\n" + &next.plain,
            markdown: all.markdown + "\n\n" + &next.markdown,
        })
    }
}
