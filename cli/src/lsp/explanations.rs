//! What `explain` prints of a rule, as a file in the user's cache that any editor can open.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;

use lsp_types::Uri;
use plugspec_codegen::write_file;
use plugspec_runtime::Rule;

use super::params::uri_of_path;
use crate::commands::explain;

pub(super) struct Explanations {
    folder: Option<PathBuf>,
    /// By the rule's address, since two schemas may have rules of one id.
    written: RefCell<HashMap<usize, Option<Uri>>>,
}

impl Explanations {
    pub fn new(program: &str) -> Self {
        let named =
            |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
        let of_home = || Some(std::env::home_dir()?.join(".cache"));
        let cache = named("XDG_CACHE_HOME").or_else(|| named("LOCALAPPDATA")).or_else(of_home);
        Self {
            folder: cache.map(|cache| cache.join(program).join("rules")),
            written: RefCell::default(),
        }
    }

    /// For an editor that has no use for them.
    pub fn turn_off(&mut self) {
        self.folder = None;
    }

    /// `None` if there is nothing to say, or the file cannot be written.
    pub fn of(&self, rule: &'static Rule) -> Option<Uri> {
        let write = || {
            let name = rule.id().replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), ".");
            let path =
                self.folder.as_ref().filter(|_| !rule.summary().is_empty())?.join(name + ".txt");
            let mut text = Vec::new();
            explain(rule, &mut text).ok()?;
            write_file(&path, &String::from_utf8_lossy(&text)).ok()?;
            uri_of_path(&path)
        };
        self.written
            .borrow_mut()
            .entry(std::ptr::from_ref(rule).addr())
            .or_insert_with(write)
            .clone()
    }
}
