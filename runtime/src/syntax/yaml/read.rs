//! The full reader: aliases, merge keys and tags, and a finding for whatever is wrong.
//!
//! It puts everything on the tape as it is written, with a copy for each alias, and then [`settle`]s
//! that. Until then no slot moves, so an anchor is just the index of its slot.

use std::borrow::Cow;
use std::iter::Peekable;
use std::ops::Range;
use std::str::MatchIndices;

use foldhash::HashMap;
use granit_parser::{Event, Parser, ScalarStyle, StrInput, Tag};

use super::masked::{masked, needs_quotes, unmasked};
use super::scalars::Plain;
use super::settle::{is_merge_key, merged_values, settle};
use super::{slips, tags};
use crate::diagnostics::{Finding, Ledger, builtin};
use crate::document::{Copied, Kind, Slot, Tape};
use crate::limits;
use crate::syntax::impostors::or_pasted;
use crate::syntax::tree::{Data, Parse, Tree, too_deep};
use crate::text::{quoted, size};

/// What a copied value counts for besides its text, so that empty ones are not free.
const BYTES_PER_VALUE: u32 = 4;

/// A value with its aliases expanded.
#[derive(Clone, Copy, Default)]
struct Extent {
    bytes: u32,
    depth: u32,
}

type Occurrences<'a> = MatchIndices<'a, fn(char) -> bool>;

struct Reader<'a> {
    text: &'a str,
    events: Parser<'a, StrInput<'a>>,
    /// The characters ahead that may only stand in quotes.
    unquoted: Peekable<Occurrences<'a>>,
    tape: Tape,
    /// The slot of each anchor's value, by the parser's number for it.
    anchors: HashMap<u32, (u32, Extent)>,
    copies: Vec<Copied>,
    /// The size of the file with the aliases so far written out.
    expanded_bytes: usize,
    findings: Ledger,
    /// What stopped the reading. The values before it still tell whose file this is.
    failure: Option<Finding>,
}

pub(super) fn read(text: &str) -> Parse<'_> {
    let masked = masked(text);
    let options = granit_parser::options! { strict_indentation: true };
    let with_masks = if matches!(masked, Cow::Owned(_)) { text } else { "" };
    let mut reader = Reader {
        text,
        events: Parser::with_options(StrInput::new(&masked), options),
        unquoted: with_masks.match_indices(needs_quotes as fn(char) -> bool).peekable(),
        tape: Tape::default(),
        anchors: HashMap::default(),
        copies: Vec::new(),
        expanded_bytes: text.len(),
        findings: Ledger::default(),
        failure: None,
    };
    reader.stream();
    let Reader { mut tape, copies, findings, failure, .. } = reader;
    if tape.slots.is_empty() {
        return failure.map_or_else(|| without_value(text), Parse::refused);
    }
    settle(text, &mut tape, &copies);
    let tree = Tree { span: 0..text.len(), data: Data::Flat(tape.into()) };
    match failure {
        Some(failure) => Parse { tree, ..Parse::refused(failure) },
        None => Parse::sound(tree, findings),
    }
}

/// Comments alone may be meant, but a file without even those has probably lost its content.
fn without_value(text: &str) -> Parse<'_> {
    let empty = Parse::refused(Finding::at_span(&builtin::EMPTY_FILE, 0..0, "the file is empty"));
    match text.contains('#') {
        true => Parse { tree: Tree { span: 0..0, data: Data::Null }, may_be_null: true, ..empty },
        false => empty,
    }
}

/// The parser's number for the anchor that the event defines. It gives 0 for none.
fn anchor_of(event: &Event) -> Option<u32> {
    event.anchor_id().filter(|id| *id != 0).map(|id| id as u32)
}

/// A scalar's text, without what the parser supplies where nothing is written.
fn as_written<'t>(text: &'t str, style: &ScalarStyle) -> &'t str {
    if matches!(style, ScalarStyle::Plain { implicit: true, .. }) { "" } else { text }
}

fn is_block(style: &ScalarStyle) -> bool {
    matches!(style, ScalarStyle::Literal { .. } | ScalarStyle::Folded { .. })
}

/// Whether the event is the null that the parser supplies where nothing is written.
fn is_implied(event: &Event) -> bool {
    let is_bare = anchor_of(event).is_none();
    let is_unwritten = matches!(
        event,
        Event::Scalar { style: ScalarStyle::Plain { implicit: true, .. }, tag: None, .. }
    );
    is_bare && is_unwritten
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Option<(Event<'a>, Range<usize>)> {
        if self.failure.is_some() {
            return None;
        }
        let (mut event, span) = match self.events.next()? {
            Ok((event, span)) => (event, span.byte_range().unwrap_or_default()),
            Err(error) => {
                return self.fail(or_pasted(self.text, slips::finding(self.text, &error)));
            }
        };
        let span = span.start..span.end.max(span.start);
        if self.unquoted.peek().is_some_and(|(at, _)| *at < span.end) {
            self.unmask(&mut event, &span)?;
        }
        Some((event, span))
    }

    /// Gives a quoted scalar its masked characters back, and fails on one that stands elsewhere.
    fn unmask(&mut self, event: &mut Event<'a>, span: &Range<usize>) -> Option<()> {
        let (at, character) = *self.unquoted.peek()?;
        if let Event::Scalar { value, .. } = event
            && span.start < at
            && self.text[span.clone()].starts_with(['"', '\''])
            && let Some(restored) = unmasked(&self.text[span.clone()], value)
        {
            *value = restored.into();
            while self.unquoted.next_if(|(at, _)| *at < span.end).is_some() {}
            return Some(());
        }
        self.fail(slips::unprintable(at..at + character.len(), character))
    }

    fn fail<T>(&mut self, finding: Finding) -> Option<T> {
        self.failure.get_or_insert(finding);
        None
    }

    fn refuse(&mut self, span: Range<usize>, message: &str, help: &str) {
        self.fail::<()>(Finding::at_span(&builtin::SYNTAX, span, message).with_help(help));
    }

    fn stream(&mut self) {
        let mut document_start = 0..0;
        while let Some((event, span)) = self.next() {
            match event {
                Event::DocumentStart { .. } => document_start = span,
                Event::StreamStart { .. } | Event::DocumentEnd { .. } | Event::StreamEnd { .. } => {
                }
                _ if self.tape.slots.is_empty() => _ = self.value(event, span, 0),
                // People close a file with `---`.
                _ if is_implied(&event) => {}
                _ => self.refuse(
                    document_start.clone(),
                    "a second YAML document starts here",
                    "a manifest is one document; remove this one, or move it to a file of its own",
                ),
            }
        }
    }

    /// Pushes one value. Gives its extent, and where its text ends.
    fn value(&mut self, event: Event<'a>, span: Range<usize>, depth: usize) -> (Extent, usize) {
        let (anchor, slot) = (anchor_of(&event), self.tape.slots.len());
        let is_alias = matches!(event, Event::Alias { .. });
        let extent = match event {
            Event::Alias { anchor_id, .. } => self.alias(anchor_id, span.clone(), depth),
            Event::Scalar { value, style, tag, .. } => {
                self.scalar(&value, style, tag.as_deref(), span.clone());
                Some(Extent { bytes: value.len() as u32 + BYTES_PER_VALUE, depth: 0 })
            }
            _ if depth >= limits::NESTING => self.fail(too_deep(span.clone())),
            Event::MappingStart { tag, .. } => {
                Some(self.container(Kind::Object, tag.as_deref(), span.clone(), depth))
            }
            Event::SequenceStart { tag, .. } => {
                Some(self.container(Kind::Array, tag.as_deref(), span.clone(), depth))
            }
            _ => None,
        };
        let extent = extent.unwrap_or_else(|| {
            self.tape.slots.push(Slot::new(Kind::Missing, span.clone()));
            Extent::default()
        });
        if let Some(anchor) = anchor {
            self.anchors.insert(anchor, (slot as u32, extent));
        }
        (extent, if is_alias { span.end } else { self.tape.slots[slot].span().end })
    }

    fn alias(&mut self, anchor: usize, span: Range<usize>, depth: usize) -> Option<Extent> {
        let Some((original, extent)) = self.anchors.get(&(anchor as u32)).copied() else {
            let help = "name a value that is complete before this place";
            self.refuse(span, "this alias stands inside the value that it names", help);
            return None;
        };
        self.expanded_bytes += extent.bytes as usize;
        if self.expanded_bytes > limits::MANIFEST_BYTES {
            let limit = size(limits::MANIFEST_BYTES as u64);
            let message = format!(
                "with its aliases expanded, the manifest is larger than the limit of {limit}"
            );
            let finding = Finding::at_span(&builtin::SIZE_LIMIT, span, message);
            return self.fail(finding.with_help("use fewer aliases"));
        }
        if depth + extent.depth as usize > limits::NESTING {
            return self.fail(too_deep(span));
        }
        let (original, first) = (original as usize, self.tape.slots.len());
        if self.tape.slots[original].kind == Kind::Key {
            self.key_as_value(original);
        } else {
            self.tape.slots.extend_from_within(original..self.tape.after(original));
        }
        self.tape.slots[first..].iter_mut().for_each(|slot| slot.is_editable = false);
        let slots = first as u32..self.tape.slots.len() as u32;
        self.copies.push(Copied { slots, alias: span.start as u32..span.end as u32 });
        Some(extent)
    }

    /// Pushes what the key in this slot would be as a value.
    fn key_as_value(&mut self, key: usize) {
        let key = self.tape.slots[key];
        let name = self.tape.content(&key, self.text, 0).to_owned();
        let is_plain = self.text[key.span()] == name;
        let meaning = tags::meaning(None, &name, is_plain).unwrap_or(Plain::Text);
        self.push_scalar(meaning, &name, key.span());
    }

    fn scalar(&mut self, text: &str, style: ScalarStyle, tag: Option<&Tag>, span: Range<usize>) {
        let text = as_written(text, &style);
        match tags::meaning(tag, text, matches!(style, ScalarStyle::Plain { .. })) {
            Some(meaning) => self.push_scalar(meaning, text, span),
            None => {
                if !self.findings.counts_unworded(&builtin::SYNTAX, None) {
                    self.findings.extend(tag.map(|tag| tags::contradiction(tag, span.clone())));
                }
                self.tape.slots.push(Slot::new(Kind::Missing, span));
            }
        }
        if let Some(slot) = self.tape.slots.last_mut() {
            slot.is_editable = !is_block(&style) && tag.is_none();
        }
    }

    fn push_scalar(&mut self, meaning: Plain, text: &str, span: Range<usize>) {
        if meaning.push(&mut self.tape, span.clone(), text).is_none() {
            self.tape.slots.push(Slot::new(Kind::Missing, span.clone()));
            if !self.findings.counts_unworded(&builtin::NUMBER_RANGE, None) {
                let message = format!("{} is not a finite number", quoted(text));
                let finding = Finding::at_span(&builtin::NUMBER_RANGE, span, message);
                self.findings.push(finding.with_help("use a finite number, or put text in quotes"));
            }
        }
    }

    fn container(
        &mut self,
        kind: Kind,
        tag: Option<&Tag>,
        span: Range<usize>,
        depth: usize,
    ) -> Extent {
        if let Some(tag) = tag.filter(|tag| !tags::fits(tag, kind)) {
            self.findings.push(tags::contradiction(tag, span.clone()));
        }
        let (open, mut end) = (self.tape.slots.len(), span.end);
        self.tape.slots.push(Slot::new(kind, span));
        let mut extent = Extent { bytes: BYTES_PER_VALUE, depth: 1 };
        while let Some((event, span)) = self.next() {
            if matches!(event, Event::SequenceEnd { .. } | Event::MappingEnd { .. }) {
                end = if span.is_empty() { end } else { span.end };
                break;
            }
            let (inner, inner_end) = match kind {
                Kind::Object => self.member(event, span, depth + 1),
                _ => self.value(event, span, depth + 1),
            };
            extent.bytes += inner.bytes;
            extent.depth = extent.depth.max(inner.depth + 1);
            end = end.max(inner_end);
        }
        self.tape.close(open, end);
        extent
    }

    /// As [`Self::value`], for the member whose key is `event`. One that is cut short is left out.
    fn member(&mut self, event: Event<'a>, span: Range<usize>, depth: usize) -> (Extent, usize) {
        let (key, key_end) = (self.tape.slots.len(), span.end);
        let key_bytes = self.key(event, span, depth);
        let Some((event, span)) = self.next() else {
            self.tape.slots.truncate(key);
            return (Extent::default(), key_end);
        };
        let (extent, end) = self.value(event, span.clone(), depth);
        if is_merge_key(self.text, &self.tape.slots[key]) {
            self.vet_merge(key + 1, span);
        }
        (Extent { bytes: extent.bytes + key_bytes, ..extent }, end.max(key_end))
    }

    /// Pushes a key, and gives the bytes that it counts for.
    fn key(&mut self, event: Event<'a>, span: Range<usize>, depth: usize) -> u32 {
        let slot = self.tape.slots.len();
        if let Event::Scalar { value, style, tag, .. } = &event {
            let name = as_written(value, style);
            if let Some(tag) =
                tag.as_deref().filter(|tag| tags::meaning(Some(tag), name, true).is_none())
            {
                self.findings.push(tags::contradiction(tag, span.clone()));
            }
            self.tape.push_stored(Kind::Key, span, name);
            self.tape.slots[slot].is_editable = !is_block(style);
            let extent = Extent { bytes: name.len() as u32 + BYTES_PER_VALUE, depth: 0 };
            if let Some(anchor) = anchor_of(&event) {
                self.anchors.insert(anchor, (slot as u32, extent));
            }
            return extent.bytes;
        }
        if let Event::Alias { anchor_id, .. } = event
            && let Some((original, _)) = self.anchors.get(&(anchor_id as u32))
        {
            // A fix of that value would rename this key.
            self.tape.slots[*original as usize].is_editable = false;
        }
        let known_copies = self.copies.len();
        let (extent, end) = self.value(event, span.clone(), depth);
        let (read, span) = (self.tape.slots[slot], span.start..end);
        let name = match read.kind {
            Kind::String => self.tape.content(&read, self.text, 0).to_owned(),
            Kind::Array | Kind::Object => {
                let help =
                    "a key is text; put it in quotes, as also a template such as `{{ name }}`";
                self.refuse(span.clone(), "a list or mapping stands where a key belongs", help);
                String::new()
            }
            _ => self.text[read.span()].to_owned(),
        };
        self.tape.slots.truncate(slot);
        self.copies.truncate(known_copies);
        self.tape.push_stored(Kind::Key, span, &name);
        extent.bytes
    }

    /// Fails unless the value of a merge key, which starts at `span`, is a mapping or a list of them.
    fn vet_merge(&mut self, value: usize, span: Range<usize>) {
        let is_mapping = |source: &usize| self.tape.slots[*source].kind == Kind::Object;
        let Some(other) = merged_values(&self.tape, value).into_iter().find(|one| !is_mapping(one))
        else {
            return;
        };
        let copy = self.copies.iter().rfind(|copy| copy.slots.start as usize == other);
        let own = self.tape.slots[other].span();
        let span = match copy {
            Some(Copied { alias, .. }) => alias.start as usize..alias.end as usize,
            None if own.start < span.start => span,
            None => own,
        };
        let help = "give it the alias of a mapping, or a list of such aliases";
        self.refuse(span, "`<<` can merge only mappings", help);
    }
}
