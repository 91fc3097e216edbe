//! Which checks run on a manifest, in what order, under which rule and in what words.
//!
//! A subschema becomes [`Check`]s that report, or a [`Test`] that only answers. Both draw on one
//! list of constraints, so they cannot disagree. The Rust emitter prints the plan and the
//! interpreter runs it; neither decides anything, and neither sees the model.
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
mod pieces;
mod predicate;
mod report;
mod rules;
mod tests;
mod unions;
mod wording;

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use foldhash::HashMap;
use plugspec_runtime::Rule;

pub(crate) use checks::{Act, Branch, ByTag, Check, Choice, Claim, Note, Pass, Rest};
use context::{Context, Scope};
pub(crate) use index::Index;
use pieces::{Piece, Pieces};
pub(crate) use rules::OwnRule;
pub(crate) use tests::{Children, Literal, Mark, Measure, MemberTests, Test};

use crate::error::Problem;
pub(crate) use crate::model::{Bound, Count, Id, SchemaKey, Types};
use crate::model::{Model, OwnedModel, ROOT};
use crate::pattern::Pattern;

/// Reports on a value.
pub(crate) type Routine = Piece<Vec<Check>>;
/// Says whether a value satisfies a subschema.
pub(crate) type Predicate = Piece<Test>;
/// Marks the children that a subschema looks at.
pub(crate) type Marker = Piece<Vec<Mark>>;

/// What planning has come upon so far.
#[derive(Default)]
struct Registry {
    patterns: HashMap<Box<str>, Arc<Pattern>>,
    /// Each with the first subschema that states it.
    rules: Vec<(Id, &'static Rule)>,
    errors: Vec<Problem>,
}

pub(crate) struct Plan {
    pub schema_key: SchemaKey,
    model: Arc<OwnedModel>,
    routines: Pieces<Context, Vec<Check>>,
    predicates: Pieces<(), Test>,
    markers: Pieces<Children, Vec<Mark>>,
    registry: Mutex<Registry>,
    /// By id, whether any object that it can reach lists keys.
    lists_keys: OnceLock<Vec<bool>>,
    /// By id, whether it can have something to say of a value that satisfies it.
    speaks: OnceLock<Vec<bool>>,
}

impl Plan {
    pub fn new(model: Arc<OwnedModel>) -> Self {
        let schema_key = SchemaKey::of(model.get());
        let (routines, predicates, markers, registry, lists_keys, speaks) = Default::default();
        Self { schema_key, model, routines, predicates, markers, registry, lists_keys, speaks }
    }

    /// The routine for a whole manifest.
    pub fn root(&self) -> Routine {
        self.routines.get(ROOT, Context::root(self.model()))
    }

    pub fn checks(&self, routine: Routine) -> &[Check] {
        let plan = |context| self.report(routine.id, context, Scope::of(routine.id));
        self.routines.body(routine, plan).as_slice()
    }

    pub fn test(&self, predicate: Predicate) -> &Test {
        self.predicates.body(predicate, |()| self.predicate(predicate.id, Types::ALL))
    }

    pub fn marks(&self, marker: Marker) -> &[Mark] {
        self.markers.body(marker, |children| self.marks_of_part(marker.id, children)).as_slice()
    }

    /// Plans every routine, which settles the format's own rules and shows what is wrong with them.
    pub fn complete(&self) -> Vec<Problem> {
        self.root();
        let routines = (0..).map_while(|number| self.routines.nth(number));
        routines.for_each(|routine| _ = self.checks(routine));
        self.registry().errors.clone()
    }

    /// The keys that a subschema knows, which a misspelt one is compared with.
    pub fn known_keys(&self, id: Id) -> &[&str] {
        self.model().known_keys(id)
    }

    /// The key or definition that an author would call a subschema by.
    pub fn subject(&self, id: Id) -> Option<&str> {
        self.model()[id].at.nearest_name()
    }

    /// Whether a subschema, with all that it uses, is so small that a copy does better than a call.
    pub fn is_small(&self, id: Id) -> bool {
        const SUBSCHEMAS: usize = 12;
        let (mut pending, mut counted) = (Vec::with_capacity(2 * SUBSCHEMAS), 0);
        pending.push(id);
        while let Some(schema) = pending.pop().map(|id| &self.model()[id]) {
            // Most large ones are told without walking their keywords.
            if schema.properties.len() >= SUBSCHEMAS {
                return false;
            }
            schema.same_value().chain(schema.children()).for_each(|used| pending.push(used));
            counted += 1;
            if counted + pending.len() > SUBSCHEMAS {
                return false;
            }
        }
        true
    }

    pub fn pattern(&self, source: &str) -> Arc<Pattern> {
        let mut registry = self.registry();
        registry
            .patterns
            .entry(source.into())
            .or_insert_with(|| Pattern::new(source).into())
            .clone()
    }

    /// Whether a string matches `source`, which stands in the subschema `near`.
    fn matches(&self, source: &str, near: Id) -> Test {
        Test::Matches(self.pattern(source), near)
    }

    fn model(&self) -> &Model<'_> {
        self.model.get()
    }

    fn registry(&self) -> MutexGuard<'_, Registry> {
        self.registry.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What has been planned so far.
impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan")
            .field("routines", &self.routines)
            .field("predicates", &self.predicates)
            .field("markers", &self.markers)
            .finish_non_exhaustive()
    }
}
