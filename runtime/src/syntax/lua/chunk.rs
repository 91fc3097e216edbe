//! One pass over a computed manifest's tokens, for what Lua 5.1 would misread or explain badly.

use std::ops::Range;

use super::lexer;
use crate::diagnostics::{Edit, Finding, builtin};
use crate::syntax::scanner::Scanner;
use crate::text::quoted;

/// The global that `#` is respelled with, so that the sandbox sees which lists are measured.
pub(super) const LENGTH: &str = "__plugspec_length";

pub(super) struct Chunk {
    /// The text, respelled where Lua 5.1 would read it otherwise than LuaJIT.
    pub source: String,
    /// The `return` that findings point at.
    pub last_return: Range<usize>,
    /// The names that are a table entry's whole value.
    pub bare_values: Vec<Range<usize>>,
}

impl Chunk {
    pub fn new(text: &str) -> Result<Self, Finding> {
        let mut scan = Scanner::new(text);
        let mut chunk = Self { source: String::new(), last_return: 0..0, bare_values: Vec::new() };
        let (mut blocks, mut outermost, mut braces, mut previous) = (0, isize::MAX, 0_isize, "");
        let mut is_in_parameters = false;
        let mut copied =
            if text.starts_with('#') { text.find(['\n', '\r']).unwrap_or(text.len()) } else { 0 };
        let mut token_end = copied;
        while let Some(first) = lexer::next(&mut scan).filter(|_| !scan.is_broken()) {
            let start = scan.at;
            // Lua 5.1 refuses `[[` inside a long comment.
            if text[token_end..start].matches("[[").count() > 1 {
                let line_breaks = "\n".repeat(text[token_end..start].matches('\n').count());
                chunk.source.extend([&text[copied..token_end], " ", &line_breaks]);
                copied = start;
            }
            if let Some(respelled) = read_token(&mut scan, first) {
                chunk.source.extend([&text[copied..start], &respelled]);
                copied = scan.at;
            }
            let (token, after) = (&text[start..scan.at], lexer::upcoming(text, scan.at));
            // Lua 5.1 fills `arg` unless the function uses `...`; LuaJIT never does.
            if is_in_parameters && token == ")" && text[..start].trim_end().ends_with("...") {
                chunk.source.extend([&text[copied..scan.at], " do local _ = ... end "]);
                copied = scan.at;
            }
            is_in_parameters = token == "function" || (is_in_parameters && token != ")");
            match token {
                "function" | "do" | "if" | "repeat" => blocks += 1,
                "end" | "until" => blocks -= 1,
                "return" if blocks <= outermost => {
                    (chunk.last_return, outermost) = (start..scan.at, blocks)
                }
                "{" => braces += 1,
                "}" => braces -= 1,
                _ if braces > 0
                    && is_name(token)
                    && matches!(previous, "=" | "{" | "," | ";")
                    && after.starts_with([',', ';', '}']) =>
                {
                    chunk.bare_values.push(start..scan.at)
                }
                _ => {}
            }
            misfit(first, [previous, token, after], start..scan.at)
                .into_iter()
                .for_each(|one| scan.fail(one));
            (previous, token_end) = (token, scan.at);
        }
        chunk.source.push_str(&text[copied..token_end]);
        scan.into_first_finding().map_or(Ok(chunk), Err)
    }
}

/// Reads the token that starts with `first`, and returns its new spelling if it needs one.
fn read_token(scan: &mut Scanner, first: char) -> Option<String> {
    let (start, rest) = (scan.at, scan.rest());
    if first == '"' || first == '\'' {
        let bytes = lexer::short_string(scan, first);
        let written = Some(&scan.text[start..scan.at]).filter(|written| written.contains('\\'))?;
        return Some(as_escapes(&bytes, written));
    }
    if lexer::starts_number(rest) {
        let is_prefixed = matches!(rest.as_bytes(), [b'0', b'x' | b'X' | b'b' | b'B', ..]);
        let number = lexer::number(scan).filter(|number| number.is_finite())?;
        // Lua 5.1 keeps one constant for both 0 and -0, so zero must not be a constant.
        if number == 0.0 && !lexer::upcoming(scan.text, scan.at).starts_with('^') {
            return Some("#\"\"".to_owned());
        }
        return is_prefixed.then(|| format!("{number:?}"));
    }
    if let Some(content) = lexer::long_bracket(scan) {
        // Lua 5.1 refuses `[[` inside one.
        return content
            .contains("[[")
            .then(|| as_escapes(content.as_bytes(), &scan.text[start..scan.at]));
    }
    if rest.starts_with('#') {
        scan.at += 1;
        return Some(format!(" {LENGTH}^"));
    }
    if rest.starts_with("..") {
        scan.take_while(|c| c == '.');
    } else if ["==", "//", "/*", "::"].iter().any(|pair| rest.starts_with(pair)) {
        scan.at += 2;
    } else if lexer::is_name(first) {
        scan.take_while(lexer::is_name);
    } else if !scan.eat(first) {
        scan.at = scan.here().end;
    }
    None
}

/// A message of Lua's, with the token that it is near as the author wrote it.
pub(super) fn as_written(message: &str) -> String {
    message.replace("near '#'", "near '0'").replace(&format!("near '{LENGTH}'"), "near '#'")
}

/// A string of these bytes, on as many lines as it was `written` on.
fn as_escapes(bytes: &[u8], written: &str) -> String {
    let escaped: String = bytes.iter().map(|byte| format!("\\{byte:03}")).collect();
    format!("\"{escaped}\"{}", "\n".repeat(written.matches('\n').count()))
}

fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| lexer::is_name(c) && !c.is_ascii_digit())
}

/// Words for a token that Lua 5.1 would refuse, such as a habit from JSON or JavaScript.
/// `first` is its first character, with full-width punctuation read as ASCII.
fn misfit(first: char, [previous, token, after]: [&str; 3], span: Range<usize>) -> Option<Finding> {
    let (message, help) = match token {
        "//" | "/*" => (format!("`{token}` does not start a comment in Lua"), "use `--`"),
        "[" if matches!(previous, "=" | "return") => {
            ("Lua does not write a list in square brackets".to_owned(), "use `{ … }`")
        }
        ":" if !starts_method_call(after) => (
            "Lua does not put `:` between a key and its value".to_owned(),
            "write `key = value`, without quotes around the key",
        ),
        "=" if previous.starts_with(['"', '\'']) => (
            "Lua does not put a key in quotes alone".to_owned(),
            "write `key = value`, or `[\"key\"] = value`",
        ),
        "goto" | "::" if is_name(after) => {
            let message = "`goto` is not available in the manifest sandbox, which is Lua 5.1";
            let finding = Finding::at_span(&builtin::LUA_EVALUATION, span, message);
            return Some(finding.with_help("use `if` or `break`"));
        }
        _ if lexer::starts_number(token) && token.to_ascii_lowercase().ends_with("ll") => {
            let message =
                "64-bit integers are not available in the manifest sandbox, which is Lua 5.1";
            return Some(
                Finding::at_span(&builtin::LUA_EVALUATION, span, message)
                    .with_help("remove the suffix"),
            );
        }
        // Lua would name only the first byte of such a character.
        _ if !token.is_ascii() && (is_name(token) || !first.is_ascii()) => (
            format!("{} is not ASCII, and stands outside a string", quoted(token)),
            "put text in quotes, or after `--`",
        ),
        _ => return None,
    };
    Some(Finding::at_span(&builtin::SYNTAX, span, message).with_help(help))
}

fn starts_method_call(text: &str) -> bool {
    let name = text.len() - text.trim_start_matches(lexer::is_name).len();
    is_name(text) && lexer::upcoming(text, name).starts_with(['(', '"', '\'', '{', '['])
}

/// The finding on a bare value that turned out to be an undefined global.
pub(super) fn undefined(text: &str, span: Range<usize>) -> Finding {
    let name = &text[span.clone()];
    let meant = match name.to_ascii_lowercase().as_str() {
        keyword @ ("true" | "false") => keyword.to_owned(),
        "nil" | "null" | "none" | "undefined" => "nil".to_owned(),
        _ => super::write::string_literal(name),
    };
    let message = format!("{} is an undefined variable, so this entry is left out", quoted(name));
    Finding::at_span(&builtin::LUA_UNDEFINED, span.clone(), message)
        .with_help(format!("did you mean {}?", quoted(&meant)))
        .with_fix(format!("write {}", quoted(&meant)), false, vec![Edit::new(span, meant)])
}
