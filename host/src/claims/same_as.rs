//! `x-same-as`: another file of the package says the same as the manifest.

use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Claim, Finding, Reading, SameAs, first, quoted};

use super::Evidence;
use crate::files::EntryKind;

pub(super) fn check(evidence: &Evidence, claim: &Claim, keyword: &SameAs) -> Option<Finding> {
    let (file, _) =
        evidence.find(keyword.file).ok().filter(|(_, kind)| *kind == EntryKind::File)?;
    let bytes = evidence.place.files.read_small(&file).ok()?;
    let document = Reading::new(&bytes, Syntax::Json);
    let other = first(document.root(), keyword.value)?;
    let (own, text) = (claim.node.as_str()?, other.as_str()?);
    let line = document.text()[..other.span().start].matches('\n').count() + 1;
    let place = format!("{} at {}:{line}", quoted(text), keyword.file);
    (own != text).then(|| Finding::worded(claim.rule, claim.node, &place, String::new))
}
