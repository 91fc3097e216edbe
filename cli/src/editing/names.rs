//! Which key or scalar stands at a place in a text, and at which places a key stands.

use std::collections::HashMap;
use std::ops::Range;

use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Kind, Node, Reading};

use super::tokens::{self, Bracket, Tokens};

/// The key or scalar at `offset`, with its span there.
pub(crate) fn name_at<'d>(
    document: &'d Reading,
    offset: usize,
) -> Option<(Range<usize>, Node<'d>)> {
    let holds = |span: &Range<usize>| !span.is_empty() && (span.start..=span.end).contains(&offset);
    let node = document.node_at(offset);
    // A table of TOML that only a dotted key makes has the span of that key.
    let node = node.key().filter(|key| key.span() == node.span()).unwrap_or(node);
    if !node.is_array() && !node.is_object() && node.kind() != Kind::Missing && holds(&node.span())
    {
        return Some((node.span(), node));
    }
    let chains = key_chains(document);
    let chain = chains.iter().find(|chain| chain.segments.iter().any(holds))?;
    chain.keys().find(|(span, _)| holds(span))
}

/// Each place where a key or scalar is written. In TOML, headers and dotted keys repeat a key.
pub(super) fn spans_of(document: &Reading, node: Node) -> Vec<Range<usize>> {
    let mut spans = vec![node.span()];
    if node.kind() == Kind::Key {
        let inside =
            key_chains(document).into_iter().filter(|chain| node.value().contains(chain.end));
        let keys = inside.flat_map(|chain| Vec::from_iter(chain.keys()));
        spans.extend(
            keys.filter(|(span, key)| *key == node && *span != node.span()).map(|(span, _)| span),
        );
    }
    spans
}

/// A header or a dotted key of TOML.
struct Chain<'d> {
    segments: Vec<Range<usize>>,
    /// The table of a header, or the value of a key.
    end: Node<'d>,
}

impl<'d> Chain<'d> {
    fn keys(&self) -> impl Iterator<Item = (Range<usize>, Node<'d>)> {
        let outwards = self.end.lineage().into_iter().rev().filter_map(|(_, node)| node.key());
        self.segments.iter().rev().cloned().zip(outwards)
    }
}

fn key_chains<'d>(document: &'d Reading) -> Vec<Chain<'d>> {
    if document.syntax() != Syntax::Toml {
        return Vec::new();
    }
    let nodes = (1..document.root().size()).map(|index| document.node(index));
    let ends = nodes.filter(|node| node.kind() == Kind::Key || node.is_object());
    let by_start: HashMap<_, _> = ends.map(|node| (node.span().start, node.value())).collect();

    let (mut tokens, mut chains) = (Tokens::new(document.text(), Syntax::Toml), Vec::new());
    let (mut segments, mut header) = (Vec::<Range<usize>>::new(), None);
    while let Some(token) = tokens.next() {
        match token.kind {
            tokens::Kind::Atom => segments.push(token.span),
            tokens::Kind::Sign('.') => {}
            tokens::Kind::Sign('[') if tokens.open.last() == Some(&Bracket::Header) => {
                header.get_or_insert(token.span.start);
            }
            kind => {
                let is_dotted = kind == tokens::Kind::Sign('=') && segments.len() > 1;
                let anchor =
                    header.take().or(segments.last().filter(|_| is_dotted).map(|last| last.start));
                let end = anchor.and_then(|start| by_start.get(&start));
                chains.extend(end.map(|end| Chain { segments: segments.clone(), end: *end }));
                segments.clear();
            }
        }
    }
    chains
}
