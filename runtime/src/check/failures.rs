//! The words for each way a value can fail a keyword. Nothing here runs on a valid manifest.

use super::Judge;
use crate::diagnostics::{Expected, Finding, Rule, Severity, builtin, shown, subject};
use crate::document::{Kind, Node, Number, Types, each_repeated_item};
use crate::limits;
use crate::syntax::{Reading, Syntax};
use crate::text::{TextList, listing, nearest, quoted};

fn found(node: Node) -> String {
    match node.kind() {
        Kind::String => format!("the string {}", shown(node)),
        Kind::Number => format!("the number {}", shown(node)),
        Kind::True | Kind::False => format!("the boolean {}", shown(node)),
        _ => shown(node),
    }
}

/// An allowed string, in quotes if it could be taken for another type.
fn allowed_name(name: &str) -> String {
    let is_literal =
        matches!(name, "true" | "false" | "null") || name.parse::<serde_json::Number>().is_ok();
    if is_literal { format!("`\"{name}\"`") } else { quoted(name) }
}

fn allowed_values(names: &[&str], others: &[&str]) -> Vec<String> {
    names
        .iter()
        .map(|name| allowed_name(name))
        .chain(others.iter().map(|json| quoted(json)))
        .collect()
}

/// A list of values longer than this goes into the help.
const LISTED: usize = 10;

impl<'d> Judge<'d> {
    /// Records the failure of a standard keyword.
    pub(super) fn fail(&mut self, finding: Finding) {
        self.standard_errors += usize::from(finding.severity == Severity::Error);
        self.findings.push(finding);
    }

    /// As [`Self::fail`], with what would have been right.
    pub(super) fn fail_expecting(
        &mut self,
        mut finding: Finding,
        expected: impl FnOnce() -> Expected,
    ) {
        if self.keeps_expected || (self.comparison.is_some() && !finding.rule.from_schema) {
            finding.expected = Some(Box::new(expected()));
        }
        self.fail(finding);
    }

    /// In a flood, counts a failure and says that it need not be worded.
    #[inline]
    pub(super) fn counts_unworded(&mut self, rule: &'static Rule, node: Option<Node>) -> bool {
        let is_counted = match node {
            // The reader has counted each gap.
            Some(gap) if gap.kind() == Kind::Missing => self.findings.passes_over(gap.index()),
            _ => self.findings.counts_unworded(rule, node.map(Node::index)),
        };
        self.standard_errors += usize::from(is_counted && rule.severity() == Severity::Error);
        is_counted
    }

    /// How many findings there are, for [`Self::because`] and [`Self::reword`].
    #[inline]
    pub fn mark(&self) -> usize {
        self.findings.entries.len()
    }

    /// Names the `condition` behind what was found since `mark` in `node` or its own members.
    #[inline]
    pub fn because(&mut self, mark: usize, node: Node<'d>, condition: &str) {
        if self.mark() > mark {
            self.explain(mark, node, condition);
        }
    }

    #[cold]
    fn explain(&mut self, mark: usize, node: Node<'d>, condition: &str) {
        let members = node.members().flat_map(|(key, value)| [key.index(), value.index()]);
        let near: foldhash::HashSet<_> = members.chain([node.index()]).collect();
        for finding in &mut self.findings.entries[mark..] {
            let is_near = finding.node.is_some_and(|index| near.contains(&index));
            if is_near && finding.is_error() && !finding.rule.from_schema && !finding.is_explained {
                finding.message = format!("{} (because {condition})", finding.message).into();
                finding.is_explained = true;
            }
        }
    }

    /// Gives the errors at `node` since `mark` the schema's own `message`.
    #[inline]
    pub fn reword(&mut self, mark: usize, node: Node<'d>, message: &str) {
        for finding in self.findings.entries.iter_mut().skip(mark) {
            if finding.node == Some(node.index()) && finding.is_error() && !finding.rule.from_schema
            {
                let own = format!("{} is not valid: {message}", subject(node));
                finding.help = Some(std::mem::replace(&mut finding.message, own.into()));
            }
        }
    }

    /// `node` is none of a mixture of types, values and requirements.
    pub(super) fn none_of(&mut self, node: Node<'d>, expected: Expected) {
        let (names, others) = (expected.names.to_vec(), expected.others.to_vec());
        let mut things = allowed_values(&names, &others);
        let all_values = listing(&things, "or");
        if things.len() > LISTED {
            things = vec![format!("one of {} listed values", things.len())];
        }
        things.extend(expected.types.nouns(node.document.notation.object).map(str::to_owned));
        let being = (!things.is_empty()).then(|| format!("be {}", listing(things, "or")));
        let wanted: Vec<_> =
            being.iter().map(String::as_str).chain(expected.requirements.iter()).collect();
        let rule = if expected.names.is_empty() { &builtin::SHAPE } else { &builtin::ENUM };
        let message =
            format!("{} must {}, found {}", subject(node), wanted.join(", or "), found(node));
        let help = match expected.names.len() + expected.others.len() > LISTED {
            true => format!("the listed values are {all_values}"),
            false => "change it to one of these".to_owned(),
        };
        let suggestion = node.as_str().and_then(|text| self.suggest(text, expected.names.iter()));
        let finding =
            Finding::at(rule, node, message).with_help(help).with_suggestion(node, suggestion);
        let finding =
            respelling(finding.clone(), node, expected.types, &names, &others).unwrap_or(finding);
        self.fail_expecting(finding, || expected);
    }

    /// Suggestions cost more than checks, so they stop when no report would show more.
    pub(super) fn gives_suggestions(&self) -> bool {
        self.findings.entries.len() < 2 * limits::DIAGNOSTICS
    }

    pub(super) fn suggest<'a>(
        &self,
        written: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        self.gives_suggestions().then(|| nearest(written, candidates)).flatten()
    }

    /// `node` must `requirement`, as in "be at least 1".
    #[cold]
    pub fn must(&mut self, rule: &'static Rule, node: Node<'d>, requirement: &str) {
        if self.counts_unworded(rule, Some(node)) {
            return;
        }
        let finding = Finding::worded(rule, node, "", || {
            let is_container = node.is_array() || node.is_object();
            let found =
                if is_container { String::new() } else { format!(", found {}", shown(node)) };
            format!("{} must {requirement}{found}", subject(node))
        });
        self.fail_expecting(finding, || Expected {
            requirements: TextList::of(&[requirement]),
            ..Expected::default()
        });
    }

    /// `node` has `actual` characters, items or keys, and must `requirement`.
    #[cold]
    pub fn wrong_length(
        &mut self,
        rule: &'static Rule,
        node: Node<'d>,
        actual: usize,
        requirement: &str,
    ) {
        if self.counts_unworded(rule, Some(node)) {
            return;
        }
        let message = || format!("{} must {requirement}, found {actual}", subject(node));
        let expected =
            || Expected { requirements: TextList::of(&[requirement]), ..Expected::default() };
        self.fail_expecting(Finding::worded(rule, node, "", message), expected);
    }

    /// Reports a `node` that is none of the `expected` types, under the shared rule.
    #[inline]
    pub fn expect(&mut self, node: Node<'d>, expected: Types) {
        if !expected.admits(node) {
            self.wrong_type(&builtin::TYPE, node, expected);
        }
    }

    /// `node` is none of the `expected` types.
    #[cold]
    pub fn wrong_type(&mut self, rule: &'static Rule, node: Node<'d>, expected: Types) {
        if self.counts_unworded(rule, Some(node)) {
            return;
        }
        let wanted = listing(expected.nouns(node.document.notation.object), "or");
        let finding = Finding::worded(rule, node, "", || {
            format!("{} must be {wanted}, found {}", subject(node), found(node))
        });
        let finding = if rule.from_schema {
            finding
        } else {
            self.with_conversion(finding, node, expected, &wanted)
        };
        self.fail_expecting(finding, || Expected { types: expected, ..Expected::default() });
    }

    fn with_conversion(
        &self,
        finding: Finding,
        node: Node,
        expected: Types,
        wanted: &str,
    ) -> Finding {
        if let Some(respelled) = respelling(finding.clone(), node, expected, &[], &[]) {
            return respelled;
        }
        let scalar =
            node.number_text().map(str::to_owned).or(node.as_bool().map(|flag| flag.to_string()));
        let unquoted = |text: &str, safe| {
            let help = format!("write {} without quotes", quoted(text));
            finding.clone().with_help(help).with_source(node, text.to_owned(), safe)
        };
        let is_numeric = |text: &str| match text.parse::<serde_json::Number>() {
            Ok(number) => {
                expected.includes(Types::NUMBER)
                    || (expected.includes(Types::INTEGER) && !number.is_f64())
            }
            Err(_) => false,
        };
        match (node.as_str(), scalar) {
            (Some(text @ ("true" | "false")), _) if expected.includes(Types::BOOLEAN) => {
                unquoted(text, true)
            }
            (Some(text), _) if is_numeric(text) => unquoted(text, false),
            (_, Some(text))
                if expected.includes(Types::STRING)
                    && (self.reader.scalars_as_text || node.as_bool().is_none()) =>
            {
                let lenient = self.reader.scalars_as_text;
                let remark = if lenient {
                    "; the host would convert it, but the specification asks for a string"
                } else {
                    ""
                };
                finding
                    .with_help(format!("write it in quotes: `\"{text}\"`{remark}"))
                    .with_text(node, &text, lenient)
            }
            _ if node.is_null() && node.key().is_some() => finding
                .with_help(format!("give {wanted}; an optional key is left out, not set to null")),
            _ if expected.includes(Types::ARRAY)
                && !expected.includes(Types::STRING)
                && !node.is_null() =>
            {
                let brackets = node.document.notation.list;
                finding
                    .with_help(format!("put the items in `{brackets}`, even if there is only one"))
            }
            _ => finding.with_help(format!("replace it with {wanted}")),
        }
    }

    /// `node` is none of the values that `allowed` describes; `names` are the strings among them.
    #[cold]
    pub fn not_among(
        &mut self,
        rule: &'static Rule,
        node: Node<'d>,
        names: &[&str],
        others: &[&str],
    ) {
        if self.counts_unworded(rule, Some(node)) {
            return;
        }
        let allowed = || listing(allowed_values(names, others), "or");
        let is_long = names.len() + others.len() > LISTED;
        if names.is_empty() && others.is_empty() {
            return self.forbidden(rule, node);
        }
        let mut finding = Finding::worded(rule, node, "", || match node.as_str() {
            Some(_) if is_long => {
                format!("{} is not an allowed value for {}", shown(node), subject(node))
            }
            Some(_) if others.is_empty() => {
                format!("{} must be {}, found {}", subject(node), allowed(), shown(node))
            }
            _ => format!("{} must be {}, found {}", subject(node), allowed(), found(node)),
        });
        if !rule.from_schema && is_long {
            finding = finding.with_help(format!("use {}", allowed()));
        } else if !rule.from_schema && node.as_str().is_none_or(|_| names.is_empty()) {
            finding = finding.with_help(format!("write {}", allowed()));
        }
        let suggestion = node.as_str().and_then(|text| self.suggest(text, names.iter().copied()));
        finding = finding.with_suggestion(node, suggestion);
        if !rule.from_schema {
            finding =
                respelling(finding.clone(), node, Types::NONE, names, others).unwrap_or(finding);
        }
        self.fail_expecting(finding, || Expected {
            names: TextList::of(names),
            others: TextList::of(others),
            ..Expected::default()
        });
    }

    /// Reports each item of `node` that equals an earlier one.
    #[inline]
    pub fn unique_items(&mut self, rule: &'static Rule, node: Node<'d>) {
        each_repeated_item(node, |first, again| {
            if !self.counts_unworded(rule, Some(again)) {
                self.fail(duplicate(rule, first, again));
            }
        });
    }

    /// Reports an integer that is not written as plain digits.
    #[inline]
    pub fn plain_integer(&mut self, node: Node<'d>, number: Number) {
        if !matches!(number, Number::Int(1..)) {
            self.integer_spelling(node, number);
        }
    }

    fn integer_spelling(&mut self, node: Node<'d>, number: Number) {
        let Some(whole) = number.as_i128() else { return };
        let written = node.number_text().unwrap_or_default();
        let is_respelled = written.contains(['.', 'e', 'E']) || written == "-0";
        if is_respelled
            && !self.findings.counts_unworded(&builtin::INTEGER_SYNTAX, Some(node.index()))
        {
            let message = format!(
                "{} must be written as a plain integer, found {}",
                subject(node),
                shown(node)
            );
            self.findings.push(Finding::at(&builtin::INTEGER_SYNTAX, node, message).with_source(
                node,
                whole.to_string(),
                true,
            ));
        }
    }

    /// Reports a string longer than `limit` UTF-16 code units.
    #[inline]
    pub fn utf16_length(&mut self, rule: &'static Rule, node: Node<'d>, text: &str, limit: usize) {
        if text.len() > limit && text.encode_utf16().count() > limit {
            let message = || {
                format!(
                    "{} must have at most {limit} UTF-16 code units; an emoji takes two",
                    subject(node)
                )
            };
            self.findings.push(Finding::worded(rule, node, "", message));
        }
    }

    /// Reports a string that is not JSON nested at most `max_depth` deep.
    pub fn embedded_json(&mut self, node: Node<'d>, text: &str, max_depth: usize) {
        if crate::syntax::json::is_clean(text, max_depth) {
            return;
        }
        let inner = Reading::new(text.as_bytes(), Syntax::Json);
        let (rule, cause) = match inner.findings.first() {
            Some(finding) if finding.rule.id() == builtin::EMPTY_FILE.id() => {
                (&builtin::EMBEDDED_JSON, "it is empty".into())
            }
            Some(finding) if finding.rule.id() != builtin::NESTING_LIMIT.id() => {
                let offset = finding.span.as_ref().map_or(0, |span| span.start);
                let character = inner.text[..offset].chars().count() + 1;
                (&builtin::EMBEDDED_JSON, format!("{} at character {character}", finding.message))
            }
            // Only a repeated key kept it from the fast reader, and JSON allows that.
            None if inner.tape.depth() <= max_depth => return,
            _ => (
                &builtin::NESTING_LIMIT,
                format!("it is nested deeper than the limit of {max_depth} levels"),
            ),
        };
        self.findings.push(Finding::at(
            rule,
            node,
            format!("{} must hold JSON text: {cause}", subject(node)),
        ));
    }
}

/// The fix for a scalar that has the right text and the wrong type, if it has.
fn respelling(
    finding: Finding,
    node: Node,
    types: Types,
    names: &[&str],
    others: &[&str],
) -> Option<Finding> {
    let is_bare = node.document.notation.has_bare_strings && !node.document.computed;
    let written = if node.document.computed { "" } else { &node.document.text[node.span()] };
    if node.is_number() || node.is_boolean() {
        let is_safe = is_bare || (node.is_number() && node.document.notation.quotes_numbers_safely);
        let is_meant = names.contains(&written) || (is_safe && types.includes(Types::STRING));
        let help =
            || format!("write it in quotes: {}", quoted(&node.document.string_literal(written)));
        return is_meant.then(|| finding.with_help(help()).with_text(node, written, is_safe));
    }
    let text = node.as_str().filter(|_| node.kind() == Kind::String)?;
    let flag = match text.to_ascii_lowercase().as_str() {
        _ if others.contains(&text) => {
            let help = format!("write {} without quotes", quoted(text));
            return Some(finding.with_help(help).with_source(node, text.to_owned(), false));
        }
        "yes" | "on" | "y" => "true",
        "no" | "off" | "n" => "false",
        _ => return None,
    };
    let is_meant =
        is_bare && written == text && (types.includes(Types::BOOLEAN) || others.contains(&flag));
    let help = format!("write `{flag}`; YAML 1.2 reads `{text}` as text");
    is_meant.then(|| finding.with_help(help).with_source(node, flag.to_owned(), true))
}

pub(super) fn duplicate(rule: &'static Rule, first: Node, again: Node) -> Finding {
    let first_place = Finding::at(rule, first, "").span.unwrap_or_default();
    let what = if again.is_array() || again.is_object() { subject(again) } else { shown(again) };
    Finding::worded(rule, again, &shown(first), || format!("{what} is listed more than once"))
        .with_label(first_place, "first used here")
}
