//! What the editor has said of itself.

use lsp_types::{MarkupContent, MarkupKind};
use plugspec_codegen::Prose;
use plugspec_runtime::Syntax;
use serde_json::Value;

use crate::editing::Abilities;

pub(super) struct Client {
    pub abilities: Abilities,
    hover_markup: MarkupKind,
    completion_markup: MarkupKind,
    pub creates_files: bool,
    pub nests_symbols: bool,
    pub links_rules: bool,
    /// The syntaxes for which another service follows the schema that a file names.
    served_elsewhere: Vec<Syntax>,
    /// The editor's command that saves the file at a URI.
    pub save_command: Option<String>,
}

impl Client {
    /// From the parameters of `initialize`, of which any part may be missing.
    pub fn of(initialize: &Value) -> Self {
        let (capabilities, options) =
            (&initialize["capabilities"], &initialize["initializationOptions"]);
        let (document, edits) =
            (&capabilities["textDocument"], &capabilities["workspace"]["workspaceEdit"]);
        let item = &document["completion"]["completionItem"];
        let lists =
            |list: &Value, wanted: Value| list.as_array().is_some_and(|all| all.contains(&wanted));
        let has_snippets = item["snippetSupport"] == true;
        let takes_as_it_is = lists(&item["insertTextModeSupport"]["valueSet"], 1.into());
        let markup = |formats: &Value| match formats[0] == "plaintext" {
            true => MarkupKind::PlainText,
            false => MarkupKind::Markdown,
        };
        let is_served = |syntax: &Syntax| lists(&options["servedElsewhere"], syntax.id().into());
        Self {
            abilities: Abilities {
                has_snippets,
                keeps_indentation: takes_as_it_is || !has_snippets,
            },
            hover_markup: markup(&document["hover"]["contentFormat"]),
            completion_markup: markup(&item["documentationFormat"]),
            creates_files: edits["documentChanges"] == true
                && lists(&edits["resourceOperations"], "create".into()),
            nests_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] != false,
            links_rules: document["publishDiagnostics"]["codeDescriptionSupport"] != false,
            served_elsewhere: Syntax::ALL.into_iter().filter(is_served).collect(),
            save_command: options["saveCommand"].as_str().map(str::to_owned),
        }
    }

    pub fn has_other_service(&self, syntax: Syntax) -> bool {
        self.served_elsewhere.contains(&syntax)
    }

    pub fn for_hover(&self, prose: Prose) -> MarkupContent {
        content(&self.hover_markup, prose)
    }

    pub fn for_completion(&self, prose: Prose) -> MarkupContent {
        let is_plain = self.hover_markup == MarkupKind::PlainText;
        content(if is_plain { &self.hover_markup } else { &self.completion_markup }, prose)
    }
}

fn content(kind: &MarkupKind, prose: Prose) -> MarkupContent {
    let value = if *kind == MarkupKind::Markdown { prose.markdown } else { prose.plain };
    MarkupContent { kind: kind.clone(), value }
}
