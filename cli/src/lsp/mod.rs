//! The language server: messages in, messages out.

mod completion;
mod diagnostics;
mod documents;
mod elsewhere;
mod framing;
mod open;
mod params;
mod text;
mod watching;

use std::io::{self, BufRead, Write};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Exit, LogMessage, Notification as _,
};
use lsp_types::request::{
    CodeActionRequest, Completion, HoverRequest, Initialize, Request as _, Shutdown,
};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOptions, CompletionOptions, InitializeResult,
    LogMessageParams, MessageType, PositionEncodingKind, ServerCapabilities, ServerInfo,
    TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde::Deserialize;
use serde_json::{Value, to_value};

use crate::arguments::Selection;
use crate::program::Program;
use completion::Editing;
use diagnostics::FIX_ALL;
use documents::Documents;
use params::{About, Changed};

struct Server<'a> {
    program: Program<'a>,
    documents: Documents<'a>,
    /// Held back until a file of ours is open, so that other projects are not watched.
    watch_request: Option<Message>,
    is_shut_down: bool,
}

/// Serves until `exit` or the end of input, and says whether `shutdown` came first.
pub(crate) fn serve(
    program: Program,
    selection: Selection,
    input: &mut impl BufRead,
    output: &mut impl Write,
) -> io::Result<bool> {
    let mut server = Server {
        program,
        documents: Documents::new(program, selection),
        watch_request: None,
        is_shut_down: false,
    };
    while let Some(body) = framing::next_body(input)? {
        let replies = match serde_json::from_slice(&body) {
            Ok(Message::Notification(notification)) if notification.method == Exit::METHOD => break,
            Ok(Message::Notification(notification)) => {
                let mut replies = server.notified(notification).unwrap_or_default();
                let is_concerned = !replies.is_empty()
                    && server.documents.open.values().any(|open| open.is_on_disk);
                replies.extend(server.watch_request.take_if(|_| is_concerned));
                replies
            }
            Ok(Message::Request(request)) => vec![server.answer(request).into()],
            Ok(Message::Response(_)) => continue,
            Err(error) => {
                let warning = LogMessageParams {
                    typ: MessageType::WARNING,
                    message: format!("ignored a malformed message: {error}"),
                };
                vec![Notification::new(LogMessage::METHOD.to_owned(), warning).into()]
            }
        };
        replies.into_iter().try_for_each(|reply| reply.write(output))?;
    }
    Ok(server.is_shut_down)
}

impl Server<'_> {
    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let refusal =
            |code: ErrorCode, message: String| Response::new_err(id.clone(), code as i32, message);
        let result = match method.as_str() {
            _ if self.is_shut_down => {
                return refusal(ErrorCode::InvalidRequest, "the server is shut down".to_owned());
            }
            Initialize::METHOD => {
                self.watch_request = watching::request(&params);
                to_value(self.capabilities()).ok()
            }
            Shutdown::METHOD => {
                self.is_shut_down = true;
                Some(Value::Null)
            }
            HoverRequest::METHOD | Completion::METHOD | CodeActionRequest::METHOD => {
                About::deserialize(params).ok().and_then(|about| self.consult(&method, about))
            }
            _ => return refusal(ErrorCode::MethodNotFound, format!("unknown method `{method}`")),
        };
        match result {
            Some(result) => Response::new_ok(id, result),
            None => {
                refusal(ErrorCode::InvalidParams, format!("malformed parameters for `{method}`"))
            }
        }
    }

    /// `None` if the request lacks what its method needs.
    fn consult(&mut self, method: &str, about: About) -> Option<Value> {
        let uri = &about.text_document.uri;
        if method == CodeActionRequest::METHOD {
            return to_value(self.actions(uri, about.range?, about.context.only)).ok();
        }
        let schema = self.documents.schema(uri);
        let known = self
            .documents
            .open
            .get(uri)
            .and_then(|open| Some((open, open.verdict.format.as_ref()?, schema?)));
        let Some((open, format, schema)) = known else { return Some(Value::Null) };
        let editing = Editing {
            format,
            guide: schema.guide(),
            syntax: crate::program::syntax_of(format, &open.path),
            text: &open.text,
        };
        let offset = open.text.offset(about.position?);
        if method == HoverRequest::METHOD {
            to_value(editing.hover(offset))
        } else {
            to_value(editing.complete(offset))
        }
        .ok()
    }

    fn actions(
        &self,
        uri: &str,
        range: lsp_types::Range,
        only: Option<Vec<CodeActionKind>>,
    ) -> Option<Vec<CodeAction>> {
        let (open, format) = self
            .documents
            .open
            .get(uri)
            .and_then(|open| Some((open, open.verdict.format.as_ref()?)))?;
        let findings = open.findings(self.program.name);
        if !only.iter().flatten().any(|kind| FIX_ALL.as_str().starts_with(kind.as_str())) {
            let range = open.text.offset(range.start)..open.text.offset(range.end);
            let migration = open.migrated().map(|text| findings.migration(&text));
            return Some(migration.into_iter().chain(findings.quick_fixes(range)).collect());
        }
        let fixed = format.fix_as(
            open.text.body().as_bytes(),
            crate::program::syntax_of(format, &open.path),
            &open.verdict.allowed,
        );
        Some(fixed.iter().map(|fixed| findings.fix_all(&String::from_utf8_lossy(fixed))).collect())
    }

    fn capabilities(&self) -> InitializeResult {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(lsp_types::TextDocumentSyncSaveOptions::Supported(true)),
            ..Default::default()
        };
        let capabilities = ServerCapabilities {
            position_encoding: Some(PositionEncodingKind::UTF16),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(["\"", ":", "="].map(str::to_owned).into()),
                ..Default::default()
            }),
            code_action_provider: Some(
                CodeActionOptions {
                    code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, FIX_ALL]),
                    ..Default::default()
                }
                .into(),
            ),
            ..Default::default()
        };
        let server_info = ServerInfo {
            name: self.program.name.to_owned(),
            version: Some(self.program.version.to_owned()),
        };
        InitializeResult { capabilities, server_info: Some(server_info) }
    }

    /// `None` for what is malformed or unknown.
    fn notified(&mut self, Notification { method, params }: Notification) -> Option<Vec<Message>> {
        let documents = &mut self.documents;
        if method == DidChangeWatchedFiles::METHOD {
            let changes = Changed::deserialize(params).unwrap_or_default().changes;
            return Some(documents.changed_on_disk(
                &changes.into_iter().map(|change| change.uri).collect::<Vec<_>>(),
            ));
        }
        let About { text_document: document, content_changes, .. } =
            About::deserialize(params).ok()?;
        match method.as_str() {
            DidOpenTextDocument::METHOD => documents.add(&document.uri, &document.text?)?,
            DidChangeTextDocument::METHOD => {
                let text = &mut documents.open.get_mut(&document.uri)?.text;
                content_changes.iter().for_each(|change| text.edit(change));
            }
            DidSaveTextDocument::METHOD => return Some(documents.changed_on_disk(&[document.uri])),
            DidCloseTextDocument::METHOD => return Some(documents.close(&document.uri)),
            _ => return None,
        }
        documents.open.get_mut(&document.uri)?.version = document.version;
        Some(documents.edited(&document.uri))
    }
}
