//! The values of a document after one migration. What is new has the place of what it stands for.

use std::ops::Range;

use foldhash::HashMap;

use super::operations::{Operation, Operations};
use crate::document::{Document, Node};
use crate::syntax::{Data, Member, Tree};

struct Copier<'a> {
    operations: &'a Operations<'a>,
    /// What happens to each node, by its index.
    changes: HashMap<usize, Operation<'a>>,
    /// Where a repeated key first stood, by the index of its last use.
    repeats: HashMap<usize, Range<usize>>,
}

pub(super) fn after(operations: &Operations, document: &Document) -> Tree<'static> {
    let mut changes = HashMap::default();
    for (_, operation) in &operations.all {
        let (Operation::Remove(node)
        | Operation::Replace(node)
        | Operation::Insert { object: node, .. }) = operation;
        changes.insert(node.index(), *operation);
        if let Operation::Insert { moved: Some(moved), .. } = operation {
            changes.insert(moved.index(), Operation::Remove(*moved));
        }
    }
    let repeats =
        document.repeats().iter().map(|repeat| (repeat.key as usize, repeat.first_span()));
    Copier { operations, changes, repeats: repeats.collect() }.copy(document.root())
}

/// A value from the schema, all of it at one place.
fn stated(node: Node, span: &Range<usize>) -> Tree<'static> {
    let data = Data::of(node, &|_| span.clone(), &|child| Some(stated(child, span)));
    Tree { span: span.clone(), data }
}

impl Copier<'_> {
    fn copy(&self, node: Node) -> Tree<'static> {
        let change = self.changes.get(&node.index());
        if let Some(Operation::Replace(_)) = change {
            return stated(self.operations.value.root(), &node.span());
        }
        let is_kept =
            |child: Node| !matches!(self.changes.get(&child.index()), Some(Operation::Remove(_)));
        let mut data =
            Data::of(node, &|key| key.span(), &|child| is_kept(child).then(|| self.copy(child)));
        if let Some(Operation::Insert { missing, moved, .. }) = change {
            let mut members = if let Data::Object(members) = data { members } else { Vec::new() };
            members.extend(self.new_member(node, *missing, *moved));
            data = Data::Object(members);
        }
        // They are still mistakes of the file.
        if let Data::Object(members) = &mut data {
            for (key, _) in node.members().filter(|(_, value)| is_kept(*value)) {
                let Some(first) = self.repeats.get(&key.index()).cloned() else { continue };
                let value = Tree { span: first.clone(), data: Data::Missing };
                members.insert(
                    0,
                    Member { key: key.name().to_owned().into(), key_span: first, value },
                );
            }
        }
        Tree { span: node.span(), data }
    }

    fn new_member(
        &self,
        object: Node,
        missing: usize,
        moved: Option<Node>,
    ) -> Option<Member<'static>> {
        let opening = object.span().start..object.span().start;
        let key_span = moved.unwrap_or(object).key().map_or(opening, Node::span);
        let value = moved.map_or_else(
            || stated(self.operations.value.root(), &key_span),
            |moved| self.copy(moved),
        );
        let member = |key: &&str, value| Member {
            key: (*key).to_owned().into(),
            key_span: key_span.clone(),
            value,
        };
        let (last, outer) = self.operations.new_keys(missing).split_last()?;
        Some(outer.iter().rfold(member(last, value), |inner, key| {
            member(key, Tree { span: key_span.clone(), data: Data::Object(vec![inner]) })
        }))
    }
}
