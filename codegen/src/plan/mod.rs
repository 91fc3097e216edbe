//! Which checks run on a manifest, in what order, under which rule and in what words.
//!
//! A subschema becomes [`Check`]s that report, or a [`Test`] that only answers. Both draw on one
//! list of constraints, so they cannot disagree. The Rust emitter prints the plan and the
//! interpreter runs it; neither decides anything.
//!
//! Each piece is planned when it is first needed, so that checking one manifest against a large
//! schema plans only the parts that the manifest reaches.

mod checks;
mod constraints;
mod context;
mod evaluated;
mod index;
mod keywords;
mod members;
mod ownership;
mod predicate;
mod report;
mod rules;
mod tests;
mod unions;
mod wording;

use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use foldhash::HashMap;

pub(crate) use checks::{Act, Branch, ByTag, Check, Choice, Note, Pass, Rest};
use context::{Context, Scope};
pub(crate) use index::Index;
pub(crate) use rules::OwnRule;
pub(crate) use tests::{Children, Mark, Measure, MemberTests, Test};

use crate::error::Problem;
use crate::model::{Id, Model, ROOT, Types};
use crate::options::Edition;
use crate::pattern::Pattern;

/// A piece of the plan that several places can call, itself included.
pub(crate) struct Piece<K, B> {
    /// Distinct among pieces of one kind.
    pub number: usize,
    pub id: Id,
    key: K,
    body: OnceLock<B>,
}

/// Reports on a value.
pub(crate) type Routine = Piece<Context, Vec<Check>>;
/// Says whether a value satisfies a subschema.
pub(crate) type Predicate = Piece<(), Test>;
/// Marks the children that a subschema looks at.
pub(crate) type Marker = Piece<Children, Vec<Mark>>;

struct Pieces<K: 'static, B: 'static> {
    all: Vec<&'static Piece<K, B>>,
    by_key: HashMap<(Id, K), &'static Piece<K, B>>,
}

impl<K, B> Default for Pieces<K, B> {
    fn default() -> Self {
        Self { all: Vec::new(), by_key: HashMap::default() }
    }
}

impl<K: Copy + Eq + Hash, B> Pieces<K, B> {
    fn get(&mut self, id: Id, key: K) -> &'static Piece<K, B> {
        self.by_key.entry((id, key)).or_insert_with(|| {
            let piece = &*leak(Piece { number: self.all.len(), id, key, body: OnceLock::new() });
            self.all.push(piece);
            piece
        })
    }
}

/// What has been asked for so far.
#[derive(Default)]
struct Registry {
    routines: Pieces<Context, Vec<Check>>,
    predicates: Pieces<(), Test>,
    markers: Pieces<Children, Vec<Mark>>,
    patterns: HashMap<&'static str, &'static Pattern>,
    rules: Vec<OwnRule>,
    errors: Vec<Problem>,
}

pub(crate) struct Plan {
    pub model: Model,
    /// Whether `$schema` at the top of a manifest is passed over.
    pub spares_schema_key: bool,
    registry: Mutex<Registry>,
    /// By id, whether any object that it can reach lists keys.
    lists_keys: OnceLock<Vec<bool>>,
    /// By id, whether it can have something to say of a value that satisfies it.
    speaks: OnceLock<Vec<bool>>,
}

fn leak<T>(value: T) -> &'static mut T {
    Box::leak(Box::new(value))
}

impl Plan {
    pub fn new(model: Model) -> Self {
        let constrains_it = |id: Id| {
            let mut patterns = model[id].pattern_properties.iter();
            model[id].property("$schema").is_some()
                || patterns.any(|(pattern, _)| pattern.contains(r"\$"))
        };
        let spares_schema_key =
            model.edition >= Edition::Two && !model.onlookers(ROOT).into_iter().any(constrains_it);
        let (registry, lists_keys, speaks) = Default::default();
        Self { model, spares_schema_key, registry, lists_keys, speaks }
    }

    /// The routine for a whole manifest.
    pub fn root(&self) -> &'static Routine {
        self.registry().routines.get(ROOT, Context::root(&self.model))
    }

    #[inline]
    pub fn checks(&self, routine: &'static Routine) -> &'static [Check] {
        routine.body.get_or_init(|| self.report(routine.id, routine.key, Scope::of(routine.id)))
    }

    #[inline]
    pub fn test(&self, predicate: &'static Predicate) -> &'static Test {
        predicate.body.get_or_init(|| self.predicate(predicate.id, Types::ALL))
    }

    #[inline]
    pub fn marks(&self, marker: &'static Marker) -> &'static [Mark] {
        marker.body.get_or_init(|| self.marks_of_part(marker.id, marker.key))
    }

    /// Plans every routine, which settles the format's own rules and shows what is wrong with them.
    pub fn complete(&self) -> Vec<Problem> {
        self.root();
        let nth = |number: usize| self.registry().routines.all.get(number).copied();
        (0..).map_while(nth).for_each(|routine| _ = self.checks(routine));
        self.registry().errors.clone()
    }

    fn registry(&self) -> MutexGuard<'_, Registry> {
        self.registry.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether a string matches `source`, which stands in the subschema `near`.
    pub fn matches(&self, source: &'static str, near: Id) -> Test {
        Test::Matches(self.pattern(source), near)
    }

    pub fn pattern(&self, source: &'static str) -> &'static Pattern {
        self.registry().patterns.entry(source).or_insert_with(|| leak(Pattern::new(source)))
    }
}
