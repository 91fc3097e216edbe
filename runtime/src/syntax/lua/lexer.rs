//! Lua's comments, strings and numbers, in the dialect of LuaJIT 2.1.

use crate::diagnostics::{Finding, builtin};
use crate::syntax::scanner::Scanner;
use crate::text::quoted;

const KEYWORDS: [&str; 22] = [
    "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "goto", "if", "in",
    "local", "nil", "not", "or", "repeat", "return", "then", "true", "until", "while",
];

pub(super) fn is_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether `word`, a run of name characters, may stand before `=` without brackets.
#[inline]
pub(super) fn is_bare_key(word: &str) -> bool {
    word.starts_with(|c: char| !c.is_ascii_digit()) && !KEYWORDS.contains(&word)
}

fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t'..='\r')
}

/// Skips white space, comments and a `#!` first line, and peeks at what follows.
pub(super) fn next(scan: &mut Scanner) -> Option<char> {
    loop {
        let rest = scan.rest().as_bytes();
        let spaces = rest.iter().take_while(|byte| is_space(char::from(**byte))).count();
        scan.at += spaces;
        if let Some(&first @ (b'!' | b'"' | b'$'..=b',' | b'.'..=b'~')) = rest.get(spaces) {
            return Some(first.into());
        }
        scan.skip_spaces(is_space);
        if scan.rest().starts_with("--") {
            scan.at += 2;
            if long_bracket(scan).is_some() {
                continue;
            }
        } else if scan.at > 0 || !scan.rest().starts_with('#') {
            return scan.peek();
        }
        scan.take_while(|c| c != '\n' && c != '\r');
    }
}

/// The text from the next token after `at`. It has a scanner of its own, so nothing is reported twice.
pub(super) fn upcoming(text: &str, at: usize) -> &str {
    let mut ahead = Scanner::new(text);
    ahead.at = at;
    next(&mut ahead);
    ahead.rest()
}

/// Reads `[[…]]` or `[=[…]=]` if one starts here.
pub(super) fn long_bracket(scan: &mut Scanner) -> Option<String> {
    let after = scan.rest().strip_prefix('[')?;
    let level = after.bytes().take_while(|byte| *byte == b'=').count();
    let body = after[level..].strip_prefix('[')?;
    let closing = format!("]{}]", "=".repeat(level));
    let Some(length) = body.find(&closing) else {
        let message =
            format!("this long string or comment is never closed with {}", quoted(&closing));
        scan.fail(Finding::at_span(&builtin::SYNTAX, scan.at..scan.at + level + 2, message));
        scan.at = scan.text.len();
        return Some(String::new());
    };
    scan.at += length + 2 * closing.len();

    let (mut content, mut rest) =
        (String::new(), &body[line_break(body)..length.max(line_break(body))]);
    while let Some(end) = rest.find(['\n', '\r']) {
        content.extend([&rest[..end], "\n"]);
        rest = &rest[end + line_break(&rest[end..])..];
    }
    Some(content + rest)
}

/// The length of the line break that `text` starts with.
fn line_break(text: &str) -> usize {
    match text.as_bytes() {
        [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

/// Reads the string that `quote` opens here. Lua strings are bytes.
pub(super) fn short_string(scan: &mut Scanner, quote: char) -> Vec<u8> {
    let start = scan.at;
    scan.at += 1;
    let mut content = Vec::new();
    loop {
        content.extend(scan.take_while(|c| c != quote && !matches!(c, '\\' | '\n' | '\r')).bytes());
        let at = scan.at;
        if scan.eat(quote) {
            return content;
        }
        if !scan.eat('\\') {
            let finding = Finding::at_span(
                &builtin::SYNTAX,
                start..at,
                "this string is not closed on its line",
            );
            scan.fail(finding.with_help(format!("close it with a straight {quote}")));
            return content;
        }
        if escape(scan, &mut content).is_none() && !scan.is_broken() {
            let span = at..scan.text.ceil_char_boundary(at + 2);
            let message = format!("{} is not a valid Lua escape", quoted(&scan.text[span.clone()]));
            let help = "write a backslash as `\\\\`; in a path, use `/`";
            scan.fail(Finding::at_span(&builtin::SYNTAX, span, message).with_help(help));
        }
    }
}

fn escape(scan: &mut Scanner, content: &mut Vec<u8>) -> Option<()> {
    let rest = scan.rest();
    let hexadecimal = |digits: &str| {
        let plain = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        u32::from_str_radix(digits, 16).ok().filter(|_| plain)
    };
    let (byte, length) = match *rest.as_bytes().first()? {
        b'a' => (7, 1),
        b'b' => (8, 1),
        b't' => (9, 1),
        b'n' => (10, 1),
        b'v' => (11, 1),
        b'f' => (12, 1),
        b'r' => (13, 1),
        byte @ (b'\\' | b'"' | b'\'') => (byte, 1),
        b'\n' | b'\r' => (b'\n', line_break(rest)),
        b'x' => (hexadecimal(rest.get(1..3)?)? as u8, 3),
        b'0'..=b'9' => {
            let length = rest.bytes().take(3).take_while(u8::is_ascii_digit).count();
            (rest[..length].parse().ok()?, length)
        }
        b'z' => {
            scan.at += 1;
            scan.take_while(is_space);
            return Some(());
        }
        b'u' => {
            let body = rest.strip_prefix("u{")?;
            let length = body.bytes().take_while(u8::is_ascii_hexdigit).count();
            body[length..].strip_prefix('}')?;
            content.extend(char::from_u32(hexadecimal(&body[..length])?)?.to_string().bytes());
            scan.at += length + 3;
            return Some(());
        }
        _ => return None,
    };
    content.push(byte);
    scan.at += length;
    Some(())
}

pub(super) fn starts_number(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..])
}

pub(super) fn is_in_numeral(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '.' || c == '_'
}

/// Reads the numeral that starts here; `None` if it is malformed.
pub(super) fn number(scan: &mut Scanner) -> Option<f64> {
    let start = scan.at;
    let head = scan.take_while(is_in_numeral).to_ascii_lowercase();
    if head.ends_with(if head.starts_with("0x") { 'p' } else { 'e' })
        && scan.rest().starts_with(['+', '-'])
    {
        scan.at += 1;
        scan.take_while(is_in_numeral);
    }
    let numeral = scan.text[start..scan.at].to_ascii_lowercase();
    let digits = |text: &str, radix: u32| {
        let push = |value: f64, digit: char| {
            Some(value * f64::from(radix) + f64::from(digit.to_digit(radix)?))
        };
        text.chars().try_fold(0.0, push).filter(|_| !text.is_empty())
    };
    if let Some(binary) = numeral.strip_prefix("0b") {
        return digits(binary, 2);
    }
    let Some(hexadecimal) = numeral.strip_prefix("0x") else { return numeral.parse().ok() };
    let (mantissa, exponent) = hexadecimal.split_once('p').unwrap_or((hexadecimal, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<f64>().ok()? - 4.0 * fraction.len() as f64;
    Some(digits(&format!("{whole}{fraction}"), 16)? * exponent.exp2())
}
