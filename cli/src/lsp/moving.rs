//! Definitions, references, renaming and links.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;

use lsp_types::{DocumentLink, Location, PrepareRenameResponse, TextEdit, Uri, WorkspaceEdit};
use plugspec_runtime::internal::Node;

use super::elsewhere::open_at;
use super::open::Role;
use super::question::Question;
use super::text::Text;
use crate::editing::{self, Mention, Symbol};
use crate::program::all_rules;

impl Question<'_> {
    fn symbol(self, offset: usize) -> Option<Symbol> {
        let Self { documents, open, .. } = self;
        if let Role::Other { .. } = open.verdict.role {
            return documents.manifests_around(&open.path).into_iter().find_map(|manifest| {
                documents.with_manifest(manifest, |one| {
                    editing::locale_key_in_file(one, &open.path, offset)
                })
            });
        }
        self.with_manifest(|manifest| editing::symbol_in_manifest(manifest, offset))
    }

    /// Gives the place of any of a symbol's mentions.
    fn locator(self, symbol: &Symbol) -> impl Fn(&Mention) -> Option<Location> {
        let with_text = |(path, text): &(PathBuf, String)| {
            // The editor counts a byte-order mark if it has sent one.
            let text =
                open_at(path, &self.documents.open).map_or(&**text, |open| open.text.as_str());
            (self.documents.uri_of(path), Text::new(text))
        };
        let files = Vec::from_iter(symbol.files.iter().map(with_text));
        move |mention| {
            let (uri, text) = &files[mention.file];
            Some(Location::new(uri.clone()?, text.range(mention.span.clone())))
        }
    }

    pub fn definition(self, offset: usize) -> Option<Vec<Location>> {
        if let Some(symbol) = self.symbol(offset) {
            let declarations = symbol.mentions.iter().filter(|mention| mention.is_declaration);
            return Some(declarations.filter_map(self.locator(&symbol)).collect());
        }
        let holds = |(span, _): &(Range<usize>, Uri)| (span.start..=span.end).contains(&offset);
        let (_, target) = self.targets()?.into_iter().find(holds)?;
        Some(vec![Location::new(target, lsp_types::Range::default())])
    }

    pub fn references(self, offset: usize, with_declarations: bool) -> Option<Vec<Location>> {
        let symbol = self.symbol(offset)?;
        let wanted = symbol.mentions.iter().filter(|one| with_declarations || !one.is_declaration);
        Some(wanted.filter_map(self.locator(&symbol)).collect())
    }

    pub fn prepare_rename(self, offset: usize) -> Option<PrepareRenameResponse> {
        let Symbol { name, span, .. } = self.symbol(offset)?;
        Some(PrepareRenameResponse::RangeWithPlaceholder {
            range: self.open.text.range(span),
            placeholder: name,
        })
    }

    /// Fails with the reason if the symbol cannot have that name.
    pub fn rename(self, offset: usize, name: &str) -> Result<Option<WorkspaceEdit>, String> {
        let Some(symbol) = self.symbol(offset) else { return Ok(None) };
        let (locate, mut changes) = (self.locator(&symbol), HashMap::<_, Vec<_>>::new());
        for (mention, source) in symbol.renamed(name)? {
            let Location { uri, range } = locate(mention).ok_or("one of its files has no URI")?;
            changes.entry(uri).or_default().push(TextEdit::new(range, source));
        }
        Ok(Some(WorkspaceEdit::new(changes)))
    }

    pub fn links(self) -> Option<Vec<DocumentLink>> {
        let link = |(span, target)| DocumentLink {
            range: self.open.text.range(span),
            target: Some(target),
            tooltip: None,
            data: None,
        };
        Some(self.targets()?.into_iter().map(link).collect())
    }

    /// The pieces of text that lead to another file: a manifest's paths, and the settings' rule ids.
    fn targets(self) -> Option<Vec<(Range<usize>, Uri)>> {
        let Self { documents, open, .. } = self;
        self.with_manifest(|manifest| {
            if !matches!(open.verdict.role, Role::Settings) {
                let paths = editing::links(manifest).into_iter();
                return Some(
                    paths
                        .filter_map(|(span, path)| Some((span, documents.uri_of(&path)?)))
                        .collect(),
                );
            }
            let (document, settings) =
                (manifest.reading()?, documents.finder.of(open.folder()).ok()?);
            let rules = all_rules(&settings.formats(), settings.extension_rules());
            let allowed = document.root().get("allow").into_iter().flat_map(Node::children);
            let explained = allowed.flat_map(|one| one.items().chain([one])).filter_map(|id| {
                let rule = rules.iter().find(|rule| Some(rule.id()) == id.as_str())?;
                Some((id.span(), documents.reporter.explanations.of(rule)?))
            });
            Some(explained.collect())
        })
    }
}
