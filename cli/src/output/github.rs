//! GitHub Actions workflow commands.

use plugspec_runtime::Diagnostic;
use plugspec_runtime::internal::printable;

pub(super) fn annotation(path: &str, diagnostic: &Diagnostic) -> String {
    let Diagnostic { severity, start, end, .. } = diagnostic;
    // GitHub takes columns only within one line.
    let extent = if start.line == end.line {
        format!("col={},endColumn={}", start.column, end.column)
    } else {
        format!("endLine={}", end.line)
    };
    let (file, title) = (property(path), property(diagnostic.rule.id()));
    let (message, help) = (data(&diagnostic.message), data(&diagnostic.help));
    format!(
        "::{severity} file={file},line={},{extent},title={title}::{message}%0Ahelp: {help}",
        start.line
    )
}

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
