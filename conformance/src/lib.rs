//! What must hold for any input. Cases, mutations, the corpus and the fuzzers all assert these.

use plugspec::{Format, Report, Syntax};
use plugspec_runtime::internal::{Reading, render};
use serde_json::Value;

/// Every property of a whole check of `bytes`.
pub fn assert_check_is_sound(format: &'static Format, bytes: &[u8]) {
    let document = Reading::new(bytes, format.syntax());
    let report = format.inspect(&document).into_report(&[]);
    assert_text_stays_text(&report, document.text());
    // A program may give another table each time that it runs.
    if !document.is_computed() {
        assert_fixes_converge(format, bytes, &report);
        if report.is_valid() {
            assert_round_trip(format, bytes);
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

fn assert_fixes_converge(format: &'static Format, bytes: &[u8], before: &Report) {
    let Some(fixed) = format.fix(bytes) else { return };
    assert_eq!(format.fix(&fixed), None, "fixes do not settle");
    let after = format.check(&fixed);
    let count = |report: &Report, id: &str| {
        report.diagnostics().iter().filter(|one| one.rule.id() == id).count()
    };
    for id in after.diagnostics().iter().map(|one| one.rule.id()) {
        let is_no_worse = before.omitted() > 0 || count(&after, id) <= count(before, id);
        assert!(is_no_worse, "fixing added `{id}`:\n{after}");
    }
}

/// A valid manifest loads into its type, and writes back with the same meaning.
pub fn assert_round_trip(format: &'static Format, bytes: &[u8]) {
    let typed = format.load(bytes).expect("a valid manifest loads").manifest;
    let written = Reading::new(bytes, format.syntax()).root().to_value();
    assert!(keeps(&typed, &written), "loading lost part of\n{written}\n{typed}");
    let (text, report) = format.write(&typed);
    // Defaults and indentation may take a manifest past its size limit.
    if report.diagnostics().iter().all(|one| one.rule.id() != "size-limit") {
        let again =
            format.load(text.as_bytes()).unwrap_or_else(|report| panic!("{report}\n{text}"));
        assert!(
            keeps(&again.manifest, &typed) && keeps(&typed, &again.manifest),
            "{typed}\n{text}"
        );
    }
}

/// Whether `typed` says all that `written` does. It may add defaults and respell an alias.
fn keeps(typed: &Value, written: &Value) -> bool {
    match (typed, written) {
        (Value::Object(_), Value::Object(members)) => {
            members.iter().all(|(key, value)| value.is_null() || keeps(&typed[key], value))
        }
        (Value::Array(typed), Value::Array(items)) => {
            typed.len() == items.len() && typed.iter().zip(items).all(|(a, b)| keeps(a, b))
        }
        // Lua writes an empty list and an empty record alike.
        (Value::Array(typed), Value::Object(members)) => typed.is_empty() && members.is_empty(),
        (Value::Number(a), Value::Number(b)) => a.as_f64() == b.as_f64(),
        (Value::String(a), Value::String(b)) => a == b || *a == b.replace('-', "_"),
        _ => typed == written,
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

/// Compiles the examples in the manual.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/hosts.md")]
struct Manual;
