//! The language server: messages in, messages out.

mod actions;
mod buffers;
mod client;
mod diagnostics;
mod documents;
mod elsewhere;
mod explanations;
mod framing;
mod judge;
mod moving;
mod open;
mod outline;
mod params;
mod question;
mod requests;
mod text;
mod watching;
mod writing;

use std::io::{self, BufRead, Write};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Exit, LogMessage, Notification as _,
};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{InitializeResult, LogMessageParams, MessageType, ServerInfo};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::arguments::Selection;
use crate::program::Program;
use client::Client;
use documents::Documents;
use params::{About, Changed};
use question::Question;
use requests::Refusal;

struct Server<'a> {
    program: Program<'a>,
    documents: Documents<'a>,
    /// `None` until `initialize`.
    client: Option<Client>,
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
        client: None,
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
        match self.result(&method, params) {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn result(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        if self.is_shut_down {
            return Err((ErrorCode::InvalidRequest, "the server is shut down".to_owned()));
        }
        if method == Initialize::METHOD {
            let client = Client::of(&params);
            if !client.links_rules {
                self.documents.reporter.explanations.turn_off();
            }
            (self.client, self.watch_request) = (Some(client), watching::request(&params));
            let Program { name, version, .. } = self.program;
            let server_info =
                Some(ServerInfo { name: name.to_owned(), version: Some(version.to_owned()) });
            return Ok(json!(InitializeResult {
                capabilities: requests::capabilities(),
                server_info
            }));
        }
        let Some(client) = &self.client else {
            return Err((
                ErrorCode::ServerNotInitialized,
                "`initialize` must come first".to_owned(),
            ));
        };
        if method == Shutdown::METHOD {
            self.is_shut_down = true;
            return Ok(Value::Null);
        }
        let answer = requests::answerer(method)
            .ok_or_else(|| (ErrorCode::MethodNotFound, format!("unknown method `{method}`")))?;
        let about = About::deserialize(params).map_err(|error| {
            (ErrorCode::InvalidParams, format!("malformed parameters for `{method}`: {error}"))
        })?;
        match self.documents.open.get(&about.text_document.uri) {
            Some(open) => answer(Question { client, documents: &self.documents, open }, &about),
            None => Ok(Value::Null),
        }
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
