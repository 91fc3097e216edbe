//! A plan's marks as closures that note which children have been evaluated.

use plugspec_runtime::support::{Evaluated, Judge, Node};

use super::{Builder, Frame, deeper};
use crate::plan::Mark;

type Note<'p> =
    Box<dyn for<'d> Fn(&mut Judge<'d>, Node<'d>, Frame<'d, 'p>, &mut Evaluated) + Send + Sync + 'p>;

pub(super) struct Marking<'p>(Vec<Note<'p>>);

impl<'p> Marking<'p> {
    pub fn evaluated<'d>(
        &self,
        judge: &mut Judge<'d>,
        node: Node<'d>,
        frame: Frame<'d, 'p>,
    ) -> Evaluated {
        let mut evaluated = Evaluated::none(node);
        self.run(judge, node, frame, &mut evaluated);
        evaluated
    }

    fn run<'d>(
        &self,
        judge: &mut Judge<'d>,
        node: Node<'d>,
        frame: Frame<'d, 'p>,
        evaluated: &mut Evaluated,
    ) {
        self.0.iter().for_each(|note| note(judge, node, frame, evaluated));
    }
}

impl<'p> Builder<'p> {
    pub(super) fn marking(self, marks: &'p [Mark]) -> Marking<'p> {
        Marking(marks.iter().map(|mark| self.note(mark)).collect())
    }

    fn note(self, mark: &'p Mark) -> Note<'p> {
        match mark {
            Mark::All => Box::new(|_, _, _, evaluated| evaluated.all()),
            Mark::Leading(count) => Box::new(|_, _, _, evaluated| evaluated.leading(*count)),
            Mark::SchemaKey => Box::new(|_, node, _, evaluated| evaluated.schema_key(node)),
            Mark::Items(test) => {
                let question = self.question(test, None);
                Box::new(move |judge, node, frame, evaluated| {
                    evaluated.items(node, |item| question.holds_of(judge, item, frame));
                })
            }
            Mark::Members(test) => {
                let question = self.question(test, None);
                Box::new(move |judge, node, frame, evaluated| {
                    evaluated.members(node, |key| question.holds_of(judge, key, frame));
                })
            }
            Mark::If(test, then, otherwise) => {
                let question = self.question(test, None);
                let (then, otherwise) = (self.marking(then), self.marking(otherwise));
                Box::new(move |judge, node, frame, evaluated| {
                    let branch =
                        if question.holds(judge, node, frame) { &then } else { &otherwise };
                    branch.run(judge, node, frame, evaluated);
                })
            }
            Mark::Call(marker) => Box::new(move |judge, node, frame, evaluated| {
                deeper(judge, |judge| {
                    let build = || self.marking(self.plan.marks(*marker));
                    let body = frame.closures.markers.get(marker.number, build);
                    body.run(judge, node, frame, evaluated);
                });
            }),
        }
    }
}
