//! A plan's marks as closures that note which children have been evaluated.

use plugspec_runtime::support::{Evaluated, Judge, Node};

use super::{Interpreter, Walk};
use crate::plan::Mark;

type Note = Box<dyn for<'d> Fn(&mut Judge<'d>, Node<'d>, Walk, &mut Evaluated) + Send + Sync>;

pub(super) struct Marking(Vec<Note>);

impl Marking {
    pub fn evaluated<'d>(&self, judge: &mut Judge<'d>, node: Node<'d>, walk: Walk) -> Evaluated {
        let mut evaluated = Evaluated::none(node);
        self.run(judge, node, walk, &mut evaluated);
        evaluated
    }

    fn run<'d>(
        &self,
        judge: &mut Judge<'d>,
        node: Node<'d>,
        walk: Walk,
        evaluated: &mut Evaluated,
    ) {
        self.0.iter().for_each(|note| note(judge, node, walk, evaluated));
    }
}

impl Interpreter {
    pub(super) fn marking(&'static self, marks: &'static [Mark]) -> Marking {
        Marking(marks.iter().map(|mark| self.note(mark)).collect())
    }

    fn note(&'static self, mark: &'static Mark) -> Note {
        match mark {
            Mark::All => Box::new(|_, _, _, evaluated| evaluated.all()),
            Mark::Leading(count) => Box::new(|_, _, _, evaluated| evaluated.leading(*count)),
            Mark::SchemaKey => Box::new(|_, node, _, evaluated| evaluated.schema_key(node)),
            Mark::Items(test) => {
                let question = self.question(test, None);
                Box::new(move |judge, node, walk, evaluated| {
                    evaluated.items(node, |item| question.holds_of(judge, item, walk));
                })
            }
            Mark::Members(test) => {
                let question = self.question(test, None);
                Box::new(move |judge, node, walk, evaluated| {
                    evaluated.members(node, |key| question.holds_of(judge, key, walk));
                })
            }
            Mark::If(test, then, otherwise) => {
                let question = self.question(test, None);
                let (then, otherwise) = (self.marking(then), self.marking(otherwise));
                Box::new(move |judge, node, walk, evaluated| {
                    let branch = if question.holds(judge, node, walk) { &then } else { &otherwise };
                    branch.run(judge, node, walk, evaluated);
                })
            }
            Mark::Call(marker) => {
                let cell = self.markers.cell(marker.number);
                Box::new(move |judge, node, walk, evaluated| {
                    walk.deeper(|walk| {
                        let body = cell.get_or_init(|| self.marking(self.plan.marks(marker)));
                        body.run(judge, node, walk, evaluated);
                    });
                })
            }
        }
    }
}
