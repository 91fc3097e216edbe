//! The grammar of numbers and escapes, shared by both readers.

/// The end of the JSON number at `start`, and whether it may be too large for a double.
#[inline]
pub(crate) fn number(bytes: &[u8], start: usize) -> Option<(usize, bool)> {
    let digits = |from: usize| {
        let mut end = from;
        while bytes.get(end).is_some_and(u8::is_ascii_digit) {
            end += 1;
        }
        (end > from).then_some(end)
    };
    let mut at = start + usize::from(bytes.get(start) == Some(&b'-'));
    at = if bytes.get(at) == Some(&b'0') { at + 1 } else { digits(at)? };
    if bytes.get(at) == Some(&b'.') {
        at = digits(at + 1)?;
    }
    if matches!(bytes.get(at), Some(b'e' | b'E')) {
        let sign = usize::from(matches!(bytes.get(at + 1), Some(b'+' | b'-')));
        return Some((digits(at + 1 + sign)?, true));
    }
    Some((at, at - start > 300))
}

pub(super) fn is_finite(number: &str) -> bool {
    number.parse().is_ok_and(f64::is_finite)
}

/// The character that the escape at `at` stands for, and where the escape ends.
pub(super) fn escape(bytes: &[u8], at: usize) -> Option<(char, usize)> {
    let unit = |at: usize| {
        let [b'\\', b'u', digits @ ..] = bytes.get(at..at + 6)? else { return None };
        digits.iter().try_fold(0, |unit, digit| Some(unit * 16 + char::from(*digit).to_digit(16)?))
    };
    let simple = match *bytes.get(at + 1)? {
        b'u' => {
            return match (unit(at)?, unit(at + 6)) {
                (high @ 0xD800..=0xDBFF, Some(low @ 0xDC00..=0xDFFF)) => Some((
                    char::from_u32(0x10000 + ((high - 0xD800) << 10) + low - 0xDC00)?,
                    at + 12,
                )),
                (unit, _) => Some((char::from_u32(unit)?, at + 6)),
            };
        }
        byte @ (b'"' | b'\\' | b'/') => byte.into(),
        b'b' => '\u{8}',
        b'f' => '\u{c}',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        _ => return None,
    };
    Some((simple, at + 2))
}
