//! Gives recursive definitions that say the same one number, so that two revisions of a schema share
//! the formulas of all that they have in common.

use foldhash::HashMap;

use super::formula::{Formula, Formulas, Term};

/// How many terms all rounds together may rebuild.
const MAX_REBUILT: usize = 600_000;

struct Renaming<'a> {
    names: &'a [usize],
    done: HashMap<Formula, Formula>,
}

impl Renaming<'_> {
    fn apply(&mut self, formulas: &mut Formulas, formula: Formula) -> Formula {
        let renamed = match self.done.get(&formula.plain()) {
            Some(known) => *known,
            None => {
                let renamed = match &*formulas.term(formula).clone() {
                    Term::Defined(number) => formulas.of(Term::Defined(self.names[*number])),
                    Term::Among(_) => formula.plain(),
                    term => crate::stack::grown(|| {
                        formulas.rebuilt(term, &mut |formulas, part| self.apply(formulas, part))
                    }),
                };
                self.done.insert(formula.plain(), renamed);
                renamed
            }
        };
        renamed.negated_if(formula.is_negated())
    }
}

/// For each definition, the first that says the same. All count as the same at the start, and each
/// round parts those that then differ.
pub(super) fn merge(formulas: &mut Formulas) -> Vec<usize> {
    let bodies = formulas.definitions.clone();
    let (mut names, mut rebuilt) = (vec![0; bodies.len()], 0);
    while rebuilt < MAX_REBUILT {
        let mut renaming = Renaming { names: &names, done: HashMap::default() };
        let renamed = Vec::from_iter(bodies.iter().map(|body| renaming.apply(formulas, *body)));
        rebuilt += renaming.done.len();
        let mut firsts = HashMap::default();
        let refined = (0..bodies.len())
            .map(|number| *firsts.entry((names[number], renamed[number])).or_insert(number));
        let refined = Vec::from_iter(refined);
        if refined == names {
            formulas.definitions = renamed;
            return names;
        }
        names = refined;
    }
    (0..bodies.len()).collect()
}
