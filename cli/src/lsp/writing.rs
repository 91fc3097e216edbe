//! Hover and completion. Only the schema's own text is ever shown as Markdown.

use std::sync::Arc;

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionItemTag, Documentation, Hover, HoverContents,
    InsertTextFormat, InsertTextMode, TextEdit,
};
use plugspec_codegen::{Explanation, Opened, Prose};
use plugspec_runtime::internal::EditorHint;

use super::open::Role;
use super::question::Question;
use crate::editing::{self, Sort, Suggestion};
use crate::settings::NamedSchema;

impl Question<'_> {
    pub fn hover(self, offset: usize) -> Option<Hover> {
        self.with_manifest(|manifest| {
            let document = manifest.reading()?;
            let (span, node) = editing::name_at(&document, offset)?;
            let Explanation { description, facts } = manifest.schema.explain(node.value());
            let draft = manifest.generator.and_then(|one| one.draft_around(node, manifest.text));
            let selected = draft.and_then(|draft| draft.selected(node));
            let parts = [description.filter(|_| !self.is_served_elsewhere()), facts, selected];
            let contents = self.client.for_hover(Prose::joined(parts.into_iter().flatten())?);
            let range = Some(self.open.text.range(span));
            Some(Hover { contents: HoverContents::Markup(contents), range })
        })
    }

    /// `None` if there is nothing to offer in a file that is not ours.
    pub fn complete(self, offset: usize) -> Option<Vec<CompletionItem>> {
        let (abilities, text) = (self.client.abilities, self.open.text.body());
        let mut all = editing::starters((text, self.open.syntax()?), offset, abilities, || {
            self.possible_schemas()
        });
        match self.with_manifest(|manifest| Some(editing::complete(manifest, offset, abilities))) {
            Some(others) => all.extend(others),
            None if all.is_empty() => return None,
            None => {}
        }
        if self.is_served_elsewhere() {
            all.retain(|suggestion| !suggestion.sort.is_in_editor_schema());
        }
        Some(all.into_iter().enumerate().map(|(order, one)| self.item(order, one)).collect())
    }

    /// The schemas of the formats that the file is or could be of.
    fn possible_schemas(self) -> Vec<Arc<Opened>> {
        let Self { documents, open, .. } = self;
        match &open.verdict.role {
            Role::Manifest { schema: Some(schema), .. } => vec![schema.clone()],
            Role::Settings | Role::Schema { .. } => Vec::new(),
            Role::Manifest { .. } | Role::Other { .. } => {
                let Ok(settings) = documents.finder.of(open.folder()) else { return Vec::new() };
                let mut formats = settings.built_in_formats().to_vec();
                // One key is too little to be sure of a format, unless the settings name it.
                match settings.mapped(&open.path) {
                    _ if settings.excludes(&open.path) => formats.clear(),
                    Ok(None) => formats.retain(|one| {
                        one.file_names().iter().any(|name| open.path.ends_with(name))
                    }),
                    _ => formats = Vec::from_iter(open.format().cloned()),
                }
                formats.iter().filter_map(|format| documents.built_in_schema(format)).collect()
            }
        }
    }

    /// Whether another service of the editor already shows what the editor schema says of the file.
    fn is_served_elsewhere(self) -> bool {
        let (path, text) = (&self.open.path, self.open.text.body());
        let Some(syntax) = self.open.syntax().filter(|one| self.client.has_other_service(*one))
        else {
            return false;
        };
        match (&self.open.verdict.role, syntax.editor_hint()) {
            (Role::Manifest { .. }, EditorHint::TypeAnnotation) => text.contains("---@type "),
            (Role::Manifest { .. }, _) => {
                matches!(NamedSchema::of(path, text), Some(NamedSchema::Local(schema)) if schema.is_file())
            }
            _ => false,
        }
    }

    fn item(self, order: usize, suggestion: Suggestion) -> CompletionItem {
        let Suggestion {
            sort,
            label,
            filter,
            span,
            text,
            missing_comma,
            documentation,
            is_deprecated,
        } = suggestion;
        let (range, has_snippets) =
            (|span| self.open.text.range(span), self.client.abilities.has_snippets);
        CompletionItem {
            label,
            kind: Some(match sort {
                Sort::Starter | Sort::Form => CompletionItemKind::SNIPPET,
                Sort::Key => CompletionItemKind::PROPERTY,
                Sort::Value => CompletionItemKind::VALUE,
                Sort::Reference => CompletionItemKind::REFERENCE,
                Sort::File => CompletionItemKind::FILE,
                Sort::Folder => CompletionItemKind::FOLDER,
            }),
            documentation: documentation
                .map(|prose| Documentation::MarkupContent(self.client.for_completion(prose))),
            tags: is_deprecated.then(|| vec![CompletionItemTag::DEPRECATED]),
            filter_text: Some(filter),
            sort_text: Some(format!("{order:05}")),
            insert_text_format: has_snippets.then_some(InsertTextFormat::SNIPPET),
            insert_text_mode: Some(InsertTextMode::AS_IS),
            text_edit: Some(TextEdit::new(range(span), text).into()),
            additional_text_edits: missing_comma
                .map(|at| vec![TextEdit::new(range(at..at), ",".to_owned())]),
            ..Default::default()
        }
    }
}
