//! The parser's errors, in the terms of the slip that caused them.

use std::ops::Range;

use granit_parser::{ErrorKind, ScanError};

use crate::diagnostics::{Finding, builtin};
use crate::syntax::tree::too_deep;
use crate::text::{line_around, quoted};

pub(super) fn finding(text: &str, error: &ScanError) -> Finding {
    let at = text.floor_char_boundary(error.marker().byte_offset().unwrap_or(text.len()));
    let (line, here) = (line_around(text, at), at..text.ceil_char_boundary(at + 1));
    let slip = |span, message: &str, help: &str| {
        Finding::at_span(&builtin::SYNTAX, span, message).with_help(help)
    };
    if let Some(tab) = indenting_tab(text, at) {
        return slip(
            tab..tab + 1,
            "a tab stands in the indentation",
            "indent with spaces; YAML does not allow tabs there",
        );
    }
    let (before, rest) = (&text[line.start..at], &text[at..line.end.max(at)]);
    let word = rest.split([' ', ',', ']']).next().unwrap_or_default();
    let quote_it = "put the whole value in quotes";
    match error.kind() {
        ErrorKind::RecursionLimitExceeded => too_deep(here),
        ErrorKind::UnknownAnchor | ErrorKind::MissingAnchorOrAliasName if word.starts_with('*') => {
            slip(
                at..at + word.len(),
                &format!(
                    "{} starts with `*`, so YAML reads it as an alias, and no anchor has that name",
                    quoted(word)
                ),
                "put text that starts with `*` in quotes",
            )
        }
        ErrorKind::MappingValueNotAllowed | ErrorKind::InvalidColonPlacement
            if before.contains(": ") =>
        {
            slip(
                here,
                "an unquoted value holds `: `, which YAML reads as the end of a key",
                quote_it,
            )
        }
        ErrorKind::MappingValueNotAllowed | ErrorKind::InvalidColonPlacement => slip(
            here,
            "this key continues the value on the line above",
            "indent it like the keys beside it, and check that the line above has `: ` after its key",
        ),
        ErrorKind::UnexpectedCharacter { character, .. } if character.is_control() => {
            let at = text[at..].find(*character).map_or(at, |distance| at + distance);
            unprintable(at..text.ceil_char_boundary(at + 1), character.encode_utf8(&mut [0; 4]))
        }
        ErrorKind::UnexpectedCharacter { character, .. } => slip(
            here,
            &format!("{} cannot stand here without quotes", quoted(&character.to_string())),
            quote_it,
        ),
        ErrorKind::UnknownQuotedScalarEscape | ErrorKind::InvalidQuotedScalarHexEscape => slip(
            here,
            "a backslash in double quotes starts an escape, and this one is not known",
            "put a Windows path in single quotes, or write it with `/`",
        ),
        ErrorKind::SimpleKeyExpected => slip(
            here,
            "a key is not followed by `: `",
            "write `key: value`, with an ASCII colon and a space after it",
        ),
        ErrorKind::ExpectedBlockMappingKey | ErrorKind::ExpectedBlockSequenceEntry
            if before.trim().is_empty() =>
        {
            slip(
                here,
                "this line is not indented like the entries around it",
                "line it up with the keys or `-` marks of its level",
            )
        }
        _ => Finding::at_span(
            &builtin::SYNTAX,
            here,
            format!("this is not valid YAML: {}", error.info()),
        ),
    }
}

/// A control character, which stands where YAML does not allow it.
pub(super) fn unprintable(span: Range<usize>, character: &str) -> Finding {
    let code = character.chars().next().map_or(0, u32::from);
    let message = format!("the unprintable character U+{code:04X} cannot stand here");
    Finding::at_span(&builtin::SYNTAX, span, message)
        .with_help(format!("remove it, or write it as `\\u{code:04X}` in double quotes"))
}

/// A tab before the first character of the line at `at`, or of the next if `at` ends its line.
fn indenting_tab(text: &str, at: usize) -> Option<usize> {
    let line = line_around(text, at);
    let next = line_around(text, text.len() - text[line.end..].trim_start().len());
    [line, next].into_iter().find_map(|line| {
        let written = &text[line.clone()];
        let indentation = &written[..written.len() - written.trim_start().len()];
        Some(line.start + indentation.find('\t')?)
    })
}
