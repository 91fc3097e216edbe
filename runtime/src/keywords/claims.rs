//! The keywords that look beyond one value: at other values, or at the package's files.

#![expect(missing_docs, reason = "each field mirrors a documented keyword")]

use crate::diagnostics::{Rule, builtin};
use crate::document::{Node, Selector};
use crate::text::{Normalize, Ranges};

/// A keyword, the node that it stands on, and the rule that it reports under.
#[derive(Clone, Copy, Debug)]
pub struct Claim<'d> {
    pub rule: &'static Rule,
    pub node: Node<'d>,
    pub keyword: &'d Keyword<'d>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keyword<'s> {
    Path(Path<'s>),
    StringKinds(&'s [StringKind]),
    KeyOrder(KeyOrder<'s>),
    Unique(Unique<'s>),
    Reference(Reference<'s>),
    Compare(Compare<'s>),
    Apart(Apart<'s>),
    Acyclic(Acyclic<'s>),
    Depends(Depends<'s>),
    Files(FileDemand<'s>),
    Scripts(Scripts<'s>),
    Mentions(Mentions<'s>),
    Avoids(Avoids<'s>),
    Registers(Registers<'s>),
    Component(Component<'s>),
    Library(Library<'s>),
    Image(Image<'s>),
    Schema(Schema<'s>),
    SameAs(SameAs<'s>),
    Catalog(Catalog<'s>),
}

impl Keyword<'_> {
    /// The rule that it reports under without an `x-rule`. `None` if it needs one.
    pub fn shared_rule(&self) -> Option<&'static Rule> {
        match self {
            Self::Path(_) | Self::Files(_) => Some(&builtin::MISSING_FILE),
            Self::StringKinds(_) => Some(&builtin::STRING_FORMAT),
            Self::KeyOrder(_) => Some(&builtin::KEY_ORDER),
            Self::Unique(_) => Some(&builtin::DUPLICATE),
            Self::Reference(_) => Some(&builtin::ENUM),
            Self::Scripts(_) => Some(&builtin::SCRIPT_SYNTAX),
            Self::Compare(_) => Some(&builtin::RANGE),
            Self::Depends(_) => Some(&builtin::MISSING_DEPENDENCY),
            _ => None,
        }
    }

    /// Whether checking it takes the feature `string-kinds`.
    pub fn needs_string_kinds(&self) -> bool {
        match self {
            Self::StringKinds(_) => true,
            Self::Compare(compare) => compare.order == Order::Pep440,
            Self::Depends(depends) => depends.ranges == Ranges::Pep440,
            _ => false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Path<'s> {
    pub kind: PathKind,
    pub parent: ParentSegments,
    pub presence: Necessity,
    pub max_bytes: Option<u64>,
    pub suffixes: &'s [&'s str],
    pub exact_in: &'s [&'s str],
    pub as_module: bool,
    pub made_from: &'s [&'s str],
    pub bundled: bool,
    pub base: Option<Base<'s>>,
    /// Set where the path is absent, so that the claim stands on the object that lacks it.
    pub default: Option<&'s str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Base<'s> {
    pub path: Selector<'s>,
    pub default: Option<&'s str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FileDemand<'s> {
    pub matching: &'s [Globs<'s>],
    pub within: Option<&'s [Globs<'s>]>,
    pub except: &'s [Globs<'s>],
    pub beside: &'s [&'s str],
    pub presence: Option<Presence>,
    pub max_bytes: Option<u64>,
    pub kinds: &'s [&'s str],
    pub not_kinds: &'s [&'s str],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Globs<'s> {
    pub glob: Option<&'s str>,
    pub path: Option<Selector<'s>>,
    pub from: Option<Selector<'s>>,
    pub file: Option<&'s str>,
    pub ignore_case: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeyOrder<'s> {
    pub first: &'s [&'s str],
    pub rest: OtherKeys,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unique<'s> {
    pub each: Selector<'s>,
    pub by: &'s [Column<'s>],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Column<'s> {
    /// `None` for the item itself.
    pub key: Option<&'s str>,
    pub fallback: Option<Fallback<'s>>,
    pub normalize: &'s [Normalize],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reference<'s> {
    pub from: Selector<'s>,
    pub within: Option<Within<'s>>,
    pub to: Option<Selector<'s>>,
    pub values: &'s [&'s str],
    pub map: &'s [(&'s str, &'s str)],
    pub normalize: &'s [Normalize],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Within<'s> {
    pub among: Selector<'s>,
    pub by: &'s str,
    pub named: Selector<'s>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Compare<'s> {
    pub value: Selector<'s>,
    pub at_least: Option<Operand<'s>>,
    pub at_most: Option<Operand<'s>>,
    pub order: Order,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mentions<'s> {
    pub values: Selector<'s>,
    pub implied: Option<&'s str>,
    pub scripts: &'s [ScriptPath<'s>],
    pub extensions: &'s [&'s str],
    pub names: &'s [(&'s str, &'s [&'s str])],
    pub reach: Reach,
    pub missing: bool,
    pub undeclared: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Avoids<'s> {
    pub scripts: &'s [ScriptPath<'s>],
    pub extensions: &'s [&'s str],
    pub names: &'s [&'s str],
    pub unless_declared: Option<&'s str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scripts<'s> {
    pub scripts: &'s [ScriptPath<'s>],
    pub extensions: &'s [&'s str],
    pub loader: Loader,
    pub hooks: &'s [&'s str],
    pub synchronous: bool,
    pub include: Option<&'s str>,
    pub engine: Option<ScriptEngine<'s>>,
    pub settings: Option<Settings<'s>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScriptEngine<'s> {
    pub globals: &'s [&'s str],
    pub api: Option<Api<'s>>,
    pub modules: &'s [&'s str],
    pub lacks: &'s [Construct],
    /// Each with the first release that has it.
    pub since: &'s [(Construct, &'s str)],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Api<'s> {
    pub version: Selector<'s>,
    /// What each version adds, the oldest first.
    pub adds: &'s [(&'s str, &'s [&'s str])],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings<'s> {
    pub keys: Selector<'s>,
    pub also: &'s [&'s str],
    pub passed: &'s [Passed<'s>],
    pub are_text: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Passed<'s> {
    pub to: &'s [&'s str],
    pub argument: usize,
    pub member: Option<&'s str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Registers<'s> {
    pub bundle: Selector<'s>,
    pub sources: &'s [ScriptPath<'s>],
    pub extensions: &'s [&'s str],
    pub function: &'s str,
    pub id: Selector<'s>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Apart<'s> {
    pub each: Selector<'s>,
    pub from: Selector<'s>,
    pub normalize: &'s [Normalize],
    pub prefix: Option<&'s str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Acyclic<'s> {
    pub each: Selector<'s>,
    pub by: &'s str,
    pub needs: &'s [Selector<'s>],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Depends<'s> {
    pub each: Selector<'s>,
    pub id: Selector<'s>,
    pub range: Option<Selector<'s>>,
    pub ranges: Ranges,
    pub path: Option<Selector<'s>>,
    pub is_optional: bool,
    pub allows_cycles: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScriptPath<'s> {
    pub path: Option<Selector<'s>>,
    pub default: Option<&'s str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Component<'s> {
    pub path: Selector<'s>,
    pub world: Selector<'s>,
    pub package: &'s str,
    pub exports: &'s [(&'s str, &'s [&'s str])],
    pub functions: &'s [(&'s str, &'s [&'s str])],
    pub imports: Option<&'s [(&'s str, &'s [&'s str])]>,
    pub shared_imports: &'s [&'s str],
    pub features: Option<&'s [&'s str]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Library<'s> {
    pub path: Selector<'s>,
    /// For a key, its system and processor, as in `linux/x64`.
    pub targets: &'s [(&'s str, &'s str)],
    pub exports: &'s [&'s str],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Image<'s> {
    pub path: Selector<'s>,
    pub svg: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schema<'s> {
    pub schema: Selector<'s>,
    pub defaults: Option<Selector<'s>>,
    pub as_text: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SameAs<'s> {
    pub file: &'s str,
    pub value: Selector<'s>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Catalog<'s> {
    pub files: Selector<'s>,
    pub default: Selector<'s>,
    pub references: &'s [Selector<'s>],
    pub prefix: &'s str,
    pub placeholders: Placeholders<'s>,
    pub function: Option<&'s str>,
}

impl Catalog<'_> {
    /// The key that a string of the manifest names. A doubled prefix names none.
    pub fn key_in<'t>(&self, text: &'t str) -> Option<&'t str> {
        text.strip_prefix(self.prefix).filter(|key| !key.starts_with(self.prefix))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placeholders<'s> {
    pub types: &'s str,
    pub most: usize,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Required,
    Forbidden,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Number,
    Version,
    Pep440,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OtherKeys {
    Any,
    Sorted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StringKind {
    Semver,
    NpmRange,
    CargoRange,
    Pep440,
    Pep440Range,
    Spdx,
    SpdxOsi,
    Url,
    Glob,
}

impl StringKind {
    /// What to call it, and an example.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Semver => ("a semantic version", "1.2.0"),
            Self::NpmRange => ("a range of versions", ">=1.2.0 <2"),
            Self::CargoRange => ("a range of versions", ">=1.2, <2"),
            Self::Pep440 => ("a Python version", "2026.3.0b1"),
            Self::Pep440Range => ("a range of Python versions", ">=1.2,<2"),
            Self::Spdx => ("an SPDX licence expression", "MIT OR Apache-2.0"),
            Self::SpdxOsi => ("an SPDX expression of OSI-approved licences", "MIT OR Apache-2.0"),
            Self::Url => ("a URL", "https://example.com/page"),
            Self::Glob => ("a glob", "docs/**/*.png"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Name,
    Global,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loader {
    Joined,
    Commonjs,
    Bundle,
}

/// JavaScript that some engines lack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    Accessors,
    Decorators,
    EsModule,
    Hashbang,
    ImportPhases,
    RegexpDuplicateNames,
    RegexpModifiers,
    RegexpSets,
    RegexpVFlag,
    TopLevelAwait,
    Using,
}

/// What stands in for an absent value: a sibling, or the object's position in its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fallback<'s> {
    Key(&'s str),
    Index,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand<'s> {
    Field(Selector<'s>),
    Constant(&'s str),
    /// The position of a list's last item.
    LastIndex(Selector<'s>),
    /// The release of the host that the check is for.
    Release,
}
