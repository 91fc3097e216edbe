//! A program of one's own: its formats, its extensions and its commands.

use std::cell::LazyCell;
use std::collections::HashSet;
use std::fmt;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Result, ensure};
use clap::CommandFactory;
use plugspec_host::extension::Extension;
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{listing, quoted};

use crate::arguments::Command;
use crate::program::{Program, all_rules};
use crate::terminal;

/// Puts a program together. [`run`](crate::run) is short for one with formats alone.
///
/// ```no_run
/// use plugspec_cli::Builder;
/// use plugspec_host::extension::Extension;
///
/// fn registry_check(house_rules: impl Extension + 'static) -> std::process::ExitCode {
///     Builder::new("registry-check", env!("CARGO_PKG_VERSION"))
///         .formats([&plugspec::lyrico::FORMAT])
///         .extension(house_rules)
///         .commands(["check", "explain", "lsp"])
///         .run()
/// }
/// ```
#[must_use]
pub struct Builder {
    name: &'static str,
    version: &'static str,
    formats: Vec<FormatHandle>,
    extensions: Vec<Arc<dyn Extension>>,
    commands: Option<Vec<String>>,
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Builder {
    /// A program called `name`, with every command and no format.
    pub fn new(name: &'static str, version: &'static str) -> Self {
        Self { name, version, formats: Vec::new(), extensions: Vec::new(), commands: None }
    }

    /// Adds formats that it recognises.
    pub fn formats(mut self, formats: impl IntoIterator<Item = impl Into<FormatHandle>>) -> Self {
        self.formats.extend(formats.into_iter().map(Into::into));
        self
    }

    /// Adds an owner's code to one of its formats.
    pub fn extension(mut self, extension: impl Extension + 'static) -> Self {
        self.extensions.push(Arc::new(extension));
        self
    }

    /// Offers only these commands, named as on the command line.
    pub fn commands(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { commands: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// Runs the command on this process's command line, as [`run`](crate::run) does.
    ///
    /// The exit code is 2 if a command is unknown, if an extension is for none of the formats, or if
    /// one of its rules has an id that is taken or is not `FORMAT/NAME`.
    pub fn run(self) -> ExitCode {
        #[cfg(feature = "scripts")]
        plugspec_host::use_workers();
        let outcome = match self.vet_commands().and_then(|()| self.vet_extensions()) {
            Ok(()) => self.program().run(),
            Err(error) => {
                terminal::complain(&error.context("this program is put together wrongly"))
            }
        };
        ExitCode::from(outcome as u8)
    }

    pub(crate) fn program(&self) -> Program<'_> {
        let Self { name, version, formats, extensions, commands } = self;
        Program { name, version, formats, extensions, commands: commands.as_deref() }
    }

    fn vet_commands(&self) -> Result<()> {
        let Some(offered) = &self.commands else { return Ok(()) };
        let all = Command::command();
        let known = || listing(all.get_subcommands().map(|one| quoted(one.get_name())), "and");
        for name in offered {
            let is_known = all.find_subcommand(name).is_some();
            ensure!(is_known, "there is no command {}; there are {}", quoted(name), known());
        }
        Ok(())
    }

    fn vet_extensions(&self) -> Result<()> {
        let of_formats =
            || HashSet::from_iter(all_rules(&self.formats, &[]).iter().map(|rule| rule.id()));
        let mut taken: LazyCell<HashSet<_>, _> = LazyCell::new(of_formats);
        for extension in &self.extensions {
            let format = self.program().format(extension.format())?.id();
            for id in extension.rules().iter().map(|rule| rule.id()) {
                let name = id.strip_prefix(format).and_then(|rest| rest.strip_prefix('/'));
                let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
                ensure!(
                    name.is_some_and(|name| !name.is_empty() && name.chars().all(is_plain)),
                    "the rule {} needs an id like `{format}/some-name`",
                    quoted(id)
                );
                ensure!(taken.insert(id), "two rules have the id {}", quoted(id));
            }
        }
        Ok(())
    }
}

#[cfg(all(test, feature = "formats"))]
mod tests {
    use plugspec_host::extension::{Failure, Finding, Origin, Rule, Severity, Subject};

    use super::*;

    struct Declaring(&'static str, &'static str);

    impl Extension for Declaring {
        fn format(&self) -> &str {
            self.0
        }

        fn rules(&self) -> Vec<&'static Rule> {
            vec![Box::leak(Box::new(Rule::new(self.1, Severity::Error, Origin::Host, "", "")))]
        }

        fn check(&self, _: &Subject) -> Result<Vec<Finding>, Failure> {
            Ok(Vec::new())
        }
    }

    #[test]
    fn a_mistake_in_putting_it_together_is_named() {
        let builder = || Builder::new("demo", "1").formats(plugspec::FORMATS.iter().copied());
        let vet = |format, rule| builder().extension(Declaring(format, rule)).vet_extensions();
        vet("mydaw", "mydaw/own").unwrap();
        builder().commands(["check", "lsp"]).vet_commands().unwrap();
        for (outcome, complaint) in [
            (vet("mydow", "mydow/own"), "did you mean `mydaw`"),
            (vet("mydaw", "own"), "needs an id like `mydaw/some-name`"),
            (vet("mydaw", "mydaw/a,b"), "needs an id like"),
            (vet("mydaw", "mydaw/duplicate-child"), "two rules have the id"),
            (builder().commands(["chek"]).vet_commands(), "there is no command `chek`"),
        ] {
            let error = outcome.unwrap_err().to_string();
            assert!(error.contains(complaint), "{error}");
        }
    }
}
