//! The cursor in YAML, where the line so far tells a key from a value.

use crate::syntax::lines::Line;
use crate::syntax::{Cursor, Role};

pub(super) fn cursor(text: &str, offset: usize) -> Option<Cursor> {
    let line = Line::at(text, offset, |c| c.is_whitespace() || ",[]{}:".contains(c))?;
    let lead = line.before().trim_start_matches([' ', '-']);
    let is_item = line.before().trim_end().ends_with('-');
    let is_in_braces = lead.rfind('{') > lead.rfind(['[', '}']) && !lead.trim_end().ends_with(':');
    let roles = match (is_item, lead.is_empty() || is_in_braces) {
        (true, _) => &[Role::Key, Role::Value][..],
        (_, true) => &[Role::Key],
        _ => &[Role::Value],
    };
    let has_value = line.after().trim_start().starts_with(':');
    let key = if has_value { "__" } else { "__: 0" };
    Some(line.cursor(roles, has_value, [key, "__"]))
}
