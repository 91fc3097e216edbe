//! The language server: messages in, messages out.

mod completion;

mod diagnostics;
mod framing;
mod schema;
mod text;
mod watching;

use std::collections::BTreeMap;
use std::io::{self, BufRead, Write};
use std::path::PathBuf;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use plugspec_host::Checker;
use plugspec_runtime::{Format, Report};
use serde_json::{Value, json};

use crate::Program;
use text::Text;

/// The protocol's `MessageType.Warning`.
const WARNING: u8 = 2;

/// An open file that is named like a manifest.
struct Open {
    path: PathBuf,
    is_on_disk: bool,
    text: Text,
    version: Value,
    /// What it was last recognised as, which outlasts an edit that breaks it.
    format: Option<&'static Format>,
    report: Report,
}

struct Server<'a> {
    program: Program<'a>,
    checker: Checker,
    documents: BTreeMap<String, Open>,
    schemas: schema::Schemas,
    /// Held back until a manifest of ours is open, so that other projects are not watched.
    watch_request: Option<Message>,
    is_shut_down: bool,
}

/// Serves until `exit` or the end of input, and says whether `shutdown` came first.
pub(crate) fn serve(
    program: Program,
    input: &mut impl BufRead,
    output: &mut impl Write,
) -> io::Result<bool> {
    let (documents, schemas) = Default::default();
    let mut server = Server {
        program,
        checker: Checker::new(program.formats),
        documents,
        schemas,
        watch_request: None,
        is_shut_down: false,
    };
    while let Some(body) = framing::next_body(input)? {
        let replies = match serde_json::from_slice(&body) {
            Ok(Message::Notification(notification)) if notification.method == "exit" => break,
            Ok(Message::Notification(notification)) => {
                let mut replies = server.notified(notification).unwrap_or_default();
                replies.extend(server.watch_request.take_if(|_| {
                    server.documents.values().any(|open| open.is_on_disk && open.format.is_some())
                }));
                replies
            }
            Ok(Message::Request(request)) => vec![server.answer(request).into()],
            Ok(Message::Response(_)) => continue,
            Err(error) => {
                let message = format!("ignored a malformed message: {error}");
                let warning = json!({ "type": WARNING, "message": message });
                vec![Notification::new("window/logMessage".to_owned(), warning).into()]
            }
        };
        replies.into_iter().try_for_each(|reply| reply.write(output))?;
    }
    Ok(server.is_shut_down)
}

impl Server<'_> {
    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let uri = params["textDocument"]["uri"].as_str();
        let known =
            uri.and_then(|uri| self.documents.get(uri)).and_then(|open| Some((open, open.format?)));
        let offset = |position: &Value| known.and_then(|(open, _)| open.text.offset(position));
        let result = match (method.as_str(), known) {
            _ if self.is_shut_down => {
                return Response::new_err(
                    id,
                    ErrorCode::InvalidRequest as i32,
                    "the server is shut down".to_owned(),
                );
            }
            ("initialize", _) => {
                self.watch_request = watching::request(&params["capabilities"]);
                Some(self.capabilities())
            }
            ("shutdown", _) => {
                self.is_shut_down = true;
                Some(Value::Null)
            }
            (
                "textDocument/hover" | "textDocument/completion" | "textDocument/codeAction",
                None,
            ) => uri.map(|_| Value::Null),
            ("textDocument/hover", Some((open, format))) => offset(&params["position"])
                .map(|at| completion::hover(self.schemas.of(format), format, &open.text, at)),
            ("textDocument/completion", Some((open, format))) => offset(&params["position"])
                .map(|at| completion::complete(self.schemas.of(format), format, &open.text, at)),
            ("textDocument/codeAction", Some((open, _))) => {
                let range = offset(&params["range"]["start"]).zip(offset(&params["range"]["end"]));
                range.zip(uri).map(|((start, end), uri)| {
                    diagnostics::quick_fixes(self.program, uri, open, start..end)
                })
            }
            _ => {
                return Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("unknown method `{method}`"),
                );
            }
        };
        match result {
            Some(result) => Response::new_ok(id, result),
            None => Response::new_err(
                id,
                ErrorCode::InvalidParams as i32,
                format!("malformed parameters for `{method}`"),
            ),
        }
    }

    fn capabilities(&self) -> Value {
        json!({
            "serverInfo": { "name": self.program.name, "version": self.program.version },
            "capabilities": {
                "positionEncoding": "utf-16",
                "textDocumentSync": { "openClose": true, "change": 2, "save": true },
                "hoverProvider": true,
                "completionProvider": { "triggerCharacters": ["\"", ":", "="] },
                "codeActionProvider": { "codeActionKinds": ["quickfix"] },
            },
        })
    }

    /// `None` for what is malformed, unknown, or about a file that is no manifest.
    fn notified(&mut self, Notification { method, params }: Notification) -> Option<Vec<Message>> {
        // Another file may be one that a manifest declares.
        if matches!(method.as_str(), "textDocument/didSave" | watching::NOTIFICATION) {
            let uris: Vec<_> = self.documents.keys().cloned().collect();
            return Some(uris.iter().filter_map(|uri| self.publish(uri)).collect());
        }
        let document = &params["textDocument"];
        let uri = document["uri"].as_str()?;
        match method.as_str() {
            "textDocument/didOpen" => self.open(uri, document["text"].as_str()?)?,
            "textDocument/didChange" => {
                let text = &mut self.documents.get_mut(uri)?.text;
                params["contentChanges"]
                    .as_array()?
                    .iter()
                    .try_for_each(|change| text.edit(change))?;
            }
            "textDocument/didClose" => {
                let open = self
                    .documents
                    .remove(uri)
                    .filter(|open| !open.report.diagnostics().is_empty())?;
                return Some(vec![diagnostics::publish(
                    self.program,
                    uri,
                    &Open { report: Report::default(), ..open },
                )]);
            }
            _ => return None,
        }
        self.documents.get_mut(uri)?.version = document["version"].clone();
        Some(vec![self.publish(uri)?])
    }

    fn open(&mut self, uri: &str, text: &str) -> Option<()> {
        let url = url::Url::parse(uri).ok()?;
        let on_disk = url.to_file_path().ok().filter(|_| url.scheme() == "file");
        let is_on_disk = on_disk
            .as_ref()
            .is_some_and(|path| path.parent().is_some_and(|folder| folder.is_dir()));
        let path = on_disk.unwrap_or_else(|| url.path().into());
        self.checker.file_names().iter().find(|name| path.ends_with(name))?;
        let open = Open {
            path,
            is_on_disk,
            text: Text::new(text),
            version: Value::Null,
            format: None,
            report: Report::default(),
        };
        self.documents.insert(uri.to_owned(), open);
        Some(())
    }

    /// Nothing is said of a file until it has been recognised as one of ours.
    fn publish(&mut self, uri: &str) -> Option<Message> {
        let open = self.documents.get_mut(uri)?;
        let check = |checker: &Checker| {
            checker.check_bytes(&open.path, open.text.as_str().as_bytes(), open.is_on_disk)
        };
        let file = match check(&self.checker) {
            Some(file) if file.format.is_none() => check(&Checker::assuming(open.format?)),
            None if open.format.is_none() => return None,
            recognised => recognised,
        };
        (open.format, open.report) =
            file.map(|file| (file.format, file.report)).unwrap_or_default();
        Some(diagnostics::publish(self.program, uri, open))
    }
}
