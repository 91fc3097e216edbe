//! Small operations on users' text.

use std::borrow::Cow;

/// One rewrite of a string, for comparing or repairing it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Normalize {
    /// Removes Unicode white space from both ends.
    Trim,
    /// Lower-cases ASCII letters.
    Lowercase,
    /// Keeps the name between the last `/` and the `@` of a WIT identifier.
    WitName,
    /// Removes all leading dots.
    StripDots,
    /// Adds a dot before a leading letter or digit.
    LeadingDot,
    /// Turns `\` into `/`.
    ForwardSlashes,
    /// Turns `-` into `_`.
    Underscores,
    /// Removes a leading `v` or `V`.
    StripV,
}

impl Normalize {
    /// Applies `steps` in order, borrowing where nothing changes.
    #[inline(always)]
    pub fn apply<'a>(steps: &[Self], text: &'a str) -> Cow<'a, str> {
        if let [Self::Trim] = steps { trim(text).into() } else { Self::apply_each(steps, text) }
    }

    fn apply_each<'a>(steps: &[Self], text: &'a str) -> Cow<'a, str> {
        let mut text = text;
        for (done, step) in steps.iter().enumerate() {
            match step.rewrite(text) {
                Cow::Borrowed(part) => text = part,
                Cow::Owned(changed) => {
                    return Self::apply_each(&steps[done + 1..], &changed).into_owned().into();
                }
            }
        }
        text.into()
    }

    #[inline(always)]
    fn rewrite(self, text: &str) -> Cow<'_, str> {
        let has = |wanted: u8| text.bytes().any(|byte| byte == wanted);
        match self {
            Self::Trim => trim(text).into(),
            Self::StripDots if text.starts_with('.') => text.trim_start_matches('.').into(),
            Self::StripV => text.strip_prefix(['v', 'V']).unwrap_or(text).into(),
            Self::Lowercase if text.bytes().any(|byte| byte.is_ascii_uppercase()) => {
                text.to_ascii_lowercase().into()
            }
            Self::WitName => {
                let start =
                    text.bytes().rposition(|byte| byte == b'/').map_or(0, |slash| slash + 1);
                let length = text[start..].bytes().take_while(|byte| *byte != b'@').count();
                trim(&text[start..start + length]).into()
            }
            Self::LeadingDot if text.starts_with(char::is_alphanumeric) => {
                format!(".{text}").into()
            }
            Self::ForwardSlashes if has(b'\\') => text.replace('\\', "/").into(),
            Self::Underscores if has(b'-') => text.replace('-', "_").into(),
            _ => text.into(),
        }
    }
}

#[inline]
fn trim(text: &str) -> &str {
    if matches!(text.as_bytes(), [b'!'..=b'~', .., b'!'..=b'~']) { text } else { text.trim() }
}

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
    match text.char_indices().nth(80) {
        Some((cut, _)) => format!("`{}…`", printable(&text[..cut])),
        None if text.trim().is_empty() => format!("`\"{}\"`", printable(text)),
        None => format!("`{}`", printable(text)),
    }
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

/// A name without case, separators, spaces or full-width letters.
pub(crate) fn skeleton(name: &str) -> String {
    let narrow =
        |c| if matches!(c, '！'..='～') { char::from((c as u32 - 0xFEE0) as u8) } else { c };
    name.chars().map(narrow).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The candidate that `written` is most likely a slip for.
pub fn nearest<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST: usize = 128;
    if written.len() > LONGEST {
        return None;
    }
    let bare = skeleton(written);
    let tolerance = (bare.chars().count() / 3).min(3);
    candidates
        .into_iter()
        .filter(|candidate| *candidate != written && candidate.len() <= LONGEST)
        .map(|candidate| (strsim::osa_distance(&bare, &skeleton(candidate)), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggestions_forgive_case_separators_and_slips_but_not_other_words() {
        let keys = ["id", "versionCode", "name"];
        assert_eq!(nearest("version_code", keys), Some("versionCode"));
        assert_eq!(nearest("nmae", keys), Some("name"));
        assert_eq!(nearest("ID", keys), Some("id"));
        assert_eq!(nearest("ｎａｍｅ", keys), Some("name"));
        assert_eq!(nearest("ui", keys), None);
    }

    #[test]
    fn quoted_text_cannot_steer_a_terminal() {
        assert_eq!(quoted("a\u{1b}[2J\n\u{202e}"), r"`a\u{1b}[2J\n\u{202e}`");
    }
}
