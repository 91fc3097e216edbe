//! The forgiving reader: names what is wrong with the text and still gives the intended values.
//!
//! It writes straight onto a tape, since a tree of millions of values takes several times the memory.

use std::borrow::Cow;
use std::ops::Range;

use serde_json::Value;

use super::scalars;
use crate::diagnostics::{Edit, Finding, builtin};
use crate::document::{Kind, Slot, Tape};
use crate::limits;
use crate::syntax::repeated_keys::drop_superseded;
use crate::syntax::scanner::{Scanner, is_curly_quote};
use crate::syntax::tree::{Data, Parse, Tree, too_deep};
use crate::text::quoted;

const REQUOTE: &str = "use straight double quotes";

/// Words as other languages spell them, in any case, with JSON's spelling and the value.
const KEYWORDS: [(&str, &str, Kind); 5] = [
    ("true", "true", Kind::True),
    ("false", "false", Kind::False),
    ("null", "null", Kind::Null),
    ("none", "null", Kind::Null),
    ("nil", "null", Kind::Null),
];

/// With `is_lenient`, comments and trailing commas are no damage.
pub(crate) fn read(text: &str, is_lenient: bool) -> Parse<'_> {
    let mut reader =
        Reader { scan: Scanner::new(text), tape: Tape::default(), is_lenient, gave_up: false };
    if reader.next().is_none() {
        return Parse::refused(Finding::at_span(&builtin::EMPTY_FILE, 0..0, "the file is empty"));
    }
    if !reader.scan.peek().is_some_and(|c| "{[\"".contains(c))
        && let Some(brace) = reader.scan.rest().find('{')
    {
        // Read on from the brace, to tell whose file this is.
        let start = reader.scan.at;
        reader.scan.fail(match reader.scan.rest().starts_with("```") {
            true => syntax(
                start..start + 3,
                "the JSON is wrapped in a Markdown code fence",
                "remove the fence's lines",
            ),
            false => reader.scan.expected("`{` at the start of the JSON text"),
        });
        reader.scan.at += brace;
    }
    reader.value(0);
    if reader.next().is_some() {
        reader.scan.fail(reader.scan.expected("the end of the file after the JSON value"));
    }
    reader.scan.finish(Tree { span: 0..text.len(), data: Data::Flat(reader.tape.into()) })
}

#[inline]
fn is_word(c: char) -> bool {
    matches!(c, '0'..='9' | '_' | '$' | '+' | '-' | '.') || (c >= 'A' && c.is_alphanumeric())
}

fn syntax(span: Range<usize>, message: impl Into<String>, help: &str) -> Finding {
    Finding::at_span(&builtin::SYNTAX, span, message).with_help(help)
}

struct Reader<'a> {
    scan: Scanner<'a>,
    tape: Tape,
    is_lenient: bool,
    gave_up: bool,
}

impl<'a> Reader<'a> {
    /// Skips white space and comments, and peeks at what follows.
    #[inline(always)]
    fn next(&mut self) -> Option<char> {
        while !self.gave_up {
            match self.scan.text.as_bytes().get(self.scan.at) {
                Some(b'/' | b'#') => break,
                Some(byte @ b'!'..=b'~') => return Some(char::from(*byte)),
                Some(b' ' | b'\n') => self.scan.at += 1,
                _ => break,
            }
        }
        self.after_gap()
    }

    #[inline(never)]
    fn after_gap(&mut self) -> Option<char> {
        while !self.gave_up {
            self.scan.skip_spaces(|c| matches!(c, ' ' | '\t' | '\n' | '\r'));
            let (start, rest) = (self.scan.at, self.scan.rest());
            if rest.starts_with("//") || rest.starts_with('#') {
                self.scan.take_while(|c| c != '\n' && c != '\r');
            } else if let Some(body) = rest.strip_prefix("/*") {
                let Some(length) = body.find("*/") else {
                    self.scan.fail(syntax(
                        start..start + 2,
                        "this comment is never closed",
                        "remove it",
                    ));
                    break;
                };
                self.scan.at += length + 4;
            } else {
                return self.scan.peek();
            }
            let message = match (self.is_lenient, rest.starts_with('#')) {
                (true, false) => continue,
                (true, true) => "a comment starts with `//`, not `#`",
                (false, _) => "JSON does not allow comments",
            };
            let fix = ("remove the comments", false);
            self.scan.habit(&builtin::COMMENT, start..self.scan.at, || message, fix, "");
        }
        self.gave_up = true;
        None
    }

    #[inline]
    fn push(&mut self, kind: Kind, span: Range<usize>) {
        self.tape.slots.push(Slot::new(kind, span));
    }

    fn value(&mut self, depth: usize) {
        let before = self.scan.at;
        let first = self.next();
        let (start, open) = (self.scan.at, self.tape.slots.len());
        match first {
            Some('{' | '[') if depth >= limits::NESTING => {
                self.scan.fail(too_deep(self.scan.here()));
                self.gave_up = true;
                self.push(Kind::Missing, start..start);
            }
            Some('{') => {
                self.push(Kind::Object, start..start);
                self.entries('{', '}', |reader| reader.member(depth + 1));
                drop_superseded(&mut self.tape, open);
                self.tape.close(open, self.scan.at);
            }
            Some('[') => {
                self.push(Kind::Array, start..start);
                self.entries('[', ']', |reader| reader.value(depth + 1));
                self.tape.close(open, self.scan.at);
            }
            Some(c) if c == '"' || c == '\'' || is_curly_quote(c) => {
                let content = self.string();
                self.tape.push_stored(Kind::String, start..self.scan.at, &content);
            }
            Some(c) if is_word(c) => {
                let kind = self.word();
                self.push(kind, start..self.scan.at);
            }
            _ => {
                if matches!(first, Some(',' | '}')) {
                    self.scan.note_lazily(&builtin::SYNTAX, |scan| scan.expected("a value"))
                } else {
                    self.scan.fail(self.scan.expected("a value"))
                }
                self.push(Kind::Missing, before..start);
            }
        }
    }

    fn entries(&mut self, open: char, close: char, entry: impl Fn(&mut Self)) {
        let opening = self.scan.here();
        self.scan.eat(open);
        let mut comma = None;
        loop {
            self.scan.skip_rest_if_hopeless();
            // Only their starts, since there may be millions.
            let mut spare = Vec::new();
            let next = loop {
                match self.next() {
                    Some(',') => spare.push(self.scan.at as u32),
                    next => break next,
                }
                self.scan.at = self.scan.here().end;
            };
            let text = self.scan.text;
            let spare =
                spare.into_iter().map(|at| at as usize..text.ceil_char_boundary(at as usize + 1));
            if next == Some(close) && comma.is_some() {
                self.trailing_commas(comma.into_iter().chain(spare), close);
                break;
            }
            for span in spare {
                let word = |_: &_| syntax(span, "there is one comma too many", "remove it");
                self.scan.note_lazily(&builtin::SYNTAX, word);
            }
            match next {
                Some(c) if c == close => break,
                None | Some('}' | ']') => {
                    let finding = self.scan.expected(&format!("`{close}`"));
                    let help = format!(
                        "add the missing `{close}`, or restore the file if it was cut short"
                    );
                    self.scan
                        .fail(finding.with_label(opening, "this is never closed").with_help(help));
                    return;
                }
                Some(_) => {}
            }
            let start = self.scan.at;
            entry(self);
            if self.scan.at == start {
                self.scan.at = self.scan.here().end;
            }
            comma = self.separator(close);
        }
        self.scan.eat(close);
    }

    fn trailing_commas(&mut self, commas: impl Iterator<Item = Range<usize>>, close: char) {
        let message = || format!("JSON does not allow a trailing comma before `{close}`");
        for comma in commas.skip(usize::from(self.is_lenient)) {
            let fix = ("remove the trailing comma", true);
            self.scan.habit(&builtin::TRAILING_COMMA, comma, message, fix, "");
        }
    }

    /// Reads what follows an entry, and returns the comma's span if there is one.
    #[inline]
    fn separator(&mut self, close: char) -> Option<Range<usize>> {
        let end = self.scan.at;
        let next = self.next()?;
        let span = self.scan.here();
        if self.scan.eat(',') {
            return Some(span);
        }
        let starts_entry =
            next == '"' || (close == ']' && (is_word(next) || matches!(next, '{' | '[')));
        if starts_entry && (span.start > end || !self.scan.text[..end].ends_with('"')) {
            self.scan.missing_comma(end);
        } else if !matches!(next, '}' | ']') {
            let finding = self.scan.expected(&format!("`,` or `{close}`"));
            let glued = span.start == end && self.scan.text[..end].ends_with('"');
            self.scan.fail(if glued {
                finding.with_help("write a quote inside a string as `\\\"`")
            } else {
                finding
            });
        }
        None
    }

    fn member(&mut self, depth: usize) {
        let start = self.scan.at;
        let key = match self.scan.peek() {
            Some(c) if c == '"' || c == '\'' || is_curly_quote(c) => self.string(),
            Some(c) if is_word(c) => {
                let key = self.scan.take_while(is_word);
                let message = || format!("the key {} has no quotes", quoted(key));
                self.scan.habit(
                    &builtin::QUOTES,
                    start..self.scan.at,
                    message,
                    (REQUOTE, true),
                    &["\"", key, "\""].concat(),
                );
                key.into()
            }
            _ => {
                self.scan.fail(self.scan.expected("a key in double quotes"));
                Cow::default()
            }
        };
        let key_end = self.scan.at;
        self.tape.push_stored(Kind::Key, start..key_end, &key);
        self.next();
        if self.scan.eat(':') {
            self.value(depth);
        } else {
            self.scan.fail(self.scan.expected("`:` after the key"));
            self.scan.at = key_end;
            self.push(Kind::Missing, key_end..key_end);
        }
    }

    fn word(&mut self) -> Kind {
        let start = self.scan.at;
        let word = self.scan.take_while(is_word);
        let span = start..self.scan.at;
        let number = scalars::number(word.as_bytes(), 0).filter(|(end, _)| *end == word.len());
        if number.is_some_and(|(_, is_large)| !is_large || scalars::is_finite(word)) {
            return Kind::Number;
        }
        self.other_word(word, span, number.is_some())
    }

    /// A word that is no number, unless it `is_too_large` to be one.
    #[inline(never)]
    fn other_word(&mut self, word: &str, span: Range<usize>, is_too_large: bool) -> Kind {
        let Some((_, meant, kind)) =
            KEYWORDS.iter().find(|(known, ..)| word.eq_ignore_ascii_case(known))
        else {
            let rule = if is_too_large { &builtin::NUMBER_RANGE } else { &builtin::SYNTAX };
            self.scan.note_lazily(rule, |_| no_value(word, span, is_too_large));
            return Kind::Missing;
        };
        if word != *meant {
            self.scan.note_lazily(&builtin::SYNTAX, |_| misspelt_keyword(word, meant, span));
        }
        *kind
    }

    fn string(&mut self) -> Cow<'a, str> {
        let start = self.scan.at;
        let (content, message) = match self.scan.peek() {
            Some('"') => return self.straight_string('"'),
            Some('\'') => (self.straight_string('\''), "JSON does not allow single quotes"),
            _ => {
                let Some(raw) = self.scan.curly_string() else {
                    return self.unclosed_string(start);
                };
                let content =
                    serde_json::from_str(&format!("\"{raw}\"")).map_or(raw.into(), Cow::Owned);
                (content, "JSON does not allow curly (typographic) quotes")
            }
        };
        let source = Value::from(&*content).to_string();
        self.scan.habit(
            &builtin::QUOTES,
            start..self.scan.at,
            || message,
            (REQUOTE, true),
            &source,
        );
        content
    }

    fn straight_string(&mut self, quote: char) -> Cow<'a, str> {
        let start = self.scan.at;
        self.scan.at += 1;
        let (mut content, mut flaw) = (Cow::default(), None);
        loop {
            content += self.scan.take_while(|c| c != quote && c != '\\' && c >= ' ');
            let (at, next) = (self.scan.at, self.scan.rest().chars().next());
            let (c, end) = match next {
                None | Some('\n' | '\r') => return self.unclosed_string(start),
                Some(c) if c == quote => break,
                Some('\\') if quote == '\'' && self.scan.rest().starts_with("\\'") => {
                    ('\'', at + 2)
                }
                Some('\\') => scalars::escape(self.scan.text.as_bytes(), at).unwrap_or_else(|| {
                    flaw.get_or_insert_with(|| bad_escape(self.scan.text, at));
                    ('\\', at + 1)
                }),
                Some(control) => {
                    let message =
                        || format!("a string holds the control character U+{:04X}", control as u32);
                    let help = "write it as an escape, such as `\\t` for a tab";
                    flaw.get_or_insert_with(|| syntax(at..at + 1, message(), help));
                    (control, at + 1)
                }
            };
            content.to_mut().push(c);
            self.scan.at = end;
        }
        self.scan.at += 1;
        // What the author meant is unknown, so no verdict on the value can follow.
        flaw.into_iter().for_each(|flaw| self.scan.fail(flaw));
        content
    }

    /// Ends the string with its line, which is right while someone is typing it.
    fn unclosed_string(&mut self, start: usize) -> Cow<'a, str> {
        self.scan.at = start;
        self.scan.at = self.scan.here().end;
        let content = self.scan.take_while(|c| c != '\n' && c != '\r');
        let help = if content.contains(is_curly_quote) {
            "close it with a straight double quote (\"); a curly quote does not end a string"
        } else {
            "add the closing quote; write a line break inside a string as `\\n`"
        };
        self.scan.fail(syntax(start..self.scan.at, "this string is not closed on its line", help));
        content.into()
    }
}

fn no_value(word: &str, span: Range<usize>, is_too_large: bool) -> Finding {
    let word = quoted(word);
    if is_too_large {
        let message = format!("the number {word} is out of range");
        return Finding::at_span(&builtin::NUMBER_RANGE, span, message);
    }
    let help = "put text in double quotes; write numbers in decimal, without `+` or leading zeros";
    syntax(span, format!("{word} is not a JSON value"), help)
}

fn misspelt_keyword(word: &str, meant: &str, span: Range<usize>) -> Finding {
    let message = format!("JSON spells `{word}` as `{meant}`");
    let finding = syntax(span.clone(), message, "JSON keywords are lower case");
    finding.with_fix(format!("write `{meant}`"), true, vec![Edit::new(span, meant)])
}

fn bad_escape(text: &str, at: usize) -> Finding {
    let rest = &text[at + 1..];
    if rest.starts_with('u')
        && rest.get(1..5).is_some_and(|hex| hex.bytes().all(|digit| digit.is_ascii_hexdigit()))
    {
        let message = format!("`{}` is half of a surrogate pair", &text[at..at + 6]);
        return syntax(at..at + 6, message, "write the character itself, or both halves");
    }
    let span = at..text.ceil_char_boundary(at + 2);
    let message = format!("{} is not a JSON escape", quoted(&text[span.clone()]));
    syntax(span, message, "write a backslash as `\\\\`; in a path, use `/`")
}
