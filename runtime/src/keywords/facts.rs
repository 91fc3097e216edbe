//! `x-format`.

#![expect(missing_docs, reason = "each field mirrors a documented keyword")]

use super::stated::{Misstatement, Stated, Statement, choices, records};
use crate::document::Selector;
use crate::syntax::Syntax;

records! {
    Facts {
        id: &'static str,
        host: Option<&'static str>,
        /// At least one.
        file_names = "fileName": &'static [&'static str],
        syntax: Option<Syntax>,
        edition: Option<u64>,
        version: u64,
        corrections: &'static [(&'static str, &'static str)],
        id_key: Option<&'static str>,
        version_key: Option<&'static str>,
        unknown_keys: UnknownKeys,
        reader: Reader,
        signs: &'static [(Selector, i32)],
        package: Packaging,
        changes: &'static [Tracked],
        starter_files: &'static [(&'static str, &'static str)],
        /// Each with its description, the oldest first.
        releases: &'static [(&'static str, &'static str)],
        any_version_is_release: bool,
    }
    Reader {
        max_bytes: usize,
        repeated_keys: RepeatedKeys,
        plain_integers: bool,
        scalars_as_text: bool,
        null_is_absent: bool,
        tolerates: &'static [&'static str],
    }
    Packaging {
        extensions: &'static [&'static str],
        max_plugins: u64,
        manifest_depth: u64,
        manifest_by_suffix: bool,
        repairs_backslashes: bool,
        max_entries: u64,
        max_bytes: u64,
        max_plugin_bytes: Option<u64>,
        max_depth: Option<u64>,
        folder_is_id: bool,
        guards_downgrade: bool,
        keeps_folder_name: bool,
        reads_in_sequence: bool,
        only: Option<&'static [&'static str]>,
        left_out: &'static [&'static str],
        front_ends: &'static [&'static str],
        receipt: Option<Receipt>,
    }

    Receipt {
        file: &'static str,
        manifest_key: &'static str,
        path_key: Option<&'static str>,
        removal_marker: Option<&'static str>,
        keys: &'static [Selector],
        without_defaults: &'static [&'static str],
    }
    Tracked {
        noun: &'static str,
        each: Selector,
        by: &'static [&'static str],
        label: Option<&'static str>,
        fixed: &'static [&'static str],
        implied: Option<&'static str>,
        removed: Option<Gravity>,
        added: Option<Gravity>,
        watched: &'static [Watched],
    }

    Watched {
        keys: &'static [&'static str],
        when: Movement,
        impact: Gravity,
    }
}

choices! {
    UnknownKeys { Warn, Ignore }
    RepeatedKeys { LastWins, KnownRefused, Refused }
    /// What a change between two versions of a plugin means for its users.
    Gravity { Breaking, Review, Note }
    Movement { Changed, Raised, Lowered, Reordered }
}

impl Facts {
    /// The name of the program that reads these manifests.
    pub fn host(&self) -> &'static str {
        self.host.unwrap_or(self.id)
    }

    /// Whether `name` is a release of the host.
    pub fn has_release(&self, name: &str) -> bool {
        let is_version = self.any_version_is_release && semver::Version::parse(name).is_ok();
        is_version || self.releases.iter().any(|(known, _)| *known == name)
    }

    /// The syntax of the first file name.
    #[inline]
    pub fn main_syntax(&self) -> Syntax {
        self.syntax.or_else(|| Syntax::of_file(self.file_names[0])).unwrap_or(Syntax::Json)
    }

    /// The syntax of a file of this format: its extension's, else the format's own.
    pub fn syntax_of(&self, file_name: &str) -> Syntax {
        let main = self.main_syntax();
        let by_extension = Syntax::of_file(file_name).filter(|_| file_name != self.file_names[0]);
        // Files with comments are commonly called `.json` all the same.
        by_extension.filter(|own| (*own, main) != (Syntax::Json, Syntax::Jsonc)).unwrap_or(main)
    }
}
