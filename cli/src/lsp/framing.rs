//! Cuts the input into messages, and finds its way back after a bad one.
//!
//! `lsp_server`'s own reader allocates whatever length a header claims.

use std::io::{self, BufRead, Read};

const LENGTH: &str = "content-length:";
/// Far more than a manifest within the limits takes, even with every character escaped.
const MAX_BYTES: u64 = 256 << 20;

/// The next message's body, or `None` at the end of input. Whatever precedes a usable
/// `Content-Length` is passed over.
pub(super) fn next_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let (mut line, mut length) = (Vec::new(), None);
    loop {
        line.clear();
        if input.take(MAX_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        match length {
            Some(length) if line.trim_ascii().is_empty() => {
                let mut body = Vec::with_capacity(u64::min(length, 1 << 20) as usize);
                input.take(length).read_to_end(&mut body)?;
                mend_surrogates(&mut body);
                return Ok(Some(body));
            }
            _ => length = stated_length(&line).or(length),
        }
    }
}

/// The header may follow what is left of a body whose own length was too short.
fn stated_length(line: &[u8]) -> Option<u64> {
    let line = String::from_utf8_lossy(line).to_ascii_lowercase();
    line.rsplit_once(LENGTH)?.1.trim().parse().ok().filter(|length| *length <= MAX_BYTES)
}

/// Puts U+FFFD in place of each half of a surrogate pair that stands alone, escaped or not. An editor's
/// text may hold one, and JSON's parser would refuse the message. Both take one column.
fn mend_surrogates(body: &mut [u8]) {
    let unit = |body: &[u8], at: usize| {
        let digits = body.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while let Some(skipped) = body.get(at..).and_then(|rest| memchr::memchr2(b'\\', 0xED, rest)) {
        at += skipped;
        let replacement: &[u8] = match (unit(body, at), unit(body, at + 6), &body[at..]) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000), _) => {
                at += 12;
                continue;
            }
            (Some(0xD800..0xE000), ..) => b"\\ufffd",
            (.., [0xED, 0xA0..0xC0, _, ..]) => "\u{fffd}".as_bytes(),
            _ => b"",
        };
        body[at..at + replacement.len()].copy_from_slice(replacement);
        at += 2;
    }
}
