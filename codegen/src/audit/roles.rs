//! The strings in a subschema's keywords to which the meta-schema gives a `role`.

use plugspec_runtime::internal::{Node, Step, first};

use crate::load::meta_schema;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Selector,
    SelectorOrFolder,
    /// A selector of which only the first value counts.
    Single,
    /// As `Single`, from the object that holds the keyword's value.
    FromHolder,
    /// A selector that is tried on files which need not fit the schema.
    Guess,
    /// A selector in another file, of which the schema knows nothing.
    Elsewhere,
    Key,
    Glob,
    ScriptExtension,
}

pub(super) struct Term<'s> {
    pub node: Node<'s>,
    pub role: Role,
    /// The selector at whose end it starts.
    pub start: Option<Node<'s>>,
}

pub(super) fn terms(subschema: Node<'_>) -> Vec<Term<'_>> {
    let mut terms = Vec::new();
    for (keyword, value) in subschema.members().filter(|(key, _)| key.name().starts_with("x-")) {
        let meta = meta_schema().get("properties").and_then(|all| all.get(keyword.name()));
        meta.into_iter().for_each(|meta| collect(value, meta, &[], None, &mut terms));
    }
    terms
}

/// `around` are the objects that hold `value`, the innermost last.
fn collect<'s>(
    value: Node<'s>,
    meta: Node<'static>,
    around: &[Node<'s>],
    start: Option<Node<'s>>,
    terms: &mut Vec<Term<'s>>,
) {
    let named_start = meta.get("startsAt").and_then(|name| Step::parse_all(name.name()));
    let start =
        named_start.map_or(start, |steps| around.iter().rev().find_map(|one| first(*one, &steps)));
    if let Some(role) = meta.get("role").filter(|_| value.is_string()) {
        terms.push(Term { node: value, role: role_named(role.name()), start });
    }
    let definition = meta
        .get("$ref")
        .and_then(|reference| meta.root().get("$defs")?.get(reference.name().rsplit('/').next()?));
    for form in definition.into_iter().chain(meta.get("anyOf").into_iter().flat_map(Node::items)) {
        collect(value, form, around, start, terms);
    }
    if let Some(items) = meta.get("items") {
        // A string in place of a list is its only item.
        let alone = value.is_string().then_some(value);
        value.items().chain(alone).for_each(|item| collect(item, items, around, start, terms));
    }
    let inner = [around, &[value]].concat();
    for (key, member) in value.members() {
        let of_member = meta.get("properties").and_then(|all| all.get(key.name()));
        of_member.into_iter().for_each(|meta| collect(member, meta, &inner, start, terms));
        meta.get("propertyNames")
            .into_iter()
            .for_each(|meta| collect(key, meta, &inner, start, terms));
    }
}

fn role_named(name: &str) -> Role {
    match name {
        "selector" => Role::Selector,
        "selector-or-folder" => Role::SelectorOrFolder,
        "single" => Role::Single,
        "guess" => Role::Guess,
        "elsewhere" => Role::Elsewhere,
        "glob" => Role::Glob,
        "holder" => Role::FromHolder,
        "key" => Role::Key,
        "script-extension" => Role::ScriptExtension,
        _ => unreachable!("the meta-schema has the unknown role `{name}`"),
    }
}
