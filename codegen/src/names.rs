//! Rust names for things that a schema names freely.

use std::collections::BTreeSet;

use heck::{ToSnakeCase, ToUpperCamelCase};

/// Hands out each name once.
#[derive(Default)]
pub(crate) struct Names(BTreeSet<String>);

impl Names {
    pub fn reserving(names: &str) -> Self {
        Self(names.split_whitespace().map(str::to_owned).collect())
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    /// `wanted`, with a number after it if it is taken.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut candidates = std::iter::once(wanted.to_owned())
            .chain((2..).map(|number| format!("{wanted}{number}")));
        candidates.find(|name| self.0.insert(name.clone())).unwrap_or_default()
    }
}

fn ascii(text: &str) -> String {
    text.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { ' ' }).collect()
}

fn starting_with_a_letter(name: String, prefix: &str) -> String {
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name
    } else {
        format!("{prefix}{name}")
    }
}

pub(crate) fn snake(text: &str) -> String {
    starting_with_a_letter(ascii(text).to_snake_case(), "n")
}

pub(crate) fn camel(text: &str) -> String {
    // Twice, because single letters join into a run of capitals that reads as one word.
    let name = starting_with_a_letter(ascii(text).to_upper_camel_case(), "V").to_upper_camel_case();
    if name == "Self" { "Itself".to_owned() } else { name }
}

/// `name`, with an underscore after it if Rust reserves it.
pub(crate) fn ident(name: &str) -> syn::Ident {
    let parsed = syn::parse_str(name).ok().filter(|_| name != "gen");
    parsed.unwrap_or_else(|| quote::format_ident!("{name}_"))
}

/// What to call one item of a list called `plural`.
pub(crate) fn singular(plural: &str) -> String {
    match (plural.strip_suffix("ies"), plural.strip_suffix('s')) {
        (Some(stem), _) => format!("{stem}y"),
        (_, Some(stem)) if !stem.ends_with(['s', 'u']) => stem.to_owned(),
        _ => format!("{plural} item"),
    }
}
