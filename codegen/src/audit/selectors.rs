//! Whether a schema has the keys that its selectors name.

use plugspec_runtime::internal::{Keyword, Step, nearest};
use plugspec_runtime::support::Operand;

use crate::error::Problem;
use crate::model::{Id, Model, ROOT};

pub(super) fn misspelt(model: &Model, id: Id) -> Vec<Problem> {
    let selectors: Vec<_> = model[id].x.claims.iter().flat_map(selectors).collect();
    if selectors.is_empty() {
        return Vec::new();
    }
    // The keys are often listed by the subschema that this one is a part or a warning of.
    let describes = |owner: &Id| model.onlookers(*owner).contains(&id);
    let owners: Vec<_> = (0..model.schemas.len()).filter(describes).collect();
    let misspelt = selectors.iter().filter_map(|selector| misspelling(model, selector, &owners));
    let problem = |(written, meant)| {
        let message = format!("a selector names the unknown key `{written}`");
        model[id].at.problem(message, format!("did you mean `{meant}`?"))
    };
    misspelt.map(problem).collect()
}

fn selectors<'s>(keyword: &Keyword<'s>) -> Vec<Vec<Step<'s>>> {
    let below = |start: &[Step<'s>], key| [start, &[Step::Key(key)]].concat();
    let mut all = Vec::new();
    match keyword {
        Keyword::Unique(unique) => {
            all.push(unique.each.to_vec());
            all.extend(unique.by.iter().filter_map(|column| Some(below(unique.each, column.key?))));
        }
        Keyword::Reference(reference) => {
            all.push(reference.from.to_vec());
            let start = reference.within.map_or(&[][..], |within| within.among);
            if let Some(within) = reference.within {
                all.extend([within.named.to_vec(), below(start, within.by)]);
            }
            all.extend(reference.to.map(|to| [start, to].concat()));
        }
        Keyword::Compare(compare) => {
            all.push(compare.value.to_vec());
            for operand in compare.at_least.iter().chain(&compare.at_most) {
                if let Operand::Field(selector) | Operand::LastIndex(selector) = operand {
                    all.push(selector.to_vec());
                }
            }
        }
        Keyword::Acyclic(acyclic) => {
            all.push(below(acyclic.each, acyclic.by));
            all.extend(acyclic.needs.iter().map(|need| [acyclic.each, need].concat()));
        }
        Keyword::Registers(registers) => {
            all.extend([registers.bundle.to_vec(), registers.id.to_vec()])
        }
        Keyword::Library(library) => all.push(library.path.to_vec()),
        Keyword::Image(image) => all.push(image.path.to_vec()),
        Keyword::Schema(schema) => {
            all.extend([schema.schema].iter().chain(&schema.defaults).map(|one| one.to_vec()))
        }
        Keyword::Scripts(scripts) => {
            all.extend(scripts.engine.and_then(|engine| Some(engine.api?.version.to_vec())));
            all.extend(scripts.settings.map(|settings| settings.keys.to_vec()));
        }
        _ => {}
    }
    all
}

/// A key that the selector names and that looks like a misspelling, with the likely one.
fn misspelling<'s>(
    model: &Model<'s>,
    selector: &[Step<'s>],
    start: &[Id],
) -> Option<(&'s str, &'s str)> {
    let mut current = start.to_vec();
    for step in selector {
        let families = current.iter().flat_map(|id| model.family(*id));
        let schemas: Vec<_> = families.map(|id| &model[id]).collect();
        current = match *step {
            Step::Root => vec![ROOT],
            Step::Where { .. } => continue,
            Step::EachKey | Step::Folder(_) => return None,
            Step::Each => schemas.iter().flat_map(|schema| schema.children()).collect(),
            Step::Key(name) => {
                let found: Vec<_> =
                    schemas.iter().filter_map(|schema| schema.property(name)).collect();
                if found.is_empty() {
                    let known = schemas.iter().flat_map(|schema| &schema.properties);
                    return nearest(name, known.map(|(key, _)| *key)).map(|meant| (name, meant));
                }
                found
            }
        };
        current.sort_unstable();
        current.dedup();
    }
    None
}
