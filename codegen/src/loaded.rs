//! A schema in memory: its model, its interpreter, and what is made of them on demand.

use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use plugspec_runtime::FormatHandle;
use plugspec_runtime::support::{Engine, Facts, Judge, Node};
use serde_json::Value;

use crate::emit;
use crate::engine::Interpreter;
use crate::model::{Model, OwnedModel, ROOT};
use crate::plan::Plan;
use crate::shape::Shapes;
use crate::texts::Texts;

self_cell::self_cell!(
    struct OwnedShapes {
        owner: Arc<OwnedModel>,
        #[covariant]
        dependent: Shapes,
    }
);

pub(crate) struct LoadedSchema {
    model: Arc<OwnedModel>,
    pub interpreter: Interpreter,
    shapes: OnceLock<OwnedShapes>,
    required: OnceLock<Texts>,
    canonical: OnceLock<String>,
    editor_schema: OnceLock<String>,
    declarations: OnceLock<String>,
}

/// A panic cannot leave it half-changed: each piece is made whole or not at all.
impl RefUnwindSafe for LoadedSchema {}

impl LoadedSchema {
    pub fn new(model: OwnedModel) -> Self {
        let model = Arc::new(model);
        let interpreter = Interpreter::new(Plan::new(model.clone()));
        let (shapes, required, canonical, editor_schema, declarations) = Default::default();
        Self { model, interpreter, shapes, required, canonical, editor_schema, declarations }
    }

    pub fn model(&self) -> &Model<'_> {
        self.model.get()
    }

    pub fn plan(&self) -> &Plan {
        self.interpreter.plan()
    }

    pub fn shapes(&self) -> &Shapes<'_> {
        let shapes = self.shapes.get_or_init(|| {
            OwnedShapes::new(self.model.clone(), |model| {
                Shapes::of(model.get(), &|id, node| self.interpreter.accepts(id, node))
            })
        });
        shapes.borrow_dependent()
    }

    /// The format that runs the plan, whose rules must be settled.
    pub fn into_format(self: Arc<Self>) -> FormatHandle {
        let rules = Vec::from_iter(self.plan().rules().iter().map(|own| own.rule));
        FormatHandle::new(self, &rules)
    }
}

impl Engine for LoadedSchema {
    fn facts(&self) -> &Facts<'_> {
        &self.model().facts
    }

    fn keys(&self) -> &[&str] {
        self.model().known_keys(ROOT)
    }

    fn required(&self) -> &[&str] {
        self.required.get_or_init(|| Texts::of(&self.model().required_keys(ROOT))).as_slice()
    }

    fn ever_requires(&self, key: &str) -> bool {
        self.model().ever_required().any(|required| required == key)
    }

    fn validate<'d>(&'d self, judge: &mut Judge<'d>, root: Node<'d>) {
        self.interpreter.validate(judge, root);
    }

    fn normalize(&self, root: Node) -> Option<Value> {
        self.shapes().load(root, &|id, node| self.interpreter.accepts(id, node))
    }

    fn schema(&self) -> &str {
        self.canonical.get_or_init(|| emit::bundle::text(self.model()))
    }

    fn editor_schema(&self) -> &str {
        unless_slim(|| self.editor_schema.get_or_init(|| emit::editor::text(self.model())))
    }

    fn declarations(&self) -> &str {
        let written = || emit::declarations::file(self.model(), self.shapes()).1;
        unless_slim(|| self.declarations.get_or_init(written))
    }
}

/// The linker keeps every method of a trait, so only this drops the emitters and the prover.
fn unless_slim<'t>(text: impl FnOnce() -> &'t String) -> &'t str {
    if cfg!(plugspec_slim) { "" } else { text() }
}
