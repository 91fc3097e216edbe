//! Rewrites of a string, by which a schema compares or repairs values.

use std::borrow::Cow;

/// One rewrite of a string, for comparing or repairing it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Normalize {
    /// Removes Unicode white space from both ends.
    Trim,
    /// Lower-cases ASCII letters.
    Lowercase,
    /// Upper-cases ASCII letters.
    Uppercase,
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
    /// Turns `.` into `_`.
    NoDots,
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
            Self::Uppercase => text.to_ascii_uppercase().into(),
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
            Self::NoDots if has(b'.') => text.replace('.', "_").into(),
            Self::Underscores if has(b'-') => text.replace('-', "_").into(),
            _ => text.into(),
        }
    }
}

#[inline]
fn trim(text: &str) -> &str {
    if matches!(text.as_bytes(), [b'!'..=b'~', .., b'!'..=b'~']) { text } else { text.trim() }
}
