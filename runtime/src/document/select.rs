//! Selectors: paths with wildcards, such as `components/*/id`.

use crate::document::Node;

/// Steps from the node that a keyword stands on.
pub type Selector<'s> = &'s [Step<'s>];

/// One step of a [`Selector`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step<'s> {
    /// A leading `/`: the document's root.
    Root,
    /// A member's value.
    Key(&'s str),
    /// `*`: each item or member value.
    Each,
    /// `@key`: the key of each member that is not null.
    EachKey,
    /// `@folder`, with so many `/..` after it: a folder's name, which is no node.
    Folder(usize),
    /// `[key=text]` or `[key!=text]`. With an empty key, the node itself is compared.
    Where {
        /// The member to compare.
        key: &'s str,
        /// What to compare it with.
        text: &'s str,
        /// Whether they must be equal, or differ.
        equal: bool,
    },
}

impl<'s> Step<'s> {
    /// The steps of a selector. `None` if it is malformed.
    pub fn parse_all(selector: &'s str) -> Option<Vec<Self>> {
        if let Some(ups) =
            selector.strip_prefix("@folder/").or((selector == "@folder").then_some(""))
        {
            let mut ups = ups.split_terminator('/');
            let count = ups.clone().count();
            return ups.all(|segment| segment == "..").then(|| vec![Self::Folder(count)]);
        }
        let mut steps = Vec::from_iter(selector.starts_with('/').then_some(Self::Root));
        for segment in selector.strip_prefix('/').unwrap_or(selector).split('/') {
            let (name, filter) = match segment.split_once('[') {
                Some((name, filter)) => (name, Some(filter)),
                None => (segment, None),
            };
            match name {
                "" if filter.is_none() => return None,
                "" | "." => {}
                "*" => steps.push(Self::Each),
                "@key" => steps.push(Self::EachKey),
                _ => steps.push(Self::Key(name)),
            }
            if let Some(filter) = filter {
                let (key, text) = filter.strip_suffix(']')?.split_once('=')?;
                let equal = !key.ends_with('!');
                steps.push(Self::Where { key: key.trim_end_matches('!'), text, equal });
            }
        }
        Some(steps)
    }

    /// The text of a selector.
    pub fn spell_all(steps: &[Self]) -> String {
        let mut text = String::new();
        for step in steps {
            let slash = if text.is_empty() || text == "/" { "" } else { "/" };
            text += &match step {
                Self::Root => "/".to_owned(),
                Self::Key(name) => format!("{slash}{name}"),
                Self::Each => format!("{slash}*"),
                Self::EachKey => format!("{slash}@key"),
                Self::Folder(ups) => format!("@folder{}", "/..".repeat(*ups)),
                Self::Where { key, text, equal } => {
                    format!("[{key}{}={text}]", if *equal { "" } else { "!" })
                }
            };
        }
        text
    }
}

/// Every node that `selector` reaches from `node`, in source order. Null counts as absent.
pub fn select<'d>(node: Node<'d>, selector: Selector) -> Vec<Node<'d>> {
    let mut found = Vec::new();
    walk(node, selector, 0, &mut |node, _| found.push(node), &mut |_| {});
    found
}

/// The first node that [`select`] would give.
#[inline]
pub fn first<'d>(node: Node<'d>, selector: Selector) -> Option<Node<'d>> {
    let mut first = None;
    walk(node, selector, 0, &mut |found, _| first = first.or(Some(found)), &mut |_| {});
    first
}

/// Calls `found` with each node and its position, and `dead_end` where a step finds nothing.
#[inline(always)]
pub(crate) fn walk<'d>(
    mut node: Node<'d>,
    mut selector: Selector,
    position: usize,
    found: &mut impl FnMut(Node<'d>, usize),
    dead_end: &mut impl FnMut(Node<'d>),
) {
    while let [step, rest @ ..] = selector {
        selector = rest;
        match *step {
            Step::Root => node = node.document.root(),
            Step::Key(name) => match node.get(name) {
                Some(value) => node = value,
                None => return dead_end(node),
            },
            Step::Where { key, text, equal } if is_where(node, key, text) == equal => {}
            Step::Where { .. } | Step::Folder(_) => return,
            Step::Each => return branch(node, false, rest, found, dead_end),
            Step::EachKey => return branch(node, true, rest, found, dead_end),
        }
    }
    if node.is_null() { dead_end(node) } else { found(node, position) }
}

fn is_where(node: Node, key: &str, text: &str) -> bool {
    let compared = if key.is_empty() { Some(node) } else { node.get(key) };
    compared.is_some_and(|compared| compared.is_string() && compared.is_named(text.as_bytes()))
}

/// Walks on from each child of `node`, or from each of its keys.
fn branch<'d>(
    node: Node<'d>,
    to_keys: bool,
    selector: Selector,
    found: &mut impl FnMut(Node<'d>, usize),
    dead_end: &mut impl FnMut(Node<'d>),
) {
    let mut count = 0;
    let mut visit = |child| {
        walk(child, selector, count, found, dead_end);
        count += 1;
    };
    if node.is_array() && !to_keys {
        node.items().for_each(visit);
    } else {
        let members = node.members().filter(|(_, value)| !to_keys || !value.is_null());
        members.for_each(|(key, value)| visit(if to_keys { key } else { value }));
    }
    if count == 0 {
        dead_end(node);
    }
}
