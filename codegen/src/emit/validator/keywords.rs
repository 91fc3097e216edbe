//! The `x-` keywords as calls into the runtime.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use serde_json::{Map, Value};

use super::Emitter;
use super::report::when;
use super::scope::{Context, Scope};
use crate::emit::{number, optional};
use crate::model::extensions::{
    Catalog, Column, Compare, Component, Mentions, Operand, Path, Reference, SameAs, Unique, Within,
};
use crate::model::selector::{Selector, Step};
use crate::model::{Id, Types};
use crate::names::camel;
use crate::problem::Problem;

impl Emitter<'_> {
    pub fn path(&self, id: Id, scope: &Scope) -> TokenStream {
        let keyword = self.model[id].x.path.as_ref().map(|keyword| path(keyword, None));
        when(
            Types::STRING,
            scope,
            keyword.map(|keyword| quote!(judge.path(node, text, #keyword);)).unwrap_or_default(),
        )
    }

    /// The claim that an absent property makes through its default.
    pub fn default_path(&self, property: Id) -> Option<TokenStream> {
        let keyword = self
            .model
            .conjuncts(property)
            .into_iter()
            .find_map(|id| self.model[id].x.path.as_ref())?;
        let keyword = path(keyword, Some(self.model[property].default.as_ref()?.as_str()?));
        Some(quote!(judge.defer(&builtin::MISSING_FILE, node, #keyword);))
    }

    pub fn value_keywords(&self, id: Id, context: Context, scope: &Scope) -> TokenStream {
        let (schema, rule) = (&self.model[id], self.rule(context, "LENGTH"));
        let limit = schema.x.max_utf16_length.map(number).into_iter();
        let depth = schema
            .x
            .json
            .iter()
            .map(|json| number(json.max_depth.unwrap_or(plugspec_runtime::limits::NESTING)));
        let of_text = quote! {
            #(judge.utf16_length(#rule, node, text, #limit);)*
            #(judge.embedded_json(node, text, #depth);)*
        };
        let mut checks = when(Types::STRING, scope, of_text);
        let is_integer = schema.types.is_some_and(|types| types & Types::NUMBER == Types::INTEGER);
        if is_integer && !context.warns && self.model.facts.flag("/reader/plainIntegers") {
            checks.extend(when(Types::NUMBER, scope, quote!(judge.plain_integer(node, number);)));
        }
        checks
    }

    pub fn relations(&mut self, id: Id, context: Context, scope: &Scope) -> TokenStream {
        let x = &self.model[id].x;
        let claims = [
            ("DUPLICATE", x.unique.as_ref().map(unique)),
            ("ENUM", x.reference.as_ref().map(reference)),
            ("RANGE", x.compare.as_ref().map(compare)),
            ("", x.mentions.as_ref().map(mentions)),
            ("", x.component.as_ref().map(component)),
            ("", x.same_as.as_ref().map(same_as)),
            ("", x.catalog.as_ref().map(catalog)),
        ];
        let mut checks = TokenStream::new();
        for (builtin, keyword) in
            claims.into_iter().filter_map(|(builtin, keyword)| Some((builtin, keyword?)))
        {
            if builtin.is_empty() && context.rule.is_none() {
                self.errors.push(Problem::new(
                    self.model[id].at.clone(),
                    "a package keyword needs an `x-rule`",
                    "add one",
                ));
                continue;
            }
            let rule = self.rule(context, if builtin.is_empty() { "SHAPE" } else { builtin });
            checks.extend(quote!(judge.defer(#rule, node, #keyword);));
        }
        (!scope.is(Types::NULL)).then(checks)
    }
}

fn variant(name: Option<&str>, default: &str) -> proc_macro2::Ident {
    format_ident!("{}", camel(name.unwrap_or(default)))
}

pub(super) fn normalize(steps: &[String]) -> TokenStream {
    let steps = steps.iter().map(|step| variant(None, step));
    quote!(&[#(Normalize::#steps),*])
}

pub(crate) fn selector(selector: &Selector) -> TokenStream {
    let steps = selector.0.iter().map(|step| match step {
        Step::Root => quote!(Root),
        Step::Key(key) => quote!(Key(#key)),
        Step::Each => quote!(Each),
        Step::EachKey => quote!(EachKey),
        Step::Where { key, text, equal } => quote!(Where { key: #key, text: #text, equal: #equal }),
    });
    quote!(&[#(Step::#steps),*])
}

fn lists(map: &Map<String, Value>) -> TokenStream {
    let entries = map.iter().map(|(key, list)| {
        let list = list.as_array().into_iter().flatten().filter_map(Value::as_str);
        quote!((#key, &[#(#list),*]))
    });
    quote!(&[#(#entries),*])
}

fn path(path: &Path, default: Option<&str>) -> TokenStream {
    let kind = variant(path.kind.as_deref(), "file");
    let parent = variant(path.parent.as_deref(), "forbidden");
    let presence = variant(path.presence.as_deref(), "required");
    let (max_bytes, suffixes, default) =
        (optional(path.max_bytes.map(Literal::u64_unsuffixed)), &path.suffixes, optional(default));
    quote!(&Keyword::Path(Path {
        kind: PathKind::#kind,
        parent: ParentSegments::#parent,
        presence: Necessity::#presence,
        max_bytes: #max_bytes,
        suffixes: &[#(#suffixes),*],
        default: #default,
    }))
}

fn unique(unique: &Unique) -> TokenStream {
    let itself = [Column::Full { key: None, fallback: None, normalize: Vec::new() }];
    let columns = unique.by.as_deref().unwrap_or(&itself).iter().map(|column| {
        let (key, fallback, steps) = match column {
            Column::Key(key) => (Some(key), None, &[][..]),
            Column::Full { key, fallback, normalize } => {
                (key.as_ref(), fallback.as_deref(), &normalize[..])
            }
        };
        let fallback = fallback.map(|key| {
            if key == "@index" { quote!(Fallback::Index) } else { quote!(Fallback::Key(#key)) }
        });
        let (key, fallback, steps) = (optional(key), optional(fallback), normalize(steps));
        quote!(Column { key: #key, fallback: #fallback, normalize: #steps })
    });
    let each = selector(&unique.each);
    quote!(&Keyword::Unique(Unique { each: #each, by: &[#(#columns),*] }))
}

fn reference(reference: &Reference) -> TokenStream {
    let (from, to) = (selector(&reference.from), optional(reference.to.as_ref().map(selector)));
    let within = optional(reference.within.as_ref().map(|Within { among, by, named }| {
        let (among, named) = (selector(among), selector(named));
        quote!(Within { among: #among, by: #by, named: #named })
    }));
    let (values, steps) = (&reference.values, normalize(&reference.normalize));
    let (written, wanted) =
        (reference.map.keys(), reference.map.values().filter_map(Value::as_str));
    quote!(&Keyword::Reference(Reference {
        from: #from,
        within: #within,
        to: #to,
        values: &[#(#values),*],
        map: &[#((#written, #wanted)),*],
        normalize: #steps,
    }))
}

fn compare(compare: &Compare) -> TokenStream {
    let [at_least, at_most] = [&compare.at_least, &compare.at_most].map(|operand| {
        optional(operand.as_ref().map(|operand| match operand {
            Operand::Field(field) => {
                let field = selector(field);
                quote!(Operand::Field(#field))
            }
            Operand::Constant { r#const: value } => {
                let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
                quote!(Operand::Constant(#text))
            }
        }))
    });
    let (value, as_versions) =
        (selector(&compare.value), compare.order.as_deref() == Some("version"));
    quote!(&Keyword::Compare(Compare {
        value: #value,
        at_least: #at_least,
        at_most: #at_most,
        as_versions: #as_versions,
    }))
}

fn mentions(mentions: &Mentions) -> TokenStream {
    let Mentions { extensions, undeclared, .. } = mentions;
    let scripts = mentions.scripts.iter().map(|script| {
        let (path, default) = (
            script.path.as_ref().map_or_else(|| quote!(&[]), selector),
            optional(script.default.as_ref()),
        );
        quote!((#path, #default))
    });
    let (values, implied, names) =
        (selector(&mentions.values), optional(mentions.implied.as_ref()), lists(&mentions.names));
    quote!(&Keyword::Mentions(Mentions {
        values: #values,
        implied: #implied,
        scripts: &[#(#scripts),*],
        extensions: &[#(#extensions),*],
        names: #names,
        undeclared: #undeclared,
    }))
}

fn component(component: &Component) -> TokenStream {
    let (path, world) = (selector(&component.path), selector(&component.world));
    let (package, exports) = (&component.package, lists(&component.exports));
    quote!(&Keyword::Component(Component {
        path: #path,
        world: #world,
        package: #package,
        exports: #exports,
    }))
}

fn catalog(catalog: &Catalog) -> TokenStream {
    let (files, default, prefix) =
        (selector(&catalog.files), selector(&catalog.default), &catalog.prefix);
    let references = catalog.references.iter().map(selector);
    quote!(&Keyword::Catalog(Catalog {
        files: #files,
        default: #default,
        references: &[#(#references),*],
        prefix: #prefix,
    }))
}

fn same_as(SameAs { file, value }: &SameAs) -> TokenStream {
    let value = selector(value);
    quote!(&Keyword::SameAs(SameAs { file: #file, value: #value }))
}
