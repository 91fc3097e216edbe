//! Bytes to text, naming whatever is not plain UTF-8.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::diagnostics::{Finding, builtin};

pub(crate) struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub finding: Option<Finding>,
    /// The text is what the author wrote, not a guess at a code page.
    pub certain: bool,
}

/// The text, if [`decode`] would have nothing to say of it.
#[inline]
pub(crate) fn plain(bytes: &[u8]) -> Option<&str> {
    let has_plain_start = matches!(bytes, [1..0xEF, 1..=0xFF, ..]);
    has_plain_start.then(|| simdutf8::basic::from_utf8(bytes).ok()).flatten()
}

/// The text of any file as it may have been saved, without a byte-order mark.
pub fn text_of(bytes: &[u8]) -> Cow<'_, str> {
    decode(bytes).text
}

pub(crate) fn decode(bytes: &[u8]) -> Decoded<'_> {
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, "UTF-32 LE", u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, "UTF-32 BE", u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, "UTF-16 LE", u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, "UTF-16 BE", u16::from_be_bytes),
        // Without a mark, the zero bytes around the first ASCII characters tell.
        [1..=0x7F, 0, 0, 0, ..] => utf32(bytes, "UTF-32 LE", u32::from_le_bytes),
        [0, 0, 0, 1..=0x7F, ..] => utf32(bytes, "UTF-32 BE", u32::from_be_bytes),
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => utf16(bytes, "UTF-16 LE", u16::from_le_bytes),
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => utf16(bytes, "UTF-16 BE", u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, ..] => with_byte_order_mark(bytes),
        _ => utf8(bytes),
    }
}

/// `text` in the encoding of `original`, and with a byte-order mark if that has one.
pub(crate) fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    let (width, is_big_endian, has_mark) = match original {
        [0xFF, 0xFE, 0, 0, ..] => (4, false, true),
        [0, 0, 0xFE, 0xFF, ..] => (4, true, true),
        [0xFF, 0xFE, ..] => (2, false, true),
        [0xFE, 0xFF, ..] => (2, true, true),
        [1..=0x7F, 0, 0, 0, ..] => (4, false, false),
        [0, 0, 0, 1..=0x7F, ..] => (4, true, false),
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => (2, false, false),
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => (2, true, false),
        _ => (1, false, original.starts_with("\u{feff}".as_bytes())),
    };
    let text = [if has_mark { "\u{feff}" } else { "" }, text].concat();
    match (width, is_big_endian) {
        (1, _) => text.into_bytes(),
        (2, false) => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        (2, true) => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        (_, false) => text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        (_, true) => text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    }
}

#[inline]
fn utf8(bytes: &[u8]) -> Decoded<'_> {
    match simdutf8::basic::from_utf8(bytes) {
        Ok(text) => Decoded { text: text.into(), finding: None, certain: true },
        Err(_) => code_page(bytes),
    }
}

fn with_byte_order_mark(mut bytes: &[u8]) -> Decoded<'_> {
    let mut marks = 0;
    while let Some(rest) = bytes.strip_prefix("\u{feff}".as_bytes()) {
        (bytes, marks) = (rest, marks + 1);
    }
    let mut decoded = utf8(bytes);
    decoded.finding.get_or_insert_with(|| {
        let message = match marks {
            ..=1 => "the file starts with a byte-order mark (BOM)".to_owned(),
            _ => format!("the file starts with {marks} byte-order marks (BOM)"),
        };
        Finding::at_span(&builtin::BYTE_ORDER_MARK, 0..0, message).with_fix(
            "remove the byte-order mark",
            true,
            Vec::new(),
        )
    });
    decoded
}

fn utf16(bytes: &[u8], name: &str, unit: fn([u8; 2]) -> u16) -> Decoded<'static> {
    let (units, rest) = bytes.as_chunks();
    wide(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest.is_empty(), name)
}

fn utf32(bytes: &[u8], name: &str, unit: fn([u8; 4]) -> u32) -> Decoded<'static> {
    let (units, rest) = bytes.as_chunks();
    wide(units.iter().copied().map(unit).map(char::from_u32), rest.is_empty(), name)
}

fn wide(
    chars: impl Iterator<Item = Option<char>>,
    mut intact: bool,
    name: &str,
) -> Decoded<'static> {
    let text: String = chars
        .inspect(|c| intact &= c.is_some())
        .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect();
    let damaged = if intact { "" } else { "damaged " };
    let mut finding = Finding::at_span(
        &builtin::ENCODING,
        0..0,
        format!("the file is {damaged}{name}, not UTF-8"),
    );
    if intact {
        finding = finding.with_fix("convert the file to UTF-8", true, Vec::new());
    }
    Decoded { text: text.into(), finding: Some(finding), certain: intact }
}

#[cold]
fn code_page(bytes: &[u8]) -> Decoded<'_> {
    let valid = std::str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len);
    let byte = bytes.get(valid).copied().unwrap_or_default();
    let (text, guess) = GUESSER.get().copied().unwrap_or(guess_code_page)(bytes);
    // Only a leading run of ASCII is sure to have the same length in the guessed text.
    let start = if text.as_bytes().starts_with(&bytes[..valid]) {
        valid
    } else {
        bytes.iter().take_while(|byte| byte.is_ascii()).count()
    };
    let start = text.floor_char_boundary(start);
    let message = format!("the file is not UTF-8: byte 0x{byte:02X} is invalid here; {guess}");
    let finding =
        Finding::at_span(&builtin::ENCODING, start..text.ceil_char_boundary(start + 1), message);
    Decoded { text, finding: Some(finding), certain: false }
}

/// The likely text of bytes that are not UTF-8, and the words that name their encoding.
pub type Guesser = fn(&[u8]) -> (Cow<'_, str>, String);

/// Takes the place of [`guess_code_page`]. The npm package has those tables in a module of their own.
pub static GUESSER: OnceLock<Guesser> = OnceLock::new();

/// This build's own [`Guesser`].
#[cfg(feature = "code-pages")]
pub fn guess_code_page(bytes: &[u8]) -> (Cow<'_, str>, String) {
    use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

    let (mut sound, mut unsound) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| c.len_utf8() > 2).count();
        unsound += chunk.invalid().len();
    }
    if sound > unsound {
        return (String::from_utf8_lossy(bytes), "it is cut short or mixes encodings".into());
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    let text = encoding.decode_without_bom_handling(bytes).0;
    (text, format!("its encoding looks like {}", encoding.name()))
}

/// This build's own [`Guesser`].
#[cfg(not(feature = "code-pages"))]
pub fn guess_code_page(bytes: &[u8]) -> (Cow<'_, str>, String) {
    (String::from_utf8_lossy(bytes), "its encoding may be a code page such as GBK".into())
}
