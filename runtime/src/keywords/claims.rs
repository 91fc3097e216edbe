//! The keywords that look beyond one value: at other values, or at the package's files.

#![expect(missing_docs, reason = "each field mirrors a documented keyword")]

use super::stated::{Misstatement, Stated, Statement, choices, records, write_call};
use crate::diagnostics::{Rule, builtin};
use crate::document::{Node, Selector};
use crate::text::Normalize;

/// A keyword, the node that it stands on, and the rule that it reports under.
#[derive(Clone, Copy, Debug)]
pub struct Claim<'d> {
    pub rule: &'static Rule,
    pub node: Node<'d>,
    pub keyword: &'static Keyword,
}

macro_rules! keywords {
    ($($name:literal $record:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Keyword {
            $($record($record),)*
        }

        impl Keyword {
            /// Their names in a schema, in the order in which they are checked.
            pub const NAMES: &[&str] = &[$($name),*];

            /// Those that a subschema has. `meta` is the root of the meta-schema.
            pub fn read_all(
                subschema: Node<'static>,
                meta: Node<'static>,
            ) -> Result<Vec<Self>, Misstatement> {
                let mut all = Vec::new();
                $(all.extend(Option::read(Statement::of(subschema, $name, meta))?.map(Self::$record));)*
                Ok(all)
            }

            /// As [`Stated::write_rust`].
            pub fn write_rust(&self, out: &mut String) {
                match self {
                    $(Self::$record(record) => {
                        write_call(concat!("rt::Keyword::", stringify!($record)), record, out)
                    })*
                }
            }
        }
    };
}

keywords! {
    "x-path" Path,
    "x-unique" Unique,
    "x-reference" Reference,
    "x-compare" Compare,
    "x-apart" Apart,
    "x-scripts" Scripts,
    "x-mentions" Mentions,
    "x-avoids" Avoids,
    "x-component" Component,
    "x-same-as" SameAs,
    "x-catalog" Catalog,
}

impl Keyword {
    /// The rule that it reports under without an `x-rule`. `None` if it needs one.
    pub fn shared_rule(&self) -> Option<&'static Rule> {
        match self {
            Self::Path(_) => Some(&builtin::MISSING_FILE),
            Self::Unique(_) => Some(&builtin::DUPLICATE),
            Self::Reference(_) => Some(&builtin::ENUM),
            Self::Scripts(_) => Some(&builtin::SCRIPT_SYNTAX),
            Self::Compare(_) => Some(&builtin::RANGE),
            _ => None,
        }
    }
}

records! {
    Path {
        kind: PathKind,
        parent: ParentSegments,
        presence: Necessity,
        max_bytes: Option<u64>,
        suffixes: &'static [&'static str],
        exact_in: &'static [&'static str],
        as_module: bool,
        made_from: &'static [&'static str],
        bundled: bool,
        /// Set where the path is absent, so that the claim stands on the object that lacks it.
        default = "": Option<&'static str>,
    }
    Unique {
        each: Selector,
        by: &'static [Column],
    }
    Column {
        /// `None` for the item itself.
        key: Option<&'static str>,
        fallback: Option<Fallback>,
        normalize: &'static [Normalize],
    }
    Reference {
        from: Selector,
        within: Option<Within>,
        to: Option<Selector>,
        values: &'static [&'static str],
        map: &'static [(&'static str, &'static str)],
        normalize: &'static [Normalize],
    }
    Within {
        among: Selector,
        by: &'static str,
        named: Selector,
    }
    Compare {
        value: Selector,
        at_least: Option<Operand>,
        at_most: Option<Operand>,
        order = "as": Order,
    }
    Mentions {
        values: Selector,
        implied: Option<&'static str>,
        scripts: &'static [ScriptPath],
        extensions: &'static [&'static str],
        names: &'static [(&'static str, &'static [&'static str])],
        reach = "as": Reach,
        missing: bool,
        undeclared: bool,
    }

    Avoids {
        scripts: &'static [ScriptPath],
        extensions: &'static [&'static str],
        names: &'static [&'static str],
        unless_declared: Option<&'static str>,
    }

    Scripts {
        scripts: &'static [ScriptPath],
        extensions: &'static [&'static str],
        loader: Loader,
        hooks: &'static [&'static str],
    }

    Apart {
        each: Selector,
        from: Selector,
        normalize: &'static [Normalize],
        prefix: Option<&'static str>,
    }
    ScriptPath {
        path: Option<Selector>,
        default: Option<&'static str>,
    }
    Component {
        path: Selector,
        world: Selector,
        package: &'static str,
        exports: &'static [(&'static str, &'static [&'static str])],
    }
    SameAs {
        file: &'static str,
        value: Selector,
    }
    Catalog {
        files: Selector,
        default: Selector,
        references: &'static [Selector],
        prefix: &'static str,
        placeholders: Placeholders,
    }

    Placeholders {
        types: &'static str,
        most: usize,
    }
}

choices! {
    PathKind { File, Folder, Any }
    ParentSegments { Forbidden, Inside, Allowed }
    Necessity { Required, Built, Advised }
    Order { Number, Version }
    Reach { Name, Global }
    Loader { Joined, Commonjs }
}

/// What stands in for an absent value: a sibling, or the object's position in its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fallback {
    Key(&'static str),
    Index,
}

impl Stated for Fallback {
    fn read(statement: Statement) -> Result<Self, Misstatement> {
        Ok(match Stated::read(statement)? {
            "@index" => Self::Index,
            key => Self::Key(key),
        })
    }

    fn write_rust(&self, out: &mut String) {
        out.push_str(&format!("rt::Fallback::{self:?}"));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Field(Selector),
    Constant(&'static str),
    /// The release of the host that the check is for.
    Release,
}

impl Stated for Operand {
    fn read(statement: Statement) -> Result<Self, Misstatement> {
        match statement.node().is_some_and(Node::is_object) {
            true => Stated::read(statement.field("const", false)).map(Self::Constant),
            false if statement.node().and_then(Node::as_str) == Some("@release") => {
                Ok(Self::Release)
            }
            false => Stated::read(statement).map(Self::Field),
        }
    }

    fn write_rust(&self, out: &mut String) {
        match self {
            Self::Release => out.push_str("rt::Operand::Release"),
            Self::Field(selector) => write_call("rt::Operand::Field", selector, out),
            Self::Constant(text) => write_call("rt::Operand::Constant", text, out),
        }
    }
}
