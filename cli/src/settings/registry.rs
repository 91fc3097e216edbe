//! What the settings say of a registry: where it is, its format, and which of its entries count.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use plugspec_host::Checker;
use plugspec_host::internal::PluginSet;

use super::Settings;
use crate::fault::Fault;

impl Settings {
    /// The folders under the key `registry`, from the root.
    pub fn registry(&self) -> &[PathBuf] {
        &self.file.registry
    }

    pub fn is_in_registry(&self, absolute: &Path) -> bool {
        self.registry().iter().any(|folder| absolute.starts_with(folder))
    }

    /// The checker of the one format that globs give all plugins of the registry at `absolute`.
    /// Without such a format, it recognises each among all that are known.
    pub fn registry_checker(&self, absolute: &Path) -> Result<Checker, Fault> {
        let mut covering = Vec::<&Checker>::new();
        for index in 0..self.chosen.len() {
            let chosen = self.schema(index)?;
            let depth = chosen.format.facts().registry.depth;
            let any_plugin = absolute.join(PathBuf::from_iter(vec!["_"; depth]));
            for name in chosen.format.file_names() {
                let mapped = self.mapped(&any_plugin.join(name))?;
                if mapped.is_some_and(|mapped| std::ptr::eq(mapped, chosen))
                    && !covering.iter().any(|known| std::ptr::eq(*known, &chosen.checker))
                {
                    covering.push(&chosen.checker);
                }
            }
        }
        Ok(match covering[..] {
            [only] => only.clone(),
            _ => self.checker.for_formats(self.formats()),
        })
    }

    /// The plugins in the folders of [`Self::registry`].
    pub fn plugin_set(&self) -> Result<Arc<PluginSet>, Fault> {
        let read = || {
            let mut members = Vec::new();
            for folder in self.registry() {
                let checker = self.registry_checker(folder)?;
                let submissions = checker
                    .submissions(folder, &|path| !self.excludes(path))
                    .map_err(|error| Fault { files: [].into(), message: error.to_string() })?;
                members.extend(submissions.iter().flat_map(|one| one.members(&checker)));
            }
            Ok(Arc::new(PluginSet::new(members)))
        };
        self.plugin_set.get_or_init(read).clone()
    }
}
