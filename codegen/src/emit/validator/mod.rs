//! Straight-line Rust that judges a document.
//!
//! A subschema becomes statements that report (`report`), or an expression that only answers
//! (`predicate`). Both draw on one list of constraints, so they cannot disagree.

mod condition;
mod constraints;
mod keywords;
mod members;
mod predicate;
mod report;
mod scope;
mod unions;

use std::collections::{BTreeMap, VecDeque};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

pub(crate) use keywords::selector;
use scope::{Context, Role, Scope};

use crate::model::extensions::Rule;
use crate::model::{Id, Model, ROOT};
use crate::names::{Names, camel, snake};
use crate::problem::Problem;

pub(crate) struct Validator {
    pub code: TokenStream,
    /// In order of id.
    pub rules: Vec<UsedRule>,
}

pub(crate) struct UsedRule {
    pub rule: Rule,
    pub warns: bool,
    name: Ident,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Function {
    Check(Id, Context),
    Test(Id),
    Pattern(String),
    /// Not a function, but named and written the same way.
    Keys(Vec<String>),
}

struct Emitter<'m> {
    model: &'m Model,
    functions: BTreeMap<Function, Ident>,
    pending: VecDeque<Function>,
    names: Names,
    rules: Vec<UsedRule>,
    errors: Vec<Problem>,
}

pub(crate) fn emit(model: &Model) -> Result<Validator, Vec<Problem>> {
    let (functions, pending, names, rules, errors) = Default::default();
    let mut emitter = Emitter { model, functions, pending, names, rules, errors };
    let root = Function::Check(ROOT, Context { rule: None, warns: false, role: Role::Owner });
    emitter.function(root.clone(), ROOT);
    let mut items = Vec::new();
    while let Some(function) = emitter.pending.pop_front() {
        let visibility = (function == root).then(|| quote!(pub(super)));
        let item = emitter.define(&function);
        items.push(quote!(#visibility #item));
    }
    let Emitter { mut rules, errors, .. } = emitter;
    rules.sort_by(|a, b| a.rule.id.cmp(&b.rule.id));
    let (names, statics) =
        (rules.iter().map(|used| &used.name), rules.iter().map(|used| rule_static(model, used)));
    let code = quote! {
        use plugspec_runtime::support::*;
        #(#items)*
        pub(super) static RULES: &[&Rule] = &[#(&#names),*];
        #(#statics)*
    };
    if errors.is_empty() { Ok(Validator { code, rules }) } else { Err(errors) }
}

fn rule_static(model: &Model, UsedRule { rule, warns, name }: &UsedRule) -> TokenStream {
    let Rule { message, help, .. } = rule;
    let id = format!("{}/{}", model.facts.id(), rule.id);
    let severity = if *warns { quote!(Warning) } else { quote!(Error) };
    let origin = format_ident!("{}", camel(&rule.origin));
    let escalation = rule.error_in_package.then(|| quote!(.error_in_package()));
    let repair = rule.fix.as_ref().map(|fix| {
        let (steps, safe) = (keywords::normalize(&fix.normalize), fix.safe);
        quote!(.repaired_by(#steps, #safe))
    });
    quote! {
        static #name: Rule = Rule::new(#id, Severity::#severity, Origin::#origin, #message, #help)
            #repair #escalation;
    }
}

impl Emitter<'_> {
    /// The name of a function, which is written later. It is named after the subschema `near`.
    fn function(&mut self, function: Function, near: Id) -> Ident {
        if let Some(name) = self.functions.get(&function) {
            return name.clone();
        }
        let subject =
            self.model[near].at.nearest_name().map_or("manifest".to_owned(), |name| snake(&name));
        let wanted = match function {
            Function::Check(..) => format!("check_{subject}"),
            Function::Test(_) => format!("is_{subject}"),
            Function::Pattern(_) => format!("matches_{subject}"),
            Function::Keys(_) => format!("{}_KEYS", subject.to_uppercase()),
        };
        let name = format_ident!("{}", self.names.claim(&wanted));
        self.functions.insert(function.clone(), name.clone());
        self.pending.push_back(function);
        name
    }

    fn define(&mut self, function: &Function) -> TokenStream {
        let name = self.functions[function].clone();
        match function {
            Function::Check(id, context) => {
                let body = self.report(*id, *context, &mut Scope::default());
                quote!(fn #name<'d>(judge: &mut Judge<'d>, node: Node<'d>) { #body })
            }
            Function::Test(id) => {
                let answer = self.predicate(*id, &mut Scope::default());
                let test = super::number(*id);
                let body = match self.model.is_recursive(*id) {
                    true => quote!(judge.remember(#test, node, |judge| #answer)),
                    false => quote!(#answer),
                };
                quote!(fn #name<'d>(judge: &mut Judge<'d>, node: Node<'d>) -> bool { #body })
            }
            Function::Keys(keys) => quote!(const #name: &[&str] = &[#(#keys),*];),
            Function::Pattern(pattern) => {
                let (doc, body) =
                    (format!(" `{}`", super::one_line(pattern)), super::pattern::matcher(pattern));
                quote!(#[doc = #doc] fn #name(text: &str) -> bool { #body })
            }
        }
    }

    /// A constant with the keys that a subschema knows.
    fn keys(&mut self, id: Id) -> Ident {
        self.function(
            Function::Keys(self.model.known_keys(id).into_iter().map(str::to_owned).collect()),
            id,
        )
    }

    /// Registers the `x-rule` of a subschema, if it has one.
    fn own_rule(&mut self, id: Id, warns: bool) -> Option<usize> {
        let rule = self.model[id].x.rule.as_ref()?;
        let known = self.rules.iter().position(|used| used.rule.id == rule.id);
        if known.is_some_and(|index| {
            self.rules[index].rule != *rule || self.rules[index].warns != warns
        }) {
            let message = format!("the rule id `{}` stands for two different rules", rule.id);
            self.errors.push(Problem::new(
                self.model[id].at.child("x-rule"),
                message,
                "give each an id of its own",
            ));
        }
        known.or_else(|| {
            let name = format_ident!(
                "{}",
                self.names.claim(&format!("{}_RULE", snake(&rule.id).to_uppercase()))
            );
            self.rules.push(UsedRule { rule: rule.clone(), warns, name });
            Some(self.rules.len() - 1)
        })
    }

    /// The rule to report under: the context's, or else the shared one called `builtin`.
    fn rule(&self, context: Context, builtin: &str) -> TokenStream {
        let (own, builtin) =
            (context.rule.map(|index| &self.rules[index].name), format_ident!("{builtin}"));
        own.map_or_else(|| quote!(&builtin::#builtin), |name| quote!(&#name))
    }
}
