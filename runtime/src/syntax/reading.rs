//! Bytes in, one document out, whatever the syntax and however damaged.

use std::borrow::Cow;
use std::ops::Deref;

use serde_json::Value;

use super::tree::{Data, Parse, Tree, too_deep};
use super::{Syntax, encoding, impostors};
use crate::diagnostics::{Finding, Ledger, Report, Severity, builtin};
use crate::document::{Document, Node, Tape};
use crate::limits;
use crate::text::{quoted, size};

/// A document, and what was wrong with the bytes that it came from. That holds for any format.
#[derive(Debug)]
pub struct Reading<'a> {
    document: Document<'a>,
    syntax: Syntax,
    pub(crate) findings: Ledger,
    pub(crate) byte_len: usize,
    /// It is broken only in having no value, and is null where a schema allows that.
    pub(crate) may_be_null: bool,
}

impl<'a> Deref for Reading<'a> {
    type Target = Document<'a>;

    #[inline]
    fn deref(&self) -> &Document<'a> {
        &self.document
    }
}

impl<'a> Reading<'a> {
    /// Reads a manifest. Never fails: damage becomes findings.
    #[inline]
    pub fn new(bytes: &'a [u8], syntax: Syntax) -> Self {
        Self::within(limits::MANIFEST_BYTES, bytes, syntax)
    }

    /// Reads a file that may have up to `limit` bytes.
    #[inline]
    pub fn within(limit: usize, bytes: &'a [u8], syntax: Syntax) -> Self {
        let mut reading = Self::blank(syntax, bytes.len());
        match (bytes.len() <= limit).then(|| encoding::plain(bytes)).flatten() {
            Some(text) => {
                reading.read(text, true);
                reading.document.text = text.into();
            }
            None => reading.decode_and_read(limit, bytes),
        }
        reading
    }

    fn read(&mut self, text: &str, may_run: bool) {
        if (self.syntax.language().read_clean)(text, &mut self.document.tape).is_none() {
            self.read_damaged(text, may_run);
        }
        if self.broken || self.root().is_string() {
            self.try_lookalikes(text);
        }
    }

    #[cold]
    fn decode_and_read(&mut self, limit: usize, bytes: &'a [u8]) {
        let oversized = bytes.len() > limit;
        // The start of an oversized file still tells whose it is.
        let decoded = encoding::decode(if oversized { &bytes[..64 << 10] } else { bytes });
        self.read(&decoded.text, decoded.certain && !oversized);
        self.document.text = decoded.text;
        match decoded.finding {
            _ if oversized => self.refuse(too_large(limit)),
            Some(finding) if decoded.certain => {
                let waived = self.syntax.language().waives;
                let is_waived = waived.iter().any(|rule| rule.id() == finding.rule.id())
                    && !bytes.starts_with("\u{feff}\u{feff}".as_bytes());
                self.findings.extend((!is_waived).then_some(finding));
            }
            Some(finding) => self.refuse(finding),
            None => {}
        }
    }

    /// As [`Self::new`] for sound UTF-8, without the fast reader. It shows what that one saves.
    pub fn by_full_reader(text: &'a str, syntax: Syntax) -> Self {
        let mut reading = Self::blank(syntax, text.len());
        reading.read_damaged(text, true);
        reading.document.text = text.into();
        reading
    }

    /// The values that are written out in a text, for an editor. Nothing is run, and no time goes
    /// into the cause of any damage.
    pub fn as_written(text: String, syntax: Syntax) -> Reading<'static> {
        let mut reading = Reading::blank(syntax, text.len());
        if (syntax.language().read_clean)(&text, &mut reading.document.tape).is_none() {
            reading.read_damaged(&text, false);
        }
        reading.document.text = text.into();
        reading
    }

    /// A document without text, for a value built in code.
    pub fn of_value(value: &Value) -> Self {
        let mut reading = Self::blank(Syntax::Json, 0);
        reading.take(match Tree::from_value(value, 0) {
            Some(tree) => Parse { computed: true, ..Parse::sound(tree, Ledger::default()) },
            None => Parse::refused(too_deep(0..0)),
        });
        reading
    }

    /// The same text and damage with other values, which no fix may edit.
    pub(crate) fn with_values(&self, tree: Tree) -> Reading<'_> {
        let mut reading = Reading::blank(self.syntax, self.byte_len);
        reading
            .take(Parse { computed: self.computed, ..Parse::sound(tree, self.findings.clone()) });
        let Document { text, tape, .. } = &mut reading.document;
        *text = self.text().into();
        tape.slots.iter_mut().for_each(|slot| slot.is_editable = false);
        if tape.depth() > limits::NESTING {
            reading.refuse(too_deep(0..0));
        }
        reading
    }

    /// The same text as if it had no `dropped` members, and `true` in place of the `blanked` values.
    pub fn without(&self, dropped: &[Node], blanked: &[Node]) -> Reading<'static> {
        fn copy(node: Node, dropped: &[Node], blanked: &[Node]) -> Tree<'static> {
            let child =
                |child: Node| (!dropped.contains(&child)).then(|| copy(child, dropped, blanked));
            let data = match blanked.contains(&node) {
                true => Data::Bool(true),
                false => Data::of(node, &|key| key.span(), &child),
            };
            Tree { span: node.span(), data }
        }
        let mut reading = Reading::blank(self.syntax, self.byte_len);
        reading.take(Parse::sound(copy(self.root(), dropped, blanked), Ledger::default()));
        reading.document.text = self.text().to_owned().into();
        reading
    }

    #[inline]
    fn blank(syntax: Syntax, byte_len: usize) -> Self {
        let document = Document {
            text: Cow::Borrowed(""),
            tape: Tape::default(),
            notation: &syntax.language().notation,
            broken: false,
            computed: false,
            misfit: Default::default(),
        };
        Self { document, syntax, findings: Ledger::default(), byte_len, may_be_null: false }
    }

    #[inline(never)]
    fn read_damaged(&mut self, text: &str, may_run: bool) {
        self.document.tape = Tape::default();
        self.take(match impostors::impostor(text) {
            Some(cause) => Parse::refused(cause),
            None => (self.syntax.language().read)(text, may_run),
        });
        if self.broken
            && let Some(cause) = impostors::merge_conflict(text)
        {
            self.refuse(cause);
        }
    }

    /// Names the syntax that the text is really in, if it holds no object as it was read.
    #[cold]
    fn try_lookalikes(&mut self, text: &str) {
        // What starts with a brace is damaged JSON, even where YAML could make something of it.
        let is_braced = text.trim_start().starts_with('{');
        let others = self.syntax.language().lookalikes.iter();
        for other in others.filter(|other| is_braced == (**other == Syntax::Json)) {
            // Only JSON's reader is cheap enough for the whole of a large text.
            let parse =
                (other.language().read)(if is_braced { text } else { opening(text) }, false);
            if parse.tree.has_members() && !parse.broken && parse.findings.is_empty() {
                let (own, extension) = (self.syntax, other.language().extensions[0]);
                let finding = Finding::at_span(
                    &builtin::SYNTAX,
                    0..0,
                    format!("the file is {other}, not {own}"),
                );
                let help = format!(
                    "rewrite it as {own}, or name it `*.{extension}` if the host reads that"
                );
                self.document.tape = Tape::default();
                self.take(parse);
                return self.refuse(finding.with_help(help));
            }
        }
    }

    fn take(&mut self, Parse { tree, findings, broken, computed, may_be_null }: Parse) {
        let tape = &mut self.document.tape;
        tree.flatten(tape);
        let is_as_written = !computed && tape.slots.iter().all(|slot| slot.is_editable);
        tape.is_in_source_order = is_as_written && tape.slots.is_sorted_by_key(|slot| slot.start);
        self.findings = findings;
        self.may_be_null = may_be_null;
        self.document.broken = broken;
        self.document.computed = computed;
    }

    fn refuse(&mut self, finding: Finding) {
        self.findings = finding.into();
        self.document.broken = true;
        self.may_be_null = false;
    }

    /// As [`Self::within`], for a document that keeps its text.
    pub fn owning(limit: usize, bytes: Vec<u8>, syntax: Syntax) -> Reading<'static> {
        let Reading { document, syntax, findings, byte_len, may_be_null } =
            Reading::within(limit, &bytes, syntax);
        let Document { text, tape, notation, broken, computed, misfit } = document;
        let text = match text {
            Cow::Borrowed(all) if all.len() == bytes.len() => {
                String::from_utf8(bytes).unwrap_or_default()
            }
            decoded => decoded.into_owned(),
        };
        let document = Document { text: text.into(), tape, notation, broken, computed, misfit };
        Reading { document, syntax, findings, byte_len, may_be_null }
    }

    /// The language that the text was read as.
    pub fn syntax(&self) -> Syntax {
        self.syntax
    }

    /// What reading found, for a file that is not a manifest.
    pub fn damage(&self) -> Report {
        let repeats = self.repeats().iter().map(|repeat| {
            let key = quoted(Node::new(self, repeat.key as usize).name());
            let message = format!("the key {key} is repeated");
            Finding::at_span(&builtin::REPEATED_KEY, repeat.span(), message)
                .with_label(repeat.first_span(), "first used here")
                .with_severity(Severity::Error)
        });
        let mut findings = self.findings.clone();
        findings.extend(repeats);
        Report::of(Some(self), findings)
    }
}

/// Enough of a text to tell its syntax. If it can, it ends before an entry at the top level.
fn opening(text: &str) -> &str {
    const BYTES: usize = 64 << 10;
    if text.len() <= BYTES {
        return text;
    }
    let head = &text[..text.floor_char_boundary(BYTES)];
    let line_starts = || head.rmatch_indices('\n').map(|(at, _)| at + 1);
    let is_at_top = |start: &usize| {
        text[*start..].starts_with(|c: char| !c.is_whitespace() && !matches!(c, ']' | '}'))
    };
    let mut in_second_half = line_starts().take_while(|start| *start > BYTES / 2);
    &text[..in_second_half.find(is_at_top).or(line_starts().next()).unwrap_or(head.len())]
}

pub(crate) fn too_large(limit: usize) -> Finding {
    let message = format!("the manifest is larger than the limit of {}", size(limit as u64));
    Finding::at_span(&builtin::SIZE_LIMIT, 0..0, message)
}
