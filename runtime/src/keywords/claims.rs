//! The `x-` keywords that look beyond one value, as generated code states them.
//!
//! `docs/keywords.md` describes every field.
#![expect(missing_docs, reason = "each field mirrors a documented keyword")]

use crate::diagnostics::Rule;
use crate::document::{Node, Selector};
use crate::text::Normalize;

/// A keyword, the node that it stands on, and the rule that it reports under.
#[derive(Clone, Copy, Debug)]
pub struct Claim<'d> {
    pub rule: &'static Rule,
    pub node: Node<'d>,
    pub keyword: &'static Keyword,
}

#[derive(Debug)]
pub enum Keyword {
    Unique(Unique),
    Reference(Reference),
    Compare(Compare),
    Path(Path),
    Mentions(Mentions),
    Component(Component),
    SameAs(SameAs),
    Catalog(Catalog),
}

#[derive(Debug)]
pub struct Unique {
    pub each: Selector,
    pub by: &'static [Column],
}

#[derive(Debug)]
pub struct Column {
    /// `None` for the item itself.
    pub key: Option<&'static str>,
    pub fallback: Option<Fallback>,
    pub normalize: &'static [Normalize],
}

#[derive(Clone, Copy, Debug)]
pub enum Fallback {
    Key(&'static str),
    Index,
}

#[derive(Debug)]
pub struct Reference {
    pub from: Selector,
    pub within: Option<Within>,
    pub to: Option<Selector>,
    pub values: &'static [&'static str],
    pub map: &'static [(&'static str, &'static str)],
    pub normalize: &'static [Normalize],
}

#[derive(Debug)]
pub struct Within {
    pub among: Selector,
    pub by: &'static str,
    pub named: Selector,
}

#[derive(Debug)]
pub struct Compare {
    pub value: Selector,
    pub at_least: Option<Operand>,
    pub at_most: Option<Operand>,
    pub as_versions: bool,
}

#[derive(Debug)]
pub enum Operand {
    Field(Selector),
    Constant(&'static str),
}

#[derive(Debug)]
pub struct Path {
    pub kind: PathKind,
    pub parent: ParentSegments,
    pub presence: Necessity,
    pub max_bytes: Option<u64>,
    pub suffixes: &'static [&'static str],
    /// Set where the path is absent, so that the claim stands on the object that lacks it.
    pub default: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathKind {
    File,
    Folder,
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParentSegments {
    Forbidden,
    Inside,
    Allowed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Necessity {
    Required,
    Built,
    Advised,
}

#[derive(Debug)]
pub struct Mentions {
    pub values: Selector,
    pub implied: Option<&'static str>,
    /// Each path, and what it is when absent.
    pub scripts: &'static [(Selector, Option<&'static str>)],
    pub extensions: &'static [&'static str],
    pub names: &'static [(&'static str, &'static [&'static str])],
    pub undeclared: bool,
}

#[derive(Debug)]
pub struct Component {
    pub path: Selector,
    pub world: Selector,
    pub package: &'static str,
    pub exports: &'static [(&'static str, &'static [&'static str])],
}

#[derive(Debug)]
pub struct Catalog {
    pub files: Selector,
    pub default: Selector,
    pub references: &'static [Selector],
    pub prefix: &'static str,
}

#[derive(Debug)]
pub struct SameAs {
    pub file: &'static str,
    pub value: Selector,
}
