//! The second engine: it turns a plan into closures and runs them, where the first prints it as Rust.

mod checks;
mod guard;
mod lazy;
mod marks;
mod tests;

use std::panic::AssertUnwindSafe;
use std::sync::OnceLock;

use plugspec_runtime::Format;
use plugspec_runtime::support::{Definition, Engine, Judge, Node};
use serde_json::Value;

use crate::emit;
use crate::model::{Id, ROOT};
use crate::plan::Plan;
use crate::shape::Shapes;
use checks::Actions;
use guard::Signs;
use lazy::{Cells, Parts};
use marks::Marking;
use tests::Question;

pub(crate) struct Interpreter {
    pub plan: Plan,
    routines: Cells<Actions>,
    predicates: Cells<Question>,
    markers: Cells<Marking>,
}

impl Interpreter {
    /// It lives as long as the program, as a schema's text does.
    pub fn new(plan: Plan) -> &'static Self {
        let (routines, predicates, markers) = Default::default();
        Box::leak(Box::new(Self { plan, routines, predicates, markers }))
    }

    /// The format that runs the plan, whose rules must be settled.
    pub fn format(&'static self) -> &'static Format {
        let (shapes, texts, root) = Default::default();
        let engine = Interpreted {
            interpreter: AssertUnwindSafe(self),
            root: AssertUnwindSafe(root),
            shapes,
            texts,
        };
        let (model, rules) = (&self.plan.model, self.plan.rules());
        Box::leak(Box::new(Format::new(Definition {
            facts: model.facts,
            keys: model.known_keys(ROOT),
            required: model.required_keys(ROOT).leak(),
            rules: Vec::from_iter(rules.iter().map(|own| own.rule)).leak(),
            engine: Box::leak(Box::new(engine)),
        })))
    }

    /// Whether a value satisfies a subschema.
    pub fn accepts(&'static self, id: Id, node: Node) -> bool {
        let ask = self.ask(self.plan.predicate_of(id));
        Judge::aside(|judge| ask(judge, node, Frame::from(node)))
    }

    pub fn shapes(&'static self) -> Shapes {
        Shapes::of(&self.plan.model, &|id, node| self.accepts(id, node))
    }

    /// Whether a subschema, with all that it uses, is so small that a copy does better than a call.
    fn is_small(&self, id: Id) -> bool {
        const SUBSCHEMAS: usize = 12;
        let (mut pending, mut counted) = (vec![id], 0);
        while let Some(schema) = pending.pop().map(|id| &self.plan.model[id]) {
            pending.extend(schema.same_value().chain(schema.children()).take(SUBSCHEMAS));
            counted += 1;
            if counted + pending.len() > SUBSCHEMAS {
                return false;
            }
        }
        true
    }

    /// The members that the plan looks at.
    #[inline(always)]
    fn members<'d>(&self, node: Node<'d>) -> impl Iterator<Item = (Node<'d>, Node<'d>)> + use<'d> {
        let spares_key = self.plan.spares_schema_key && node.index() == 0;
        node.members().filter(move |(key, _)| !spares_key || !key.is_named(b"$schema"))
    }
}

/// The engine of a format that is read at run time.
struct Interpreted {
    /// A panic cannot leave these half-changed: each piece is made whole or not at all.
    interpreter: AssertUnwindSafe<&'static Interpreter>,
    root: AssertUnwindSafe<OnceLock<Actions>>,
    shapes: OnceLock<Shapes>,
    /// The canonical schema, the editor schema and the declarations.
    texts: [OnceLock<String>; 3],
}

impl Interpreted {
    fn shapes(&self) -> &Shapes {
        self.shapes.get_or_init(|| self.interpreter.shapes())
    }
}

impl Engine for Interpreted {
    fn validate<'d>(&self, judge: &mut Judge<'d>, root: Node<'d>) {
        let (interpreter, plan) = (*self.interpreter, &self.interpreter.plan);
        let actions = self.root.get_or_init(|| interpreter.actions(plan.checks(plan.root()), None));
        actions.enter(judge, root, Frame::from(root));
    }

    fn normalize(&self, root: Node) -> Option<Value> {
        self.shapes().load(root, &|id, node| self.interpreter.accepts(id, node))
    }

    fn schema(&'static self) -> &'static str {
        self.texts[0].get_or_init(|| emit::bundle::text(&self.interpreter.plan.model))
    }

    fn editor_schema(&'static self) -> &'static str {
        self.texts[1].get_or_init(|| emit::editor::text(&self.interpreter.plan))
    }

    fn declarations(&'static self) -> &'static str {
        let model = &self.interpreter.plan.model;
        self.texts[2].get_or_init(|| emit::declarations::file(model, self.shapes()).1)
    }
}

/// What each closure is told beside its value.
#[derive(Clone, Copy)]
struct Frame {
    signs: Signs,
    /// How many calls are under way.
    depth: usize,
}

impl From<Node<'_>> for Frame {
    #[inline]
    fn from(node: Node) -> Self {
        Self { signs: Signs::of(node), depth: 0 }
    }
}

impl Frame {
    #[inline(always)]
    fn to(self, node: Node) -> Self {
        Self { signs: Signs::of(node), ..self }
    }

    /// Runs a call. A schema decides how deep they go, so past a point the stack may grow.
    #[inline(always)]
    fn deeper<T>(self, call: impl FnOnce(Self) -> T) -> T {
        const UNWATCHED_DEPTH: usize = 24;
        #[cold]
        fn watched<T>(call: impl FnOnce() -> T) -> T {
            crate::stack::grown(call)
        }
        let inner = Self { depth: self.depth + 1, ..self };
        if self.depth < UNWATCHED_DEPTH { call(inner) } else { watched(move || call(inner)) }
    }
}
