//! Hover and completion. Only the schema's own text is ever shown as Markdown.

use std::collections::HashSet;

use lsp_types::{
    CompletionItem, CompletionItemKind, Documentation, Hover, HoverContents, MarkupContent,
    MarkupKind, TextEdit,
};
use plugspec_codegen::{Guide, Offer};
use plugspec_runtime::internal::{Attempt, Keyword, Kind, Node, Reading, Role, select};
use plugspec_runtime::{FormatHandle, Syntax};

use super::text::Text;

/// A manifest that is being edited.
pub(super) struct Editing<'a> {
    pub format: &'a FormatHandle,
    pub guide: Guide<'a>,
    pub syntax: Syntax,
    pub text: &'a Text,
}

struct Suggestion {
    label: String,
    source: String,
    kind: CompletionItemKind,
    documentation: Option<String>,
}

fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

impl Editing<'_> {
    pub fn hover(&self, offset: usize) -> Option<Hover> {
        let document = Reading::new(self.text.body().as_bytes(), self.syntax);
        let node = Some(document.node_at(offset))
            .filter(|node| !document.is_computed() && !node.is_array() && !node.is_object())?;
        let parts = Some(self.guide.explain(node.value())).filter(|parts| !parts.is_empty())?;
        Some(Hover {
            contents: HoverContents::Markup(markdown(parts.join("\n\n"))),
            range: Some(self.text.range(node.span())),
        })
    }

    pub fn complete(&self, offset: usize) -> Vec<CompletionItem> {
        let Some(cursor) = self.syntax.cursor(self.text.body(), offset) else { return Vec::new() };
        let suggest = |Attempt { role, texts }: &Attempt| {
            let mut readings = texts.iter().map(|text| Reading::new(text.as_bytes(), self.syntax));
            let document =
                readings.find(|document| !document.is_broken() && !document.is_computed())?;
            let node = document.node_at(cursor.token.start + 1);
            let suggestions = match role {
                Role::Key => self.keys(&document, node, cursor.has_value),
                Role::Value => self.values(&document, node),
            };
            Some(suggestions).filter(|suggestions| !suggestions.is_empty())
        };
        let (range, mut seen) = (self.text.range(cursor.token.clone()), HashSet::new());
        let is_quoted = self.text.body()[cursor.token.clone()].starts_with('"');
        let suggestions = cursor.attempts.iter().find_map(suggest).into_iter().flatten();
        let item = |(order, Suggestion { label, source, kind, documentation }): (usize, _)| {
            CompletionItem {
                filter_text: Some(if is_quoted {
                    format!("\"{}", source.trim_start_matches('"'))
                } else {
                    label.clone()
                }),
                label,
                kind: Some(kind),
                sort_text: Some(format!("{order:05}")),
                text_edit: Some(TextEdit::new(range, source).into()),
                documentation: documentation.map(markdown).map(Documentation::MarkupContent),
                ..Default::default()
            }
        };
        suggestions.filter(|one| seen.insert(one.source.clone())).enumerate().map(item).collect()
    }

    fn keys(&self, document: &Reading, key: Node, has_value: bool) -> Vec<Suggestion> {
        let object = key.lineage().into_iter().nth_back(1).filter(|_| key.kind() == Kind::Key);
        let separator = if has_value { "" } else { document.assignment() };
        let suggest = |Offer { value, documentation }: Offer| {
            let label = value.as_str()?.to_owned();
            Some(Suggestion {
                source: document.key_literal(&label) + separator,
                label,
                kind: CompletionItemKind::PROPERTY,
                documentation,
            })
        };
        object
            .into_iter()
            .flat_map(|(_, object)| self.guide.keys(object))
            .filter_map(suggest)
            .collect()
    }

    fn values(&self, document: &Reading, node: Node) -> Vec<Suggestion> {
        let mut offers = Vec::new();
        for claim in self.format.engine().inspect(Default::default(), document).claims() {
            if let Keyword::Reference(reference) = claim.keyword
                && reference.map.is_empty()
                && select(claim.node, reference.from).contains(&node)
            {
                let targets = reference.candidates(claim.node).into_iter();
                offers.extend(targets.map(|value| {
                    (CompletionItemKind::REFERENCE, Offer { value, documentation: None })
                }));
            }
        }
        offers.extend(
            self.guide.values(node).into_iter().map(|offer| (CompletionItemKind::VALUE, offer)),
        );
        offers.retain(|(_, Offer { value, .. })| {
            !value.is_array() && !value.is_object() && !value.is_null()
        });
        let suggest = |(kind, Offer { value, documentation })| {
            let (label, source) = match value.as_str() {
                Some(text) => (text.to_owned(), document.string_literal(text)),
                None => (value.to_string(), value.to_string()),
            };
            Suggestion { label, source, kind, documentation }
        };
        offers.into_iter().map(suggest).collect()
    }
}
