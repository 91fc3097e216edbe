//! The YAML and TOML test suites: a list of `text`, each `invalid` or with its value.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use plugspec_conformance::assert_reader_is_sound;
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::Reading;
use plugspec_runtime::support::are_equal;
use serde_json::Value;

pub fn run(file: &Path) -> Result<()> {
    let language = file.file_stem().unwrap_or_default().to_string_lossy();
    let syntax = Syntax::of_file(&format!("a.{language}")).with_context(|| {
        format!("`{}` must be named `yaml.json` or `toml.json`", file.display())
    })?;
    let cases: Vec<Value> = serde_json::from_slice(&fs::read(file)?)?;
    let mut wrong = 0;
    for case in &cases {
        let text = case["text"].as_str().context("a case lacks its text")?;
        assert_reader_is_sound(syntax, text.as_bytes());
        let reading = Reading::new(text.as_bytes(), syntax);
        if !is_right(case, &reading) {
            let read = reading.root().to_value();
            println!("wrong: {}\n{text}\nread as {read}\n{}", case["id"], reading.damage());
            wrong += 1;
        }
    }
    println!("{language}: {} of {} cases pass", cases.len() - wrong, cases.len());
    ensure!(wrong == 0 && !cases.is_empty(), "the reader is wrong");
    Ok(())
}

fn is_right(case: &Value, reading: &Reading) -> bool {
    let damage = reading.damage();
    if case["invalid"] == true {
        return !damage.is_valid();
    }
    match case.get("tagged") {
        Some(tagged) if has_non_finite(tagged) => {
            let is_named = |message: &str| message.contains("nan") || message.contains("inf");
            !damage.is_valid() && damage.diagnostics().iter().all(|one| is_named(&one.message))
        }
        Some(tagged) => damage.is_valid() && is_tagged(&reading.root().to_value(), tagged),
        None => {
            damage.is_valid() && are_equal(reading.root(), Reading::of_value(&case["json"]).root())
        }
    }
}

/// The type and the text of a scalar in toml-test's notation.
fn scalar(tagged: &Value) -> Option<(&str, &str)> {
    tagged["type"].as_str().zip(tagged["value"].as_str())
}

fn has_non_finite(tagged: &Value) -> bool {
    match (scalar(tagged), tagged) {
        (Some((kind, text)), _) => kind == "float" && !text.parse().is_ok_and(f64::is_finite),
        (_, Value::Array(items)) => items.iter().any(has_non_finite),
        (_, Value::Object(members)) => members.values().any(has_non_finite),
        _ => false,
    }
}

fn is_tagged(read: &Value, tagged: &Value) -> bool {
    match (scalar(tagged), read, tagged) {
        (Some(("string", text)), ..) => read == text,
        (Some(("bool", text)), ..) => read.as_bool() == text.parse().ok(),
        (Some(("integer", text)), ..) => read.as_i64() == text.parse().ok(),
        (Some(("float", text)), ..) => read.as_f64() == text.parse().ok(),
        (Some((_, moment)), Value::String(text), _) => plain_moment(text) == plain_moment(moment),
        (None, Value::Array(read), Value::Array(items)) => {
            read.len() == items.len() && read.iter().zip(items).all(|(a, b)| is_tagged(a, b))
        }
        (None, Value::Object(read), Value::Object(members)) => {
            let is_read = |(key, member)| read.get(key).is_some_and(|own| is_tagged(own, member));
            read.len() == members.len() && members.iter().all(is_read)
        }
        _ => false,
    }
}

/// A date or a time without the zeros that end the fraction of its second.
fn plain_moment(text: &str) -> String {
    let Some((whole, rest)) = text.split_once('.') else { return text.to_owned() };
    let (fraction, zone) =
        rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    format!("{whole}.{}{zone}", fraction.trim_end_matches('0'))
}
