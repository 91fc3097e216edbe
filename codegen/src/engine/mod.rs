//! The second engine: it turns a plan into closures and runs them, where the first prints it as Rust.
//!
//! The closures borrow the plan for `'p`.

mod checks;
mod guard;
mod lazy;
mod marks;
mod tests;

use std::sync::OnceLock;

use plugspec_runtime::support::{Judge, Node};

use crate::plan::{Id, Plan};
use checks::Actions;
use guard::Signs;
use lazy::{Cells, Parts};
use marks::Marking;
use tests::Question;

/// What has been made of the plan's pieces, by their numbers. One calls another by way of these
/// lists, so that none owns another.
#[derive(Default)]
struct Closures<'p> {
    root: OnceLock<Actions<'p>>,
    routines: Cells<Actions<'p>>,
    predicates: Cells<Question<'p>>,
    markers: Cells<Marking<'p>>,
}

self_cell::self_cell!(
    struct Cell {
        owner: Plan,
        #[not_covariant]
        dependent: Closures,
    }
);

pub(crate) struct Interpreter(Cell);

impl Interpreter {
    pub fn new(plan: Plan) -> Self {
        Self(Cell::new(plan, |_| Closures::default()))
    }

    pub fn plan(&self) -> &Plan {
        self.0.borrow_owner()
    }

    /// Reports what is wrong with a manifest.
    #[inline]
    pub fn validate<'d>(&'d self, judge: &mut Judge<'d>, root: Node<'d>) {
        self.0.with_dependent(|plan, closures| {
            let build = || Builder { plan }.actions(plan.checks(plan.root()), None);
            closures.root.get_or_init(build).enter(judge, root, Frame::at(root, closures));
        });
    }

    /// Whether a value satisfies a subschema.
    pub fn accepts<'d>(&'d self, id: Id, node: Node<'d>) -> bool {
        self.0.with_dependent(|plan, closures| {
            let ask = Builder { plan }.ask(plan.predicate_of(id));
            Judge::aside(|judge| ask(judge, node, Frame::at(node, closures)))
        })
    }
}

/// Makes closures.
#[derive(Clone, Copy)]
struct Builder<'p> {
    plan: &'p Plan,
}

/// What each closure is told beside its value. It fits in two registers.
#[derive(Clone, Copy)]
struct Frame<'d, 'p> {
    signs: Signs,
    closures: &'d Closures<'p>,
}

impl<'d, 'p> Frame<'d, 'p> {
    #[inline(always)]
    fn at(node: Node, closures: &'d Closures<'p>) -> Self {
        Self { signs: Signs::of(node), closures }
    }

    #[inline(always)]
    fn to(self, node: Node) -> Self {
        Self::at(node, self.closures)
    }
}

/// Runs a call. A schema decides how deep they go, so past a point the stack may grow.
#[inline(always)]
fn deeper<'d, T>(judge: &mut Judge<'d>, call: impl FnOnce(&mut Judge<'d>) -> T) -> T {
    const UNWATCHED_DEPTH: usize = 24;
    #[cold]
    fn watched<T>(call: impl FnOnce() -> T) -> T {
        crate::stack::grown(call)
    }
    judge.depth += 1;
    let outcome =
        if judge.depth <= UNWATCHED_DEPTH { call(judge) } else { watched(|| call(judge)) };
    judge.depth -= 1;
    outcome
}
