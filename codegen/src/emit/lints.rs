//! The lints that generated code allows, each only in the module that needs it.

/// What is used is up to the host, and a schema's `3.14` is not meant to be π.
const EVERYWHERE: &[&str] = &["dead_code", "unused_imports", "clippy::approx_constant"];

/// A validator follows its schema keyword by keyword, even where that says the same thing twice.
const CHECK: &[&str] = &[
    "unused_assignments",
    "unused_parens",
    "unused_variables",
    "clippy::collapsible_if",
    "clippy::collapsible_match",
    "clippy::if_same_then_else",
    "clippy::iter_nth_zero",
    "clippy::match_like_matches_macro",
    "clippy::match_single_binding",
    "clippy::needless_bool",
    "clippy::nonminimal_bool",
    "clippy::reversed_empty_ranges",
    "clippy::single_match",
];

/// Every record is decoded by one pattern of code, however few keys it has.
const DECODE: &[&str] = &[
    "clippy::match_single_binding",
    "clippy::nonminimal_bool",
    "clippy::redundant_closure",
    "clippy::single_match",
    "clippy::unnecessary_lazy_evaluations",
];

/// The schema decides what types hold and what they are called.
const TYPES: &[&str] = &[
    "clippy::disallowed_names",
    "clippy::enum_variant_names",
    "clippy::large_enum_variant",
    "clippy::new_without_default",
    "clippy::self_named_constructors",
    "clippy::should_implement_trait",
    "clippy::too_many_arguments",
    "clippy::type_complexity",
];

/// The attribute of a format's module, with its line break.
pub(crate) fn of_format() -> String {
    attribute(EVERYWHERE)
}

/// The attribute of one of its submodules, with its line break.
pub(crate) fn of_submodule(name: &str) -> String {
    match name {
        "check" => attribute(CHECK),
        "decode" => attribute(DECODE),
        _ => attribute(TYPES),
    }
}

fn attribute(lints: &[&str]) -> String {
    match lints.len() {
        0..4 => format!("#[allow({})]\n", lints.join(", ")),
        _ => format!("#[allow(\n    {}\n)]\n", lints.join(",\n    ")),
    }
}
