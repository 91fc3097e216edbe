//! Whether the host's engine takes a script's syntax.

use plugspec_runtime::Severity;
use plugspec_runtime::internal::{Construct, Finding, builtin};

use super::Loading;
use crate::claims::sources::Source;
use crate::scripts::Dialect;

/// Whether an engine has a construct.
pub(super) enum Support<'l> {
    Full,
    /// Only from this release of the host on, and no release is named.
    Since(&'l str),
    None,
}

impl<'l> Loading<'l> {
    pub(super) fn support(self, construct: Construct) -> Support<'l> {
        let Some(engine) = self.keyword.engine else {
            return if construct == Construct::EsModule { Support::None } else { Support::Full };
        };
        let since = engine.since.iter().find(|(known, _)| *known == construct);
        let releases = self.evidence.format.facts().releases;
        let age = |name: &str| releases.iter().position(|(known, _)| *known == name);
        match (since, self.evidence.inspection.release()) {
            _ if engine.lacks.contains(&construct) => Support::None,
            (Some((_, first)), None) => Support::Since(first),
            (Some((_, first)), Some(own)) if age(own).is_some() && age(own) < age(first) => {
                Support::None
            }
            _ => Support::Full,
        }
    }

    /// Reports why a script cannot be read, or else what it has that the engine lacks.
    /// `milder` replaces the severity of an error.
    pub(super) fn check_syntax(self, source: &Source, dialect: Dialect, milder: Option<Severity>) {
        let engine = self.keyword.engine.iter();
        let doubtful = engine.flat_map(|engine| {
            engine.lacks.iter().chain(engine.since.iter().map(|(construct, _)| construct))
        });
        let lacking = doubtful.filter_map(|construct| self.lacking(source, *construct));
        for finding in source.script.complaint(dialect).into_iter().chain(lacking) {
            let finding = milder.into_iter().fold(finding, Finding::with_severity);
            self.evidence.scripts.report(source, finding);
        }
    }

    fn lacking(self, source: &Source, construct: Construct) -> Option<Finding> {
        let mut span = source.script.outline.construct(construct)?.range();
        span.end = span.start + source.script.text[span.clone()].lines().next().map_or(0, str::len);
        let (host, (what, help)) = (self.evidence.format.host(), words(construct));
        let (message, severity) = match self.support(construct) {
            Support::Full => return None,
            Support::None => (format!("{host} cannot load a script with {what}"), Severity::Error),
            Support::Since(release) => (
                format!("before release {release}, {host} cannot load a script with {what}"),
                Severity::Warning,
            ),
        };
        Some(
            Finding::at_span(&builtin::SCRIPT_SYNTAX, span, message)
                .with_severity(severity)
                .with_help(help),
        )
    }
}

/// What to call a construct, and what to write instead.
fn words(construct: Construct) -> (&'static str, &'static str) {
    match construct {
        Construct::Accessors => ("an `accessor` field", "write a getter and a setter"),
        Construct::Decorators => {
            ("a decorator", "call the function yourself, or compile the decorator away")
        }
        Construct::EsModule => ("`import` or `export`", "use `require` and `module.exports`"),
        Construct::Hashbang => {
            ("a `#!` line", "remove the line; it ends up in the middle of the joined scripts")
        }
        Construct::ImportPhases => ("a `source` or `defer` import", "use a plain import"),
        Construct::RegexpDuplicateNames => {
            ("two groups of one name in a regular expression", "give each group a name of its own")
        }
        Construct::RegexpModifiers => {
            ("flags on a group of a regular expression", "set the flag on the whole expression")
        }
        Construct::RegexpSets => {
            ("`--`, `\\q` or a nested class in a regular expression", "use a look-ahead instead")
        }
        Construct::RegexpVFlag => ("the `v` flag on a regular expression", "use the `u` flag"),
        Construct::TopLevelAwait => {
            ("`await` outside a function", "move it into an `async` function")
        }
        Construct::Using => ("a `using` declaration", "use `const` with `try` and `finally`"),
    }
}
