//! A diagnostic in the making: it has no pointer or line until a report keeps it.

use std::ops::Range;

use crate::diagnostics::{Edit, Fix, Rule, Severity};
use crate::document::{Kind, Node, Types};
use crate::text::{Normalize, TextList, quoted};

/// One broken rule at one place.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(crate) rule: &'static Rule,
    pub(crate) severity: Severity,
    pub(crate) node: Option<usize>,
    pub(crate) span: Option<Range<usize>>,
    pub(crate) message: Box<str>,
    pub(crate) help: Option<Box<str>>,
    pub(crate) labels: Box<[(Range<usize>, &'static str)]>,
    pub(crate) fix: Option<Box<Fix>>,
    /// It is a mistake of its own even if the node already has one, as each missing key is.
    pub(crate) independent: bool,
    /// What would have been right, kept while the branches of a union are compared.
    pub(crate) expected: Option<Box<Expected>>,
    /// Its message already names the condition that it depends on.
    pub(crate) is_explained: bool,
}

/// The ways in which a value could be put right. Any one of them will do.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expected {
    pub types: Types,
    /// Strings.
    pub names: TextList,
    /// Other values, as JSON.
    pub others: TextList,
    /// What follows "must".
    pub requirements: TextList,
    /// Keys to add.
    pub keys: TextList,
}

impl Finding {
    /// A finding about a package as a whole.
    pub fn unplaced(rule: &'static Rule, message: impl Into<String>) -> Self {
        Self {
            rule,
            severity: rule.severity(),
            node: None,
            span: None,
            message: message.into().into(),
            help: None,
            labels: Box::default(),
            fix: None,
            independent: true,
            expected: None,
            is_explained: false,
        }
    }

    /// Whether it makes the manifest invalid.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether it is about `rule`.
    pub fn is_of(&self, rule: &Rule) -> bool {
        self.rule.id() == rule.id()
    }

    /// Whether it is at `node`.
    pub fn is_at(&self, node: Node) -> bool {
        self.node == Some(node.index())
    }

    /// A finding at some bytes of a text.
    pub fn at_span(rule: &'static Rule, span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span: Some(span), ..Self::unplaced(rule, message) }
    }

    /// A finding at `node`, in exactly these words.
    pub fn at(rule: &'static Rule, node: Node, message: impl Into<String>) -> Self {
        let mut span = node.span();
        // Underlining a whole object would bury the point: its key or first character will do.
        let is_container = matches!(node.kind(), Kind::Array | Kind::Object);
        if is_container
            && !node.document.computed
            && memchr::memchr2(b'\n', b'\r', node.document.text[span.clone()].as_bytes()).is_some()
            || span.is_empty() && node.key().is_some() && node.is_null()
        {
            let opening = span.start..node.document.text.ceil_char_boundary(span.start + 1);
            span = node.key().map_or(opening, Node::span);
        }
        Self { node: Some(node.index()), independent: false, ..Self::at_span(rule, span, message) }
    }

    /// A finding in the words of the schema's rule, or in `fallback`'s for a shared rule.
    pub fn worded(
        rule: &'static Rule,
        node: Node,
        other: &str,
        fallback: impl FnOnce() -> String,
    ) -> Self {
        if !rule.from_schema {
            return Self::at(rule, node, fallback());
        }
        let finding = Self::at(rule, node, rule.fill(&shown(node), &subject(node), other));
        match (rule.repair, node.as_str()) {
            (Some(repair), Some(text)) => match Normalize::apply(repair.steps, text) {
                repaired if repaired == text => finding,
                repaired => finding.with_text(node, &repaired, repair.safe),
            },
            _ => finding,
        }
    }

    /// A finding in the words of the schema's rule, at some bytes of another file.
    pub fn worded_at(rule: &'static Rule, span: Range<usize>, other: &str) -> Self {
        Self::at_span(rule, span, rule.fill(other, other, other))
    }

    /// A finding about a file or another plugin, which `{value}` stands for. `{other}` is the
    /// complaint, and under a shared rule the two are the whole message.
    pub fn about(rule: &'static Rule, place: Option<Node>, value: &str, complaint: &str) -> Self {
        let message = match rule.from_schema {
            true => rule.fill(value, &place.map_or("the manifest".to_owned(), subject), complaint),
            false => format!("{value} {complaint}"),
        };
        match place {
            Some(node) => Self::at(rule, node, message).independent(),
            None => Self::unplaced(rule, message),
        }
    }

    /// Replaces the help of a shared rule. A schema's own rule keeps its words.
    pub fn with_shared_help(self, help: impl Into<String>) -> Self {
        if self.rule.from_schema { self } else { self.with_help(help) }
    }

    /// Whether one of the `allowed` rule ids silences it.
    pub fn is_among(&self, allowed: &[String]) -> bool {
        self.rule.is_among(allowed)
    }

    /// Replaces the rule's usual severity.
    pub fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    /// Replaces the rule's usual help.
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into().into()), ..self }
    }

    /// Adds a second place to look at.
    pub fn with_label(mut self, span: Range<usize>, label: &'static str) -> Self {
        // In a computed document every node has the same span.
        if self.span.as_ref() != Some(&span) {
            self.add_label(span, label);
        }
        self
    }

    pub(crate) fn add_label(&mut self, span: Range<usize>, label: &'static str) {
        self.labels = self.labels.iter().cloned().chain([(span, label)]).collect();
    }

    /// Keeps the finding even if its node already has one.
    pub fn independent(self) -> Self {
        Self { independent: true, ..self }
    }

    pub(crate) fn with_fix(self, title: impl Into<String>, safe: bool, edits: Vec<Edit>) -> Self {
        Self {
            fix: Some(Box::new(Fix { title: title.into(), safe, edits, reorders: false })),
            ..self
        }
    }

    /// Offers a fix that was made for another finding at the same place.
    pub fn with_fix_of(self, fix: Option<Box<Fix>>) -> Self {
        Self { fix, ..self }
    }

    /// The change that it offers.
    pub fn into_fix(self) -> Option<Box<Fix>> {
        self.fix
    }

    /// Offers an edit that gives the same values with keys in another order.
    pub(crate) fn with_reordering(self, edit: Edit) -> Self {
        let title = "put the keys in order".to_owned();
        Self {
            fix: Some(Box::new(Fix { title, safe: true, edits: vec![edit], reorders: true })),
            ..self
        }
    }

    /// Offers to replace `node` with `source`, which is in the document's language.
    pub fn with_source(self, node: Node, source: String, safe: bool) -> Self {
        if !node.is_editable() || node.span().is_empty() {
            return self;
        }
        let title = format!("write {}", quoted(&source));
        self.with_fix(title, safe, vec![Edit::new(node.span(), source)])
    }

    /// Offers to replace a string or key with `text`.
    pub fn with_text(self, node: Node, text: &str, safe: bool) -> Self {
        let source = match node.kind() {
            Kind::Key => node.document.key_literal(text),
            _ => node.document.string_literal(text),
        };
        self.with_source(node, source, safe)
    }

    /// Asks "did you mean", and offers that as a guess.
    pub fn with_suggestion(self, node: Node, suggestion: Option<&str>) -> Self {
        let Some(suggestion) = suggestion else { return self };
        let only_case = node.as_str().is_some_and(|text| text.eq_ignore_ascii_case(suggestion));
        let reason = if only_case { " Upper and lower case matter" } else { "" };
        self.with_help(format!("did you mean {}?{reason}", quoted(suggestion)))
            .with_text(node, suggestion, false)
    }
}

/// What a message calls a node.
pub(crate) fn subject(node: Node) -> String {
    match node.key() {
        Some(key) => quoted(key.name()),
        None if node.kind() == Kind::Key => format!("the key {}", quoted(node.name())),
        None if node.index() == 0 => "the manifest".to_owned(),
        None => "this item".to_owned(),
    }
}

/// A node's value as a message shows it.
pub(crate) fn shown(node: Node) -> String {
    match node.kind() {
        Kind::String | Kind::Key => quoted(node.name()),
        Kind::Number => quoted(node.number_text().unwrap_or_default()),
        Kind::Array => "a list".to_owned(),
        Kind::Object => "an object".to_owned(),
        Kind::EmptyTable => "an empty table".to_owned(),
        _ => format!("`{}`", node.to_value()),
    }
}
