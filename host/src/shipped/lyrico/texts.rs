//! A Lyrico plugin's display strings, in the locale that the host would choose.

use std::cell::Cell;
use std::collections::BTreeMap;

use icu_locale::{LanguageIdentifier, Locale, LocaleExpander};
use plugspec::lyrico::{I18n, Manifest};
use plugspec_runtime::internal::{printable, resolve_path};

use crate::extension::{Attention, Statement, Subject};

type Strings = BTreeMap<String, String>;

/// Many references to one long text would fill the memory.
const TRANSLATED_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(super) struct Texts<'m> {
    /// `None` for a plugin without translations.
    pub locale: Option<&'m str>,
    /// On the files that cannot be read.
    warnings: Vec<Statement>,
    /// In the order in which a key is sought.
    tables: Vec<Strings>,
    translated_bytes: Cell<usize>,
}

impl<'m> Texts<'m> {
    pub fn new(manifest: &'m Manifest, subject: &Subject) -> Self {
        let Some(i18n) = &manifest.i18n else { return Self::default() };
        let wanted = subject.locale().and_then(|wanted| nearest_locale(i18n, wanted));
        let locale = wanted.unwrap_or(&i18n.default_locale);
        let mut texts = Self { locale: Some(locale), ..Self::default() };
        for tag in fallbacks(locale, &i18n.default_locale) {
            let Some(path) = i18n.resources.get(&tag) else { continue };
            match read(subject, path) {
                Ok(table) => texts.tables.push(table),
                Err(cause) => texts.warnings.push(
                    Statement::new(tag, format!("Its texts are not shown: {}.", printable(&cause)))
                        .with_attention(Attention::Warning),
                ),
            }
        }
        texts
    }

    /// A reference whose key no locale has stays as it is written.
    pub fn shown(&self, written: &str) -> String {
        let translation = match reference(written) {
            Ok(key) => self.tables.iter().find_map(|table| table.get(key)),
            Err(literal) => return literal.to_owned(),
        };
        self.translated_bytes
            .update(|bytes| bytes.saturating_add(translation.map_or(0, String::len)));
        translation.filter(|_| !self.is_exhausted()).map_or(written, String::as_str).to_owned()
    }

    fn is_exhausted(&self) -> bool {
        self.translated_bytes.get() > TRANSLATED_BYTES
    }

    pub fn into_warnings(self) -> impl Iterator<Item = Statement> {
        let of_length = self.is_exhausted().then(|| {
            Statement::new("note", "The texts are so long that only the first are translated.")
                .with_attention(Attention::Warning)
        });
        self.warnings.into_iter().chain(of_length)
    }
}

/// The key that a display string refers to with `@`, or else its own text, in which `@@` is one `@`.
pub(super) fn reference(written: &str) -> Result<&str, &str> {
    match written.strip_prefix('@') {
        Some(key) if !key.starts_with('@') => Ok(key),
        literal => Err(literal.unwrap_or(written)),
    }
}

fn read(subject: &Subject, path: &str) -> Result<Strings, String> {
    let package = subject.package().ok_or("the manifest stands alone")?;
    let text =
        package.read_text(&resolve_path(path).join("/")).map_err(|error| error.to_string())?;
    serde_json::from_str(&text)
        .map_err(|error| format!("`{path}` is no object of strings: {error}"))
}

fn parse(tag: &str) -> Option<LanguageIdentifier> {
    Locale::try_from_str(&tag.replace('_', "-")).ok().map(|locale| locale.id)
}

/// Whether both are one language in one script, where a missing script is the likeliest.
fn are_alike(left: &LanguageIdentifier, right: &LanguageIdentifier) -> bool {
    let script = |tag| LocaleExpander::new_common().get_likely_script(tag);
    left.language == right.language && script(left) == script(right)
}

fn nearest_locale<'m>(i18n: &'m I18n, wanted: &str) -> Option<&'m str> {
    let tags = || i18n.resources.keys().map(String::as_str);
    tags().find(|tag| tag.eq_ignore_ascii_case(wanted)).or_else(|| {
        let wanted = parse(wanted)?;
        let alike =
            tags().filter_map(|tag| Some((tag, parse(tag).filter(|one| are_alike(one, &wanted))?)));
        alike.min_by_key(|(tag, parsed)| (parsed.region.is_some(), *tag)).map(|(tag, _)| tag)
    })
}

/// The locale, the same without its region, its bare language if that has the same script, and the default.
fn fallbacks(locale: &str, default: &str) -> Vec<String> {
    let mut tags = vec![locale.to_owned()];
    if let Some(own) = parse(locale) {
        let bare = LanguageIdentifier::from(own.language);
        tags.push(LanguageIdentifier { region: None, ..own.clone() }.to_string());
        tags.extend(are_alike(&bare, &own).then(|| bare.to_string()));
    }
    tags.dedup();
    if tags.iter().all(|tag| tag != default) {
        tags.push(default.to_owned());
    }
    tags
}
