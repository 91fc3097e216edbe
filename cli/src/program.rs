//! What the program knows before it reads any file, and how it ends.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, anyhow};
use plugspec_host::Checker;
use plugspec_host::extension::Extension;
use plugspec_host::internal::PLAIN_INDEX;
use plugspec_runtime::internal::{listing, nearest, quoted};
use plugspec_runtime::{Format, FormatHandle, Rule, Syntax, builtin_rules};

/// What every command knows.
#[derive(Clone, Copy)]
pub(crate) struct Program<'a> {
    pub name: &'static str,
    pub version: &'static str,
    pub formats: &'a [FormatHandle],
    pub extensions: &'a [Arc<dyn Extension>],
    /// `None` for all.
    pub commands: Option<&'a [String]>,
}

/// The exit code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    Clean,
    Findings,
    Failed,
}

impl Program<'_> {
    /// It recognises the program's formats, and runs its extensions.
    pub fn recognising(self) -> Checker {
        self.extensions.iter().cloned().fold(Checker::among(self.formats), Checker::extension)
    }

    pub fn offers(self, command: &str) -> bool {
        self.commands.is_none_or(|offered| offered.iter().any(|name| name == command))
    }

    /// The formats of the catalogues that its formats' archives are listed in.
    pub fn catalogues(self) -> Vec<FormatHandle> {
        let own = self.extensions.iter().filter_map(|extension| extension.catalogue());
        own.chain(PLAIN_INDEX).map(|catalogue| catalogue.format()).collect()
    }

    /// The rules of its extensions and catalogues.
    pub fn extension_rules(self) -> Vec<&'static Rule> {
        let of_catalogues =
            self.catalogues().into_iter().flat_map(|format| format.rules()).copied();
        self.extensions
            .iter()
            .flat_map(|extension| extension.rules())
            .chain(of_catalogues)
            .collect()
    }

    /// One of its formats, or of their catalogues.
    pub fn format(self, id: &str) -> Result<FormatHandle> {
        let ids = || self.formats.iter().map(|format| format.id());
        let mut all = self.formats.iter().cloned().chain(self.catalogues());
        all.find(|format| format.id() == id).ok_or_else(|| match nearest(id, ids()) {
            Some(meant) => anyhow!("unknown format {}; did you mean `{meant}`?", quoted(id)),
            None => {
                anyhow!("unknown format {}; use {}", quoted(id), listing(ids().map(quoted), "or"))
            }
        })
    }
}

/// The shared rules, those of `formats`, and those of extensions.
pub(crate) fn all_rules(
    formats: &[FormatHandle],
    of_extensions: &[&'static Rule],
) -> Vec<&'static Rule> {
    let of_formats = formats.iter().flat_map(|format| format.rules());
    builtin_rules().iter().chain(of_formats).chain(of_extensions).copied().collect()
}

pub(crate) fn rule(known: &[&'static Rule], id: &str) -> Result<&'static Rule> {
    let rules = || known.iter().copied();
    rules().find(|rule| rule.id() == id).ok_or_else(|| {
        let qualified = rules()
            .map(Rule::id)
            .filter(|known| known.split_once('/').is_some_and(|(_, name)| name == id));
        let meant: Vec<_> = qualified.collect();
        match (&meant[..], nearest(id, rules().map(Rule::id))) {
            ([], None) => {
                anyhow!("unknown rule {}; a diagnostic shows its rule in brackets", quoted(id))
            }
            ([], Some(meant)) => {
                anyhow!("unknown rule {}; did you mean `{meant}`?", quoted(id))
            }
            _ => anyhow!(
                "unknown rule {}; did you mean {}?",
                quoted(id),
                listing(meant.into_iter().map(quoted), "or")
            ),
        }
    })
}

/// The syntax in which `format` reads the file at `path`.
pub(crate) fn syntax_of(format: &Format, path: &Path) -> Syntax {
    format.syntax_of(&path.file_name().unwrap_or_default().to_string_lossy())
}
