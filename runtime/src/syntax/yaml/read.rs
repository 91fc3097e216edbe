//! The full reader: aliases, merge keys and tags, and a finding for whatever is wrong.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use granit_parser::{Event, Parser, ScalarStyle, Span, StrInput, Tag};

use super::scalars::{Plain, resolve};
use super::slips;
use crate::diagnostics::{Finding, Ledger, builtin};
use crate::document::Kind;
use crate::limits;
use crate::syntax::impostors::or_pasted;
use crate::syntax::tree::{Data, Member, Parse, Sharing, Tree, too_deep};
use crate::text::{quoted, size};

/// What a copied value counts for besides its text, so that empty ones are not free.
const BYTES_PER_VALUE: usize = 4;

pub(super) fn events(text: &str) -> Parser<'_, StrInput<'_>> {
    Parser::with_options(StrInput::new(text), granit_parser::options! { strict_indentation: true })
}

pub(super) fn range(span: Span) -> Range<usize> {
    let bytes = span.byte_range().unwrap_or_default();
    bytes.start..bytes.end.max(bytes.start)
}

/// A value with its aliases expanded.
#[derive(Clone, Copy, Default)]
struct Extent {
    bytes: usize,
    depth: usize,
}

struct Reader<'a> {
    text: &'a str,
    events: Parser<'a, StrInput<'a>>,
    anchors: HashMap<usize, (Arc<Tree<'a>>, Extent)>,
    /// The size of the file with the aliases so far written out.
    expanded_bytes: usize,
    findings: Ledger,
    /// What stopped the reading. The values before it still tell whose file this is.
    failure: Option<Finding>,
}

pub(super) fn read(text: &str) -> Parse<'_> {
    let (anchors, findings, failure) = Default::default();
    let mut reader = Reader {
        text,
        events: events(text),
        anchors,
        expanded_bytes: text.len(),
        findings,
        failure,
    };
    let mut root = None;
    while let Some((event, span)) = reader.next() {
        match event {
            Event::DocumentStart { .. } if root.is_some() => reader.second_document(span),
            Event::StreamStart { .. }
            | Event::DocumentStart { .. }
            | Event::DocumentEnd { .. }
            | Event::StreamEnd { .. } => {}
            _ => root = Some(reader.value(event, span, 0).0),
        }
    }
    let empty = || Finding::at_span(&builtin::EMPTY_FILE, 0..0, "the file is empty");
    match (root, reader.failure) {
        (Some(tree), None) => Parse::sound(tree, reader.findings),
        (Some(tree), Some(failure)) => Parse { tree, ..Parse::refused(failure) },
        (None, failure) => Parse::refused(failure.unwrap_or_else(empty)),
    }
}

/// The value itself, whether it is written here or elsewhere.
fn unshared<'t, 'a>(tree: &'t Tree<'a>) -> &'t Tree<'a> {
    if let Data::Shared(inner, _) = &tree.data { unshared(inner) } else { tree }
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Option<(Event<'a>, Range<usize>)> {
        if self.failure.is_some() {
            return None;
        }
        match self.events.next()? {
            Ok((event, span)) => Some((event, range(span))),
            Err(error) => self.fail(or_pasted(self.text, slips::finding(self.text, &error))),
        }
    }

    fn fail<T>(&mut self, finding: Finding) -> Option<T> {
        self.failure.get_or_insert(finding);
        None
    }

    fn refuse(&mut self, span: Range<usize>, message: &str, help: &str) {
        self.fail::<()>(Finding::at_span(&builtin::SYNTAX, span, message).with_help(help));
    }

    fn second_document(&mut self, span: Range<usize>) {
        let help = "a manifest is one document; remove this one, or move it to a file of its own";
        self.refuse(span, "a second YAML document starts here", help);
    }

    fn value(&mut self, event: Event<'a>, span: Range<usize>, depth: usize) -> (Tree<'a>, Extent) {
        let anchor = event.anchor_id().filter(|id| *id != 0);
        let missing = Tree { span: span.clone(), data: Data::Missing };
        let read = match event {
            Event::Alias { anchor_id, .. } => self.alias(anchor_id, span, depth),
            Event::Scalar { value, style, tag, .. } => {
                let extent = Extent { bytes: value.len() + BYTES_PER_VALUE, depth: 0 };
                Some((self.scalar(value, style, tag.as_deref(), span), extent))
            }
            _ if depth >= limits::NESTING => self.fail(too_deep(span)),
            _ => Some(self.container(matches!(event, Event::MappingStart { .. }), span, depth)),
        };
        let (tree, extent) = read.unwrap_or((missing, Extent::default()));
        let Some(anchor) = anchor else { return (tree, extent) };
        let (span, shared) = (tree.span.clone(), Arc::new(tree));
        self.anchors.insert(anchor, (shared.clone(), extent));
        (Tree { span, data: Data::Shared(shared, Sharing::Original) }, extent)
    }

    fn alias(
        &mut self,
        anchor: usize,
        span: Range<usize>,
        depth: usize,
    ) -> Option<(Tree<'a>, Extent)> {
        let Some((target, extent)) = self.anchors.get(&anchor).cloned() else {
            let help = "name a value that is complete before this place";
            self.refuse(span, "this alias stands inside the value that it names", help);
            return None;
        };
        self.expanded_bytes += extent.bytes;
        if self.expanded_bytes > limits::MANIFEST_BYTES {
            let limit = size(limits::MANIFEST_BYTES as u64);
            let message = format!(
                "with its aliases expanded, the manifest is larger than the limit of {limit}"
            );
            return self.fail(
                Finding::at_span(&builtin::SIZE_LIMIT, span, message)
                    .with_help("use fewer aliases"),
            );
        }
        if depth + extent.depth > limits::NESTING {
            return self.fail(too_deep(span));
        }
        Some((Tree { span, data: Data::Shared(target, Sharing::Alias) }, extent))
    }

    fn scalar(
        &mut self,
        text: Cow<'a, str>,
        style: ScalarStyle,
        tag: Option<&Tag>,
        span: Range<usize>,
    ) -> Tree<'a> {
        let is_resolved = match tag.map(|tag| (tag.core_suffix(), tag.original())) {
            Some((Some("int" | "float" | "bool" | "null"), _)) => true,
            Some((Some("str"), _)) => false,
            Some((_, spelling)) if spelling == "!" => false,
            _ => matches!(style, ScalarStyle::Plain { .. }),
        };
        let is_implied = matches!(style, ScalarStyle::Plain { implicit: true, .. });
        let data = match if is_resolved { resolve(&text) } else { Plain::Text } {
            Plain::Text if is_implied => Data::String("".into()),
            Plain::Text => Data::String(text),
            Plain::Constant(Kind::Null) => Data::Null,
            Plain::Constant(kind) => Data::Bool(kind == Kind::True),
            Plain::Number(digits) => Data::Number(digits.into_owned().into()),
            Plain::NotFinite => {
                let message = format!("{} is not a finite number", quoted(&text));
                let finding = Finding::at_span(&builtin::NUMBER_RANGE, span.clone(), message);
                self.findings.push(finding.with_help("use a finite number, or put text in quotes"));
                Data::Missing
            }
        };
        let tree = Tree { span: span.clone(), data };
        let is_block = matches!(style, ScalarStyle::Literal { .. } | ScalarStyle::Folded { .. });
        if is_block || tag.is_some() {
            Tree { span, data: Data::Shared(tree.into(), Sharing::Verbatim) }
        } else {
            tree
        }
    }

    fn container(
        &mut self,
        is_mapping: bool,
        mut span: Range<usize>,
        depth: usize,
    ) -> (Tree<'a>, Extent) {
        let (mut children, mut extent) = (Vec::new(), Extent { bytes: BYTES_PER_VALUE, depth: 1 });
        let mut keys = Vec::new();
        while let Some((event, place)) = self.next() {
            if matches!(event, Event::SequenceEnd { .. } | Event::MappingEnd { .. }) {
                span.end = if place.is_empty() { span.end } else { place.end };
                break;
            }
            let is_key = is_mapping && keys.len() == children.len();
            let written = event.scalar().filter(|_| is_key).map(|(text, style)| {
                if matches!(style, ScalarStyle::Plain { implicit: true, .. }) {
                    String::new()
                } else {
                    text.to_owned()
                }
            });
            let (child, inner) = self.value(event, place, depth + 1);
            extent = Extent {
                bytes: extent.bytes + inner.bytes,
                depth: extent.depth.max(inner.depth + 1),
            };
            span.end = span.end.max(child.span.end);
            match is_key {
                true => keys.push((written.unwrap_or_else(|| self.key_text(&child)), child.span)),
                false => children.push(child),
            }
        }
        let members = |(value, (key, key_span)): (Tree<'a>, (String, _))| Member {
            key: key.into(),
            key_span,
            value,
        };
        let data = match is_mapping {
            true => {
                Data::Object(self.merged(children.into_iter().zip(keys).map(members).collect()))
            }
            false => Data::Array(children),
        };
        (Tree { span, data }, extent)
    }

    /// The text of a key that is no scalar written in place.
    fn key_text(&mut self, key: &Tree) -> String {
        let target = unshared(key);
        match &target.data {
            Data::String(text) => text.to_string(),
            Data::Array(_) | Data::Object(_) => {
                let help =
                    "a key is text; put it in quotes, as also a template such as `{{ name }}`";
                self.refuse(key.span.clone(), "a list or mapping stands where a key belongs", help);
                String::new()
            }
            _ => self.text[target.span.clone()].to_owned(),
        }
    }

    /// Replaces each `<<` by the members that it brings. Own keys win, and then earlier mappings.
    fn merged(&mut self, members: Vec<Member<'a>>) -> Vec<Member<'a>> {
        let text = self.text;
        let is_merge = |member: &Member| text.get(member.key_span.clone()) == Some("<<");
        if !members.iter().any(is_merge) {
            return members;
        }
        let own = members.iter().filter(|member| !is_merge(member));
        let mut taken: HashSet<_> = own.map(|member| member.key.clone()).collect();
        let mut all = Vec::new();
        for member in members {
            if !is_merge(&member) {
                all.push(member);
                continue;
            }
            let sources = match &unshared(&member.value).data {
                Data::Array(items) => &items[..],
                _ => std::slice::from_ref(&member.value),
            };
            for source in sources {
                let Data::Object(brought) = &unshared(source).data else {
                    let help = "give it the alias of a mapping, or a list of such aliases";
                    self.refuse(source.span.clone(), "`<<` can merge only mappings", help);
                    continue;
                };
                let is_written_here =
                    |tree: &Tree| !matches!(tree.data, Data::Shared(_, Sharing::Alias));
                let is_inline = is_written_here(source) && is_written_here(&member.value);
                let alias =
                    if is_written_here(&member.value) { &source.span } else { &member.value.span };
                for mut one in brought.iter().filter(|one| taken.insert(one.key.clone())).cloned() {
                    if !is_inline {
                        one.value = Tree {
                            span: alias.clone(),
                            data: Data::Shared(one.value.into(), Sharing::Merged),
                        };
                    }
                    all.push(one);
                }
            }
        }
        all
    }
}
