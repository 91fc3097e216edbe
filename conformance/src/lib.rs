//! What must hold for any input. Cases, mutations, the corpus and the fuzzers all assert these.

use plugspec::{Format, Report, Syntax};
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{Reading, render};
use plugspec_runtime::support::are_equal;
use serde_json::Value;

/// Every property of a whole check of `bytes`.
pub fn assert_check_is_sound(format: &'static Format, syntax: Syntax, bytes: &[u8]) {
    let document = Reading::new(bytes, syntax);
    let report = format.check_as(syntax, bytes);
    assert_text_stays_text(&report, document.text());
    // A program may give another table each time that it runs.
    if !document.is_computed() {
        assert_fixes_converge(format, syntax, bytes, &report);
        if report.is_valid() {
            assert_round_trip(format, syntax, bytes);
        }
    }
}

fn assert_spans_fit(report: &Report, text: &str) {
    for diagnostic in report.diagnostics() {
        let edits = diagnostic.fix.iter().flat_map(|fix| &fix.edits).map(|edit| &edit.span);
        for span in diagnostic.span.iter().chain(edits) {
            assert!(text.get(span.clone()).is_some(), "{diagnostic} has the span {span:?}");
        }
        assert!(!diagnostic.message.contains(char::is_control), "{diagnostic:?}");
        assert!(!diagnostic.help.is_empty(), "{diagnostic} has no help");
    }
}

fn assert_text_stays_text(report: &Report, text: &str) {
    assert_spans_fit(report, text);
    let rendered = render(report, "manifest", text, false);
    assert!(!rendered.contains(|c: char| c.is_control() && c != '\n'), "{rendered:?}");
}

fn assert_fixes_converge(format: &'static Format, syntax: Syntax, bytes: &[u8], before: &Report) {
    let Some(fixed) = format.fix_as(bytes, syntax, &[]) else { return };
    assert_eq!(format.fix_as(&fixed, syntax, &[]), None, "fixes do not settle");
    let after = format.check_as(syntax, &fixed);
    let count = |report: &Report, id: &str| {
        report.diagnostics().iter().filter(|one| one.rule.id() == id).count()
    };
    for id in after.diagnostics().iter().map(|one| one.rule.id()) {
        let is_no_worse = before.omitted() > 0 || count(&after, id) <= count(before, id);
        assert!(is_no_worse, "fixing added `{id}`:\n{after}");
    }
}

/// A valid manifest loads into its type, and writes back with the same meaning.
pub fn assert_round_trip(format: &'static Format, syntax: Syntax, bytes: &[u8]) {
    let typed = match format.load_as(syntax, bytes) {
        Ok(loaded) => loaded.manifest,
        Err(report) if report.diagnostics()[0].rule.id() == "number-range" => return,
        Err(report) => panic!("a valid manifest does not load: {report}"),
    };
    let written = Reading::new(bytes, syntax).root().to_value();
    let meaning = Meaning { format, syntax };
    assert!(meaning.keeps(&typed, &written), "loading lost part of\n{written}\n{typed}");
    let (text, report) = format.write_as(syntax, &typed);
    // Defaults and indentation may take a manifest past its size limit.
    if report.diagnostics().iter().all(|one| one.rule.id() != "size-limit") {
        let again = format.load_as(syntax, text.as_bytes());
        let again = again.unwrap_or_else(|report| panic!("{report}\n{text}")).manifest;
        assert!(meaning.keeps(&again, &typed) && meaning.keeps(&typed, &again), "{typed}\n{text}");
    }
}

/// What makes two values of a format the same.
struct Meaning {
    format: &'static Format,
    syntax: Syntax,
}

impl Meaning {
    /// Whether `typed` says all that `written` does. It may add defaults and respell an alias.
    fn keeps(&self, typed: &Value, written: &Value) -> bool {
        match (typed, written) {
            (Value::Object(typed), Value::Object(members)) => members.iter().all(|(key, value)| {
                let is_void = value.is_null()
                    && FormatHandle::from(self.format).facts().reader.null_is_absent;
                is_void || typed.get(key).is_some_and(|own| self.keeps(own, value))
            }),
            (Value::Array(typed), Value::Array(items)) => {
                typed.len() == items.len() && typed.iter().zip(items).all(|(a, b)| self.keeps(a, b))
            }
            // Lua writes an empty list and an empty record alike.
            (Value::Array(typed), Value::Object(members)) => {
                self.syntax == Syntax::Lua && typed.is_empty() && members.is_empty()
            }
            (Value::Number(_), Value::Number(_)) => {
                are_equal(Reading::of_value(typed).root(), Reading::of_value(written).root())
            }
            (Value::String(name), Value::String(alias)) if name != alias => is_alias(
                &serde_json::from_str(self.format.schema()).expect("it is JSON"),
                alias,
                name,
            ),
            _ => typed == written,
        }
    }
}

fn is_alias(schema: &Value, alias: &str, name: &str) -> bool {
    let members = schema.as_object().into_iter().flat_map(|members| members.values());
    let mut inner = members.chain(schema.as_array().into_iter().flatten());
    (schema["const"] == alias && schema["x-alias-of"] == name)
        || inner.any(|one| is_alias(one, alias, name))
}

/// Any text reads without a panic, and what reads cleanly is written back with the same value.
pub fn assert_reader_is_sound(syntax: Syntax, bytes: &[u8]) {
    let document = Reading::new(bytes, syntax);
    let damage = document.damage();
    assert_text_stays_text(&damage, document.text());
    if let (true, Ok(text)) = (damage.is_valid(), syntax.write_node(document.root())) {
        let again = Reading::new(text.as_bytes(), syntax);
        let is_too_much =
            again.damage().diagnostics().iter().any(|one| one.rule.id().ends_with("-limit"));
        assert!(
            is_too_much || are_equal(again.root(), document.root()),
            "{text}\n{}",
            again.damage()
        );
    }
}

/// Our JSON reader takes exactly what `serde_json` does, and reads the same value.
pub fn assert_json_agrees(bytes: &[u8]) {
    let document = Reading::new(bytes, Syntax::Json);
    let damage = document.damage();
    let is_clean = damage.omitted() == 0
        && damage.diagnostics().iter().all(|one| one.rule.id() == "repeated-key");
    match serde_json::from_slice::<Value>(bytes) {
        Ok(expected) => {
            assert!(is_clean || damage.omitted() > 0, "refused sound JSON: {damage}");
            let read = document.root().to_value();
            assert!(same(&read, &expected), "read {read}, not {expected}");
        }
        // Its limit is one level below ours.
        Err(error) if error.to_string().starts_with("recursion limit") => {}
        Err(error) => assert!(!is_clean, "accepted what serde_json refuses: {error}"),
    }
    assert_spans_fit(&damage, document.text());
}

/// Equality in which `-0` is `0`.
pub fn same(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| same(a, b)))
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
        }
        _ => left == right || (left.as_f64() == Some(0.0) && right.as_f64() == Some(0.0)),
    }
}

/// The JSON Pointer of every part of `value`, each after those of its own parts.
pub fn pointers(value: &Value) -> Vec<String> {
    let items = value.as_array().into_iter().flatten().enumerate();
    let members = value.as_object().into_iter().flatten();
    let parts = items
        .map(|(index, item)| (index.to_string(), item))
        .chain(members.map(|(key, member)| (key.replace('~', "~0").replace('/', "~1"), member)));
    let mut all = Vec::new();
    for (step, part) in parts {
        all.extend(pointers(part).iter().map(|inner| format!("/{step}{inner}")));
    }
    all.push(String::new());
    all
}

/// Compiles the examples in the manual.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/hosts.md")]
struct Manual;
