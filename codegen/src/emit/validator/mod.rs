//! Prints a plan as straight-line Rust. What runs, and in which words, is the plan's to say.

mod acts;
mod checks;
mod condition;
mod objects;
mod pattern;
mod place;
mod tests;

use std::collections::BTreeSet;
use std::ptr::from_ref;

use foldhash::HashMap;
use plugspec_runtime::Rule;
use plugspec_runtime::support::Outline;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::constant::ToConstant;
use super::prose::one_line;
use super::tokens::{number, pretty};
use crate::names::{Names, snake};
use crate::pattern::Matcher;
use crate::plan::{Choice, Id, Marker, OwnRule, Plan, Predicate, Routine};
use place::Place;

pub(crate) struct Validator {
    /// All but the matchers.
    pub code: TokenStream,
    pub matchers: Vec<MatcherFunction>,
    /// The features of the runtime that it calls.
    pub features: BTreeSet<&'static str>,
    /// The name of the function that answers each of the predicates asked for.
    pub predicates: HashMap<Id, Ident>,
}

/// The function for one pattern, which the formats of one crate may share.
#[derive(Clone, Debug)]
pub(crate) struct MatcherFunction {
    pub pattern: String,
    pub name: String,
    pub code: String,
}

/// Something that is printed once, under a name.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Symbol {
    Routine(usize),
    Predicate(usize),
    Marker(usize),
    Pattern(String),
    Keys(Vec<String>),
    /// By each branch's routine, name and keys.
    Outlines(Vec<(Ident, String, Vec<String>)>),
}

struct Item {
    name: Ident,
    /// `None` while it is being printed.
    code: Option<TokenStream>,
    is_recursive: bool,
}

struct Printer<'p> {
    plan: &'p Plan,
    items: Vec<Item>,
    positions: HashMap<Symbol, usize>,
    /// Each function's name, by its code without the name.
    functions: HashMap<String, Ident>,
    matchers: Vec<MatcherFunction>,
    /// The patterns whose functions take the judge.
    budgeted_patterns: BTreeSet<String>,
    names: Names,
    own_rules: HashMap<*const Rule, Ident>,
    features: BTreeSet<&'static str>,
}

/// `plan` must be complete. Decoding needs a predicate for each of the subschemas in `asked`.
pub(crate) fn emit(plan: &Plan, asked: &[Id]) -> Validator {
    let (rules, mut names) = (plan.rules(), Names::default());
    let mut name =
        |id| format_ident!("{}", names.claim(&format!("{}_RULE", snake(id).to_uppercase())));
    let rule_names: Vec<_> = rules.iter().map(|own| name(own.stated.id)).collect();
    let own_rules = rules.iter().map(|own| from_ref(own.rule)).zip(rule_names.clone()).collect();
    let (items, positions, functions, matchers, budgeted_patterns, features) = Default::default();
    let mut printer = Printer {
        plan,
        items,
        positions,
        functions,
        matchers,
        budgeted_patterns,
        names,
        own_rules,
        features,
    };
    printer.routine(plan.root());
    let predicates =
        asked.iter().map(|id| (*id, printer.predicate(plan.predicate_of(*id)))).collect();

    let items = printer.items.iter().map(|item| &item.code);
    let statics = rules.iter().zip(&rule_names).map(|(own, name)| rule_static(own, name));
    let code = quote! {
        use plugspec_runtime::support as rt;
        use rt::{Evaluated, Judge, MATCH, MISMATCH, Node, Number, Rule, Step, Types, builtin};

        pub(super) #(#items)*
        pub(super) static RULES: &[&Rule] = &[#(&#rule_names),*];
        #(#statics)*
    };
    Validator { code, matchers: printer.matchers, features: printer.features, predicates }
}

fn owned(keys: &[&str]) -> Vec<String> {
    keys.iter().map(|key| (*key).to_owned()).collect()
}

fn rule_static(OwnRule { stated: own, rule }: &OwnRule, name: &Ident) -> TokenStream {
    let (id, message, help) = (rule.id(), own.message, own.help);
    let severity = format_ident!("{}", format!("{:?}", rule.severity()));
    let origin = own.origin.to_constant();
    let escalation = own.error_in_package.then(|| quote!(.error_in_package()));
    let repair = own.fix.map(|fix| {
        let (steps, safe) = (fix.normalize.to_constant(), fix.safe);
        quote!(.repaired_by(#steps, #safe))
    });
    quote! {
        static #name: Rule =
            Rule::new(#id, rt::Severity::#severity, #origin, #message, #help) #repair #escalation;
    }
}

impl Printer<'_> {
    /// The name of an item, which is called after the subschema `near`. `define` prints it the
    /// first time, given its position.
    fn item(
        &mut self,
        symbol: Symbol,
        near: Id,
        define: impl FnOnce(&mut Self, usize) -> TokenStream,
    ) -> Ident {
        if let Some(position) = self.positions.get(&symbol) {
            let item = &mut self.items[*position];
            item.is_recursive |= item.code.is_none();
            return item.name.clone();
        }
        let subject = self.plan.subject(near).map_or("manifest".to_owned(), snake);
        let wanted = match symbol {
            Symbol::Routine(_) => format!("check_{subject}"),
            Symbol::Predicate(_) => format!("is_{subject}"),
            Symbol::Marker(_) => format!("mark_{subject}"),
            Symbol::Pattern(_) => format!("matches_{subject}"),
            Symbol::Outlines(_) => format!("{}_OUTLINES", subject.to_uppercase()),
            Symbol::Keys(_) => format!("{}_KEYS", subject.to_uppercase()),
        };
        let (name, position) = (format_ident!("{}", self.names.claim(&wanted)), self.items.len());
        let is_function =
            matches!(symbol, Symbol::Routine(_) | Symbol::Predicate(_) | Symbol::Marker(_));
        self.positions.insert(symbol, position);
        self.items.push(Item { name: name.clone(), code: None, is_recursive: false });
        let code = crate::stack::grown(|| define(self, position));
        let item = &mut self.items[position];
        // Subschemas that say the same get one function. A recursive one has been called already.
        // The first one's name is what the format calls.
        if is_function && !item.is_recursive && position > 0 {
            let nameless = code.to_string().replacen(&format!("fn {name}"), "", 1);
            item.name = self.functions.entry(nameless).or_insert(name.clone()).clone();
        }
        item.code = Some(if item.name == name { code } else { TokenStream::new() });
        item.name.clone()
    }

    fn routine(&mut self, routine: Routine) -> Ident {
        self.item(Symbol::Routine(routine.number), routine.id, |this, position| {
            let body = this.checks(this.plan.checks(routine), &mut Place::default());
            let (Item { name, is_recursive, .. }, number) =
                (&this.items[position], number(position));
            let guard = (*is_recursive && !body.is_empty())
                .then(|| quote!(if judge.has_visited(#number, node) { return; }));
            quote!(fn #name<'d>(judge: &mut Judge<'d>, node: Node<'d>) { #guard #body })
        })
    }

    fn predicate(&mut self, predicate: Predicate) -> Ident {
        self.item(Symbol::Predicate(predicate.number), predicate.id, |this, position| {
            let answer = this.test(this.plan.test(predicate), &mut Place::default());
            let (Item { name, is_recursive, .. }, number) =
                (&this.items[position], number(position));
            let body = match is_recursive {
                true => quote!(judge.remember(#number, node, |judge| #answer)),
                false => quote!(#answer),
            };
            quote!(pub(super) fn #name<'d>(judge: &mut Judge<'d>, node: Node<'d>) -> bool { #body })
        })
    }

    fn marker(&mut self, marker: Marker) -> Ident {
        self.item(Symbol::Marker(marker.number), marker.id, |this, position| {
            let body = this.marks(this.plan.marks(marker), &mut Place::default());
            let name = &this.items[position].name;
            quote!(fn #name<'d>(judge: &mut Judge<'d>, node: Node<'d>, evaluated: &mut Evaluated) { #body })
        })
    }

    /// A call of the function that matches `text` against a pattern.
    fn pattern(&mut self, source: &str, near: Id, text: &TokenStream) -> TokenStream {
        let name = self.item(Symbol::Pattern(source.to_owned()), near, |this, position| {
            let matcher = Matcher::of(source);
            if matches!(matcher, Matcher::Lazy(_)) {
                this.features.insert("complex-patterns");
                this.budgeted_patterns.insert(source.to_owned());
            }
            let (doc, name) = (format!(" `{}`", one_line(source)), &this.items[position].name);
            let function = pattern::matcher(name, source, &matcher);
            let code = pretty(quote!(#[doc = #doc] #function));
            this.matchers.push(MatcherFunction {
                pattern: source.to_owned(),
                name: name.to_string(),
                code,
            });
            TokenStream::new()
        });
        let judge = self.budgeted_patterns.contains(source).then(|| quote!(judge,));
        quote!(#name(#judge #text))
    }

    /// A constant with the keys that a subschema knows.
    fn known_keys(&mut self, owner: Id) -> Ident {
        let keys = self.plan.known_keys(owner);
        self.item(Symbol::Keys(owned(keys)), owner, |this, position| {
            let name = &this.items[position].name;
            quote!(const #name: &[&str] = &[#(#keys),*];)
        })
    }

    /// A static with what tells a union's branches apart. Its address stands for the union.
    fn outlines(&mut self, choice: &Choice, routines: &[Ident]) -> Ident {
        let outlines = self.plan.outlines(choice);
        let branches = routines.iter().zip(&outlines).map(|(routine, outline)| {
            (routine.clone(), outline.name.to_owned(), owned(outline.keys))
        });
        self.item(
            Symbol::Outlines(branches.collect()),
            choice.branches[0].routine.id,
            |this, position| {
                let outlines = outlines.iter().map(
                    |Outline { name, keys }| quote!(rt::Outline { name: #name, keys: &[#(#keys),*] }),
                );
                let (name, count) = (&this.items[position].name, number(choice.branches.len()));
                quote!(static #name: [rt::Outline; #count] = [#(#outlines),*];)
            },
        )
    }

    fn rule(&self, rule: &'static Rule) -> TokenStream {
        match self.own_rules.get(&from_ref(rule)) {
            Some(name) => quote!(&#name),
            None => {
                let name = format_ident!("{}", snake(rule.id()).to_uppercase());
                quote!(&builtin::#name)
            }
        }
    }
}
