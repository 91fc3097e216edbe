//! Two revisions of a schema, as formulas of one prover.

use plugspec_runtime::internal::Reading;
use plugspec_runtime::support::Engine;
use plugspec_runtime::{Report, Syntax};

use super::alignment::Alignment;
pub(super) use super::alignment::Side;
use crate::loaded::LoadedSchema;
use crate::model::{Id, Model};
use crate::proof::{Demand, Formula, Prover, Sample, Subject, Translation};

pub(super) struct Revisions<'m> {
    pub prover: Prover,
    pub alignment: Alignment,
    schemas: [&'m LoadedSchema; 2],
    translations: [Translation<'m>; 2],
}

impl<'m> Revisions<'m> {
    pub fn new(old: &'m LoadedSchema, new: &'m LoadedSchema) -> Self {
        let mut prover = Prover::new(old.model().facts.main_syntax() == Syntax::Lua);
        let mut translations = [old, new].map(|schema| Translation::new(schema.model()));
        Translation::share(&mut prover.formulas, translations.each_mut());
        let alignment = Alignment::of([old.model(), new.model()], &mut |side, id| {
            translations[side as usize].formula(&mut prover.formulas, Subject::standard(id))
        });
        Self { prover, alignment, schemas: [old, new], translations }
    }

    pub fn schema(&self, side: Side) -> &'m LoadedSchema {
        self.schemas[side as usize]
    }

    pub fn model(&self, side: Side) -> &'m Model<'m> {
        self.schema(side).model()
    }

    pub fn root(&self, side: Side) -> Subject {
        self.translations[side as usize].root()
    }

    pub fn waive(&mut self, side: Side, waived: &[(Id, Demand<'m>)]) {
        self.prover.spend(self.model(side).schemas.len() + waived.len());
        self.translations[side as usize].waive(waived.iter().copied());
    }

    pub fn formula(&mut self, side: Side, subject: Subject) -> Formula {
        self.translations[side as usize].formula(&mut self.prover.formulas, subject)
    }

    pub fn demand(&mut self, side: Side, subject: Subject, demand: Demand<'m>) -> Formula {
        self.prover.spend(8);
        self.translations[side as usize].demand(&mut self.prover.formulas, subject, demand)
    }

    /// Whether a demand on many members ranges over `key`.
    pub fn ranges_over(&mut self, side: Side, subject: Subject, demand: Demand, key: &str) -> bool {
        let translation = &mut self.translations[side as usize];
        let keys = translation.keys_under(&mut self.prover.formulas, subject, demand);
        self.prover.holds(keys, &Sample::text(key))
    }

    pub fn accepts(&mut self, side: Side, subject: Subject, value: &Sample) -> bool {
        let formula = self.formula(side, subject);
        self.prover.holds(formula, value)
    }

    /// The engine's report on a manifest.
    pub fn report(&self, side: Side, text: &str, syntax: Syntax) -> Report {
        self.schema(side).report(&Reading::new(text.as_bytes(), syntax))
    }

    /// The texts of a manifest: as JSON, and as Lua if its empty tables may matter.
    pub fn texts(&self, manifest: &Sample) -> Vec<(String, Syntax)> {
        let json = manifest.to_string();
        let is_lua = self.model(Side::Old).facts.main_syntax() == Syntax::Lua;
        let lua = is_lua.then(|| {
            Syntax::Lua.write_node(Reading::new(json.as_bytes(), Syntax::Json).root()).ok()
        });
        let lua = lua.flatten().map(|text| (text, Syntax::Lua));
        lua.into_iter().chain([(json, Syntax::Json)]).collect()
    }
}
