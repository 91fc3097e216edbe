//! The matchers that several formats of one crate need, printed once.

use super::validator::MatcherFunction;
use crate::names::Names;

pub(crate) struct SharedPatterns {
    /// Each under its name in the shared module, with the ids of the formats that use it.
    functions: Vec<(MatcherFunction, Vec<String>)>,
}

impl SharedPatterns {
    /// `formats` has each format's id and matchers.
    pub fn among<'f>(formats: impl Iterator<Item = (&'f str, &'f [MatcherFunction])>) -> Self {
        let mut functions: Vec<(MatcherFunction, Vec<String>)> = Vec::new();
        for (id, matchers) in formats {
            for matcher in matchers {
                match functions.iter_mut().find(|(known, _)| known.pattern == matcher.pattern) {
                    Some((_, users)) => users.push(id.to_owned()),
                    None => functions.push((matcher.clone(), vec![id.to_owned()])),
                }
            }
        }
        functions.retain(|(_, users)| users.len() > 1);
        let mut names = Names::default();
        for (MatcherFunction { name, code, .. }, _) in &mut functions {
            let unique = names.claim(name);
            *code = code.replacen(&format!("\nfn {name}("), &format!("\npub fn {unique}("), 1);
            *name = unique;
        }
        Self { functions }
    }

    /// The source of the crate's `patterns` module.
    pub fn module(&self) -> String {
        let gated = self.functions.iter().map(|(function, users)| {
            let features = Vec::from_iter(users.iter().map(|id| format!("feature = \"{id}\"")));
            format!("\n#[cfg(any({}))]\n{}", features.join(", "), function.code)
        });
        "use plugspec_runtime::support::{self as rt, MATCH, MISMATCH};\n".to_owned()
            + &String::from_iter(gated)
    }

    /// What stands for a matcher in its format's module: an import, or its own code.
    pub fn in_format(&self, matcher: &MatcherFunction) -> String {
        match self.functions.iter().find(|(shared, _)| shared.pattern == matcher.pattern) {
            Some((shared, _)) if shared.name == matcher.name => {
                format!("use super::super::patterns::{};\n", shared.name)
            }
            Some((shared, _)) => {
                format!("use super::super::patterns::{} as {};\n", shared.name, matcher.name)
            }
            None => matcher.code.clone(),
        }
    }
}
