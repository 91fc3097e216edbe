//! Calls extensions, and gives their findings places.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use plugspec_runtime::internal::{self, Node, builtin, printable, quoted};

use super::{Extension, Failure, Finding, Location, Subject};

#[derive(Default)]
pub(crate) struct Placed {
    pub in_manifest: Vec<internal::Finding>,
    /// By name. `None` for one that cannot be read.
    pub in_files: BTreeMap<String, Option<FileFindings>>,
}

pub(crate) struct FileFindings {
    pub text: String,
    pub findings: Vec<internal::Finding>,
    lines: Vec<Range<usize>>,
}

pub(crate) fn run<'e>(
    extensions: impl Iterator<Item = &'e dyn Extension>,
    subject: &Subject,
) -> Placed {
    let mut placed = Placed::default();
    for extension in extensions {
        match findings_of(extension, subject) {
            Ok(findings) => findings.into_iter().for_each(|one| placed.add(one, subject)),
            Err(cause) => {
                let message =
                    printable(&format!("the format's own checks failed: {cause}")).into_owned();
                placed
                    .in_manifest
                    .push(internal::Finding::unplaced(&builtin::EXTENSION_FAILED, message));
            }
        }
    }
    placed
}

/// Calls an extension, and words its failure or its panic.
pub(crate) fn guarded<T>(call: impl FnOnce() -> Result<T, Failure>) -> Result<T, String> {
    let outcome = catch_unwind(AssertUnwindSafe(call)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        format!("they panicked: {}", text.or(panic.downcast_ref().copied()).unwrap_or("no message"))
    })?;
    outcome.map_err(|failure| failure.to_string())
}

fn findings_of(extension: &dyn Extension, subject: &Subject) -> Result<Vec<Finding>, String> {
    let (findings, rules) = (guarded(|| extension.check(subject))?, extension.rules());
    // Such a rule could be neither explained nor allowed.
    match findings.iter().find(|one| rules.iter().all(|rule| rule.id() != one.rule.id())) {
        Some(stray) => Err(format!("they do not declare the rule {}", quoted(stray.rule.id()))),
        None => Ok(findings),
    }
}

impl Placed {
    fn add(&mut self, Finding { rule, location, message, help }: Finding, subject: &Subject) {
        let message = printable(&message).into_owned();
        let helped = |finding: internal::Finding| match &help {
            Some(help) => finding.independent().with_help(printable(help)),
            None => finding.independent(),
        };
        let (name, line) = match location {
            Location::Line { file, line } => (file, line),
            Location::Pointer(pointer) => {
                let node = nearest_value(subject.document.root(), &pointer);
                return self.in_manifest.push(helped(internal::Finding::at(rule, node, message)));
            }
        };
        let is_manifest = subject.path().file_name().is_some_and(|own| *own == *name);
        let read = || match is_manifest {
            true => Some(subject.text().to_owned()),
            false => subject.package()?.read_text(&name).ok(),
        };
        let file =
            self.in_files.entry(name.clone()).or_insert_with(|| read().map(FileFindings::new));
        let span = file.as_ref().and_then(|file| file.lines.get(line.checked_sub(1)?).cloned());
        match file.as_mut().zip(span) {
            Some((file, span)) => {
                let findings = if is_manifest { &mut self.in_manifest } else { &mut file.findings };
                findings.push(helped(internal::Finding::at_span(rule, span, message)));
            }
            None => {
                let message = format!("{message} (at {}, line {line})", quoted(&name));
                self.in_manifest.push(helped(internal::Finding::unplaced(rule, message)));
            }
        }
    }
}

impl FileFindings {
    /// Each line's span is without the white space around it.
    fn new(text: String) -> Self {
        let (mut lines, mut start) = (Vec::new(), 0);
        for line in text.split('\n') {
            let content = line.trim_end();
            let indent = content.len() - content.trim_start().len();
            lines.push(start + indent..start + content.len());
            start += line.len() + 1;
        }
        Self { text, findings: Vec::new(), lines }
    }
}

fn nearest_value<'d>(root: Node<'d>, pointer: &str) -> Node<'d> {
    let mut node = root;
    for token in pointer.strip_prefix('/').unwrap_or(pointer).split('/') {
        match node.at_segment(token).filter(|_| !pointer.is_empty()) {
            Some(child) => node = child,
            None => break,
        }
    }
    node
}
