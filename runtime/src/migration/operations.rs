//! Where one migration applies in a document.

use crate::diagnostics::{Finding, builtin, shown, subject};
use crate::document::{Document, Node, Selector, are_equal, select};
use crate::keywords::{Action, JsonText, Migration};
use crate::syntax::{Reading, Syntax};
use crate::text::quoted;

/// One change. A member is named by its value.
#[derive(Clone, Copy)]
pub(super) enum Operation<'a> {
    Remove(Node<'a>),
    Replace(Node<'a>),
    /// `object` gets the last `missing` keys of the action's list, each inside the one before. The
    /// innermost holds the member that moves, or else the migration's value.
    Insert {
        object: Node<'a>,
        missing: usize,
        moved: Option<Node<'a>>,
    },
}

pub(super) struct Operations<'a> {
    pub action: Action<'a>,
    /// The value that is set, or that replaces another.
    pub value: Reading<'a>,
    /// Each with the object in which the migration applies.
    pub all: Vec<(Node<'a>, Operation<'a>)>,
}

fn read(JsonText(text): JsonText<'_>) -> Reading<'_> {
    Reading::new(text.as_bytes(), Syntax::Json)
}

fn follow<'a>(object: Node<'a>, keys: &[&str]) -> Option<Node<'a>> {
    keys.iter().try_fold(object, |node, key| node.get(key))
}

/// Whether each selector leads to its value, or for null to nothing.
fn holds(condition: &[(Selector, Reading)], object: Node) -> bool {
    condition.iter().all(|(selector, wanted)| match select(object, selector) {
        found if wanted.root().is_null() => found.is_empty(),
        found => found.into_iter().any(|node| are_equal(node, wanted.root())),
    })
}

impl<'a> Operations<'a> {
    pub fn of(migration: &Migration<'a>, document: &'a Document) -> Result<Self, Finding> {
        let value = read(migration.value.unwrap_or(JsonText("null")));
        let [when, unless] = [migration.when, migration.unless].map(|condition| {
            Vec::from_iter(condition.iter().map(|(selector, value)| (*selector, read(*value))))
        });
        let applies = |object: &Node| {
            object.is_object()
                && holds(&when, *object)
                && (unless.is_empty() || !holds(&unless, *object))
        };
        let mut operations = Self { action: migration.action(), value, all: Vec::new() };
        for object in select(document.root(), migration.within).into_iter().filter(applies) {
            let found = operations.in_object(object)?;
            operations.all.extend(found.into_iter().map(|operation| (object, operation)));
        }
        Ok(operations)
    }

    fn in_object(&self, object: Node<'a>) -> Result<Vec<Operation<'a>>, Finding> {
        Ok(match &self.action {
            Action::Remove(keys) => Vec::from_iter(follow(object, keys).map(Operation::Remove)),
            Action::Move { from, to } => match follow(object, from).filter(|_| from != to) {
                Some(moved) => vec![self.insertion(object, to, Some(moved))?],
                None => Vec::new(),
            },
            Action::Set(keys, _) if follow(object, keys).is_some() => Vec::new(),
            Action::Set(keys, _) => vec![self.insertion(object, keys, None)?],
            Action::Replace { each, from, .. } => {
                let from = from.map(read);
                let is_old = |node: &Node| {
                    from.as_ref().is_none_or(|from| are_equal(*node, from.root()))
                        && !are_equal(*node, self.value.root())
                };
                select(object, each).into_iter().filter(is_old).map(Operation::Replace).collect()
            }
        })
    }

    /// What moves counts as gone already, so it may move into an object of its own name.
    fn insertion(
        &self,
        mut object: Node<'a>,
        keys: &[&str],
        moved: Option<Node<'a>>,
    ) -> Result<Operation<'a>, Finding> {
        for (position, key) in keys.iter().enumerate() {
            let missing = keys.len() - position;
            match object.get(key).filter(|member| Some(*member) != moved) {
                None => return Ok(Operation::Insert { object, missing, moved }),
                Some(inner) if missing > 1 && inner.is_object() => object = inner,
                Some(taken) => return Err(self.conflict(taken, missing == 1, moved)),
            }
        }
        Err(Finding::at(&builtin::MIGRATION, object, "this migration names no key"))
    }

    fn conflict(&self, taken: Node, is_target: bool, moved: Option<Node>) -> Finding {
        let cause = if is_target { "is there already" } else { "holds no keys" };
        let message = format!("cannot {}: {} {cause}", self.words(None), subject(taken));
        let finding = Finding::at(&builtin::MIGRATION, taken.key().unwrap_or(taken), message);
        // Its node may be one of a later document than the file's.
        let finding = Finding { node: None, ..finding };
        match moved.and_then(Node::key) {
            Some(old) => {
                finding.with_label(old.span(), "the old key").with_help("keep one of the two")
            }
            None => finding,
        }
    }

    /// The keys that an insertion makes.
    pub fn new_keys(&self, missing: usize) -> &[&'a str] {
        match &self.action {
            Action::Move { to: keys, .. } | Action::Set(keys, _) => &keys[keys.len() - missing..],
            _ => &[],
        }
    }

    /// What the migration does, as an order.
    pub fn words(&self, replaced: Option<Node>) -> String {
        let path = |keys: &[&str]| quoted(&keys.join("/"));
        match &self.action {
            Action::Move { from, to } if from.len() + to.len() == 2 => {
                format!("rename {} to {}", path(from), path(to))
            }
            Action::Move { from, to } => format!("move {} to {}", path(from), path(to)),
            Action::Remove(keys) => format!("remove {}", path(keys)),
            Action::Set(keys, _) => format!("set {} to {}", path(keys), shown(self.value.root())),
            Action::Replace { .. } => {
                let old = replaced.map_or("a value".to_owned(), shown);
                format!("replace {old} with {}", shown(self.value.root()))
            }
        }
    }

    /// The first place that changes, and what happens there and elsewhere.
    pub fn summary(&self) -> Option<(Node<'a>, String)> {
        let (place, replaced) = match self.all.first()?.1 {
            Operation::Replace(node) => (node, Some(node)),
            Operation::Remove(member) | Operation::Insert { moved: Some(member), .. } => {
                (member.key()?, None)
            }
            Operation::Insert { object, .. } => (object, None),
        };
        let places = (self.all.len() > 1).then(|| format!(", in {} places", self.all.len()));
        Some((place, format!("{}{}", self.words(replaced), places.unwrap_or_default())))
    }
}
