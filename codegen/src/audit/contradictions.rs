//! Subschemas, branches, keys and constants that no value can satisfy. Each warning rests on a proof.

use plugspec_runtime::internal::quoted;

use crate::error::Problem;
use crate::model::{Count, Id, Model, ROOT, Schema, Types};
use crate::proof::{Budget, Formula, Outcome, Prover, Sample, Subject, Translation};

/// How many steps one question may take, and all of them together.
const STEPS_EACH: usize = 50_000;
const STEPS_IN_ALL: usize = 8_000_000;

struct Audit<'m> {
    model: &'m Model<'m>,
    prover: Prover,
    translation: Translation<'m>,
    /// The subschemas that apply to a whole manifest.
    at_top: Vec<Id>,
    budget: Budget,
    /// By id, once it has been visited: whether a warning accounts for its being empty.
    is_accounted_for: Vec<Option<bool>>,
    warnings: Vec<Problem>,
}

pub(super) fn warnings<'m>(model: &'m Model<'m>) -> Vec<Problem> {
    let mut audit = Audit {
        model,
        prover: Prover::new(false),
        translation: Translation::new(model),
        at_top: model.onlookers(ROOT),
        budget: Budget { steps_each: STEPS_EACH, steps_left: STEPS_IN_ALL },
        is_accounted_for: vec![None; model.schemas.len()],
        warnings: Vec::new(),
    };
    audit.visit(ROOT);
    if audit.budget.steps_left == 0 {
        let message = "the search for parts that nothing can satisfy stopped before the end";
        audit
            .warnings
            .push(model[ROOT].at.problem(message, "the schema is still honoured in full"));
    }
    audit.warnings
}

/// The types of value that a subschema's own keywords ask something of.
fn constrained_types(schema: &Schema) -> Types {
    let is_counted = |count: Count| count.min > 0;
    let each = [
        (!schema.required.is_empty() || is_counted(schema.property_count), Types::OBJECT),
        (schema.contains.is_some() || is_counted(schema.item_count), Types::ARRAY),
        (schema.pattern.is_some() || is_counted(schema.length), Types::STRING),
        (!schema.bounds.is_empty(), Types::NUMBER),
    ];
    each.into_iter().filter(|(is_constrained, _)| *is_constrained).map(|(_, types)| types).collect()
}

impl Audit<'_> {
    fn formula(&mut self, id: Id) -> Formula {
        let subject = if self.at_top.contains(&id) {
            self.translation.root().tried(id)
        } else {
            Subject::standard(id)
        };
        self.translation.formula(&mut self.prover.formulas, subject)
    }

    fn is_empty(&mut self, parts: &[Formula]) -> bool {
        self.budget.find(&mut self.prover, parts) == Outcome::Empty
    }

    /// Whether it is a way to write `false`.
    fn is_ban(&mut self, id: Id) -> bool {
        let model = self.model;
        model.conjuncts(id).into_iter().map(|id| &model[id]).any(|schema| {
            schema.never
                || schema
                    .constants
                    .as_ref()
                    .is_some_and(|all| all.is_empty() && schema.get("const").is_none())
                || schema.not.is_some_and(|banned| self.formula(banned) == Formula::TRUE)
        })
    }

    fn warn(&mut self, id: Id, message: String) {
        let help = "its keywords contradict each other, or those that apply with them";
        self.warnings.push(self.model[id].at.problem(message, help));
    }

    /// Goes inside first, so that only the innermost cause gets a warning.
    fn visit(&mut self, id: Id) -> bool {
        if let Some(known) = self.is_accounted_for[id] {
            return known;
        }
        self.is_accounted_for[id] = Some(false);
        let schema = &self.model[id];
        let inner = Vec::from_iter(schema.same_value().chain(schema.children()));
        let causes =
            crate::stack::grown(|| inner.into_iter().filter(|inner| self.visit(*inner)).count());
        let noun = self.what_cannot_satisfy(id);
        match noun {
            Some(noun) if causes == 0 => {
                self.warn(id, format!("no {noun} can satisfy this schema"))
            }
            Some(_) => {}
            None => self.vet_parts(id),
        }
        *self.is_accounted_for[id].insert(noun.is_some())
    }

    fn what_cannot_satisfy(&mut self, id: Id) -> Option<&'static str> {
        let formula = self.formula(id);
        if self.is_empty(&[formula]) {
            return (!self.is_ban(id)).then_some("value");
        }
        let meant = constrained_types(&self.model[id]) & self.model.types(id);
        let is_lost = |(_, types): &(_, Types)| {
            let is_one = self.prover.formulas.is(*types);
            self.is_empty(&[formula, is_one])
        };
        meant.each().find(is_lost).map(|(name, _)| name)
    }

    /// The parts that are sound by themselves, but not beside the rest of their subschema.
    fn vet_parts(&mut self, id: Id) {
        let (model, whole) = (self.model, self.formula(id));
        let schema = &model[id];
        if self.is_empty(&[whole]) {
            return;
        }
        for branch in schema.unions.iter().flat_map(|union| union.branches.iter().copied()) {
            let own = self.formula(branch);
            if self.is_empty(&[whole, own]) && !self.is_empty(&[own]) {
                self.warn(branch, "no valid value can take this branch".to_owned());
            }
        }
        // One that is ruled out by `not`, or by a part, is meant to be.
        if schema.same_value().next().is_none() {
            for constant in schema.constants.iter().flatten().filter(|one| one.value.size() == 1) {
                let value = Sample::of(constant.value);
                if !self.budget.may_hold(&mut self.prover, whole, &value) {
                    let message = format!(
                        "the keywords beside it refuse the value {}",
                        quoted(&value.to_string())
                    );
                    self.warnings.push(
                        schema
                            .at
                            .with(constant.value)
                            .problem(message, "remove it, or allow it there"),
                    );
                }
            }
        }
        self.vet_keys(id, whole);
    }

    fn vet_keys(&mut self, id: Id, whole: Formula) {
        let model = self.model;
        let (schema, parts) = (&model[id], model.conjuncts(id));
        let joins = schema.parts().count() + usize::from(!schema.properties.is_empty()) > 1;
        let ranges = schema.property_names.is_some() || !schema.pattern_properties.is_empty();
        let has_conditions = |id: &Id| {
            model[*id].not.is_some()
                || model[*id].conditional.is_some()
                || !model[*id].unions.is_empty()
        };
        let is_object = self.prover.formulas.is(Types::OBJECT);
        if !(joins || ranges)
            || parts.iter().any(has_conditions)
            || self.is_empty(&[whole, is_object])
        {
            return;
        }
        let listed = Vec::from_iter(parts.iter().flat_map(|id| &model[*id].properties));
        for (key, property) in &listed {
            let has_key = self.prover.formulas.has(key);
            if !self.is_empty(&[whole, has_key]) {
                continue;
            }
            let namesakes = listed.iter().filter(|(other, _)| other == key);
            let is_void = |(_, id): &&&(&str, Id)| {
                let own = self.formula(*id);
                self.is_empty(&[own])
            };
            if namesakes.into_iter().find(is_void).is_none() {
                let message = format!(
                    "no valid object can have the key {} where `#{}` applies",
                    quoted(key),
                    schema.at.node.pointer()
                );
                let help = "another part forbids the key or asks for another value; `unevaluatedProperties` sees the keys of all parts";
                self.warnings.push(model[*property].at.problem(message, help));
            }
        }
    }
}
