//! Users' text and figures as a message shows them.

use std::borrow::Cow;

/// Whether a character would steer a terminal, or reorder or break the line, if printed.
pub(crate) fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// Spells out control characters, so that the text is safe on one terminal line.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.chars().any(is_control) {
        return text.into();
    }
    let mut spelled = String::new();
    for c in text.chars() {
        if is_control(c) { spelled.extend(c.escape_default()) } else { spelled.push(c) }
    }
    spelled.into()
}

/// A user's text as it stands in a message: printable, in backticks and of bounded length.
pub fn quoted(text: &str) -> String {
    let is_plain = text.len() <= 80 && text.bytes().all(|byte| byte.is_ascii_graphic());
    if is_plain && !text.is_empty() {
        return ["`", text, "`"].concat();
    }
    match text.char_indices().nth(80) {
        Some((cut, _)) => format!("`{}…`", printable(&text[..cut])),
        None if text.trim().is_empty() => format!("`\"{}\"`", printable(text)),
        None => format!("`{}`", printable(text)),
    }
}

/// Names that lead back to the first, of which at most `most` are shown.
pub fn round_trip<'n>(circle: impl Iterator<Item = &'n str>, most: usize) -> String {
    let mut names = Vec::from_iter(circle.take(most + 1).map(quoted));
    names.iter_mut().skip(most).for_each(|rest| *rest = "…".to_owned());
    names.extend(names.first().cloned());
    names.join(" → ")
}

/// Joins words as a sentence would: `a, b or c`.
pub fn listing<T: AsRef<str>>(words: impl IntoIterator<Item = T>, conjunction: &str) -> String {
    let words: Vec<T> = words.into_iter().collect();
    let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
    match words.split_last() {
        Some((last, [])) => (*last).to_owned(),
        Some((last, rest)) => format!("{} {conjunction} {last}", rest.join(", ")),
        None => String::new(),
    }
}

/// A byte count in the largest unit that states it exactly.
pub fn size(bytes: u64) -> String {
    [(30, "GiB"), (20, "MiB"), (10, "KiB")]
        .into_iter()
        .find(|(shift, _)| bytes != 0 && bytes.trailing_zeros() >= *shift)
        .map_or_else(
            || format!("{bytes} bytes"),
            |(shift, unit)| format!("{} {unit}", bytes >> shift),
        )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoted_text_cannot_steer_a_terminal() {
        assert_eq!(quoted("a\u{1b}[2J\n\u{202e}"), r"`a\u{1b}[2J\n\u{202e}`");
    }
}
