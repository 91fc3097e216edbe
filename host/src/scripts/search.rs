//! What can be told of a script without a parser, in one pass and in any dialect.

use std::ops::Range;

use super::outline::Outline;

enum Piece {
    Code,
    /// With its quotes.
    String,
    Comment,
}

/// Cuts a text into code, strings and comments. A quote that its line does not close is code, as are
/// templates, so a wrong guess hides at most the rest of a line or of a comment.
fn pieces(text: &str) -> impl Iterator<Item = (Piece, Range<usize>)> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    // Up to here, no quote of either kind is closed.
    let mut unclosed_until = [0; 2];
    std::iter::from_fn(move || {
        let (start, rest) = (at, bytes.get(at..).filter(|rest| !rest.is_empty())?);
        let line = || rest.iter().position(|byte| *byte == b'\n').unwrap_or(rest.len());
        let (piece, length) = match rest {
            [b'/', b'/', ..] => (Piece::Comment, line()),
            [b'/', b'*', ..] => {
                (Piece::Comment, text[start + 2..].find("*/").map_or(rest.len(), |inner| inner + 4))
            }
            [quote @ (b'"' | b'\''), ..] => {
                let unclosed_until = &mut unclosed_until[usize::from(*quote == b'"')];
                match (start >= *unclosed_until).then(|| string_length(rest)) {
                    Some(Ok(length)) => (Piece::String, length),
                    Some(Err(length)) => {
                        *unclosed_until = start + length;
                        (Piece::Code, 1)
                    }
                    None => (Piece::Code, 1),
                }
            }
            // Neither `\/` in a regular expression nor the `://` of an address starts a comment.
            [b':', b'/', b'/', ..] => (Piece::Code, 3),
            [b'\\', b'/' | b'"' | b'\'', ..] => (Piece::Code, 2),
            _ => {
                let plain = rest[1..].iter().take_while(|byte| !b"/\"'\\:".contains(byte));
                (Piece::Code, 1 + plain.count())
            }
        };
        at += length;
        Some((piece, start..at))
    })
}

/// The length of the string that `text` starts with, or else of the line that does not close it.
fn string_length(text: &[u8]) -> Result<usize, usize> {
    let mut at = 1;
    while let Some(byte) = text.get(at).filter(|byte| **byte != b'\n') {
        at += if *byte == b'\\' { 2 } else { 1 };
        if *byte == text[0] {
            return Ok(at);
        }
    }
    Err(at)
}

/// Without a parser, a whole word outside comments may be anything.
pub(super) fn outline(text: &str, wanted: &[&str]) -> Outline {
    let is_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '$');
    let mut outline = Outline::default();
    let mut found = |name: &str, span: Range<usize>| {
        if wanted.contains(&name) && outline.mention(name).is_none() {
            outline.mentions.push((name.to_owned(), span.into()));
        }
    };
    // Most pieces and words are too short to be worth a comparison with each name.
    let Some(shortest) = wanted.iter().map(|name| name.len()).min() else {
        return Outline::default();
    };
    for (piece, span) in pieces(text).filter(|(_, span)| span.len() >= shortest) {
        match piece {
            Piece::String => found(&text[span.start + 1..span.end - 1], span),
            Piece::Code => {
                for word in text[span].split(|c| !is_word(c)).filter(|word| word.len() >= shortest)
                {
                    let start = word.as_ptr().addr() - text.as_ptr().addr();
                    found(word, start..start + word.len());
                }
            }
            Piece::Comment => {}
        }
    }
    outline.used = outline.mentions.iter().map(|(name, _)| name.clone()).collect();
    Outline { assigned: outline.used.clone(), ..outline }
}

/// The plain string with which each call of `function` starts, and its place.
pub(crate) fn first_argument<'t>(
    text: &'t str,
    function: &'t str,
) -> impl Iterator<Item = (&'t str, Range<usize>)> {
    let mut is_after_call = false;
    pieces(text).filter_map(move |(piece, span)| {
        let written = &text[span.clone()];
        match piece {
            Piece::Code => {
                let callee = written.trim_end().strip_suffix('(').map(str::trim_end);
                let before = callee.and_then(|callee| callee.strip_suffix(function));
                is_after_call = before.is_some_and(|rest| !rest.ends_with(char::is_alphanumeric));
                None
            }
            Piece::String if std::mem::take(&mut is_after_call) => {
                let is_whole = text[span.end..].trim_start().starts_with([',', ')']);
                is_whole.then(|| (&written[1..written.len() - 1], span))
            }
            _ => None,
        }
    })
}

/// Whether a tool has squeezed the code, and so has probably renamed what it imports. A long string
/// or comment, such as an inline image, says nothing about that.
pub(super) fn is_minified(text: &str) -> bool {
    const MOST_IN_A_LINE: usize = 100;
    let (mut length, mut spaces, mut separators, mut in_line) = (0, 0, 0, 0);
    let code = pieces(text).filter(|(piece, _)| matches!(piece, Piece::Code));
    // Words count as one byte each, since a template may hold an image too.
    let mut previous = b' ';
    for byte in code.flat_map(|(_, span)| text[span].bytes()) {
        let is_separator = matches!(byte, b';' | b'{' | b'(');
        in_line = if byte == b'\n' { 0 } else { in_line + usize::from(is_separator) };
        if in_line > MOST_IN_A_LINE {
            return true;
        }
        separators += usize::from(is_separator || byte == b',');
        spaces += usize::from(byte.is_ascii_whitespace());
        let is_data = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/');
        length += usize::from(!(is_data(byte) && is_data(previous)));
        previous = byte;
    }
    separators > 2 && length > 8 * spaces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_count_in_code_and_as_whole_strings() {
        let text = "// a\n/* b */ c('d', \"e f\"); <p>don't {g}</p>\n`http://x/${h}`; /\\//.i; ij";
        let found = outline(text, &["a", "b", "c", "d", "e", "g", "h", "i", "j"]);
        assert_eq!(found.used, ["c", "d", "g", "h", "i"]);
    }

    #[test]
    fn the_shortest_name_is_found_where_it_fills_its_piece() {
        let found = outline("abc''ab'abd'", &["abcd", "abc", "abd"]);
        assert_eq!(found.used, ["abc", "abd"]);
    }

    #[test]
    fn only_a_whole_first_argument_is_found() {
        let text = "f('a'); x.f(\n  \"b\", 1); // f('c')\nf('d' + e); off('e'); f(1, 'f')";
        assert_eq!(Vec::from_iter(first_argument(text, "f").map(|(text, _)| text)), ["a", "b"]);
    }

    #[test]
    fn a_long_string_does_not_make_a_source_minified() {
        let image = "iVBORw0KGgo+/".repeat(500);
        for quote in ['"', '`'] {
            let source =
                format!("import {{ a }} from 'a';\nconst b = f({quote}{image}{quote}, {{}});\n");
            assert!(!is_minified(&source), "{quote}");
        }
        assert!(is_minified("import{a as b}from'a';var c=b(),d={e:c};f(d);"));
        assert!(is_minified(&"if (a) { b(); } ".repeat(100)));
    }
}
