//! `x-scripts`: the scripts load as the host loads them.

mod engine;
mod graph;
mod hooks;
mod joined;
mod modules;
mod names;
mod order;
#[cfg(feature = "scripts")]
mod requests;
#[cfg(feature = "scripts")]
mod resolver;
mod run;
mod settings;
mod standard;

use plugspec_runtime::internal::{Claim, Finding, Keyword, Loader, Node, Scripts};

use super::Evidence;
use super::sources::Source;
use crate::files::join;
use crate::scripts::Dialect;

/// One `x-scripts`, where it applies.
#[derive(Clone, Copy)]
struct Loading<'l> {
    evidence: &'l Evidence<'l>,
    /// The value that the keyword stands on.
    owner: Node<'l>,
    keyword: &'l Scripts<'l>,
}

/// Returns the findings on the manifest. Those on scripts go to the evidence.
pub(super) fn check(evidence: &Evidence, claim: &Claim, keyword: &Scripts) -> Vec<Finding> {
    let loading = Loading { evidence, owner: claim.node, keyword };
    let sources = declared(evidence, claim.node, keyword);
    let files = sources.iter().map(|source| join(evidence.place.root, &source.name));
    evidence.loaded.borrow_mut().extend(files);
    match keyword.loader {
        Loader::Joined => joined::check(loading, &sources),
        Loader::Commonjs => modules::check(loading, sources),
        Loader::Bundle => {
            sources.iter().for_each(|source| loading.check_syntax(source, Dialect::Bundle, None));
            Vec::new()
        }
    }
}

fn declared<'d>(evidence: &Evidence, owner: Node<'d>, keyword: &Scripts) -> Vec<Source<'d>> {
    let dialect = match keyword.loader {
        Loader::Joined => Dialect::Joined,
        Loader::Commonjs => Dialect::CommonJs,
        Loader::Bundle => Dialect::Bundle,
    };
    evidence.sources(owner, keyword.scripts, keyword.extensions, dialect).unwrap_or_default()
}

/// The scripts that any `x-scripts` of the manifest names.
pub(super) fn all_declared<'e>(evidence: &Evidence<'e>) -> Vec<Source<'e>> {
    let of_claim = |claim: &Claim<'e>| match claim.keyword {
        Keyword::Scripts(keyword) => declared(evidence, claim.node, keyword),
        _ => Vec::new(),
    };
    evidence.inspection.claims().iter().flat_map(of_claim).collect()
}
