//! Selectors: paths with wildcards, such as `components/*/id`.

use crate::node::Node;

/// Steps from the node that a keyword stands on.
pub type Selector = &'static [Step];

/// One step of a [`Selector`].
#[derive(Debug)]
pub enum Step {
    /// A leading `/`: the document's root.
    Root,
    /// A member's value.
    Key(&'static str),
    /// `*`: each item or member value.
    Each,
    /// `@key`: the key of each member that is not null.
    EachKey,
    /// `[key=text]` or `[key!=text]`. With an empty key, the node itself is compared.
    Where {
        /// The member to compare.
        key: &'static str,
        /// What to compare it with.
        text: &'static str,
        /// Whether they must be equal, or differ.
        equal: bool,
    },
}

/// Every node that `selector` reaches from `node`, in source order. Null counts as absent.
pub fn select<'d>(node: Node<'d>, selector: Selector) -> Vec<Node<'d>> {
    let mut found = Vec::new();
    walk(node, selector, 0, &mut |node, _| found.push(node), &mut |_| {});
    found
}

/// Calls `found` with each node and its position, and `dead_end` where a step finds nothing.
pub(super) fn walk<'d>(
    node: Node<'d>,
    selector: Selector,
    position: usize,
    found: &mut impl FnMut(Node<'d>, usize),
    dead_end: &mut impl FnMut(Node<'d>),
) {
    let Some((step, rest)) = selector.split_first() else {
        return if node.is_null() { dead_end(node) } else { found(node, position) };
    };
    match *step {
        Step::Root => walk(node.document.root(), rest, 0, found, dead_end),
        Step::Key(name) => match node.get(name) {
            Some(value) => walk(value, rest, position, found, dead_end),
            None => dead_end(node),
        },
        Step::Where { key, text, equal } => {
            let compared = if key.is_empty() { Some(node) } else { node.get(key) };
            if (compared.and_then(Node::as_str) == Some(text)) == equal {
                walk(node, rest, position, found, dead_end);
            }
        }
        Step::Each | Step::EachKey => {
            let mut count = 0;
            let mut visit = |child| {
                walk(child, rest, count, found, dead_end);
                count += 1;
            };
            if matches!(step, Step::Each) {
                node.items().for_each(&mut visit);
                node.members().for_each(|(_, value)| visit(value));
            } else {
                node.members()
                    .filter(|(_, value)| !value.is_null())
                    .for_each(|(key, _)| visit(key));
            }
            if count == 0 {
                dead_end(node);
            }
        }
    }
}
