//! Reports as the protocol's diagnostics.

use lsp_server::{Message, Notification};
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{
    CodeDescription, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString,
    PublishDiagnosticsParams, Uri,
};
use plugspec_runtime::{Diagnostic, Report, Severity};

use super::explanations::Explanations;
use super::text::Text;

/// Replaces the diagnostics that the editor shows in a file.
pub(super) fn publish(
    uri: Uri,
    diagnostics: Vec<lsp_types::Diagnostic>,
    version: Option<i32>,
) -> Message {
    let params = PublishDiagnosticsParams { uri, diagnostics, version };
    Notification::new(PublishDiagnostics::METHOD.to_owned(), params).into()
}

pub(super) struct Reporter {
    /// What diagnostics name as their source.
    source: &'static str,
    pub explanations: Explanations,
}

impl Reporter {
    pub fn new(source: &'static str) -> Self {
        Self { source, explanations: Explanations::new(source) }
    }

    /// `report` is on `text`, which is that of the file at `uri`.
    pub fn all(&self, uri: &Uri, text: &Text, report: &Report) -> Vec<lsp_types::Diagnostic> {
        report.diagnostics().iter().map(|diagnostic| self.one(uri, text, diagnostic)).collect()
    }

    pub fn one(&self, uri: &Uri, text: &Text, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
        let labels = diagnostic.labels.iter().map(|label| DiagnosticRelatedInformation {
            message: label.message.clone(),
            location: Location::new(uri.clone(), text.range(label.span.clone())),
        });
        lsp_types::Diagnostic {
            range: text.range(diagnostic.span.clone().unwrap_or_default()),
            severity: Some(if diagnostic.severity == Severity::Error {
                DiagnosticSeverity::ERROR
            } else {
                DiagnosticSeverity::WARNING
            }),
            code: Some(NumberOrString::String(diagnostic.rule.id().to_owned())),
            code_description: self
                .explanations
                .of(diagnostic.rule)
                .map(|href| CodeDescription { href }),
            source: Some(self.source.to_owned()),
            message: format!("{}\nhelp: {}", diagnostic.message, diagnostic.help),
            related_information: Some(labels.collect()),
            ..Default::default()
        }
    }
}
