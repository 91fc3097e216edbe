//! Code actions: the fixes of findings, and other ways to be rid of one.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use lsp_types::{
    CodeAction, CodeActionKind, Command, CreateFile, DocumentChangeOperation, DocumentChanges,
    OneOf, OptionalVersionedTextDocumentIdentifier, Position, ResourceOp, TextDocumentEdit,
    TextEdit, Uri, WorkspaceEdit,
};
use plugspec_host::internal::read_manifest;
use plugspec_runtime::internal::{rewrite, text_of};
use plugspec_runtime::{Diagnostic, Report};

use super::elsewhere::open_at;
use super::open::{Open, Role};
use super::question::Question;
use super::text::Text;
use crate::editing;
use crate::settings::{FILE_NAME, allowing};

pub(super) const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.plugspec");

/// For how many findings in a selection keys are added or removed. Each try reads the file again.
const MOST_REWRITES: usize = 16;

/// Whether `kind` is `wanted`, or one of its more specific kinds.
fn is_under(kind: &CodeActionKind, wanted: &CodeActionKind) -> bool {
    let rest = kind.as_str().strip_prefix(wanted.as_str());
    wanted.as_str().is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

impl<'a> Question<'a> {
    /// Without `only`, the quick fixes.
    pub fn actions(
        self,
        range: Range<usize>,
        only: Option<&[CodeActionKind]>,
    ) -> Option<Vec<CodeAction>> {
        let (manifest, report) = self.findings()?;
        let only =
            only.filter(|kinds| !kinds.is_empty()).unwrap_or(const { &[CodeActionKind::QUICKFIX] });
        let is_wanted = |kind| only.iter().any(|wanted| is_under(&kind, wanted));
        let mut actions = Vec::new();
        if is_wanted(CodeActionKind::QUICKFIX) {
            let touches = |diagnostic: &&Diagnostic| {
                let span = diagnostic.span.clone().unwrap_or_default();
                span.start <= range.end && range.start <= span.end
            };
            actions.extend(self.migration());
            actions.extend(self.quick_fixes(
                manifest,
                &Vec::from_iter(report.diagnostics().iter().filter(touches)),
            ));
        }
        actions.extend(is_wanted(FIX_ALL).then(|| self.fix_all()).flatten());
        Some(actions)
    }

    /// The report on the file, and the file whose check has made it.
    fn findings(self) -> Option<(&'a Open, &'a Report)> {
        let Self { documents, open, .. } = self;
        if open.is_judged() {
            return Some((open, &open.verdict.report));
        }
        documents.manifests_around(&open.path).into_iter().find_map(|manifest| {
            let mut files = manifest.reports_elsewhere(&documents.finder);
            let (_, file) =
                files.find(|(path, file)| *path == open.path && file.text == open.text.body())?;
            Some((manifest, &file.report))
        })
    }

    fn quick_fixes(self, manifest: &Open, diagnostics: &[&Diagnostic]) -> Vec<CodeAction> {
        let answering = |diagnostic: &Diagnostic, action: CodeAction| {
            let answered = self.documents.reporter.one(&self.open.uri, &self.open.text, diagnostic);
            CodeAction { diagnostics: Some(vec![answered]), ..action }
        };
        let own = diagnostics.iter().filter_map(|one| Some(answering(one, self.own_fix(one)?)));
        let mut actions = Vec::from_iter(own);

        let mut places = HashSet::new();
        let at_new_places =
            diagnostics.iter().filter(|one| places.insert((&one.pointer, one.at_key)));
        for diagnostic in at_new_places.filter(|one| one.span.is_some()).take(MOST_REWRITES) {
            let rewrites = self.with_manifest(|manifest| match diagnostic.at_key {
                true => editing::removal(manifest, diagnostic).map(|only| vec![only]),
                false => Some(editing::additions(manifest, &diagnostic.pointer)),
            });
            let rewrites = rewrites.into_iter().flatten();
            actions.extend(
                rewrites.map(|(title, text)| answering(diagnostic, self.rewriting(title, &text))),
            );
        }

        let mut rules = HashSet::new();
        for diagnostic in diagnostics
            .iter()
            .filter(|one| one.rule.can_be_allowed() && rules.insert(one.rule.id()))
        {
            actions.extend(
                self.allowance(manifest, diagnostic.rule.id())
                    .map(|one| answering(diagnostic, one)),
            );
        }
        actions
    }

    /// Safe or a guess.
    fn own_fix(self, diagnostic: &Diagnostic) -> Option<CodeAction> {
        let (fix, text) = (diagnostic.fix.as_ref()?, &self.open.text);
        let edits = fix
            .edits
            .iter()
            .map(|one| TextEdit::new(text.range(one.span.clone()), one.replacement.clone()));
        let mut edits = Vec::from_iter(edits);
        if edits.is_empty() && text.mark_len() > 0 {
            let mark = lsp_types::Range::new(Position::new(0, 0), Position::new(0, 1));
            edits.push(TextEdit::new(mark, String::new()));
        }
        let mut title = fix.title.clone();
        title.get_mut(..1)?.make_ascii_uppercase();
        Some(CodeAction { is_preferred: Some(fix.safe), ..quick_fix(title, &self.open.uri, edits) })
    }

    fn rewriting(self, title: impl Into<String>, text: &str) -> CodeAction {
        quick_fix(title.into(), &self.open.uri, vec![self.open.text.edit_into(text)])
    }

    fn fix_all(self) -> Option<CodeAction> {
        let allowed = match &self.open.verdict.role {
            Role::Manifest { allowed, .. } => &allowed[..],
            Role::Settings => &[],
            Role::Schema { .. } | Role::Other { .. } => return None,
        };
        let fixed =
            self.with_manifest(|one| one.format.fix_as(one.text.as_bytes(), one.syntax, allowed))?;
        let action = self.rewriting("Apply all safe fixes", &String::from_utf8_lossy(&fixed));
        Some(CodeAction { kind: Some(FIX_ALL), ..action })
    }

    /// It is offered anywhere in the file, since one migration may answer findings in many places.
    fn migration(self) -> Option<CodeAction> {
        let Role::Manifest { format, allowed, .. } = &self.open.verdict.role else { return None };
        format.facts().migrations.first()?;
        let migrated = rewrite(
            format.engine(),
            self.open.text.body().as_bytes(),
            self.open.syntax()?,
            allowed,
        );
        Some(self.rewriting("Migrate to the current revision of the format", &migrated.ok()??.text))
    }

    /// Allows a rule for this file in the settings of `manifest`, or in new ones beside it.
    fn allowance(self, manifest: &Open, rule: &str) -> Option<CodeAction> {
        let Role::Manifest { self_named, .. } = &manifest.verdict.role else { return None };
        let finder = &self.documents.finder;
        let settings = finder.of(manifest.folder()).ok().filter(|_| manifest.is_on_disk)?;
        let is_new = settings.folder() == "";
        let folder = if is_new { manifest.folder() } else { settings.folder() };
        let path = finder.config().unwrap_or_else(|| folder.join(FILE_NAME));
        let saved = Text::new(&if is_new {
            String::new()
        } else {
            text_of(&read_manifest(&path).ok()?).into_owned()
        });
        let old = open_at(&path, &self.documents.open).map_or(&saved, |open| &open.text);

        let relative = |path: &Path| {
            let inside =
                if is_new { path.strip_prefix(folder).ok() } else { settings.relative(path) };
            inside.map(Path::to_owned)
        };
        let (file, of_manifest) = (relative(&self.open.path)?, relative(&manifest.path)?);
        let schema = self_named
            .as_deref()
            .filter(|_| rule.contains('/'))
            .map(|schema| path_from(folder, schema));
        let new = allowing(
            old.body(),
            &file,
            rule,
            schema.as_deref().map(|schema| (&*of_manifest, schema)),
        )?;

        let (uri, edit) = (self.documents.uri_of(&path)?, old.edit_into(&new));
        let title = format!("Allow `{rule}` for this file in {}", path.file_name()?.display());
        let save = |name: &String| {
            Command::new("Save".to_owned(), name.clone(), Some(vec![uri.as_str().into()]))
        };
        let mut action = CodeAction {
            command: self.client.save_command.as_ref().map(save),
            ..quick_fix(title, &uri, vec![edit.clone()])
        };
        if is_new && self.client.creates_files {
            action.edit = Some(creation(uri, edit));
        }
        Some(action)
    }
}

/// The way from one absolute path to another. Across drives, that is the other itself.
fn path_from(folder: &Path, target: &Path) -> PathBuf {
    let mut shared = folder
        .ancestors()
        .enumerate()
        .filter_map(|(ups, top)| Some((ups, target.strip_prefix(top).ok()?)));
    shared.next().map_or(target.to_owned(), |(ups, rest)| Path::new(&"../".repeat(ups)).join(rest))
}

fn quick_fix(title: String, uri: &Uri, edits: Vec<TextEdit>) -> CodeAction {
    CodeAction {
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        edit: Some(WorkspaceEdit::new([(uri.clone(), edits)].into())),
        ..Default::default()
    }
}

fn creation(uri: Uri, content: TextEdit) -> WorkspaceEdit {
    let create =
        ResourceOp::Create(CreateFile { uri: uri.clone(), options: None, annotation_id: None });
    let text_document = OptionalVersionedTextDocumentIdentifier { uri, version: None };
    let fill = TextDocumentEdit { text_document, edits: vec![OneOf::Left(content)] };
    let operations = vec![DocumentChangeOperation::Op(create), DocumentChangeOperation::Edit(fill)];
    WorkspaceEdit {
        document_changes: Some(DocumentChanges::Operations(operations)),
        ..Default::default()
    }
}
