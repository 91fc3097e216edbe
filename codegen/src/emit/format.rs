//! A format's root module: its `FORMAT`, and the calls that take bytes to a `Manifest` and back.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use serde_json::Value;

use super::optional;
use super::validator::selector;
use crate::model::selector::Selector;
use crate::model::{Model, ROOT};
use crate::names::camel;

/// `texts` are expressions for the canonical schema, the editor schema and the declarations.
pub(crate) fn emit(model: &Model, texts: [TokenStream; 3]) -> TokenStream {
    let facts = &model.facts;
    let (id, host, file_name) = (facts.id(), facts.host(), facts.text("/fileName"));
    let syntax = format_ident!("{}", camel(facts.text("/syntax")));
    let [id_key, version_key] =
        ["/idKey", "/versionKey"].map(|pointer| optional(facts.get(pointer).as_str()));
    let (reader, signs, package) = (reader(model), signs(model), package(model));
    let changes = facts.get("/changes").as_array().into_iter().flatten().filter_map(tracked);
    let [schema, editor_schema, declarations] = texts;
    let doc = super::doc(&format!("The {host} format: `{file_name}`."));
    quote! {
        #[allow(unused_imports)]
        use plugspec_runtime::support::{self as rt, Step};
        use plugspec_runtime::{Format, Loaded, Report};
        pub use types::*;

        #doc
        pub static FORMAT: Format = Format::new(rt::Definition {
            id: #id,
            host: #host,
            file_name: #file_name,
            syntax: rt::Syntax::#syntax,
            reader: #reader,
            signs: #signs,
            id_key: #id_key,
            version_key: #version_key,
            package: #package,
            changes: &[#(#changes),*],
            rules: check::RULES,
            schema: #schema,
            editor_schema: #editor_schema,
            declarations: #declarations,
            validate: check::check_manifest,
            normalize: rt::normalize::<Manifest>,
        });

        impl Manifest {
            /// Reads and validates a manifest.
            ///
            /// # Errors
            ///
            /// A report of every mistake, if at least one is an error.
            pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Loaded<Self>, Report> {
                FORMAT.parse(bytes.as_ref())
            }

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

fn size(value: &Value) -> Option<Literal> {
    value.as_f64().map(|size| Literal::u64_unsuffixed(size as u64))
}

fn strings(list: &Value) -> TokenStream {
    let strings = list.as_array().into_iter().flatten().filter_map(Value::as_str);
    quote!(&[#(#strings),*])
}

fn reader(model: &Model) -> TokenStream {
    let reader = model.facts.get("/reader");
    let (max_bytes, tolerates) = (size(&reader["maxBytes"]), strings(&reader["tolerates"]));
    let repeated_keys = format_ident!("{}", camel(model.facts.text("/reader/repeatedKeys")));
    let scalars_as_text = reader["scalarsAsText"] == true;
    quote!(rt::Reader {
        max_bytes: #max_bytes,
        repeated_keys: rt::RepeatedKeys::#repeated_keys,
        scalars_as_text: #scalars_as_text,
        tolerates: #tolerates,
    })
}

fn signs(model: &Model) -> TokenStream {
    let weights =
        model.facts.get("/signs").as_object().into_iter().flatten().filter_map(|(text, weight)| {
            let (steps, weight) = (
                selector(&Selector::try_from(text.clone()).ok()?),
                Literal::i32_unsuffixed(weight.as_f64()? as i32),
            );
            Some(quote!((#steps, #weight)))
        });
    let keys = model.known_keys(ROOT);
    let required = keys.iter().filter(|key| model.requires(ROOT, key));
    quote!(rt::Signs { weights: &[#(#weights),*], keys: &[#(#keys),*], required: &[#(#required),*] })
}

fn tracked(kind: &Value) -> Option<TokenStream> {
    let each = selector(&Selector::try_from(kind["each"].as_str()?.to_owned()).ok()?);
    let [noun, removed, added] = ["noun", "removed", "added"].map(|key| kind[key].as_str());
    let [label, implied] = ["label", "implied"].map(|key| optional(kind[key].as_str()));
    let [by, fixed] = ["by", "fixed"].map(|key| strings(&kind[key]));
    Some(quote!(rt::Tracked {
        noun: #noun,
        each: #each,
        by: #by,
        label: #label,
        fixed: #fixed,
        implied: #implied,
        removed: #removed,
        added: #added,
    }))
}

fn package(model: &Model) -> TokenStream {
    let package = model.facts.get("/package");
    let field = |key: &str, value: TokenStream| {
        let name = format_ident!("{}", crate::names::snake(key));
        quote!(#name: #value)
    };
    let sizes = ["maxPlugins", "manifestDepth", "maxEntries", "maxBytes"].map(|key| {
        let size = size(&package[key]);
        field(key, quote!(#size))
    });
    let limits =
        ["maxPluginBytes", "maxDepth"].map(|key| field(key, optional(size(&package[key]))));
    let flags =
        ["manifestBySuffix", "repairsBackslashes", "folderIsId", "guardsDowngrade"].map(|key| {
            let flag = package[key] == true;
            field(key, quote!(#flag))
        });
    let extensions = strings(&package["extensions"]);
    quote!(rt::Packaging { extensions: #extensions, #(#sizes,)* #(#limits,)* #(#flags,)* })
}
