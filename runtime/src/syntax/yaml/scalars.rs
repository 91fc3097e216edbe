//! What a scalar may hold, and what an unquoted one means in the core schema.

use std::borrow::Cow;
use std::ops::Range;

use crate::document::{Kind, Slot, Tape};

/// YAML allows 1,024 characters for a key without `?`.
pub(super) const KEY_BYTES: usize = 1_000;

/// Whether `c` is text wherever it stands, unlike a tab, a line break or a byte-order mark.
pub(super) fn is_ordinary(c: char) -> bool {
    !c.is_control() && !matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

#[derive(PartialEq)]
pub(super) enum Plain<'t> {
    Text,
    Constant(Kind),
    /// In decimal.
    Number(Cow<'t, str>),
    NotFinite,
}

impl Plain<'_> {
    /// Pushes the scalar whose text is `content`. `None` if it is not finite.
    #[inline]
    pub fn push(self, tape: &mut Tape, span: Range<usize>, content: &str) -> Option<()> {
        match self {
            Self::Text => tape.push_stored(Kind::String, span, content),
            Self::Number(digits) => tape.push_stored(Kind::Number, span, &digits),
            Self::Constant(kind) => tape.slots.push(Slot::new(kind, span)),
            Self::NotFinite => return None,
        }
        Some(())
    }
}

pub(super) fn resolve(text: &str) -> Plain<'_> {
    match text {
        "" | "~" | "null" | "Null" | "NULL" => Plain::Constant(Kind::Null),
        "true" | "True" | "TRUE" => Plain::Constant(Kind::True),
        "false" | "False" | "FALSE" => Plain::Constant(Kind::False),
        ".nan" | ".NaN" | ".NAN" => Plain::NotFinite,
        _ if text.starts_with(|c| matches!(c, '0'..='9' | '+' | '-' | '.')) => number(text),
        _ => Plain::Text,
    }
}

fn number(text: &str) -> Plain<'_> {
    for (prefix, radix) in [("0x", 16), ("0o", 8)] {
        let is_digits =
            |digits: &&str| !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
        if let Some(digits) = text.strip_prefix(prefix).filter(is_digits) {
            let value = u128::from_str_radix(digits, radix);
            return value.map_or(Plain::NotFinite, |value| Plain::Number(value.to_string().into()));
        }
    }
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    // Rust reads the same decimals, and besides them only words such as `inf`.
    match text.parse::<f64>() {
        _ if matches!(unsigned, ".inf" | ".Inf" | ".INF") => Plain::NotFinite,
        _ if unsigned.starts_with(char::is_alphabetic) => Plain::Text,
        Ok(value) if value.is_finite() => Plain::Number(text.into()),
        Ok(_) => Plain::NotFinite,
        Err(_) => Plain::Text,
    }
}
