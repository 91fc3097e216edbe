//! Bytes in, one document out, whatever the syntax and however damaged.

use std::borrow::Cow;
use std::fmt;

use serde_json::Value;

use crate::finding::Finding;
use crate::findings::Findings;
use crate::node::Node;
use crate::tape::Tape;
use crate::tree::{Reading, Tree, too_deep};
use crate::{encoding, json, limits, lua, mishap, rules, text};

/// The language a manifest is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// JSON.
    Json,
    /// A Lua program that returns a table.
    Lua,
}

impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Json => "JSON",
            Self::Lua => "Lua",
        })
    }
}

/// A manifest's text and values, with the place of each.
#[derive(Debug)]
pub struct Document<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) tape: Tape,
    pub(crate) syntax: Syntax,
    /// What reading found. It holds for any format.
    pub(crate) findings: Findings,
    pub(crate) broken: bool,
    /// Every node's span is the same, so none can be edited.
    pub(crate) computed: bool,
    pub(crate) byte_len: usize,
}

impl<'a> Document<'a> {
    /// Reads `bytes`. Never fails: damage becomes findings.
    pub fn read(bytes: &'a [u8], syntax: Syntax) -> Self {
        let oversized = bytes.len() > limits::MANIFEST_BYTES;
        // The start of an oversized file still tells whose it is.
        let decoded = encoding::decode(if oversized { &bytes[..64 << 10] } else { bytes });
        let (text, may_run) = (&decoded.text, decoded.certain && !oversized);
        let clean = match syntax {
            Syntax::Json => json::read_clean(text),
            Syntax::Lua => lua::read_clean(text),
        };
        let blank = Self::blank(syntax, bytes.len());
        let mut document = match (clean, syntax) {
            (Some(tape), _) => Self { tape, ..blank },
            (None, _) if let Some(cause) = mishap::impostor(text) => {
                blank.with(Reading::refused(cause), false)
            }
            (None, Syntax::Json) => blank.with(json::read_damaged(text), false),
            (None, Syntax::Lua) => {
                let (reading, computed) = lua::read(text, may_run);
                blank.with(reading, computed)
            }
        };
        if let Some(cause) = document.broken.then(|| mishap::merge_conflict(text)).flatten() {
            document.refuse(cause);
        }
        document.text = decoded.text;
        if oversized {
            document.refuse(too_large(limits::MANIFEST_BYTES));
        } else if let Some(finding) = decoded.finding {
            if decoded.certain { document.findings.push(finding) } else { document.refuse(finding) }
        }
        document
    }

    /// A document without text, for a value built in code.
    pub fn from_value(value: &Value) -> Self {
        let reading = match Tree::from_value(value, 0) {
            Some(tree) => Reading { tree, findings: Findings::default(), broken: false },
            None => Reading::refused(too_deep(0..0)),
        };
        Self::blank(Syntax::Json, 0).with(reading, true)
    }

    fn blank(syntax: Syntax, byte_len: usize) -> Self {
        let (text, tape, findings) = (Cow::Borrowed(""), Tape::default(), Findings::default());
        Self { text, tape, syntax, findings, broken: false, computed: false, byte_len }
    }

    fn with(mut self, Reading { tree, findings, broken }: Reading, computed: bool) -> Self {
        tree.flatten(&mut self.tape);
        Self { findings, broken, computed, ..self }
    }

    fn refuse(&mut self, finding: Finding) {
        self.findings = finding.into();
        self.broken = true;
    }

    /// The top-level value.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node::new(self, 0)
    }

    /// The decoded text that spans index, without a byte-order mark.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The language that the text was read as.
    pub fn syntax(&self) -> Syntax {
        self.syntax
    }

    /// Whether reading had to guess at the structure, so that no verdict on values is possible.
    pub fn is_broken(&self) -> bool {
        self.broken
    }

    /// What reading found, for a file that is not a manifest.
    pub fn damage(&self) -> crate::Report {
        let repeats = self.tape.repeats.iter().map(|repeat| {
            let message = format!(
                "the key {} is repeated",
                text::quoted(Node::new(self, repeat.key as usize).name())
            );
            Finding::at_span(&rules::REPEATED_KEY, repeat.again.clone(), message)
                .with_label(repeat.first.clone(), "first used here")
                .with_severity(crate::Severity::Error)
        });
        let mut findings = self.findings.clone();
        findings.extend(repeats);
        crate::Report::of(Some(self), findings)
    }

    /// Whether the values came from running a program, and so have no places of their own.
    pub fn is_computed(&self) -> bool {
        self.computed
    }

    /// The innermost key or value whose span holds `offset`, or ends there.
    pub fn node_at(&self, offset: usize) -> Node<'_> {
        let slots = &self.tape.slots;
        let started = slots.partition_point(|slot| slot.start as usize <= offset);
        let index = slots[..started].iter().rposition(|slot| offset <= slot.end as usize);
        Node::new(self, index.filter(|_| !self.computed).unwrap_or(0))
    }

    /// `text` as a string literal of this document's language.
    pub fn string_literal(&self, text: &str) -> String {
        match self.syntax {
            Syntax::Json => Value::from(text).to_string(),
            Syntax::Lua => lua::string_literal(text),
        }
    }

    /// `name` as a key of this document's language.
    pub fn key_literal(&self, name: &str) -> String {
        match self.syntax {
            Syntax::Json => self.string_literal(name),
            Syntax::Lua => lua::key_literal(name),
        }
    }
}

pub(crate) fn too_large(limit: usize) -> Finding {
    let message = format!("the manifest is larger than the limit of {}", text::size(limit as u64));
    Finding::at_span(&rules::SIZE_LIMIT, 0..0, message)
}
