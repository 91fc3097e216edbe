//! What a parser tells of a script. It is plain data, since it may come from another process.

#![cfg_attr(not(feature = "scripts"), allow(dead_code, reason = "only a parser fills it"))]

use std::ops::Range;

use foldhash::HashSet;
use plugspec_runtime::internal::Construct;
use serde::{Deserialize, Serialize};

/// How a script is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Dialect {
    /// A part of one classic script, whose top-level names are global.
    Joined,
    CommonJs,
    /// An ES module.
    Module,
    /// What a bundler made: an ES module, or else a classic script.
    Bundle,
    /// A source file of a build, as its extension says.
    Source,
}

/// Some bytes of a script.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

/// The lists of names hold only those that were asked about.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Outline {
    /// At its top level, in order.
    pub declarations: Vec<Declaration>,
    /// Identifiers, keys and strings, each where it first stands.
    pub mentions: Vec<(String, Span)>,
    /// Names that it reads.
    pub used: Vec<String>,
    /// Names that it may make global other than by declaring them at its top.
    pub assigned: Vec<String>,
    /// Whether it may make any name global.
    pub is_opaque: bool,
    /// Sorted. `None` if they cannot be told.
    pub exports: Option<Vec<String>>,
    /// The syntax that some engines lack, each where it first stands.
    pub constructs: Vec<(ConstructIndex, Span)>,
    pub functions: Vec<Function>,
    /// In the order of the text.
    pub uses: Vec<Use>,
    pub imports: Vec<Import>,
    /// For each branch that runs when some globals are missing, their names.
    pub fallbacks: Vec<Vec<Span>>,
}

/// A [`Construct`], which has no serde of its own.
pub(crate) type ConstructIndex = u8;

/// Why there is no outline.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Flaw {
    Unreadable(String),
    NotUtf8,
    Syntax {
        span: Span,
        cause: String,
    },
    /// An `import` or `export` outside a module.
    ModuleSyntax(Span),
    TooDeep(Span),
    /// It declares many names inside many blocks.
    TooIntricate,
    TooLarge,
    /// It is sound, but its outline is larger than [`Outline::MOST_ENTRIES`].
    TooManyNames,
    /// The scripts that were read before it fill the memory that a plugin may have.
    OneTooMany,
    OutOfMemory,
    OutOfTime,
    /// It may be too costly for this process, and no other is to be had.
    NoWorker,
    WorkerFailed,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Declaration {
    pub name: String,
    pub span: Span,
    pub binding: Binding,
    /// The offset from which it has its value.
    pub ready: u32,
    /// Whether it is assigned again.
    pub is_mutated: bool,
    /// The function that calling it runs, as an index into [`Outline::functions`].
    pub function: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Binding {
    /// A function declaration or an import, which has its value from the start.
    Hoisted,
    Var,
    /// By `let` or `class`.
    Let,
    Const,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Function {
    /// Its own name, or that of the variable or property that holds it.
    pub name: Option<Span>,
    /// Where its `async` stands.
    pub asynchronous: Option<Span>,
    /// Its part of [`Outline::uses`], which includes those of the functions inside it.
    pub uses: Range<u32>,
}

/// Whether code runs, given that the function or script around it does. The least sure is last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Certainty {
    Sure,
    Maybe,
    /// Behind `typeof`, in `try` or never reached: the author knows that it may not work.
    Guarded,
}

/// One use of a name and of its members, as in `Platform.http.get(…)`.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Use {
    pub path: Path,
    pub role: Role,
    /// The function that holds it. `None` at the top level.
    pub function: Option<u32>,
    pub certainty: Certainty,
    /// Its branch in [`Outline::fallbacks`], if nothing else guards it.
    pub fallback: Option<u32>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Path {
    pub root: Root,
    pub name: Span,
    pub members: Vec<Span>,
    /// How many of its names, the root's included, stand elsewhere: where a variable got them.
    pub inherited: u8,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Root {
    /// A name of the script's top level, or one that it does not declare.
    Outer,
    /// A member of `globalThis`, which is undefined where a bare name would throw.
    GlobalMember,
    Parameter {
        function: u32,
        position: u8,
    },
    /// A module's exports. The name is its specifier, without the quotes.
    Required,
    /// Anything else, which is recorded only where it goes wrong.
    Inner,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Role {
    Read,
    /// It stands under `typeof`.
    TypeOf,
    /// Its value decides something, so it may well be undefined.
    Test,
    /// It is compared with `true` or `false` by `===` or `!==`.
    TestForBoolean,
    /// A member is taken that is not known before running.
    Indexed,
    /// With its first argument, if that is a plain string.
    Call(Option<(String, Span)>),
    /// An argument of a call to an outer name.
    Passed {
        callee: Span,
        position: u8,
    },
    Write {
        is_strict: bool,
    },
    /// It throws whenever it is reached.
    Fails(Failure),
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Failure {
    Throw,
    ReadEarly,
    ConstantAssigned,
    NotAFunction,
}

/// An `import`, or an `export … from`.
#[derive(Serialize, Deserialize)]
pub(crate) struct Import {
    pub specifier: String,
    pub span: Span,
    /// The exports that it names.
    pub names: Vec<(String, Span)>,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

impl Outline {
    /// The checks work on an outline in the program's own process, so this bounds their time and memory.
    pub const MOST_ENTRIES: usize = 100_000;
    /// What a request for a module counts for, since it is resolved among the package's files.
    const REQUEST: usize = 10;

    /// How large it is, against [`Self::MOST_ENTRIES`]. `text` is the script's.
    pub fn entries(&self, text: &str) -> usize {
        let required = self.uses.iter().filter_map(|used| match &used.role {
            Role::Call(Some((specifier, _))) if &text[used.path.name.range()] == "require" => {
                Some(specifier)
            }
            _ => None,
        });
        let requests = HashSet::from_iter(required).len() + self.imports.len();
        let imported: usize = self.imports.iter().map(|import| import.names.len()).sum();
        let exported = self.exports.as_ref().map_or(0, Vec::len);
        self.uses.len() + self.declarations.len() + imported + exported + requests * Self::REQUEST
    }

    pub fn mention(&self, name: &str) -> Option<Span> {
        self.mentions.iter().find(|(known, _)| *known == name).map(|(_, span)| *span)
    }

    pub fn declaration(&self, name: &str) -> Option<&Declaration> {
        self.declarations.iter().find(|declaration| declaration.name == name)
    }

    /// Where it first uses a construct.
    pub fn construct(&self, construct: Construct) -> Option<Span> {
        let mut found = self.constructs.iter();
        found.find(|(index, _)| *index == construct as ConstructIndex).map(|(_, span)| *span)
    }
}

impl Declaration {
    /// Whether it is by `let`, `const` or `class`, which make no property of the global object.
    pub fn is_lexical(&self) -> bool {
        matches!(self.binding, Binding::Let | Binding::Const)
    }
}

impl Role {
    /// Whether it throws if the value is undefined.
    pub fn needs_a_value(&self) -> bool {
        matches!(self, Self::Call(_) | Self::Indexed)
    }

    /// Whether it asks if there is a value.
    pub fn is_test(&self) -> bool {
        matches!(self, Self::TypeOf | Self::Test | Self::TestForBoolean)
    }
}
