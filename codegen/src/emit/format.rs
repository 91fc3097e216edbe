//! A format's root module: its `FORMAT`, and the calls that take bytes to a `Manifest` and back.

use proc_macro2::TokenStream;
use quote::quote;

use super::constant::ToConstant;
use crate::model::{Model, ROOT};

/// `texts` are expressions for the canonical schema, the editor schema and the declarations.
pub(crate) fn emit(model: &Model, texts: [TokenStream; 3], features: &[&str]) -> TokenStream {
    let (host, file_name) = (model.facts.host(), model.facts.file_names[0]);
    let doc = super::tokens::doc(&format!("The {host} format: `{file_name}`."));
    let facts = model.facts.to_constant();
    let (keys, required) = (model.known_keys(ROOT), model.required_keys(ROOT));
    let ever_required = std::collections::BTreeSet::from_iter(model.ever_required());
    let [schema, editor_schema, declarations] = texts;
    let requirements = features.iter().map(|feature| {
        let flag = quote::format_ident!("{}", feature.replace('-', "_").to_uppercase());
        let message = format!("this format needs the `{feature}` feature of plugspec-runtime");
        quote!(
            const _: () = assert!(rt::has::#flag, #message);
        )
    });
    let has_several_syntaxes = model
        .facts
        .file_names
        .iter()
        .any(|name| model.facts.syntax_of(name) != model.facts.main_syntax());
    let by_name = has_several_syntaxes.then(|| quote! {
        /// As [`Self::parse`], in the syntax that the file's name stands for.
        ///
        /// # Errors
        ///
        /// A report of every mistake, if at least one is an error.
        pub fn parse_named(file_name: &str, bytes: impl AsRef<[u8]>) -> Result<Loaded<Self>, Report> {
            FORMAT.parse_as(FORMAT.syntax_of(file_name), bytes.as_ref())
        }

        /// As [`Self::to_text`], in the syntax that the file's name stands for.
        ///
        /// # Errors
        ///
        /// The report on the text, if it has an error.
        pub fn to_text_named(&self, file_name: &str) -> Result<String, Report> {
            let (text, report) = FORMAT.write_as(FORMAT.syntax_of(file_name), self);
            if report.is_valid() { Ok(text) } else { Err(report) }
        }
    });
    let migrating = (!model.facts.migrations.is_empty()).then(|| quote! {
        /// Reads and validates a manifest that may be of an older revision, in the syntax that the file's
        /// name stands for. Each migration that applies gives the warning `old-manifest`.
        ///
        /// # Errors
        ///
        /// A report of every mistake that is left, if at least one is an error.
        pub fn parse_migrating(file_name: &str, bytes: impl AsRef<[u8]>) -> Result<Loaded<Self>, Report> {
            FORMAT.parse_migrating(FORMAT.syntax_of(file_name), bytes.as_ref())
        }
    });
    quote! {
        use plugspec_runtime::support::{self as rt, Step};
        use plugspec_runtime::{Format, Loaded, Report};
        pub use types::*;
        #(#requirements)*

        #doc
        pub static FORMAT: Format = Format::new(rt::Definition {
            facts: #facts,
            keys: &[#(#keys),*],
            required: &[#(#required),*],
            ever_required: &[#(#ever_required),*],
            rules: check::RULES,
            validate: check::check_manifest,
            normalize: rt::normalize::<Manifest>,
            schema: #schema,
            editor_schema: #editor_schema,
            declarations: #declarations,
        });

        impl Manifest {
            /// Reads and validates a manifest.
            ///
            /// # Errors
            ///
            /// A report of every mistake, if at least one is an error.
            pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Loaded<Self>, Report> {
                FORMAT.parse_as(FORMAT.syntax(), bytes.as_ref())
            }

            #by_name

            #migrating

            /// Validates a value that was built or changed in code.
            pub fn validate(&self) -> Report {
                FORMAT.write(self).1
            }

            /// The text of the manifest's file.
            ///
            /// # Errors
            ///
            /// The report of [`Self::validate`], if it has an error.
            pub fn to_text(&self) -> Result<String, Report> {
                let (text, report) = FORMAT.write(self);
                if report.is_valid() { Ok(text) } else { Err(report) }
            }
        }

        /// Validates, as [`Manifest::parse`] does, but has no positions to report.
        impl<'de> rt::serde::Deserialize<'de> for Manifest {
            fn deserialize<D: rt::serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                FORMAT.deserialize(deserializer)
            }
        }
    }
}
