//! `x-reference`: the value that another one names, and all that name it.

use std::collections::HashMap;
use std::ops::Range;

use plugspec_runtime::internal::{Inspection, Keyword, Node, Reading, Reference, Step, select};

use super::locales;
use super::manifest::Manifest;
use super::names::name_at;
use super::symbol::{Spelling, Symbol};

/// One value that refers.
#[derive(Clone, Copy)]
struct Link<'d> {
    source: Node<'d>,
    keyword: &'d Reference<'d>,
    /// The node that the keyword stands on.
    holder: Node<'d>,
}

/// What each link may name. Most links of a large manifest choose among the same values.
#[derive(Default)]
struct Choices<'d>(HashMap<(usize, usize), Vec<Node<'d>>>);

impl<'d> Choices<'d> {
    fn of(&mut self, keyword: &Reference, holder: Node<'d>) -> &[Node<'d>] {
        let is_shared = keyword.within.is_none() && matches!(keyword.to, Some([Step::Root, ..]));
        let identity =
            (std::ptr::from_ref(keyword).addr(), if is_shared { 0 } else { holder.index() });
        self.0.entry(identity).or_insert_with(|| keyword.targets(holder))
    }

    fn offer(&mut self, keyword: &Reference, holder: Node<'d>, target: Node) -> bool {
        self.of(keyword, holder).binary_search_by_key(&target.index(), |one| one.index()).is_ok()
    }
}

/// The locale key or the value that the manifest names at `offset`.
pub(crate) fn symbol_in_manifest(manifest: Manifest, offset: usize) -> Option<Symbol> {
    let document = manifest.reading()?;
    let name = name_at(&document, offset)?;
    let inspection = manifest.inspect(&document);
    locales::key_named(manifest, &document, &inspection, name.clone())
        .or_else(|| reference(manifest, &document, &inspection, name))
}

/// The symbol of a value, if it refers or can be referred to.
fn reference<'d>(
    manifest: Manifest,
    document: &Reading,
    inspection: &Inspection<'d>,
    (span, node): (Range<usize>, Node<'d>),
) -> Option<Symbol> {
    let claims =
        Vec::from_iter(inspection.claims().iter().filter_map(|claim| match claim.keyword {
            Keyword::Reference(keyword) => Some((keyword, claim.node)),
            _ => None,
        }));
    let links = Vec::from_iter(claims.iter().flat_map(|&(keyword, holder)| {
        select(holder, keyword.from).into_iter().map(move |source| Link { source, keyword, holder })
    }));

    let (mut choices, mut targets, mut rivals) = (Choices::default(), Vec::new(), Vec::new());
    for Link { keyword, holder, .. } in links.iter().filter(|link| link.source == node) {
        let all = choices.of(keyword, *holder);
        targets.extend(all.iter().filter(|target| keyword.names(node, **target)));
        rivals.extend(all);
    }
    if targets.is_empty() {
        // Finding the choices of a `within` takes a pass over the manifest, so it needs a reason.
        let is_worth = |keyword: &Reference, holder| {
            keyword.within.is_none()
                || select(holder, keyword.from).into_iter().any(|one| keyword.names(one, node))
        };
        let mut worthwhile = claims.iter().filter(|(keyword, holder)| is_worth(keyword, *holder));
        let (keyword, holder) =
            worthwhile.find(|(keyword, holder)| choices.offer(keyword, *holder, node))?;
        (targets, rivals) = (vec![node], choices.of(keyword, *holder).to_vec());
    }

    let name = |node: Node| node.as_str().map_or_else(|| node.exact_json(), str::to_owned);
    let mut symbol = Symbol::new(&name(targets[0]), span);
    symbol.taken = rivals.into_iter().map(name).collect();
    let file = symbol.file(manifest.path.to_owned(), manifest.text);
    for target in &targets {
        symbol.add(
            file,
            document,
            *target,
            true,
            Some(Spelling::of(manifest.syntax, target.kind())),
        );
    }
    for Link { source, keyword, holder } in links {
        let mut named = targets.iter().filter(|target| keyword.names(source, **target));
        if named.any(|target| choices.offer(keyword, holder, *target)) {
            let spelling = Spelling {
                normalize: keyword.normalize.to_vec(),
                ..Spelling::of(manifest.syntax, source.kind())
            };
            symbol.add(file, document, source, false, keyword.map.is_empty().then_some(spelling));
        }
    }
    Some(symbol.finished())
}
