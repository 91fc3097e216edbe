//! Edits TOML with toml_edit, since one table's text may be spread over the whole file.

use foldhash::HashSet;
use toml_edit::{Decor, DocumentMut, InlineTable, Item, Key, RawString, Table, TableLike, Value};

use super::{line_end, with_line_ends};
use crate::document::{Kind, Node};
use crate::keywords::Action;
use crate::migration::operations::{Operation, Operations};
use crate::syntax::Reading;

/// The key of an entry that only holds comments in their place, and is cut from the text at the end.
const STAND_IN: &str = "plugspec-stand-in-for-comments";

struct Editor<'a> {
    operations: &'a Operations<'a>,
    /// The indexes of the nodes that are replaced, or of the objects in which the migration applies.
    targets: HashSet<usize>,
    /// The comments at the top of the file, which are about all of it.
    heading: &'a str,
}

pub(super) fn edited(operations: &Operations, document: &Reading) -> Option<String> {
    let text = document.text();
    let targets = operations.all.iter().map(|(object, operation)| match operation {
        Operation::Replace(node) => node.index(),
        _ => object.index(),
    });
    let is_heading = |line: &&str| line.trim_start().starts_with('#') || line.trim().is_empty();
    let heading = &text[..text.split_inclusive('\n').take_while(is_heading).map(str::len).sum()];
    let editor = Editor { operations, targets: targets.collect(), heading };
    let mut edited: DocumentMut = text[editor.heading.len()..].parse().ok()?;
    editor.visit(edited.as_item_mut(), document.root())?;
    let body = String::from_iter(edited.to_string().split_inclusive('\n').map(without_stand_in));
    let body = if text.ends_with('\n') { &body } else { body.trim_end_matches('\n') };
    Some(heading.to_owned() + &with_line_ends(body, line_end(text)))
}

/// Of a stand-in's line, only its comment.
fn without_stand_in(line: &str) -> &str {
    let Some((_, after)) = line.split_once(STAND_IN) else { return line };
    after.find('#').map_or("", |start| &after[start..])
}

fn value_of(node: Node) -> Option<Value> {
    Some(match node.kind() {
        Kind::Array => Value::Array(node.items().map(value_of).collect::<Option<_>>()?),
        Kind::Object => {
            let members = node.members().map(|(key, value)| Some((key.name(), value_of(value)?)));
            Value::InlineTable(members.collect::<Option<_>>()?)
        }
        Kind::String => node.name().into(),
        _ => node.scalar_json().parse().ok()?,
    })
}

fn text_of(part: Option<&RawString>) -> &str {
    part.and_then(RawString::as_str).unwrap_or_default()
}

/// The table under some keys.
fn table<'t>(item: &'t mut Item, keys: &[&str]) -> Option<&'t mut Item> {
    keys.iter().try_fold(item, |item, key| item.as_table_like_mut()?.get_mut(key))
}

/// Puts what `change` makes of the entry under `name` in its place.
fn exchange(
    table: &mut dyn TableLike,
    name: &str,
    change: impl FnOnce(Key, Item) -> Option<(Key, Item)>,
) {
    let later =
        Vec::from_iter(table.iter().map(|(key, _)| key.to_owned()).skip_while(|key| key != name));
    let take = |name: &String| Some((table.key(name)?.clone(), table.remove(name)?));
    let mut entries = Vec::from_iter(later.iter().filter_map(take)).into_iter();
    let changed = entries.next().and_then(|(key, item)| change(key, item));
    for (key, item) in changed.into_iter().chain(entries) {
        table.entry_format(&key).or_insert(item);
    }
}

fn renamed(key: &Key, name: &str) -> Key {
    Key::new(name)
        .with_leaf_decor(key.leaf_decor().clone())
        .with_dotted_decor(key.dotted_decor().clone())
}

/// What holds the comments of an entry that is removed, if it has any.
fn stand_in(key: &Key, item: &Item, serial: usize) -> Option<(Key, Item)> {
    let name = format!("{STAND_IN}{serial}");
    let has_comment = |decor: &Decor| {
        [decor.prefix(), decor.suffix()].into_iter().any(|part| text_of(part).contains('#'))
    };
    let header = item.as_table().or_else(|| item.as_array_of_tables()?.get(0));
    match (item, header) {
        (Item::Value(value), _) if has_comment(key.leaf_decor()) || has_comment(value.decor()) => {
            let suffix = text_of(value.decor().suffix());
            Some((renamed(key, &name), Value::from(0).decorated("", suffix).into()))
        }
        (_, Some(header)) if has_comment(header.decor()) => {
            let mut empty = Table::new();
            *empty.decor_mut() = header.decor().clone();
            empty.set_position(header.position());
            Some((Key::new(name), empty.into()))
        }
        _ => None,
    }
}

impl Editor<'_> {
    fn visit(&self, item: &mut Item, node: Node) -> Option<()> {
        if self.targets.contains(&node.index()) {
            return self.perform(item, node);
        }
        for (position, child) in node.children().enumerate() {
            let inner = match child.key() {
                Some(key) => item.get_mut(key.name()),
                None => item.get_mut(position),
            };
            self.visit(inner?, child)?;
        }
        Some(())
    }

    fn perform(&self, item: &mut Item, node: Node) -> Option<()> {
        let stated = || value_of(self.operations.value.root());
        match &self.operations.action {
            Action::Replace { .. } => {
                let mut value = stated()?;
                if let Some(old) = item.as_value() {
                    *value.decor_mut() = old.decor().clone();
                }
                *item = value.into();
            }
            Action::Set(keys, _) => insert(item, keys, Key::new(""), stated()?.into())?,
            Action::Remove(keys) => {
                let (name, outer) = keys.split_last()?;
                let owner = table(item, outer)?;
                let has_lines = owner.is_table();
                exchange(owner.as_table_like_mut()?, name, |key, old| {
                    stand_in(&key, &old, node.index()).filter(|_| has_lines)
                });
                keep_if_empty(owner);
            }
            Action::Move { from, to } => {
                let ((name, outer), (new_name, new_outer)) =
                    from.split_last().zip(to.split_last())?;
                let owner = table(item, outer)?;
                let entries = owner.as_table_like_mut()?;
                if outer == new_outer {
                    exchange(entries, name, |key, moved| Some((renamed(&key, new_name), moved)));
                    return Some(());
                }
                let (key, moved) = (entries.key(name)?.clone(), entries.remove(name)?);
                keep_if_empty(owner);
                insert(item, to, key, moved)?;
            }
        }
        Some(())
    }
}

/// A table that only its keys made would otherwise vanish with the last of them.
fn keep_if_empty(owner: &mut Item) {
    let is_empty =
        |entries: &&mut dyn TableLike| entries.iter().all(|(key, _)| key.starts_with(STAND_IN));
    let Some(entries) = owner.as_table_like_mut().filter(is_empty) else { return };
    entries.set_dotted(false);
    if let Some(table) = owner.as_table_mut() {
        table.set_implicit(false);
    }
}

/// Adds an entry under some keys, with the comments of its old `key`, and the tables on the way.
fn insert(mut owner: &mut Item, keys: &[&str], key: Key, mut item: Item) -> Option<()> {
    let (name, outer) = keys.split_last()?;
    for step in outer {
        let mut new = Table::new();
        new.set_implicit(true);
        let new = if owner.is_table() { new.into() } else { InlineTable::new().into() };
        owner = owner.as_table_like_mut()?.entry(step).or_insert(new);
    }
    let mut key = renamed(&key, name);
    let comments = text_of(key.leaf_decor().prefix()).trim_start_matches(['\r', '\n']).to_owned();
    key.leaf_decor_mut().clear();
    match owner {
        Item::Table(table) if comments.contains('#') => {
            key.leaf_decor_mut().set_prefix(comments);
            table.insert_formatted(&key, item);
        }
        Item::Table(table) => {
            let value =
                item.as_value_mut().filter(|value| !text_of(value.decor().suffix()).contains('#'));
            value.into_iter().for_each(|value| value.decor_mut().clear());
            table.insert_formatted(&key, item);
        }
        _ => {
            let (table, mut value) = (owner.as_inline_table_mut()?, item.into_value().ok()?);
            value.decor_mut().clear();
            // The space before the closing brace belongs to the value that was the last.
            let last = table.iter_mut().last().map(|(_, last)| last.decor_mut());
            if let Some(decor) = last.filter(|decor| text_of(decor.suffix()) == " ") {
                decor.set_suffix("");
            }
            table.insert_formatted(&key, value);
        }
    }
    Some(())
}
