//! Mistakes that no meta-schema can see.

use crate::emit::pattern;
use crate::model::extensions::{ASSERTIONS, Column, Extensions, Operand};
use crate::model::selector::{Selector, Step};
use crate::model::{Id, Model};
use crate::problem::Problem;

/// The errors and the warnings on a model.
pub(crate) fn audit(model: &Model) -> (Vec<Problem>, Vec<Problem>) {
    let (mut errors, mut warnings) = (Vec::new(), Vec::new());
    if let Some(id) = (0..model.schemas.len())
        .find(|id| !model[*id].references.is_empty() && model.loops_in_place(*id))
    {
        let message = "this reference leads back here without looking at any part of the value";
        return (
            vec![Problem::new(
                model[id].at.clone(),
                message,
                "checking would never end; break the loop",
            )],
            warnings,
        );
    }
    for (id, schema) in model.schemas.iter().enumerate() {
        let at = &schema.at;
        let own = schema.pattern.iter().map(|text| (text, at.child("pattern")));
        let of_keys =
            schema.pattern_properties.iter().map(|(text, id)| (text, model[*id].at.clone()));
        for (text, at) in own.chain(of_keys) {
            if let Err(reason) = pattern::flags(text) {
                let message = format!("this is no ECMA-262 regular expression: {reason}");
                errors.push(Problem::new(
                    at,
                    message,
                    "write it as JavaScript's `RegExp` reads it",
                ));
            } else if pattern::backtracks(text) {
                warnings.push(Problem::new(
                    at,
                    "this pattern is matched by backtracking, which has no time limit",
                    "avoid back-references, inline flags, octal and surrogate escapes, \
                     and repeats counted in thousands",
                ));
            }
        }
        for warning in &schema.warnings {
            if model.conjuncts(*warning).iter().all(|id| model[*id].x.rule.is_none()) {
                errors.push(Problem::new(
                    model[*warning].at.clone(),
                    "this warning has no `x-rule`",
                    "add one",
                ));
            }
        }
        for probe in schema.probes().chain(schema.contains.map(|(id, _)| id)) {
            errors.extend(unreported_assertion(model, probe));
        }
        errors.extend(misspelt_selectors(model, id));
        for (key, property) in &schema.properties {
            let property = &model[*property];
            if property.default.is_some() && schema.required.contains(key) {
                let message = format!("`{key}` is required, so its default is never used");
                warnings.push(Problem::new(
                    property.at.child("default"),
                    message,
                    "remove one of the two",
                ));
            }
            if let Some(source) =
                property.x.default_from.as_deref().filter(|source| *source != "@index")
                && !schema.required.iter().any(|name| name == source)
            {
                let message = format!("`{source}` is not a required sibling");
                errors.push(Problem::new(
                    property.at.child("x-default-from"),
                    message,
                    "name one, or `@index`",
                ));
            }
        }
    }
    let format = crate::load::Location::default().child("x-format");
    let signs =
        model.facts.get("/signs").as_object().into_iter().flatten().map(|(text, _)| text.as_str());
    let changes = model
        .facts
        .get("/changes")
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(|kind| kind["each"].as_str());
    let malformed =
        signs.chain(changes).filter_map(|text| Selector::try_from(text.to_owned()).err());
    errors.extend(
        malformed.map(|message| Problem::new(format.clone(), message, "see the keyword reference")),
    );
    (errors, warnings)
}

/// Under `not`, `if` and `contains` only a yes or no comes out, from the standard keywords.
fn unreported_assertion(model: &Model, probe: Id) -> Option<Problem> {
    let inside = model.schemas.iter().filter(|schema| model[probe].at.contains(&schema.at));
    let mut keywords =
        inside.flat_map(|schema| ASSERTIONS.map(|keyword| (keyword, schema.at.child(keyword))));
    let (keyword, at) = keywords.find(|(_, at)| !model.sources.value(at).is_null())?;
    let message = format!("`{keyword}` has no effect under `not`, `if` or `contains`");
    Some(Problem::new(at, message, "move it under `then`, or beside the condition"))
}

fn misspelt_selectors(model: &Model, id: Id) -> Vec<Problem> {
    let selectors = selectors(&model[id].x);
    if selectors.is_empty() {
        return Vec::new();
    }
    // The keys are often listed by the subschema that this one is a part or a warning of.
    let describes = |owner: &Id| {
        model.family(*owner).iter().any(|part| *part == id || model[*part].warnings.contains(&id))
    };
    let owners: Vec<_> = (0..model.schemas.len()).filter(describes).collect();
    let misspelt = selectors.iter().filter_map(|selector| selector.misspelling(model, &owners));
    let problem = |(written, meant)| {
        let message = format!("a selector names the unknown key `{written}`");
        Problem::new(model[id].at.clone(), message, format!("did you mean `{meant}`?"))
    };
    misspelt.map(problem).collect()
}

fn selectors(x: &Extensions) -> Vec<Selector> {
    let mut all = Vec::new();
    if let Some(unique) = &x.unique {
        all.push(unique.each.clone());
        for column in unique.by.iter().flatten() {
            if let Column::Key(key) | Column::Full { key: Some(key), .. } = column {
                all.push(Selector([&unique.each.0[..], &[Step::Key(key.clone())]].concat()));
            }
        }
    }
    if let Some(reference) = &x.reference {
        all.push(reference.from.clone());
        let mut start = &[][..];
        if let Some(within) = &reference.within {
            start = &within.among.0;
            all.push(within.named.clone());
            all.push(Selector([start, &[Step::Key(within.by.clone())]].concat()));
        }
        all.extend(reference.to.iter().map(|to| Selector([start, &to.0].concat())));
    }
    if let Some(compare) = &x.compare {
        all.push(compare.value.clone());
        for operand in compare.at_least.iter().chain(&compare.at_most) {
            if let Operand::Field(selector) = operand {
                all.push(selector.clone());
            }
        }
    }
    all
}
