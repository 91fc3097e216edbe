//! A format owner's own code: the rules that a schema cannot state, the host's catalogue, and what
//! the host does with a plugin.
//!
//! ```
//! use plugspec_host::Checker;
//! use plugspec_host::extension::{Extension, Failure, Finding, Subject};
//! use plugspec_host::extension::{Origin, Rule, Severity};
//!
//! static NO_TODO: Rule = Rule::new(
//!     "lyrico/no-todo",
//!     Severity::Warning,
//!     Origin::Advice,
//!     "the read-me is not finished",
//!     "write the missing part, or remove the line",
//! );
//!
//! struct Finished;
//!
//! impl Extension for Finished {
//!     fn format(&self) -> &str {
//!         "lyrico"
//!     }
//!
//!     fn rules(&self) -> Vec<&'static Rule> {
//!         vec![&NO_TODO]
//!     }
//!
//!     fn check(&self, subject: &Subject) -> Result<Vec<Finding>, Failure> {
//!         let Some(package) = subject.package().filter(|files| files.has("README.md")) else {
//!             return Ok(Vec::new());
//!         };
//!         let text = package.read_text("README.md")?;
//!         let unfinished = (1..).zip(text.lines()).filter(|(_, line)| line.contains("TODO"));
//!         let finding = |(line, _)| Finding::at_line(&NO_TODO, "README.md", line, "a `TODO` is left");
//!         Ok(unfinished.map(finding).collect())
//!     }
//! }
//!
//! let checker = Checker::new(plugspec::FORMATS).extension(Finished);
//! ```

pub(crate) mod catalogue;
mod description;
pub mod form;
#[cfg(feature = "catalogues")]
pub(crate) mod index;
mod run;
mod subject;

use std::sync::Arc;

pub use catalogue::{Artifact, Catalogue};
pub use description::{Attention, Description, Offer, Section, Statement};
pub use plugspec_runtime::{Origin, Rule, Severity};
#[cfg(feature = "descriptions")]
pub(crate) use run::guarded;
pub(crate) use run::run;
pub use subject::{Contents, Subject};

/// Why an extension could not finish. A check reports it under the rule `extension-failed`.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Code that belongs to one format. An extension is linked in or passed by a caller: no file can
/// name one.
pub trait Extension: Send + Sync {
    /// The id of the format.
    fn format(&self) -> &str;

    /// Every rule that it reports under. Each id is `FORMAT/NAME`.
    fn rules(&self) -> Vec<&'static Rule> {
        Vec::new()
    }

    /// Judges one plugin. It is called for each manifest that can be read, valid or not, and from
    /// several threads at once.
    ///
    /// # Errors
    ///
    /// If it cannot tell. The plugin then fails the check, as it does after a panic.
    fn check(&self, subject: &Subject) -> Result<Vec<Finding>, Failure> {
        let _ = subject;
        Ok(Vec::new())
    }

    /// What `plugspec catalog` writes for the format. Without one, that is a plain index.
    fn catalogue(&self) -> Option<&dyn Catalogue> {
        None
    }

    /// Says what the host does with one plugin, for `describe`, `preview` and `install`. It is called
    /// for each manifest that can be read, valid or not.
    ///
    /// The description comes with the plugin's name and summary, and with a form for each value that
    /// `x-embedded-schema` marks. Its settings, files and dependencies are added afterwards.
    ///
    /// # Errors
    ///
    /// If it cannot tell. The plugin is then not described, as it is not after a panic.
    fn describe(&self, subject: &Subject, description: &mut Description) -> Result<(), Failure> {
        let _ = (subject, description);
        Ok(())
    }

    /// The parts of a valid plugin that would take a file of this name, for `describe --open`.
    ///
    /// # Errors
    ///
    /// As for [`Self::describe`].
    fn offers(&self, subject: &Subject, file_name: &str) -> Result<Vec<Offer>, Failure> {
        let _ = (subject, file_name);
        Ok(Vec::new())
    }
}

impl<T: Extension + ?Sized> Extension for Arc<T> {
    fn format(&self) -> &str {
        (**self).format()
    }

    fn rules(&self) -> Vec<&'static Rule> {
        (**self).rules()
    }

    fn check(&self, subject: &Subject) -> Result<Vec<Finding>, Failure> {
        (**self).check(subject)
    }

    fn catalogue(&self) -> Option<&dyn Catalogue> {
        (**self).catalogue()
    }

    fn describe(&self, subject: &Subject, description: &mut Description) -> Result<(), Failure> {
        (**self).describe(subject, description)
    }

    fn offers(&self, subject: &Subject, file_name: &str) -> Result<Vec<Offer>, Failure> {
        (**self).offers(subject, file_name)
    }
}

/// One broken rule at one place.
#[derive(Clone, Debug)]
#[must_use]
pub struct Finding {
    rule: &'static Rule,
    location: Location,
    message: String,
    help: Option<String>,
}

#[derive(Clone, Debug)]
enum Location {
    Pointer(String),
    Line { file: String, line: usize },
}

impl Finding {
    /// At the manifest's value with this JSON Pointer, such as `/authors/0`. If there is no such
    /// value, it stands at the nearest one around it.
    pub fn at_pointer(
        rule: &'static Rule,
        pointer: impl Into<String>,
        message: impl Into<String>,
    ) -> Self {
        let location = Location::Pointer(pointer.into());
        Self { rule, location, message: message.into(), help: None }
    }

    /// At a line of one of the [package's files](Contents::names). Lines count from 1, as
    /// [`str::lines`] parts them. If there is no such line, it stands at the manifest and names it.
    pub fn at_line(
        rule: &'static Rule,
        file: impl Into<String>,
        line: usize,
        message: impl Into<String>,
    ) -> Self {
        let location = Location::Line { file: file.into(), line };
        Self { rule, location, message: message.into(), help: None }
    }

    /// Replaces the rule's usual help.
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}
