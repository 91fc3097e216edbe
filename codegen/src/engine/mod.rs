//! The second engine: it runs a plan as it stands, where the first prints it as Rust.

mod checks;

mod tests;

use std::panic::AssertUnwindSafe;
use std::sync::OnceLock;

use plugspec_runtime::Format;
use plugspec_runtime::support::{Definition, Engine, Judge, Node};
use serde_json::Value;

use crate::emit;
use crate::model::{Id, ROOT};
use crate::plan::{Plan, Routine, Test};
use crate::shape::Shapes;

struct Interpreter {
    /// A panic cannot leave it half-changed: each piece is planned whole or not at all.
    plan: AssertUnwindSafe<&'static Plan>,
    root: AssertUnwindSafe<&'static Routine>,
    shapes: OnceLock<Shapes>,
    /// The canonical schema, the editor schema and the declarations.
    texts: [OnceLock<String>; 3],
}

/// A format that runs `plan`, whose rules must be settled.
pub(crate) fn format(plan: &'static Plan) -> &'static Format {
    let interpreter = Interpreter {
        plan: AssertUnwindSafe(plan),
        root: AssertUnwindSafe(plan.root()),
        shapes: OnceLock::new(),
        texts: Default::default(),
    };
    let rules: Vec<_> = plan.rules().iter().map(|own| own.rule).collect();
    Box::leak(Box::new(Format::new(Definition {
        facts: plan.model.facts,
        keys: plan.model.known_keys(ROOT),
        required: plan.model.required_keys(ROOT).leak(),
        rules: rules.leak(),
        engine: Box::leak(Box::new(interpreter)),
    })))
}

/// Whether a value passes one test of `plan`.
pub(crate) fn holds(plan: &Plan, test: &Test, node: Node) -> bool {
    Judge::aside(|judge| Walk { plan, depth: 0 }.holds(test, judge, node))
}

pub(crate) fn accepts(plan: &Plan, id: Id, node: Node) -> bool {
    holds(plan, &plan.call_test(id), node)
}

pub(crate) fn shapes(plan: &Plan) -> Shapes {
    Shapes::of(&plan.model, &|id, node| accepts(plan, id, node))
}

impl Interpreter {
    fn shapes(&self) -> &Shapes {
        self.shapes.get_or_init(|| shapes(&self.plan))
    }
}

impl Engine for Interpreter {
    fn validate<'d>(&self, judge: &mut Judge<'d>, root: Node<'d>) {
        Walk { plan: &self.plan, depth: 0 }.call(&self.root, judge, root);
    }

    fn normalize(&self, root: Node) -> Option<Value> {
        self.shapes().load(root, &|id, node| accepts(&self.plan, id, node))
    }

    fn schema(&'static self) -> &'static str {
        self.texts[0].get_or_init(|| emit::bundle::text(&self.plan.model))
    }

    fn editor_schema(&'static self) -> &'static str {
        self.texts[1].get_or_init(|| emit::editor::text(&self.plan))
    }

    fn declarations(&'static self) -> &'static str {
        self.texts[2].get_or_init(|| emit::declarations::file(&self.plan.model, self.shapes()).1)
    }
}

/// Where in its plan a check is.
#[derive(Clone, Copy)]
struct Walk<'p> {
    plan: &'p Plan,
    /// How many calls are under way.
    depth: usize,
}

impl Walk<'_> {
    /// Runs a call. A schema decides how deep they go, so past a point the stack may grow.
    #[inline(always)]
    fn deeper<T>(self, call: impl FnOnce(Self) -> T) -> T {
        const UNWATCHED_DEPTH: usize = 24;
        let inner = Self { depth: self.depth + 1, ..self };
        if self.depth < UNWATCHED_DEPTH { call(inner) } else { crate::stack::grown(|| call(inner)) }
    }
}
