//! `x-format.migrations`.

#![expect(missing_docs, reason = "each field mirrors a documented keyword")]

use crate::document::Selector;

/// A value that a schema states, as JSON.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct JsonText<'s>(pub &'s str);

/// One step from an older manifest to a current one. The meta-schema allows it one action.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Migration<'s> {
    pub rename: Option<&'s str>,
    pub moved: Option<&'s str>,
    pub remove: Option<&'s str>,
    pub set: Option<&'s str>,
    pub replace: Selector<'s>,
    pub to: &'s str,
    pub from: Option<JsonText<'s>>,
    pub value: Option<JsonText<'s>>,
    pub within: Selector<'s>,
    pub when: &'s [(Selector<'s>, JsonText<'s>)],
    pub unless: &'s [(Selector<'s>, JsonText<'s>)],
}

/// What a migration does in each object. A list of keys leads from that object inwards.
#[derive(Clone, Debug)]
pub enum Action<'s> {
    Move { from: Vec<&'s str>, to: Vec<&'s str> },
    Remove(Vec<&'s str>),
    Set(Vec<&'s str>, JsonText<'s>),
    Replace { each: Selector<'s>, from: Option<JsonText<'s>>, value: JsonText<'s> },
}

impl<'s> Migration<'s> {
    pub fn action(&self) -> Action<'s> {
        let keys = |path: &'s str| Vec::from_iter(path.split('/'));
        let value = self.value.unwrap_or(JsonText("null"));
        match (self.rename, self.moved, self.remove, self.set) {
            (Some(key), ..) => Action::Move { from: vec![key], to: vec![self.to] },
            (_, Some(path), ..) => Action::Move { from: keys(path), to: keys(self.to) },
            (_, _, Some(path), _) => Action::Remove(keys(path)),
            (.., Some(path)) => Action::Set(keys(path), value),
            _ => Action::Replace { each: self.replace, from: self.from, value },
        }
    }
}
