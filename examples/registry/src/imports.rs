//! The one rule that a schema cannot state: a script imports only the plugins that are declared.

use plugspec_host::extension::{Extension, Failure, Finding, Origin, Rule, Severity, Subject};

static UNDECLARED_IMPORT: Rule = Rule::new(
    "lantern/undeclared-import",
    Severity::Error,
    Origin::Host,
    "a script imports a plugin that the manifest does not list",
    "add the plugin to `[dependencies]`, so that Lantern loads it first",
);

pub struct DeclaredImports;

impl Extension for DeclaredImports {
    fn format(&self) -> &str {
        "lantern"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        vec![&UNDECLARED_IMPORT]
    }

    fn check(&self, subject: &Subject) -> Result<Vec<Finding>, Failure> {
        let Some(package) = subject.package() else { return Ok(Vec::new()) };
        let declared = &subject.manifest()["dependencies"];
        let mut findings = Vec::new();
        for script in package.names().filter(|name| name.ends_with(".lua")) {
            for (number, line) in (1..).zip(package.read_text(script)?.lines()) {
                for name in imports(line).filter(|name| declared.get(name).is_none()) {
                    let message = format!("`{name}` is imported, but is not a dependency");
                    findings.push(Finding::at_line(&UNDECLARED_IMPORT, script, number, message));
                }
            }
        }
        Ok(findings)
    }
}

/// The names in `require("@NAME")`, before any comment.
fn imports(line: &str) -> impl Iterator<Item = &str> {
    let code = line.split_once("--").map_or(line, |(code, _)| code);
    code.split("require(\"@").skip(1).filter_map(|rest| Some(rest.split_once('"')?.0))
}
