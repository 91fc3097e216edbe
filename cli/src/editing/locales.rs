//! `x-catalog`: the keys of translations, in the manifest, the locale files and the scripts.

use std::ops::Range;
use std::path::{Path, PathBuf};

use plugspec_codegen::Offer;
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{
    Catalog, Inspection, Keyword, Kind, Node, Reading, first, select,
};

use super::manifest::Manifest;
use super::names::name_at;
use super::symbol::{Mention, Spelling, Symbol};

/// One `x-catalog`, and the node that it stands on.
#[derive(Clone, Copy)]
struct Locales<'d> {
    manifest: Manifest<'d>,
    keyword: &'d Catalog<'d>,
    holder: Node<'d>,
}

impl<'d> Locales<'d> {
    fn all(manifest: Manifest<'d>, inspection: &Inspection<'d>) -> Vec<Self> {
        let of_claim = inspection.claims().iter().filter_map(|claim| match claim.keyword {
            Keyword::Catalog(keyword) => Some(Self { manifest, keyword, holder: claim.node }),
            _ => None,
        });
        of_claim.collect()
    }

    /// The default locale's comes first.
    fn files(self) -> Vec<PathBuf> {
        let default = first(self.holder, self.keyword.default).and_then(Node::as_str);
        let mut listed = Vec::from_iter(
            first(self.holder, self.keyword.files).into_iter().flat_map(Node::members),
        );
        listed.sort_by_key(|(locale, _)| Some(locale.name()) != default);
        listed.into_iter().filter_map(|(_, path)| self.manifest.locate(path.as_str()?)).collect()
    }

    fn read(self, path: &Path) -> Option<Reading<'static>> {
        Some(Reading::as_written(self.manifest.read(path)?, Syntax::Json))
    }

    /// The strings of the manifest that may name a key.
    fn texts(self) -> impl Iterator<Item = Node<'d>> {
        self.keyword.references.iter().flat_map(move |selector| select(self.holder, selector))
    }

    fn key_in<'t>(self, text: Node<'t>) -> Option<&'t str> {
        self.keyword.key_in(text.as_str()?)
    }

    fn symbol(
        self,
        key: &str,
        span: Range<usize>,
        document: &Reading,
        inspection: &Inspection,
    ) -> Symbol {
        let (manifest, mut symbol) = (self.manifest, Symbol::new(key, span));
        for path in self.files() {
            let Some(locale) = self.read(&path) else { continue };
            symbol.taken.extend(locale.root().members().map(|(name, _)| name.name().to_owned()));
            if let Some(declared) = locale.root().get(key).and_then(Node::key) {
                let file = symbol.file(path, locale.text());
                symbol.add(
                    file,
                    &locale,
                    declared,
                    true,
                    Some(Spelling::of(Syntax::Json, Kind::Key)),
                );
            }
        }
        let file = symbol.file(manifest.path.to_owned(), manifest.text);
        let prefix = self.keyword.prefix.to_owned();
        let spelling = Spelling { prefix, ..Spelling::of(manifest.syntax, Kind::String) };
        for text in self.texts().filter(|text| self.key_in(*text) == Some(key)) {
            symbol.add(file, document, text, false, Some(spelling.clone()));
        }
        let Some(function) = self.keyword.function else { return symbol.finished() };
        for path in scripts(manifest, inspection) {
            let text = manifest.read(&path).unwrap_or_default();
            for span in first_arguments(&text, function, key) {
                let spelling = Some(Spelling::of(Syntax::Json, Kind::String));
                let file = symbol.file(path.clone(), &text);
                symbol.mentions.push(Mention { file, span, is_declaration: false, spelling });
            }
        }
        symbol.finished()
    }
}

/// The keys of the default locale, if `node` may name one.
pub(super) fn offers(
    manifest: Manifest,
    holder: Node,
    keyword: &Catalog,
    node: Node,
) -> Vec<Offer> {
    let locales = Locales { manifest, keyword, holder };
    let files = if locales.texts().any(|text| text == node) { locales.files() } else { Vec::new() };
    let Some(default) = files.first().and_then(|path| locales.read(path)) else {
        return Vec::new();
    };
    let offer = |(key, _): (Node, Node)| Offer::of([keyword.prefix, key.name()].concat());
    default.root().members().map(offer).collect()
}

/// The key that a string of the manifest names.
pub(super) fn key_named<'d>(
    manifest: Manifest<'d>,
    document: &Reading,
    inspection: &Inspection<'d>,
    (span, node): (Range<usize>, Node<'d>),
) -> Option<Symbol> {
    let mut all = Locales::all(manifest, inspection).into_iter();
    let locales = all.find(|locales| locales.texts().any(|text| text == node))?;
    Some(locales.symbol(locales.key_in(node)?, span, document, inspection))
}

/// The key at `offset`, if the file at `path` is one of the manifest's locales.
pub(crate) fn locale_key_in_file(manifest: Manifest, path: &Path, offset: usize) -> Option<Symbol> {
    let document = manifest.reading()?;
    let inspection = manifest.inspect(&document);
    let mut all = Locales::all(manifest, &inspection).into_iter();
    let locales = all.find(|locales| locales.files().iter().any(|file| file == path))?;
    let locale = locales.read(path)?;
    let (span, key) = name_at(&locale, offset).filter(|(_, node)| node.kind() == Kind::Key)?;
    Some(locales.symbol(key.name(), span, &document, &inspection))
}

/// The scripts that the manifest declares, and those in the folders that it does.
fn scripts(manifest: Manifest, inspection: &Inspection) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for claim in inspection.claims() {
        let Keyword::Scripts(keyword) = claim.keyword else { continue };
        let is_script = |path: &PathBuf| {
            let extension = path.extension().unwrap_or_default();
            keyword.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
        };
        for script in keyword.scripts {
            let named = script.path.map_or(Vec::new(), |path| select(claim.node, path));
            let default = script.default.filter(|_| named.is_empty());
            for top in named.iter().filter_map(|node| node.as_str()).chain(default) {
                let walk = manifest
                    .locate(top)
                    .map(|top| ignore::WalkBuilder::new(top).standard_filters(false).build());
                found.extend(
                    walk.into_iter()
                        .flatten()
                        .flatten()
                        .map(|entry| entry.into_path())
                        .filter(is_script),
                );
            }
        }
    }
    found
}

/// The spans of the strings `key` that directly follow `function(` in a script.
fn first_arguments(script: &str, function: &str, key: &str) -> Vec<Range<usize>> {
    let argument = |(at, _): (usize, &str)| {
        let rest = script[at + function.len()..].trim_start().strip_prefix('(')?.trim_start();
        let quote = rest.chars().next().filter(|c| matches!(c, '"' | '\'' | '`'))?;
        let after = rest[1..].strip_prefix(key)?.strip_prefix(quote)?;
        let is_whole = after.trim_start().starts_with([',', ')']);
        is_whole.then(|| script.len() - rest.len()..script.len() - after.len())
    };
    script.match_indices(function).filter_map(argument).collect()
}
