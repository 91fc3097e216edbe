//! What the forgiving JSON reader and the Lua reader share: a cursor that sees through
//! full-width punctuation, and a record of the damage found.

use std::ops::Range;

use crate::diagnostics::{Edit, Finding, Ledger, Rule, builtin};
use crate::syntax::tree::{Parse, Tree};
use crate::text::quoted;

/// How many further places of one habit are labelled.
const HABIT_LABELS: usize = 4;
/// Past this many edits, a habit's fix goes on in its last one, which takes far less memory.
const HABIT_EDITS: usize = 10_000;
/// After this many guesses at the structure, reading on would tell nothing more.
const GUESSES: usize = 10_000;

const USE_ASCII: (&str, bool) = ("use ASCII punctuation", true);

pub(crate) struct Scanner<'a> {
    pub text: &'a str,
    pub at: usize,
    guesses: usize,
    findings: Ledger,
    /// These grow until the end of the text.
    habits: Vec<Finding>,
}

/// The ASCII punctuation that `c` was typed for.
fn half_width(c: char) -> char {
    match c {
        '，' | '、' => ',',
        '：' => ':',
        '；' => ';',
        '＝' => '=',
        '｛' => '{',
        '｝' => '}',
        '［' | '【' => '[',
        '］' | '】' => ']',
        _ => c,
    }
}

pub(crate) fn is_curly_quote(c: char) -> bool {
    matches!(c, '“' | '”' | '„' | '‘' | '’' | '＂')
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, guesses: 0, findings: Ledger::default(), habits: Vec::new() }
    }

    /// Whether the structure is a guess, so that further complaints would be noise.
    pub fn is_broken(&self) -> bool {
        self.guesses > 0
    }

    pub fn guess(&mut self) {
        self.guesses += 1;
    }

    #[inline]
    pub fn skip_rest_if_hopeless(&mut self) {
        if self.guesses > GUESSES {
            self.at = self.text.len();
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next character, with full-width punctuation read as ASCII.
    #[inline]
    pub fn peek(&self) -> Option<char> {
        match self.text.as_bytes().get(self.at)? {
            byte @ ..0x80 => Some(char::from(*byte)),
            _ => self.rest().chars().next().map(half_width),
        }
    }

    /// The span of the next character.
    #[inline]
    pub fn here(&self) -> Range<usize> {
        self.at..self.text.ceil_char_boundary(self.at + 1)
    }

    #[inline]
    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let mut length =
            rest.bytes().take_while(|byte| byte.is_ascii() && wanted(char::from(*byte))).count();
        if rest.as_bytes().get(length).is_some_and(|byte| !byte.is_ascii()) {
            length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        }
        self.at += length;
        &rest[..length]
    }

    /// Takes `wanted`, or its full-width twin with a complaint.
    #[inline]
    pub fn eat(&mut self, wanted: char) -> bool {
        match self.text.as_bytes().get(self.at) {
            Some(byte) if byte.is_ascii() => {
                let is_wanted = char::from(*byte) == wanted;
                self.at += usize::from(is_wanted);
                is_wanted
            }
            _ => self.eat_twin(wanted),
        }
    }

    #[cold]
    fn eat_twin(&mut self, wanted: char) -> bool {
        if self.peek() != Some(wanted) {
            return false;
        }
        let span = self.here();
        self.at = span.end;
        let found = &self.text[span.clone()];
        let message = || format!("full-width `{found}` stands where `{wanted}` belongs");
        self.habit(
            &builtin::PUNCTUATION,
            span,
            message,
            USE_ASCII,
            wanted.encode_utf8(&mut [0; 4]),
        );
        true
    }

    /// Skips ASCII white space for which `is_plain` holds, and any other with a complaint.
    pub fn skip_spaces(&mut self, is_plain: fn(char) -> bool) {
        loop {
            self.take_while(is_plain);
            match self.peek() {
                Some(c) if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}') => {
                    let (span, name) = (self.here(), space_name(c));
                    self.at = span.end;
                    let message = || {
                        format!("{name} (U+{:04X}) stands where a plain space belongs", c as u32)
                    };
                    self.habit(&builtin::PUNCTUATION, span, message, USE_ASCII, " ");
                }
                _ => return,
            }
        }
    }

    /// Reads a string in curly quotes. It ends at a quote that punctuation or the line's end follows.
    pub fn curly_string(&mut self) -> Option<&'a str> {
        let opening = self.here();
        let rest = &self.text[opening.end..];
        let closes = |&(at, c): &(usize, char)| {
            let next = || rest[at + c.len_utf8()..].trim_start_matches([' ', '\t']).chars().next();
            (is_curly_quote(c) || c == '"')
                && !rest[..at].ends_with('\\')
                && next().is_none_or(|next| ",:;]}\r\n/-".contains(half_width(next)))
        };
        let (length, closing) = rest.char_indices().take_while(|(_, c)| *c != '\n').find(closes)?;
        self.at = opening.end + length + closing.len_utf8();
        Some(&rest[..length])
    }

    /// Records a slip that people make throughout a file: one finding, with one fix for all places.
    pub fn habit<M: Into<String>>(
        &mut self,
        rule: &'static Rule,
        span: Range<usize>,
        message: impl FnOnce() -> M,
        (title, safe): (&str, bool),
        replacement: &str,
    ) {
        if self.is_broken() {
            return;
        }
        let Some(first) = self.habits.iter_mut().find(|habit| habit.rule.id() == rule.id()) else {
            let edits = vec![Edit::new(span.clone(), replacement)];
            let finding = Finding::at_span(rule, span, message());
            return self.habits.push(finding.with_fix(title, safe, edits));
        };
        if first.labels.len() < HABIT_LABELS {
            first.add_label(span.clone(), "and here");
        }
        let Some(fix) = &mut first.fix else { return };
        fix.safe &= safe;
        match fix.edits.get_mut(HABIT_EDITS..) {
            Some([.., last]) if last.span.end <= span.start => {
                last.replacement.extend([&self.text[last.span.end..span.start], replacement]);
                last.span.end = span.end;
            }
            _ => fix.edits.push(Edit::new(span, replacement)),
        }
    }

    /// Records damage after which the structure is still certain.
    pub fn note(&mut self, finding: Finding) {
        if !self.is_broken() {
            self.findings.push(finding);
        }
    }

    /// As [`Self::note`], for damage that may stand millions of times. It is worded only if it is kept.
    #[inline]
    pub fn note_lazily(&mut self, rule: &'static Rule, word: impl FnOnce(&Self) -> Finding) {
        if !self.is_broken() && !self.findings.counts_unworded(rule, None) {
            self.note(word(self));
        }
    }

    #[inline]
    pub fn missing_comma(&mut self, after: usize) {
        self.note_lazily(&builtin::MISSING_COMMA, |scan| scan.word_missing_comma(after));
    }

    #[inline(never)]
    fn word_missing_comma(&self, after: usize) -> Finding {
        let span = self.text.floor_char_boundary(after.saturating_sub(1))..after;
        let finding =
            Finding::at_span(&builtin::MISSING_COMMA, span, "a comma is missing after this entry");

        let finding = finding.with_label(self.here(), "the next entry starts here");
        finding.with_fix("add the comma", false, vec![Edit::new(after..after, ",")])
    }

    /// Records damage after which the structure is a guess.
    pub fn fail(&mut self, finding: Finding) {
        self.note(finding);
        self.guess();
    }

    /// A complaint that the next character is not `wanted`.
    pub fn expected(&self, wanted: &str) -> Finding {
        let (span, found) = match self.peek() {
            Some(_) => (self.here(), quoted(&self.text[self.here()])),
            // Only the first complaint is kept, which spares later ones this scan.
            None if self.is_broken() => (0..0, String::new()),
            None => {
                let end = self.text.trim_end().len();
                (end..end, "the end of the file".to_owned())
            }
        };
        Finding::at_span(&builtin::SYNTAX, span, format!("expected {wanted}, found {found}"))
    }

    #[cfg(feature = "computed-lua")]
    pub fn into_first_finding(self) -> Option<Finding> {
        self.into_findings().first().cloned()
    }

    pub fn finish(self, tree: Tree) -> Parse {
        Parse { broken: self.is_broken(), ..Parse::sound(tree, self.into_findings()) }
    }

    fn into_findings(mut self) -> Ledger {
        for fix in self.habits.iter_mut().filter_map(|habit| habit.fix.as_mut()) {
            fix.edits.sort_by_key(|edit| edit.span.start);
        }
        self.findings.extend(self.habits);
        self.findings
    }
}

pub(super) fn space_name(c: char) -> &'static str {
    match c {
        '\u{3000}' => "a full-width space",
        '\u{a0}' => "a no-break space",
        '\u{feff}' => "a byte-order mark",
        _ => "an invisible character",
    }
}
