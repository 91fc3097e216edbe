//! The words for each way a value can fail a keyword. Nothing here runs on a valid manifest.

use super::Judge;
use crate::diagnostics::{Finding, Rule, Severity, builtin, shown, subject};
use crate::document::{Kind, Node, Number, Types, each_repeated_item};
use crate::limits;
use crate::syntax::{Reading, Syntax};
use crate::text::{listing, nearest, quoted};

fn found(node: Node) -> String {
    match node.kind() {
        Kind::String => format!("the string {}", shown(node)),
        Kind::Number => format!("the number {}", shown(node)),
        Kind::True | Kind::False => format!("the boolean {}", shown(node)),
        _ => shown(node),
    }
}

impl<'d> Judge<'d> {
    /// Records the failure of a standard keyword.
    fn fail(&mut self, finding: Finding) {
        self.standard_errors += usize::from(finding.severity == Severity::Error);
        self.findings.push(finding);
    }

    /// Suggestions cost more than checks, so they stop when no report would show more.
    pub(super) fn suggest<'a>(
        &self,
        written: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        (self.findings.entries.len() < 2 * limits::DIAGNOSTICS)
            .then(|| nearest(written, candidates))
            .flatten()
    }

    /// `node` must `requirement`, as in "be at least 1".
    #[cold]
    pub fn must(&mut self, rule: &'static Rule, node: Node<'d>, requirement: &str) {
        self.fail(Finding::worded(rule, node, "", || {
            let found = if node.is_array() || node.is_object() {
                String::new()
            } else {
                format!(", found {}", shown(node))
            };
            format!("{} must {requirement}{found}", subject(node))
        }));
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
        let message = || format!("{} must {requirement}, found {actual}", subject(node));
        self.fail(Finding::worded(rule, node, "", message));
    }

    /// `node` is none of the `expected` types.
    #[cold]
    pub fn wrong_type(&mut self, rule: &'static Rule, node: Node<'d>, expected: Types) {
        let wanted = listing(expected.nouns(node.document.notation.object), "or");
        let finding = Finding::worded(rule, node, "", || {
            format!("{} must be {wanted}, found {}", subject(node), found(node))
        });
        self.fail(if rule.from_schema {
            finding
        } else {
            self.with_conversion(finding, node, expected, &wanted)
        });
    }

    fn with_conversion(
        &self,
        finding: Finding,
        node: Node,
        expected: Types,
        wanted: &str,
    ) -> Finding {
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
            _ if expected.includes(Types::ARRAY) && !node.is_null() => {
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
        let allowed = || listing(names.iter().chain(others).map(|name| quoted(name)), "or");
        let is_long = names.len() + others.len() > 10;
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
        self.fail(finding.with_suggestion(node, suggestion));
    }

    /// The object `node` has none of the keys in `wanted`. The schema knows the keys in `known`.
    #[cold]
    pub fn missing(
        &mut self,
        rule: &'static Rule,
        node: Node<'d>,
        wanted: &[&str],
        known: &[&str],
    ) {
        let names = listing(wanted.iter().map(|name| quoted(name)), "or");
        let strangers =
            || node.members().map(|(key, _)| key).filter(|key| !known.contains(&key.name()));
        let misspelt = strangers().take(64).find_map(|key| {
            let meant =
                self.suggest(key.name(), known.iter().copied().filter(|name| !node.has(name)))?;
            wanted.contains(&meant).then_some((key, meant))
        });
        let finding = match misspelt {
            Some((key, meant)) if !rule.from_schema => {
                let message = format!(
                    "the required key {} is missing; {} is not a known key",
                    quoted(meant),
                    shown(key)
                );
                Finding::at(rule, key, message).with_suggestion(key, Some(meant))
            }
            _ if rule.from_schema => Finding::worded(rule, node, &names, String::new).independent(),
            _ => {
                Finding::at(rule, node, format!("{} lacks the required key {names}", subject(node)))
                    .with_help(format!("add {names}"))
                    .independent()
            }
        };
        if wanted.len() > 1 {
            // With no key to select a form, calling the others unknown would be noise.
            let strangers: foldhash::HashSet<usize> = strangers().map(|key| key.index()).collect();
            let entries = &mut self.findings.entries;
            let own = entries.iter().rev().take_while(|entry| entry.node > Some(node.index()));
            let mut own = entries.split_off(entries.len() - own.count());
            own.retain(|entry| entry.is_error() || !strangers.contains(&entry.node.unwrap_or(0)));
            entries.append(&mut own);
        }
        self.fail(finding);
    }

    /// The schema does not know `key`, of the object `node`.
    #[cold]
    pub fn unknown_key(
        &mut self,
        rule: &'static Rule,
        node: Node<'d>,
        key: Node<'d>,
        known: &[&str],
    ) {
        let finding = Finding::worded(rule, key, "", || format!("unknown key {}", shown(key)));
        let meant = self.suggest(key.name(), known.iter().copied()).filter(|name| !node.has(name));
        self.fail(finding.with_suggestion(key, meant));
    }

    /// Reports `member`, if it is there: it belongs to another variant than `tag` selects.
    #[inline]
    pub fn other_variants_key(&mut self, node: Node<'d>, member: Option<Node<'d>>, tag: &str) {
        let Some(key) = member.and_then(Node::key) else { return };
        let variant = node.get(tag).map(shown).unwrap_or_default();
        let message = format!("{} has no effect when `{tag}` is {variant}", shown(key));
        self.findings.push(Finding::at(&builtin::UNKNOWN_KEY, key, message));
    }

    /// `node` must not be there at all.
    #[cold]
    pub fn forbidden(&mut self, rule: &'static Rule, node: Node<'d>) {
        let message = || format!("{} is not allowed here", subject(node));
        self.fail(Finding::worded(rule, node.key().unwrap_or(node), "", message));
    }

    /// The key of `node` is no longer used.
    #[cold]
    pub fn retired(&mut self, node: Node<'d>, help: &str) {
        let message = format!("the key {} is retired", subject(node));
        self.findings.push(
            Finding::at(&builtin::RETIRED_KEY, node.key().unwrap_or(node), message).with_help(help),
        );
    }

    /// Reports each item of `node` that equals an earlier one.
    pub fn unique_items(&mut self, rule: &'static Rule, node: Node<'d>) {
        each_repeated_item(node, |first, again| self.fail(duplicate(rule, first, again)));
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
        if matches!(number, Number::Float(_)) || node.number_text() == Some("-0") {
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

pub(super) fn duplicate(rule: &'static Rule, first: Node, again: Node) -> Finding {
    let first_place = Finding::at(rule, first, "").span.unwrap_or_default();
    let what = if again.is_array() || again.is_object() { subject(again) } else { shown(again) };
    Finding::worded(rule, again, &shown(first), || format!("{what} is listed more than once"))
        .with_label(first_place, "first used here")
}
