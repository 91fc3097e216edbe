//! A bound on how deep a parser must recurse for a script, found without recursing.

/// What an open bracket counts for, where an operator or a keyword counts for one.
const BRACKET: usize = 4;
/// What joins the text after a `;`, a `}` or a line break to the statement before it.
const CONTINUATIONS: [&str; 8] =
    ["else", "catch", "finally", "while", "in", "instanceof", "as", "satisfies"];
/// What can be followed by an expression, and so by a regular expression.
const PREFIXES: [&str; 21] = [
    "return",
    "typeof",
    "void",
    "delete",
    "new",
    "await",
    "yield",
    "throw",
    "case",
    "do",
    "else",
    "in",
    "instanceof",
    "of",
    "if",
    "for",
    "while",
    "with",
    "class",
    "extends",
    "keyof",
];

/// The depth at the deepest place, and that place.
pub(super) fn depth(text: &str) -> (usize, usize) {
    let (bytes, mut at) = (text.as_bytes(), 0);
    // For each open bracket, the depth at which its content starts, and the bracket.
    let (mut open, mut depth, mut deepest) = (Vec::<(usize, u8, usize)>::new(), 0, (0, 0));
    let (mut follows_value, mut may_end) = (false, false);
    while let Some(byte) = bytes.get(at).copied() {
        let (start, floor) = (at, open.last().map_or(0, |(outer, ..)| outer + BRACKET));
        at += 1;
        match byte {
            b'\n' => {
                may_end |= follows_value && bytes[..start].trim_ascii_end().last() != Some(&b')')
            }
            _ if byte.is_ascii_whitespace() => {}
            b'/' if bytes.get(at) == Some(&b'/') => {
                at = text[at..]
                    .find(['\n', '\r', '\u{2028}', '\u{2029}'])
                    .map_or(text.len(), |length| at + length)
            }
            b'/' if bytes.get(at) == Some(&b'*') => {
                at = text[at + 1..].find("*/").map_or(text.len(), |length| at + length + 3)
            }
            _ if is_word(byte) => {
                at += bytes[at..].iter().take_while(|byte| is_word(**byte)).count();
                let word = text.get(start..at).unwrap_or_default();
                depth = if may_end && !CONTINUATIONS.contains(&word) { floor } else { depth };
                (follows_value, may_end) = (!PREFIXES.contains(&word), false);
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
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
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
