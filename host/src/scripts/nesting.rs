//! A bound on how deep a parser must recurse for a script, found without recursing.

/// What an open bracket counts for, where an operator or a keyword counts for one.
const BRACKET: usize = 4;
/// Whether a word joins the text after a `;`, a `}` or a line break to the statement before it.
fn is_continuation(word: &[u8]) -> bool {
    matches!(
        word,
        b"else" | b"catch" | b"finally" | b"while" | b"in" | b"instanceof" | b"as" | b"satisfies"
    )
}

/// Whether a word can be followed by an expression, and so by a regular expression.
fn is_prefix(word: &[u8]) -> bool {
    matches!(
        word,
        b"return"
            | b"typeof"
            | b"void"
            | b"delete"
            | b"new"
            | b"await"
            | b"yield"
            | b"throw"
            | b"case"
            | b"do"
            | b"else"
            | b"in"
            | b"instanceof"
            | b"of"
            | b"if"
            | b"for"
            | b"while"
            | b"with"
            | b"class"
            | b"extends"
            | b"keyof"
    )
}

/// The depth at the deepest place, and that place.
pub(super) fn depth(text: &str) -> (usize, usize) {
    let (bytes, mut at) = (text.as_bytes(), 0);
    // For each open bracket, the depth at which its content starts, and the bracket.
    let (mut open, mut depth, mut deepest) = (Vec::<(usize, u8, usize)>::new(), 0, (0, 0));
    let (mut follows_value, mut may_end) = (false, false);
    while let Some(byte) = bytes.get(at).copied() {
        let start = at;
        at += 1;
        if byte == b' ' {
            continue;
        }
        let floor = open.last().map_or(0, |(outer, ..)| outer + BRACKET);
        match byte {
            b'\n' => {
                may_end |= follows_value && bytes[..start].trim_ascii_end().last() != Some(&b')')
            }
            _ if byte.is_ascii_whitespace() => {}
            b'/' if bytes.get(at) == Some(&b'/') => at = line_end(bytes, at),
            b'/' if bytes.get(at) == Some(&b'*') => {
                at = text[at + 1..].find("*/").map_or(text.len(), |length| at + length + 3)
            }
            _ if is_word(byte) => {
                at += bytes[at..].iter().take_while(|byte| is_word(**byte)).count();
                let word = &bytes[start..at];
                depth = if may_end && !is_continuation(word) { floor } else { depth };
                (follows_value, may_end) = (!is_prefix(word), false);
                depth += usize::from(!follows_value);
            }
            _ => {
                let resumes_template =
                    byte == b'}' && open.last().is_some_and(|(_, bracket, _)| *bracket == b'`');
                let mut is_value = true;
                match byte {
                    b')' | b']' | b'}' => {
                        let (outer, _, opened_at) = open.pop().unwrap_or((depth, byte, 0));
                        let head = bytes[..opened_at].trim_ascii_end();
                        is_value = byte != b')'
                            || !["if", "for", "while"]
                                .iter()
                                .any(|word| head.ends_with(word.as_bytes()));
                        depth = outer + 1;
                    }
                    b'(' | b'[' | b'{' => {
                        open.push((depth, byte, start));
                        (depth, is_value) = (depth + BRACKET, false);
                    }
                    b'"' | b'\'' => at = literal_end(bytes, at, byte),
                    // After `a++` a slash divides.
                    b'+' | b'-' if bytes.get(at) == Some(&byte) => {
                        (at, depth, is_value) = (at + 1, depth + 2, follows_value)
                    }
                    b'/' if !follows_value => at = literal_end(bytes, at, byte),
                    // In `a, b` inside a statement that has no braces, the statement stays open.
                    b',' if open.last().is_some_and(|(_, bracket, _)| *bracket != b'{') => {
                        (depth, is_value) = (floor, false)
                    }
                    b',' => (depth, is_value) = (depth.saturating_sub(BRACKET).max(floor), false),
                    _ => (depth, is_value) = (depth + 1, byte == b'`'),
                }
                if byte == b'`' || resumes_template {
                    at = literal_end(bytes, at, b'`');
                    if bytes[..at].ends_with(b"${") {
                        open.push((depth, b'`', start));
                        (depth, is_value) = (depth + BRACKET, false);
                    }
                }
                (follows_value, may_end) = (is_value, matches!(byte, b';' | b'}'));
            }
        }
        if depth > deepest.0 {
            deepest = (depth, start);
        }
    }
    deepest
}

fn is_word(byte: u8) -> bool {
    static IS_WORD: [bool; 256] = {
        let (mut table, mut byte) = ([true; 256], 0_u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$');
            byte += 1;
        }
        table
    };
    IS_WORD[usize::from(byte)]
}

/// Where the line ends. In JavaScript, U+2028 and U+2029 end one too.
fn line_end(bytes: &[u8], from: usize) -> usize {
    let is_break =
        |at: &usize| matches!(bytes[*at..], [b'\n' | b'\r', ..] | [0xE2, 0x80, 0xA8 | 0xA9, ..]);
    let candidates = memchr::memchr3_iter(b'\n', b'\r', 0xE2, &bytes[from..]);
    candidates.map(|length| from + length).find(is_break).unwrap_or(bytes.len())
}

/// The offset after a string, a regular expression, or one piece of a template.
fn literal_end(bytes: &[u8], mut at: usize, delimiter: u8) -> usize {
    let mut is_in_class = false;
    while let Some(byte) = bytes.get(at).copied() {
        at += 1;
        match (byte, delimiter) {
            (b'\\', _) => at += 1,
            (b'[' | b']', b'/') => is_in_class = byte == b'[',
            (b'$', b'`') if bytes.get(at) == Some(&b'{') => return at + 1,
            (b'\n', b'"' | b'\'' | b'/') => break,
            _ if byte == delimiter && !is_in_class => break,
            _ => {}
        }
    }
    at.min(bytes.len())
}
