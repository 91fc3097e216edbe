//! Matching by backtracking, as ECMA-262 describes it, for back-references and huge repeats.
//!
//! It is our own because it must stop when its steps run out, which regress cannot.

use std::ops::Range;
use std::rc::Rc;

use regex_syntax::hir::{Capture, Class, Hir, HirKind, Repetition};

use super::automaton::{contains, holds};

/// What one of its steps costs, in steps of the simulation.
const STEP: usize = 12;
/// How many choices may wait to be tried, which bounds the memory.
const MAX_CHOICES: usize = 500_000;

/// What is left to do once the part at hand has matched.
#[derive(Clone, Copy)]
enum Task<'h> {
    Match(&'h Hir),
    Sequence(&'h [Hir]),
    /// With the rounds done, and where the last one started.
    Repeat(&'h Repetition, u32, Option<usize>),
    /// With the group's number, and where it was entered.
    Close(usize, usize),
}

struct Agenda<'h>(Task<'h>, Option<Rc<Agenda<'h>>>);

#[derive(Clone)]
struct State<'h> {
    at: usize,
    agenda: Option<Rc<Agenda<'h>>>,
    groups: Rc<Vec<Option<Range<usize>>>>,
}

impl<'h> State<'h> {
    fn then(mut self, task: Task<'h>) -> Self {
        self.agenda = Some(Rc::new(Agenda(task, self.agenda)));
        self
    }

    fn set_group(&mut self, number: usize, span: Option<Range<usize>>) {
        let groups = Rc::make_mut(&mut self.groups);
        groups.resize(groups.len().max(number + 1), None);
        groups[number] = span;
    }

    /// Each round of a repeat starts without the groups inside it.
    fn clear_groups(&mut self, tree: &Hir) {
        if let HirKind::Capture(group) = tree.kind()
            && let Some(number) = numbered(group, "group")
        {
            self.set_group(number, None);
        }
        let inner = tree.kind().subs().iter();
        inner
            .filter(|sub| sub.properties().explicit_captures_len() > 0)
            .for_each(|sub| self.clear_groups(sub));
    }
}

/// The number in a group's name such as `group2_17`, if the name starts with `kind`.
fn numbered(group: &Capture, kind: &str) -> Option<usize> {
    group.name.as_deref()?.strip_prefix(kind)?.split('_').next()?.parse().ok()
}

/// `None` if `steps` run out.
pub(super) fn is_match(tree: &Hir, text: &str, steps: &mut usize) -> Option<bool> {
    let mut search = Search { text, steps, backward: false };
    for at in text.char_indices().map(|(at, _)| at).chain([text.len()]) {
        let start = State { at, agenda: None, groups: Rc::default() };
        if search.run(start.then(Task::Match(tree)))?.is_some() {
            return Some(true);
        }
    }
    Some(false)
}

struct Search<'a> {
    text: &'a str,
    steps: &'a mut usize,
    backward: bool,
}

/// Each method gives `None` if the steps run out.
impl<'h> Search<'_> {
    /// The first state that reaches the end of its agenda, if one does.
    fn run(&mut self, start: State<'h>) -> Option<Option<State<'h>>> {
        let mut choices = vec![start];
        while let Some(mut state) = choices.pop() {
            *self.steps = self
                .steps
                .checked_sub(STEP + state.groups.len())
                .filter(|_| choices.len() < MAX_CHOICES)?;
            let Some(agenda) = state.agenda.take() else { return Some(Some(state)) };
            state.agenda = agenda.1.clone();
            match agenda.0 {
                Task::Match(tree) => self.enter(tree, state, &mut choices)?,
                Task::Sequence(parts) => {
                    let split =
                        if self.backward { parts.split_last() } else { parts.split_first() };
                    choices.push(match split {
                        Some((next, rest)) => {
                            state.then(Task::Sequence(rest)).then(Task::Match(next))
                        }
                        None => state,
                    });
                }
                Task::Repeat(repetition, done, last) => {
                    repeat(repetition, done, last, state, &mut choices)
                }
                Task::Close(number, entered) => {
                    state.set_group(number, Some(entered.min(state.at)..entered.max(state.at)));
                    choices.push(state);
                }
            }
        }
        Some(None)
    }

    /// Pushes the states that `tree` leads to, the preferred one last.
    fn enter(
        &mut self,
        tree: &'h Hir,
        state: State<'h>,
        choices: &mut Vec<State<'h>>,
    ) -> Option<()> {
        match tree.kind() {
            HirKind::Empty => choices.push(state),
            HirKind::Literal(literal) => choices.extend(self.take(state, &literal.0)),
            HirKind::Class(Class::Unicode(class)) => {
                let (before, after) = self.text.split_at(state.at);
                let next =
                    if self.backward { before.chars().next_back() } else { after.chars().next() };
                let next = next.filter(|c| contains(class.ranges(), *c));
                choices.extend(
                    next.and_then(|c| self.take(state, c.encode_utf8(&mut [0; 4]).as_bytes())),
                );
            }
            HirKind::Class(Class::Bytes(_)) => {}
            HirKind::Look(look) => {
                choices.extend(holds(*look, self.text, state.at).then_some(state))
            }
            HirKind::Concat(parts) => choices.push(state.then(Task::Sequence(parts))),
            HirKind::Alternation(branches) => {
                choices.extend(
                    branches.iter().rev().map(|branch| state.clone().then(Task::Match(branch))),
                );
            }
            HirKind::Repetition(repetition) => {
                choices.push(state.then(Task::Repeat(repetition, 0, None)))
            }
            HirKind::Capture(group) => choices.extend(self.group(group, state)?),
        }
        Some(())
    }

    fn group(&mut self, group: &'h Capture, state: State<'h>) -> Option<Option<State<'h>>> {
        if let Some(number) = numbered(group, "group") {
            let close = Task::Close(number, state.at);
            return Some(Some(state.then(close).then(Task::Match(&group.sub))));
        }
        if let Some(number) = numbered(group, "again") {
            let span = state.groups.get(number).cloned().flatten().unwrap_or_default();
            *self.steps = self.steps.checked_sub(span.len() / 8)?;
            return Some(self.take(state, &self.text.as_bytes()[span]));
        }
        let name = group.name.as_deref().unwrap_or_default();
        let mut around =
            Search { text: self.text, steps: self.steps, backward: name.contains("behind") };
        let found =
            around.run(State { agenda: None, ..state.clone() }.then(Task::Match(&group.sub)))?;
        Some(match name.starts_with("not") {
            true => found.is_none().then_some(state),
            false => found.map(|found| State { groups: found.groups, ..state }),
        })
    }

    fn take(&self, state: State<'h>, wanted: &[u8]) -> Option<State<'h>> {
        let (before, after) = self.text.as_bytes().split_at(state.at);
        let at = match self.backward {
            true => before.strip_suffix(wanted)?.len(),
            false => self.text.len() - after.strip_prefix(wanted)?.len(),
        };
        Some(State { at, ..state })
    }
}

fn repeat<'h>(
    repetition: &'h Repetition,
    done: u32,
    last: Option<usize>,
    state: State<'h>,
    choices: &mut Vec<State<'h>>,
) {
    // A round that is not needed may not be empty.
    if done > repetition.min && last == Some(state.at) {
        return;
    }
    let again = repetition.max.is_none_or(|max| done < max).then(|| {
        let mut again = state.clone().then(Task::Repeat(repetition, done + 1, Some(state.at)));
        again.clear_groups(&repetition.sub);
        again.then(Task::Match(&repetition.sub))
    });
    let stop = (done >= repetition.min).then_some(state);
    choices.extend(
        if repetition.greedy { [stop, again] } else { [again, stop] }.into_iter().flatten(),
    );
}
