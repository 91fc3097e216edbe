//! Reference pages in Markdown: a format, the rules, and the `x-` keywords.

mod format;
mod keywords;
mod rules;
mod table;

pub(crate) use format::format_page;
pub(crate) use keywords::keywords;
pub(crate) use rules::{own_rules, shared_rules};
