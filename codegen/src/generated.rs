//! Every output of one schema, as text.

use std::path::PathBuf;

use plugspec_runtime::limits::DEFAULT_VALUES;
use plugspec_runtime::{Severity, Syntax};
use proc_macro2::TokenStream;
use quote::quote;

use crate::audit;
use crate::emit::shared_patterns::SharedPatterns;
use crate::emit::tokens::{ident, pretty};
use crate::emit::validator::MatcherFunction;
use crate::emit::{self, NOTICE, lints};
use crate::error::Error;
use crate::loaded::LoadedSchema;
use crate::model::ROOT;

const SHARED_RULES: &str =
    "These rules apply to every format. `plugspec explain RULE` shows an example of each.";

/// What a [`Generator`](crate::Generator) made.
#[derive(Debug)]
pub struct Generated {
    id: String,
    summary: String,
    inputs: Vec<PathBuf>,
    warnings: Vec<String>,
    /// The root module, with its texts written in, and with them in files beside it.
    root: [String; 2],
    /// The validator, without its matchers.
    check: String,
    matchers: Vec<MatcherFunction>,
    decode: String,
    types: String,
    canonical: String,
    editor_files: [(String, String); 2],
    loaded_types: String,
    compile_options: serde_json::Value,
    reference: String,
    linking_reference: String,
    runtime_features: Vec<&'static str>,
}

impl Generated {
    /// The plan must be complete.
    pub(crate) fn of(schema: &LoadedSchema) -> Result<Self, Error> {
        let (plan, model) = (schema.plan(), schema.model());
        let (id, sources, shapes) = (model.facts.id, &model.sources, schema.shapes());
        if let Some(field) = shapes.excessive_default() {
            let message = format!(
                "with the defaults inside it, this default makes more values than the limit of {DEFAULT_VALUES}"
            );
            let problem = model[field.schemas[0]].at.unsupported(message, "give fewer defaults");
            sources.refuse(&[problem])?;
        }
        let validator = emit::validator::emit(plan, &emit::types::guards(shapes));
        let syntaxes = model.facts.file_names.iter().map(|name| model.facts.syntax_of(name));
        let mut features = validator.features.clone();
        features.extend(syntaxes.filter_map(Syntax::feature));
        let runtime_features = Vec::from_iter(features);
        let types = emit::types::emit(model, shapes, &validator.predicates).map_err(|cause| {
            Error::other(format!("typify could not declare the types: {cause}"))
        })?;
        let canonical = emit::bundle::text(model);
        let editor_files = [
            (format!("{id}.schema.json"), emit::editor::text(model)),
            emit::declarations::file(model, shapes),
        ];
        let [schema, declared] = &editor_files;
        let inline = [&canonical, &schema.1, &declared.1].map(|text| quote!(#text));
        let paths = [
            "schema.json".to_owned(),
            format!("../../editor/{}", schema.0),
            format!("../../editor/{}", declared.0),
        ];
        let included: [TokenStream; 3] = paths.map(|path| quote!(include_str!(#path)));
        let notes = audit::warnings(model).into_iter().chain(audit::idle_defaults(model));
        let rendered = |note| sources.group(&[note], Severity::Warning)[0].to_string();
        let mut warnings: Vec<_> = notes.chain(shapes.notes.clone()).map(rendered).collect();
        let mut seen = foldhash::HashSet::default();
        warnings.retain(|warning| seen.insert(warning.clone()));
        let page = format!("<!-- {NOTICE} -->\n{}", emit::reference::format_page(model, shapes));
        let mut own_rules = emit::reference::own_rules(&plan.rules());
        own_rules.extend((!own_rules.is_empty()).then_some('\n'));
        let inputs = sources.files.iter().filter(|file| file.is_input);
        Ok(Self {
            id: id.to_owned(),
            summary: emit::prose::inline(model[ROOT].title().unwrap_or(id)),
            inputs: inputs.map(|file| file.path.clone()).collect(),
            warnings,
            root: [inline, included]
                .map(|texts| pretty(emit::format::emit(model, texts, &runtime_features))),
            runtime_features,
            reference: format!(
                "{page}\n## Rules\n\n{own_rules}{SHARED_RULES}\n\n{}",
                emit::reference::shared_rules()
            ),
            linking_reference: format!("{page}\n## Rules\n\n{own_rules}"),
            check: pretty(validator.code),
            matchers: validator.matchers,
            decode: pretty(types.decoding),
            types: pretty(types.declarations),
            canonical,
            editor_files,
            loaded_types: emit::declarations::loaded::text(model, shapes),
            compile_options: emit::javascript::compile_options(model),
        })
    }

    /// The format's id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The name of its module: the id, with `_` for `-`.
    pub fn module(&self) -> String {
        ident(&self.id.replace('-', "_")).to_string()
    }

    /// Every file that was read.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// Rendered remarks on the schema, such as the parts that have no precise Rust type.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The features of `plugspec-runtime` that the Rust source needs.
    pub fn runtime_features(&self) -> &[&'static str] {
        &self.runtime_features
    }

    /// Rust source: one public module with `Manifest`, its other types, and `FORMAT`.
    pub fn rust(&self) -> String {
        let submodules: String = self
            .submodules(|matcher| matcher.code.clone())
            .iter()
            .map(|(name, code)| format!("\n{}mod {name} {{\n{code}}}\n", lints::of_submodule(name)))
            .collect();
        let (summary, module, root) = (&self.summary, self.module(), &self.root[0]);
        format!(
            "// {NOTICE}\n\n/// {summary}.\n{}pub mod {module} {{\n{root}{submodules}}}\n",
            lints::of_format()
        )
    }

    /// Each one's name and code. `matcher` gives what stands for a pattern's function.
    fn submodules(
        &self,
        matcher: impl Fn(&MatcherFunction) -> String,
    ) -> [(&'static str, String); 3] {
        let matchers =
            String::from_iter(self.matchers.iter().map(|one| format!("\n{}", matcher(one))));
        [
            ("check", self.check.clone() + &matchers),
            ("decode", self.decode.clone()),
            ("types", self.types.clone()),
        ]
    }

    /// The editor schema and the declarations, each with its file name.
    pub fn editor_files(&self) -> &[(String, String)] {
        &self.editor_files
    }

    /// A module for JavaScript hosts and its declarations, each with its file name.
    #[doc(hidden)]
    pub fn javascript_files(&self, is_commonjs: bool) -> [(String, String); 2] {
        let (id, system) = (&self.id, if is_commonjs { 'c' } else { 'm' });
        let module = emit::javascript::module(&self.canonical, &self.compile_options, is_commonjs);
        let declarations = emit::javascript::declarations(&self.loaded_types);
        [(format!("{id}.{system}js"), module), (format!("{id}.d.{system}ts"), declarations)]
    }

    /// TypeScript declarations of a manifest as it is loaded.
    #[doc(hidden)]
    pub fn loaded_types(&self) -> String {
        format!("// {NOTICE}\n{}", self.loaded_types)
    }

    /// The reference page, in Markdown.
    pub fn reference(&self) -> &str {
        &self.reference
    }

    /// As [`Self::reference`], with a link to `target` in place of the rules that all formats share.
    #[doc(hidden)]
    pub fn reference_linking(&self, target: &str) -> String {
        format!(
            "{}The [rules that all formats share]({target}) apply too.\n",
            self.linking_reference
        )
    }

    /// The title, as Markdown.
    #[doc(hidden)]
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// The formats as files of one crate: `src/MODULE/*`, `src/patterns.rs` and `editor/*`.
    #[doc(hidden)]
    pub fn crate_files(formats: &[Self]) -> Vec<(String, String)> {
        let shared =
            SharedPatterns::among(formats.iter().map(|format| (format.id(), &format.matchers[..])));
        let patterns =
            ("src/patterns.rs".to_owned(), format!("// {NOTICE}\n\n{}", shared.module()));
        formats.iter().flat_map(|format| format.module_files(&shared)).chain([patterns]).collect()
    }

    fn module_files(&self, shared: &SharedPatterns) -> Vec<(String, String)> {
        let submodules = self.submodules(|matcher| shared.in_format(matcher));
        let declared: String = submodules
            .iter()
            .map(|(name, _)| format!("{}mod {name};\n", lints::of_submodule(name)))
            .collect();
        let root = (
            "mod",
            format!("{}\n{declared}\n{}", lints::of_format().replace("#[", "#!["), self.root[1]),
        );
        let place = |name: &str| format!("src/{}/{name}", self.module());
        let sources = submodules
            .iter()
            .chain([&root])
            .map(|(name, code)| (place(&format!("{name}.rs")), format!("// {NOTICE}\n\n{code}")));
        let editor =
            self.editor_files.iter().map(|(name, text)| (format!("editor/{name}"), text.clone()));
        sources.chain([(place("schema.json"), self.canonical.clone())]).chain(editor).collect()
    }
}
