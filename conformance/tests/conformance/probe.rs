//! An extension that does what a case's manifest asks for under `probe`.

use plugspec_host::extension::{Extension, Failure, Finding, Origin, Rule, Severity, Subject};

static PROBED: Rule =
    Rule::new("addon/probed", Severity::Warning, Origin::Advice, "it was asked for", "do not ask");
static UNDECLARED: Rule = Rule::new("addon/undeclared", Severity::Error, Origin::Advice, "", "");

pub struct Probe;

impl Extension for Probe {
    fn format(&self) -> &str {
        "addon"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        vec![&PROBED]
    }

    fn check(&self, subject: &Subject) -> Result<Vec<Finding>, Failure> {
        let (package, mut findings) = (subject.package().ok_or("no package")?, Vec::new());
        for wish in subject.manifest()["probe"].as_array().into_iter().flatten() {
            let words = Vec::from_iter(wish.as_str().unwrap_or_default().split(' '));
            let at_root = |message: String| Finding::at_pointer(&PROBED, "", message);
            findings.push(match words[..] {
                ["pointer", pointer] => Finding::at_pointer(&PROBED, pointer, pointer),
                ["line", file, line] => {
                    Finding::at_line(&PROBED, file, line.parse()?, "a line").with_help("own\nhelp")
                }
                ["list"] => at_root(format!("{package:?}, valid: {}", subject.is_valid())),
                ["read", file] => at_root(package.read_text(file)?),
                ["undeclared"] => Finding::at_pointer(&UNDECLARED, "", ""),
                _ => panic!("{wish} is no wish"),
            });
        }
        Ok(findings)
    }
}
