//! `x-string`: versions, ranges, licences, URLs and globs, each as its own tools read it.

use spdx::{Expression, ParseMode};

use crate::diagnostics::{Finding, shown, subject};
use crate::keywords::{Claim, StringKind};
use crate::text::{Ranges, VersionRange, listing, nearest, printable, quoted};

/// Some of the parsers take more than linear time, and no real string but a URL is longer.
const MAX_BYTES: usize = 1024;

/// A finding unless the string is of one of `kinds`.
pub(super) fn check(claim: &Claim, kinds: &[StringKind]) -> Option<Finding> {
    let (node, text) = (claim.node, claim.node.as_str()?);
    let flaws = kinds.iter().map(|kind| kind.flaw(text)).collect::<Option<Vec<_>>>()?;
    let examples = kinds.iter().map(|kind| {
        let (name, example) = kind.words();
        format!("{name} such as `{example}`")
    });
    let cause =
        if let [only] = &flaws[..] { Some(only) } else { None }.filter(|words| !words.is_empty());
    let names = || format!("it is not {}", listing(kinds.iter().map(|kind| kind.words().0), "or"));
    let finding = Finding::worded(claim.rule, node, &cause.cloned().unwrap_or_else(names), || {
        format!("{} must be {}, found {}", subject(node), listing(examples, "or"), shown(node))
    });
    Some(cause.into_iter().fold(finding, Finding::with_shared_help))
}

impl StringKind {
    /// Why `text` is not of this kind, which is empty if its parser does not say. `None` if it is.
    pub fn flaw(self, text: &str) -> Option<String> {
        let of_range = |ranges| VersionRange::parse(ranges, text).is_none().then(String::new);
        let flaw = match self {
            Self::Url => url::Url::parse(text).err().map(|error| match error {
                url::ParseError::RelativeUrlWithoutBase => {
                    "it lacks a scheme such as `https://`".to_owned()
                }
                _ => error.to_string(),
            }),
            _ if text.len() > MAX_BYTES => {
                Some(format!("it is over the limit of {MAX_BYTES} bytes"))
            }
            Self::Semver => semver::Version::parse(text).err().map(|error| error.to_string()),
            Self::NpmRange => of_range(Ranges::Npm),
            Self::CargoRange => of_range(Ranges::Cargo),
            Self::Pep440Range => of_range(Ranges::Pep440),
            Self::Pep440 => text.parse::<pep440_rs::Version>().is_err().then(String::new),
            Self::Spdx => licences(text).err(),
            Self::SpdxOsi => licences(text).map_or_else(Some, |all| unapproved(&all)),
            Self::Glob => globset::GlobBuilder::new(text)
                .backslash_escape(true)
                .build()
                .err()
                .map(|error| error.kind().to_string()),
        };
        flaw.map(|words| printable(&words).into_owned())
    }
}

fn licences(text: &str) -> Result<Expression, String> {
    // An id such as `GPL-3.0` is deprecated, but still on the list.
    let mode =
        ParseMode { allow_deprecated: true, allow_postfix_plus_on_gpl: true, ..ParseMode::STRICT };
    Expression::parse_mode(text, mode).map_err(|error| {
        let term = text.get(error.span).unwrap_or_default();
        let current = spdx::identifiers::LICENSES.iter().filter(|one| !one.name.ends_with('+'));
        let meant = spdx::imprecise_license_id(term)
            .map(|(id, _)| id.name)
            .or_else(|| nearest(term, current.map(|one| one.name)));
        match (&error.reason, meant) {
            (
                spdx::error::Reason::UnknownTerm | spdx::error::Reason::UnknownLicense,
                Some(meant),
            ) => {
                format!("{} is not a listed id; did you mean `{meant}`?", quoted(term))
            }
            (reason, _) if term.is_empty() => reason.to_string(),
            (reason, _) => format!("at {}: {reason}", quoted(term)),
        }
    })
}

fn unapproved(expression: &Expression) -> Option<String> {
    let mut licences = expression.requirements().map(|one| &one.req.license);
    let other = licences.find(|licence| !licence.id().is_some_and(|id| id.is_osi_approved()))?;
    Some(format!("{} is not approved by the OSI", quoted(&other.to_string())))
}
