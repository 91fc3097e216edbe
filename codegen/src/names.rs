//! Rust names for things that a schema names freely.

use foldhash::HashMap;

use heck::{ToSnakeCase, ToUpperCamelCase};

/// Hands out each name once. With each goes the last number that was put after it.
#[derive(Default)]
pub(crate) struct Names(HashMap<String, usize>);

impl Names {
    pub fn reserving(names: &str) -> Self {
        Self(names.split_whitespace().map(|name| (name.to_owned(), 1)).collect())
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// `wanted`, with a number after it if it is taken.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.is_taken(&name) {
            let number = self.0.entry(wanted.to_owned()).and_modify(|last| *last += 1).or_default();
            name = format!("{wanted}{number}");
        }
        self.0.insert(name.clone(), 1);
        name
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
