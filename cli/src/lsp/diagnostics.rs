//! Reports as the protocol's diagnostics and code actions.

use std::ops::Range;

use lsp_server::{Message, Notification};
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{
    CodeAction, CodeActionKind, DiagnosticRelatedInformation, DiagnosticSeverity, Location,
    NumberOrString, Position, PublishDiagnosticsParams, TextEdit, Uri, WorkspaceEdit,
};
use plugspec_runtime::{Diagnostic, Report, Severity};

use super::text::Text;

pub(super) const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.plugspec");

/// Replaces the diagnostics that the editor shows in a file.
pub(super) fn publish(
    uri: Uri,
    diagnostics: Vec<lsp_types::Diagnostic>,
    version: Option<i32>,
) -> Message {
    let params = PublishDiagnosticsParams { uri, diagnostics, version };
    Notification::new(PublishDiagnostics::METHOD.to_owned(), params).into()
}

/// A report with the file that it is about.
#[derive(Clone, Copy)]
pub(super) struct Findings<'a> {
    pub source: &'static str,
    pub uri: &'a Uri,
    pub text: &'a Text,
    pub report: &'a Report,
}

impl Findings<'_> {
    pub fn diagnostics(self) -> Vec<lsp_types::Diagnostic> {
        self.report.diagnostics().iter().map(|diagnostic| self.convert(diagnostic)).collect()
    }

    fn convert(self, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
        let labels = diagnostic.labels.iter().map(|label| DiagnosticRelatedInformation {
            message: label.message.clone(),
            location: Location::new(self.uri.clone(), self.text.range(label.span.clone())),
        });
        lsp_types::Diagnostic {
            range: self.text.range(diagnostic.span.clone().unwrap_or_default()),
            severity: Some(if diagnostic.severity == Severity::Error {
                DiagnosticSeverity::ERROR
            } else {
                DiagnosticSeverity::WARNING
            }),
            code: Some(NumberOrString::String(diagnostic.rule.id().to_owned())),
            source: Some(self.source.to_owned()),
            message: format!("{}\nhelp: {}", diagnostic.message, diagnostic.help),
            related_information: Some(labels.collect()),
            ..Default::default()
        }
    }

    fn action(self, title: String, kind: CodeActionKind, edits: Vec<TextEdit>) -> CodeAction {
        CodeAction {
            title,
            kind: Some(kind),
            edit: Some(WorkspaceEdit::new([(self.uri.clone(), edits)].into())),
            ..Default::default()
        }
    }

    /// Safe fixes and guesses alike, for the diagnostics that touch `range`.
    pub fn quick_fixes(self, range: Range<usize>) -> Vec<CodeAction> {
        let touches = |diagnostic: &&Diagnostic| {
            diagnostic
                .span
                .as_ref()
                .is_some_and(|span| span.start <= range.end && range.start <= span.end)
        };
        let actions = self.report.diagnostics().iter().filter(touches).filter_map(|diagnostic| {
            let fix = diagnostic.fix.as_ref()?;
            let mut edits: Vec<_> = fix
                .edits
                .iter()
                .map(|one| {
                    TextEdit::new(self.text.range(one.span.clone()), one.replacement.clone())
                })
                .collect();
            if edits.is_empty() && self.text.mark_len() > 0 {
                edits.push(TextEdit::new(
                    lsp_types::Range::new(Position::new(0, 0), Position::new(0, 1)),
                    String::new(),
                ));
            }
            let mut title = fix.title.clone();
            title.get_mut(..1)?.make_ascii_uppercase();
            let action = self.action(title, CodeActionKind::QUICKFIX, edits);
            Some(CodeAction {
                is_preferred: Some(fix.safe),
                diagnostics: Some(vec![self.convert(diagnostic)]),
                ..action
            })
        });
        actions.collect()
    }

    pub fn fix_all(self, fixed: &str) -> CodeAction {
        self.action("Apply all safe fixes".to_owned(), FIX_ALL, vec![self.edit_into(fixed)])
    }

    /// It is offered anywhere in the file, since one migration may answer findings in many places.
    pub fn migration(self, migrated: &str) -> CodeAction {
        let title = "Migrate to the current revision of the format".to_owned();
        self.action(title, CodeActionKind::QUICKFIX, vec![self.edit_into(migrated)])
    }

    /// One edit that turns the text into `fixed`, and leaves both ends alone.
    fn edit_into(self, fixed: &str) -> TextEdit {
        let old = self.text.body();
        let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| {
            pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum::<usize>()
        };
        let start = shared(&mut old.chars().zip(fixed.chars()));
        let end = shared(&mut old[start..].chars().rev().zip(fixed[start..].chars().rev()));
        TextEdit::new(
            self.text.range(start..old.len() - end),
            fixed[start..fixed.len() - end].to_owned(),
        )
    }
}
