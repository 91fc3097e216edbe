//! `x-registers`: a bundle registers the plugin under the manifest's id.

use plugspec_runtime::internal::{Claim, Finding, Registers, first, quoted};

use super::Evidence;
use super::sources::Source;
use crate::files::split;
use crate::scripts::{Dialect, first_argument};

pub(super) fn check(evidence: &Evidence, claim: &Claim, keyword: &Registers) -> Option<Finding> {
    let id = first(claim.node, keyword.id).filter(|node| (evidence.is_sound)(*node))?.as_str()?;
    let node = first(claim.node, keyword.bundle)?;
    // Returns whether the scripts name an id at all.
    let check_calls = |sources: &[Source]| {
        let calls = sources.iter().flat_map(|source| {
            first_argument(&source.script.text, keyword.function).map(move |call| (source, call))
        });
        let (right, wrong): (Vec<_>, Vec<_>) = calls.partition(|(_, (written, _))| *written == id);
        if let Some((source, (written, span))) = wrong.first().filter(|_| right.is_empty()) {
            let complaint = format!(
                "this registers {}, but the manifest's id is {}",
                quoted(written),
                quoted(id)
            );
            evidence
                .scripts
                .report(source, Finding::worded_at(claim.rule, span.clone(), &complaint));
        }
        !right.is_empty() || !wrong.is_empty()
    };
    let sources = || {
        evidence
            .sources(claim.node, keyword.sources, keyword.extensions, Dialect::Source)
            .unwrap_or_default()
    };
    let Some(file) = evidence.file(node) else {
        check_calls(&sources());
        return None;
    };
    let bundle = evidence.source(node, &file, Dialect::Bundle);
    if bundle.script.flaw.is_some() || check_calls(std::slice::from_ref(&bundle)) {
        return None;
    }
    // A bundler renames the function, and may move the call into a chunk beside the bundle.
    let has_id = |text: &str| text.split(['"', '\'', '`']).any(|piece| piece == id);
    let is_in_chunk = || {
        let chunks =
            evidence.scripts_in(split(&file).0, keyword.extensions, true).unwrap_or_default();
        chunks
            .iter()
            .filter_map(|chunk| evidence.script_bytes(chunk).ok())
            .any(|bytes| has_id(&String::from_utf8_lossy(&bytes)))
    };
    let text = &bundle.script.text;
    if has_id(text) || (text.contains("import") && is_in_chunk()) {
        return None;
    }
    let complaint = format!(
        "{} never names the id {}, so it cannot register the plugin",
        quoted(&bundle.name),
        quoted(id)
    );
    Some(Finding::worded(claim.rule, node, &complaint, String::new))
}
