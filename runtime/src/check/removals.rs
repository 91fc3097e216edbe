//! No help may say to remove a key that is required.
//!
//! The keywords that forbid a key and that require it can lie far apart, and under conditions. So the
//! manifest is judged once more, without the keys in question.

use foldhash::HashSet;

use crate::diagnostics::{Finding, Ledger, builtin, shown};
use crate::document::{Document, Kind, Node};
use crate::limits;
use crate::syntax::{Reading, Tree};
use crate::text::{listing, quoted};

/// The members that following a finding's help would remove.
fn doomed<'d>(finding: &Finding, document: &'d Document) -> Vec<Node<'d>> {
    let rules = [&builtin::FORBIDDEN, &builtin::UNKNOWN_KEY, &builtin::RETIRED_KEY];
    let advises_removal = rules.iter().any(|rule| std::ptr::eq(*rule, finding.rule));
    let Some(node) = finding.node.filter(|_| advises_removal).map(|index| document.node(index))
    else {
        return Vec::new();
    };
    // `not` names the keys that an object must not have.
    let named = node.members().filter(|(key, _)| finding.message.contains(&quoted(key.name())));
    match Vec::from_iter(named.map(|(_, value)| value)) {
        named if named.is_empty() => Vec::from_iter(node.value().key().map(Node::value)),
        named => named,
    }
}

/// Rewords the findings that would say so. `judge` gives the findings on a document, with the keys that
/// each one misses.
#[cold]
pub(super) fn vet(
    findings: &mut Ledger,
    document: &Reading,
    is_ever_required: &dyn Fn(&str) -> bool,
    judge: &dyn Fn(&Reading) -> Ledger,
) {
    let name = |member: Node| member.key().map_or(String::new(), |key| key.name().to_owned());
    let shown_ones = findings.entries.iter().take(limits::DIAGNOSTICS);
    let suspects = shown_ones.flat_map(|finding| doomed(finding, document));
    let suspects =
        HashSet::from_iter(suspects.filter(|one| is_ever_required(&name(*one))).map(Node::index));
    if suspects.is_empty() {
        return;
    }
    let without =
        document.with_values(Tree::of(document.root(), &|node| !suspects.contains(&node.index())));
    let mut missed = HashSet::default();
    for finding in judge(&without).entries.iter().take(limits::DIAGNOSTICS) {
        let keys = finding.expected.as_ref().map(|expected| expected.keys.to_vec());
        if let (Some(object), Some([key])) = (finding.node, keys.as_deref()) {
            missed.insert(format!(
                "{}/{}",
                without.node(object).pointer(),
                key.replace('~', "~0").replace('/', "~1")
            ));
        }
    }
    for finding in findings.entries.iter_mut().take(limits::DIAGNOSTICS) {
        let is_required = |member: &Node| {
            suspects.contains(&member.index()) && missed.contains(&member.pointer())
        };
        let (required, optional): (Vec<_>, Vec<_>) =
            doomed(finding, document).into_iter().partition(is_required);
        if let Some(member) = required.first() {
            reword(
                finding,
                *member,
                &Vec::from_iter(optional.into_iter().map(|one| quoted(&name(one)))),
            );
        }
    }
}

fn reword(finding: &mut Finding, required: Node, removable: &[String]) {
    let place = required.document.node(finding.node.unwrap_or_default());
    let key = required.key().map(shown).unwrap_or_default();
    let contradiction = "the schema contradicts itself here; tell the format's owner";
    let help = match place.kind() {
        Kind::Key if !finding.is_error() => {
            "keep it for now, since the schema still requires it".to_owned()
        }
        Kind::Key => {
            finding.message = format!("the schema both requires and forbids the key {key}").into();
            contradiction.to_owned()
        }
        _ if !removable.is_empty() => {
            format!("remove {}; {key} is required", listing(removable, "or"))
        }
        _ => format!("change its value if that can help; {key} is required"),
    };
    (finding.help, finding.fix) = (Some(help.into()), None);
}
