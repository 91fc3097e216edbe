//! What the program knows before it reads any file, and how it ends.

use std::path::Path;

use anyhow::{Result, anyhow};
use plugspec_runtime::internal::{listing, nearest, quoted};
use plugspec_runtime::{Format, FormatHandle, Rule, Syntax, builtin_rules};

/// What every command knows.
#[derive(Clone, Copy)]
pub(crate) struct Program<'a> {
    pub name: &'static str,
    pub version: &'static str,
    pub formats: &'a [FormatHandle],
}

/// The exit code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    Clean,
    Findings,
    Failed,
}

impl Program<'_> {
    pub fn format(self, id: &str) -> Result<FormatHandle> {
        let ids = || self.formats.iter().map(|format| format.id());
        self.formats.iter().find(|format| format.id() == id).cloned().ok_or_else(|| {
            match nearest(id, ids()) {
                Some(meant) => anyhow!("unknown format {}; did you mean `{meant}`?", quoted(id)),
                None => anyhow!(
                    "unknown format {}; use {}",
                    quoted(id),
                    listing(ids().map(quoted), "or")
                ),
            }
        })
    }
}

pub(crate) fn rule(formats: &[FormatHandle], id: &str) -> Result<&'static Rule> {
    let rules =
        || builtin_rules().iter().chain(formats.iter().flat_map(|format| format.rules())).copied();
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
