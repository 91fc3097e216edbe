//! The requests about a file that the server answers, and how it says so.

use lsp_server::ErrorCode;
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentLinkRequest, DocumentSymbolRequest, GotoDefinition,
    HoverRequest, PrepareRenameRequest, References, Rename, Request as _,
};
use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, DocumentLinkOptions, OneOf,
    PositionEncodingKind, RenameOptions, ServerCapabilities, TextDocumentSyncKind,
    TextDocumentSyncOptions, TextDocumentSyncSaveOptions,
};
use serde_json::{Value, json};

use super::actions::FIX_ALL;
use super::open::Role;
use super::params::About;
use super::question::Question;

pub(super) type Refusal = (ErrorCode, String);
type Answer = fn(Question, &About) -> Result<Value, Refusal>;

/// Our own request, for an editor's status bar.
const STATUS: &str = "plugspec/status";

/// What answers a request with this method.
pub(super) fn answerer(method: &str) -> Option<Answer> {
    Some(match method {
        HoverRequest::METHOD => |asked, about| Ok(json!(asked.hover(offset(asked, about)?))),
        Completion::METHOD => |asked, about| Ok(json!(asked.complete(offset(asked, about)?))),
        GotoDefinition::METHOD => |asked, about| Ok(json!(asked.definition(offset(asked, about)?))),
        References::METHOD => |asked, about| {
            let with_declarations = about.context.include_declaration.unwrap_or(true);
            Ok(json!(asked.references(offset(asked, about)?, with_declarations)))
        },
        PrepareRenameRequest::METHOD => {
            |asked, about| Ok(json!(asked.prepare_rename(offset(asked, about)?)))
        }
        Rename::METHOD => |asked, about| {
            let name = about.new_name.as_deref().ok_or_else(|| lacking("newName"))?;
            let edit = asked.rename(offset(asked, about)?, name);
            Ok(json!(edit.map_err(|reason| (ErrorCode::RequestFailed, reason))?))
        },
        CodeActionRequest::METHOD => |asked, about| {
            let (range, text) = (about.range.ok_or_else(|| lacking("range"))?, &asked.open.text);
            let span = text.offset(range.start)..text.offset(range.end);
            Ok(json!(asked.actions(span, about.context.only.as_deref())))
        },
        DocumentLinkRequest::METHOD => |asked, _| Ok(json!(asked.links())),
        DocumentSymbolRequest::METHOD => |asked, _| Ok(json!(asked.outline())),
        STATUS => |asked, _| Ok(status(asked)),
        _ => return None,
    })
}

fn lacking(field: &str) -> Refusal {
    (ErrorCode::InvalidParams, format!("the parameters lack `{field}`"))
}

fn offset(asked: Question, about: &About) -> Result<usize, Refusal> {
    Ok(asked.open.text.offset(about.position.ok_or_else(|| lacking("position"))?))
}

/// What the file is to us. Null if it is nothing.
fn status(Question { documents, open, .. }: Question) -> Value {
    let around = || documents.manifests_around(&open.path).first().copied();
    let manifest = open.format().map(|_| open).or_else(around);
    match (
        &open.fault,
        &open.verdict.role,
        manifest.and_then(|one| Some((one.format()?, &one.uri))),
    ) {
        (Some(fault), ..) => json!({ "role": "unchecked", "fault": fault }),
        (_, Role::Settings, _) => json!({ "role": "settings" }),
        (_, Role::Schema { is_ours: true, .. }, _) => json!({ "role": "schema" }),
        (.., Some((format, uri))) => {
            let role = if open.is_judged() { "manifest" } else { "part" };
            json!({ "role": role, "format": format.id(), "host": format.host(), "manifest": uri })
        }
        _ => Value::Null,
    }
}

pub(super) fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let trigger_characters = Some(["\"", ":", "=", "/", "@", "[", "."].map(str::to_owned).into());
    let code_action_kinds = Some(vec![CodeActionKind::QUICKFIX, FIX_ALL]);
    let work_done_progress_options = Default::default();
    ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions { trigger_characters, ..Default::default() }),
        code_action_provider: Some(
            CodeActionOptions { code_action_kinds, ..Default::default() }.into(),
        ),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options,
        })),
        document_link_provider: Some(DocumentLinkOptions {
            resolve_provider: None,
            work_done_progress_options,
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}
