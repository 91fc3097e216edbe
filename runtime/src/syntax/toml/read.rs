//! TOML text to a tree, and the parser's errors in the terms of the slip that caused them.

use std::ops::Range;

use toml::de::{DeTable, DeValue, Error};

use crate::diagnostics::{Finding, Ledger, builtin};
use crate::limits;
use crate::syntax::impostors::or_pasted;
use crate::syntax::tree::{Data, Member, Parse, Tree, too_deep};
use crate::text::{line_around, quoted};

pub(super) fn read(text: &str) -> Parse<'_> {
    match DeTable::parse(text) {
        Ok(table) => convert(text, table.into_inner()),
        Err(error) => {
            // What stands before the mistake still tells whose file this is.
            let at = text.floor_char_boundary(error.span().unwrap_or_default().start);
            let before = DeTable::parse(&text[..line_around(text, at).start]);
            let tree =
                convert(text, before.map(|table| table.into_inner()).unwrap_or_default()).tree;
            let finding = or_pasted(text, slip(text, &error, &tree));
            Parse { tree, ..Parse::refused(finding) }
        }
    }
}

fn convert<'a>(text: &str, table: DeTable<'a>) -> Parse<'a> {
    let mut findings = Ledger::default();
    let tree = value(
        text,
        DeValue::Table(table),
        0..line_around(text, 0).end.min(text.ceil_char_boundary(1)),
        0,
        &mut findings,
    );
    let is_too_deep = |finding: &Finding| finding.rule.id() == builtin::NESTING_LIMIT.id();
    Parse { broken: findings.entries.iter().any(is_too_deep), ..Parse::sound(tree, findings) }
}

/// What a string's source means with `\n` for each line end, as it would if saved on any system.
fn with_line_feeds(source: &str) -> Option<String> {
    let source = source.contains("\r\n").then(|| source.replace("\r\n", "\n"))?;
    Some(DeValue::parse(&source).ok()?.into_inner().as_str()?.to_owned())
}

fn value<'a>(
    text: &str,
    read: DeValue<'a>,
    span: Range<usize>,
    depth: usize,
    findings: &mut Ledger,
) -> Tree<'a> {
    let mut refuse = |finding| {
        findings.push(finding);
        Data::Missing
    };
    let out_of_range =
        |message: String| Finding::at_span(&builtin::NUMBER_RANGE, span.clone(), message);
    let data = match read {
        DeValue::String(read) => {
            Data::String(text.get(span.clone()).and_then(with_line_feeds).map_or(read, Into::into))
        }
        DeValue::Boolean(flag) => Data::Bool(flag),
        DeValue::Datetime(mut moment) => {
            // TOML may leave the seconds out, and RFC 3339 may not.
            moment.time.iter_mut().for_each(|time| time.second = time.second.or(Some(0)));
            Data::String(moment.to_string().into())
        }
        DeValue::Integer(integer) => match i64::from_str_radix(integer.as_str(), integer.radix()) {
            Ok(whole) => Data::Number(whole.to_string().into()),
            Err(_) => {
                refuse(out_of_range("this integer does not fit in TOML's 64 bits".to_owned()))
            }
        },
        DeValue::Float(float) => match float.as_str().parse().is_ok_and(f64::is_finite) {
            true => Data::Number(float.as_str().to_owned().into()),
            false => {
                refuse(out_of_range(format!("{} is not a finite number", quoted(float.as_str()))))
            }
        },
        _ if depth >= limits::NESTING => refuse(too_deep(span.clone())),
        DeValue::Array(items) => {
            let spanned = items.into_iter().map(|item| (item.span(), item.into_inner()));
            Data::Array(
                spanned.map(|(span, item)| value(text, item, span, depth + 1, findings)).collect(),
            )
        }
        DeValue::Table(table) => {
            let mut members = Vec::with_capacity(table.len());
            for (key, member) in table {
                let (key_span, span) = (key.span(), member.span());
                let value = value(text, member.into_inner(), span, depth + 1, findings);
                members.push(Member { key: key.into_inner(), key_span, value });
            }
            members.sort_by_key(|member| member.key_span.start);
            Data::Object(members)
        }
    };
    Tree { span, data }
}

/// `before` holds the lines above the mistake.
fn slip(text: &str, error: &Error, before: &Tree) -> Finding {
    let span = error.span().unwrap_or_default();
    let span = text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end);
    let line = line_around(text, span.start);
    let (cause, written, lead) =
        (error.message(), &text[span.clone()], &text[line.start..span.start]);
    let syntax = |message: String| Finding::at_span(&builtin::SYNTAX, span.clone(), message);
    if cause.starts_with("duplicate key") {
        let message = format!("the key {} is repeated", quoted(written));
        let mut finding = Finding::at_span(&builtin::REPEATED_KEY, span.clone(), message);
        if let Some(first) = last_key(before, written.trim_matches(['"', '\''])) {
            finding = finding.with_label(first, "first used here");
        }
        return finding
            .with_severity(crate::diagnostics::Severity::Error)
            .with_help("keep one of them; TOML forbids a repeated key");
    }
    if cause.contains("recurs") {
        let message = "values are nested deeper than the TOML reader's limit of 80 levels";
        return Finding::at_span(&builtin::NESTING_LIMIT, span, message);
    }
    if lead.contains('\\') && (cause.contains("escape") || cause.contains("unicode")) {
        return syntax(
            "a backslash in double quotes starts an escape, and this one is not known".to_owned(),
        )
        .with_help("put a Windows path in single quotes, or write it with `/`");
    }
    let finding = syntax(format!("this is not valid TOML: {}", crate::text::printable(cause)));
    match written.to_ascii_lowercase().as_str() {
        "yes" | "no" | "on" | "off" | "true" | "false" => {
            finding.with_help("a boolean is `true` or `false`, in lower case")
        }
        _ => finding,
    }
}

/// The span of the last key with this name.
fn last_key(tree: &Tree, name: &str) -> Option<Range<usize>> {
    let spans: Vec<_> = match &tree.data {
        Data::Array(items) => items.iter().filter_map(|item| last_key(item, name)).collect(),
        Data::Object(members) => {
            let own = members
                .iter()
                .filter(|member| member.key == name)
                .map(|member| member.key_span.clone());
            own.chain(members.iter().filter_map(|member| last_key(&member.value, name))).collect()
        }
        _ => return None,
    };
    spans.into_iter().max_by_key(|span| span.start)
}
