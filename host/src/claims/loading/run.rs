//! Which parts of the scripts of one scope run while they load, and when.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashMapExt};
use plugspec_runtime::Severity;
use plugspec_runtime::internal::Finding;

use super::Loading;
use crate::claims::sources::Source;
use crate::scripts::{Certainty, Declaration, Role, Root, Script, Use};

/// A script's position in the order of loading, and an offset in it.
pub(super) type Moment = (usize, u32);

/// Scripts that share their top-level names: all that are joined, or one module.
pub(super) struct Run<'r> {
    pub sources: &'r [Source<'r>],
    /// How surely the host loads them.
    loaded: Certainty,
    /// Each top-level name with its script's position. `None` for one that several scripts declare.
    declared: HashMap<&'r str, Option<(usize, &'r Declaration)>>,
    /// For each use of each script, whether and when the loading gets there.
    reached: Vec<Vec<Option<(Certainty, Moment)>>>,
}

/// A use, with what the run tells of it.
#[derive(Clone, Copy)]
pub(super) struct Occurrence<'r> {
    /// Of its script, in the order of loading.
    pub position: usize,
    pub script: &'r Script,
    pub used: &'r Use,
    /// When the loading gets there, if it may.
    pub moment: Option<Moment>,
    /// How surely the loading gets there.
    pub certainty: Certainty,
}

impl<'r> Run<'r> {
    pub fn new(sources: &'r [Source<'r>], loaded: Certainty) -> Self {
        let outlines = || sources.iter().map(|source| &source.script.outline);
        let mut declared =
            HashMap::with_capacity(outlines().map(|one| one.declarations.len()).sum());
        for (position, outline) in outlines().enumerate() {
            for declaration in &outline.declarations {
                let entry = declared.entry(declaration.name.as_str());
                entry.and_modify(|known| *known = None).or_insert(Some((position, declaration)));
            }
        }
        let reached = outlines().map(|outline| vec![None; outline.uses.len()]).collect();
        let mut run = Self { sources, loaded, declared, reached };
        run.load();
        run
    }

    /// Goes through the top level, and into each function that it calls by name. A function is entered
    /// again only if it is then more sure to run.
    fn load(&mut self) {
        let sources = self.sources;
        let uses = |position: usize| sources[position].script.outline.uses.iter().enumerate();
        let mut entered = HashMap::default();
        for position in 0..sources.len() {
            for (index, used) in uses(position).filter(|(_, used)| used.function.is_none()) {
                let moment = (position, used.path.name.start);
                let mut pending = vec![(position, index, used.certainty)];
                while let Some((position, index, certainty)) = pending.pop() {
                    self.reached[position][index] = Some((certainty, moment));
                    let script = &sources[position].script;
                    let Some((home, function)) = self.callee(script, &script.outline.uses[index])
                    else {
                        continue;
                    };
                    if entered.get(&(home, function)).is_some_and(|known| *known <= certainty) {
                        continue;
                    }
                    entered.insert((home, function), certainty);
                    let part = &sources[home].script.outline.functions[function as usize].uses;
                    let inside = uses(home).take(part.end as usize).skip(part.start as usize);
                    let own = inside.filter(|(_, inner)| inner.function == Some(function));
                    pending.extend(
                        own.map(|(index, inner)| (home, index, certainty.max(inner.certainty))),
                    );
                }
            }
        }
    }

    fn callee(&self, script: &Script, used: &Use) -> Option<(usize, u32)> {
        let is_plain = used.path.root == Root::Outer
            && used.path.members.is_empty()
            && used.path.inherited == 0;
        let is_call = is_plain && matches!(used.role, Role::Call(_));
        is_call.then(|| self.function(script.slice(used.path.name)))?
    }

    /// The function that a top-level name always holds, with its script's position.
    pub fn function(&self, name: &str) -> Option<(usize, u32)> {
        let (position, declaration) = self.declaration(name).filter(|(_, one)| !one.is_mutated)?;
        Some((position, declaration.function?))
    }

    /// The one declaration of a top-level name, with its script's position.
    pub fn declaration(&self, name: &str) -> Option<(usize, &'r Declaration)> {
        *self.declared.get(name)?
    }

    pub fn declares(&self, name: &str) -> bool {
        self.declared.contains_key(name)
    }

    pub fn occurrences(&self) -> impl Iterator<Item = Occurrence<'r>> {
        self.sources.iter().zip(&self.reached).enumerate().flat_map(
            move |(position, (source, reached))| {
                source.script.outline.uses.iter().zip(reached).map(move |(used, reached)| {
                    // What only a guarded call reaches may also be called from elsewhere.
                    let reached = reached.filter(|(certainty, _)| *certainty < Certainty::Guarded);
                    let own = reached
                        .map_or(used.certainty.max(Certainty::Maybe), |(certainty, _)| certainty);
                    let (moment, certainty) =
                        (reached.map(|(_, moment)| moment), own.max(self.loaded));
                    Occurrence { position, script: &source.script, used, moment, certainty }
                })
            },
        )
    }
}

impl Certainty {
    /// How grave it is if code that runs so surely fails.
    pub(super) fn severity(self) -> Option<Severity> {
        match self {
            Self::Sure => Some(Severity::Error),
            Self::Maybe => Some(Severity::Warning),
            Self::Guarded => None,
        }
    }
}

/// The findings on a run. One mistake gives one in each script, where it is gravest.
#[derive(Default)]
pub(super) struct Complaints<'r> {
    findings: Vec<(usize, Finding)>,
    /// Where in `findings` each script has each subject.
    subjects: HashMap<(usize, &'r str), usize>,
}

impl<'r> Complaints<'r> {
    /// `subject` is the name that is wrong.
    pub fn add(
        &mut self,
        position: usize,
        subject: &'r str,
        severity: Severity,
        word: impl FnOnce() -> Finding,
    ) {
        match self.subjects.entry((position, subject)) {
            Entry::Vacant(entry) => {
                entry.insert(self.findings.len());
                self.findings.push((position, word().with_severity(severity)));
            }
            Entry::Occupied(entry) => {
                let (_, known) = &mut self.findings[*entry.get()];
                if severity == Severity::Error && !known.is_error() {
                    *known = word().with_severity(severity);
                }
            }
        }
    }

    /// Whether there are so many that no more will be shown.
    pub fn is_flood(&self) -> bool {
        self.findings.len() > plugspec_runtime::limits::DIAGNOSTICS
    }

    pub fn report(self, loading: Loading, run: &Run) {
        for (position, finding) in self.findings {
            loading.evidence.scripts.report(&run.sources[position], finding);
        }
    }
}
