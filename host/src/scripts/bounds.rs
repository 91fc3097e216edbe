//! Which scripts are so plainly cheap to parse that they need no worker.
//!
//! Nothing here lexes. Each count treats strings and comments as code, so it can only be too high.

use plugspec_runtime::limits;

/// What one level of recursion may take in the parser and in the passes after it.
const STACK_PER_LEVEL: usize = if cfg!(debug_assertions) { 12 << 10 } else { 3 << 10 };
const MOST_LEVELS: usize = 32 << 10;
/// How many bytes the parser may read in all, counting those that it reads again.
const MOST_WORK: usize = 2 << 20;
/// oxc keeps every mistake that it finds, each with its message.
const MEMORY_PER_MISTAKE: usize = 800;
const MOST_MISTAKES: usize = limits::SCRIPT_MEMORY / MEMORY_PER_MISTAKE;

/// The stack that is enough for `text` as JavaScript, unless time or memory may run out.
pub(super) fn stack_if_cheap(text: &str) -> Option<usize> {
    let bytes = Some(text.as_bytes()).filter(|bytes| bytes.len() <= MOST_WORK)?;
    if may_have_too_many_mistakes(bytes) {
        return None;
    }
    let levels = most_levels(bytes);
    let (mut once_more, mut doubling) = (0, 0);
    for at in memchr::memchr_iter(b'(', bytes).filter(|at| !starts_loop(&bytes[..*at])) {
        match rereading(&bytes[at + 1..]) {
            Rereading::Never => {}
            Rereading::Once => once_more += 1,
            Rereading::Doubling => doubling += 1,
        }
    }
    let passes = 1_usize.checked_shl(doubling)?.checked_mul(once_more + 1)?;
    let is_cheap = levels <= MOST_LEVELS && passes.checked_mul(bytes.len())? <= MOST_WORK;
    (is_cheap && !may_infer(text)).then_some((levels + 64) * STACK_PER_LEVEL)
}

/// Any byte but a blank may be a mistake of its own, as each flag of a regular expression is.
fn may_have_too_many_mistakes(bytes: &[u8]) -> bool {
    bytes.len() > MOST_MISTAKES
        && bytes.iter().filter(|byte| !byte.is_ascii_whitespace()).count() > MOST_MISTAKES
}

/// To go one level deeper takes a bracket, an operator or the space after a keyword.
fn most_levels(bytes: &[u8]) -> usize {
    // Sums that fit a byte, and tests without branches, let the compiler take many bytes at once.
    const BLOCK: usize = 128;
    let is_mark = |(before, byte): (&u8, &u8)| {
        let is_word = ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'0') < 10);
        let is_more_space = (*before <= b' ') & (*byte <= b' ');
        u8::from(!is_word & !is_more_space)
    };
    let blocks = bytes.chunks(BLOCK).zip(bytes.get(1..).unwrap_or_default().chunks(BLOCK));
    let count = |(before, own): (&[u8], &[u8])| before.iter().zip(own).map(is_mark).sum::<u8>();
    blocks.map(|block| usize::from(count(block))).sum()
}

/// oxc tries what follows a `(` as parameters, and goes back if it is none. That costs more than a
/// constant factor only where one such attempt holds another, in a default value or a computed key.
enum Rereading {
    Never,
    /// The failure of an arrow function is remembered.
    Once,
    /// That of a pattern in a type is not, and oxc reads some types even in JavaScript.
    Doubling,
}

fn rereading(inside: &[u8]) -> Rereading {
    let (mut open_patterns, mut previous) = (0_usize, b'(');
    for (at, byte) in
        inside.iter().copied().enumerate().filter(|(_, byte)| !byte.is_ascii_whitespace())
    {
        let (next, is_in_pattern) = (inside.get(at + 1), open_patterns > 0);
        let may_be_key = is_in_pattern && matches!(previous, b'{' | b',');
        match byte {
            b'[' | b'"' | b'\'' if may_be_key => return Rereading::Doubling,
            b'{' | b'[' => open_patterns += 1,
            b'}' | b']' => open_patterns = open_patterns.saturating_sub(1),
            b'=' if matches!(next, Some(b'=' | b'>')) => break,
            b'=' if !is_in_pattern => return Rereading::Once,
            b'/' if !matches!(next, Some(b'/' | b'*')) => break,
            _ if b"();+*!&|?>`\"'".contains(&byte) => break,
            _ if byte.is_ascii_alphanumeric() || b"_$,:.".contains(&byte) => {}
            // A default in a pattern, or a comment or an escape, which may hide one.
            _ => return Rereading::Doubling,
        }
        previous = byte;
    }
    Rereading::Never
}

fn starts_loop(before: &[u8]) -> bool {
    before.ends_with(b"for") || before.ends_with(b"for ")
}

/// oxc also goes back after `infer … extends` in a type. Either word may be spelt with an escape.
fn may_infer(text: &str) -> bool {
    let has = |part: &str| memchr::memmem::find(text.as_bytes(), part.as_bytes()).is_some();
    let has_escaped_letter = || has("\\u006") || has("\\u007") || has("\\u{");
    (has("infer") && has("extends")) || (has("\\u") && has_escaped_letter())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_code_is_cheap() {
        let function = "function f(a, { b }, c = 1) {\n  for (let i = 0; i < a[0]; i++) g(a[i], 'x', /y/);\n}\n";
        assert!(stack_if_cheap(&function.repeat(100)).is_some());
    }

    #[test]
    fn length_counts_unless_it_is_blank() {
        let followed_by = |byte: &str| format!("/a/{}", byte.repeat(1 << 20));
        assert!(stack_if_cheap(&followed_by(" ")).is_some());
        assert_eq!(stack_if_cheap(&followed_by("a")), None);
    }

    #[test]
    fn what_makes_the_parser_go_back_is_not() {
        for (level, count) in
            [("(a=", 2000), ("({a=", 30), ("(/**/{a=", 30), ("({[", 30), ("!", 40_000)]
        {
            assert_eq!(stack_if_cheap(&level.repeat(count)), None, "{level}");
        }
        assert_eq!(stack_if_cheap("x as infer A extends B"), None);
    }
}
