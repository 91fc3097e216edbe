//! Names that neither the scripts nor the host define.

use std::cell::OnceCell;

use foldhash::HashSet;
use plugspec_runtime::Severity;
use plugspec_runtime::internal::{Finding, ScriptEngine, Step, builtin, first, nearest, quoted};

use super::run::{Complaints, Occurrence, Run};
use super::{Loading, standard};
use crate::claims::sources::Source;
use crate::scripts::{Certainty, Role, Root};

/// The global names of one plugin, in all its scripts.
pub(super) struct Names<'n> {
    loading: Loading<'n>,
    engine: ScriptEngine<'n>,
    sources: &'n [Source<'n>],
    /// Worked out once some name is missing.
    habits: OnceCell<Habits<'n>>,
}

/// What the scripts do with global names, each written with dots.
#[derive(Default)]
struct Habits<'n> {
    assigned: HashSet<String>,
    tested: HashSet<String>,
    /// Objects that get where any member may be added.
    handed_on: HashSet<String>,
    /// The keys and strings of the scripts that may make any name global. `None` if there is none.
    perhaps_global: Option<HashSet<&'n str>>,
}

/// Where a path leaves what the host has: at its name of this index.
struct Gap<'n> {
    index: usize,
    /// The later version of the host's API that has it.
    version: Option<&'n str>,
}

impl<'n> Names<'n> {
    pub fn new(loading: Loading<'n>, engine: ScriptEngine<'n>, sources: &'n [Source<'n>]) -> Self {
        Self { loading, engine, sources, habits: OnceCell::new() }
    }

    /// `provided` are the names that the loader adds.
    pub fn check<'r>(&self, run: &Run<'r>, provided: &[&str], complaints: &mut Complaints<'r>) {
        for occurrence @ Occurrence { position, script, used, .. } in run.occurrences() {
            let is_global = matches!(used.path.root, Root::Outer | Root::GlobalMember);
            let root = script.slice(used.path.name);
            let is_own = |name: &str| run.declares(name) || provided.contains(&name);
            let is_excused = occurrence.certainty == Certainty::Guarded && used.fallback.is_none();
            if !is_global || is_excused || is_own(root) {
                continue;
            }
            let Some(gap) =
                self.gap(occurrence).filter(|gap| gap.index >= usize::from(used.path.inherited))
            else {
                continue;
            };
            if !script.probes(used).all(|name| !is_own(name) && self.is_missing(name)) {
                continue;
            }
            let path = Vec::from_iter(script.names(used).take(gap.index + 1));
            let Some(severity) = self.severity(occurrence, &path, &gap) else { continue };
            let span =
                gap.index.checked_sub(1).map_or(used.path.name, |member| used.path.members[member]);
            let is_flood = complaints.is_flood();
            complaints.add(position, path[gap.index], severity, || match gap.version {
                Some(version) => self.too_new(&path, version, span.range()),
                None => self.undefined(run, &path, span.range(), is_flood),
            });
        }
    }

    fn habits(&self) -> &Habits<'n> {
        self.habits.get_or_init(|| Habits::of(self.sources))
    }

    /// Whether a name that no script declares is sure not to be global.
    fn is_missing(&self, name: &str) -> bool {
        let habits = self.habits();
        let is_the_hosts = standard::GLOBALS.contains(&name)
            || self.engine.globals.contains(&name)
            || self.api().any(|(_, known)| known.split('.').next() == Some(name));
        let may_be_made = habits.assigned.contains(name)
            || habits.perhaps_global.as_ref().is_some_and(|words| words.contains(name));
        !is_the_hosts && !may_be_made
    }

    fn api(&self) -> impl Iterator<Item = (&'n str, &'n str)> + use<'n> {
        let versions = self.engine.api.into_iter().flat_map(|api| api.adds);
        versions.flat_map(|(version, names)| names.iter().map(move |name| (*version, *name)))
    }

    fn gap(&self, Occurrence { script, used, .. }: Occurrence) -> Option<Gap<'n>> {
        let (root, members) = (script.slice(used.path.name), &used.path.members);
        let is_inherited =
            |index: usize| index > 0 && standard::is_inherited(script.slice(members[index - 1]));
        if standard::GLOBALS.binary_search(&root).is_ok() {
            let ([member], Role::Call(_)) = (&members[..], &used.role) else { return None };
            let exists =
                standard::functions_of(root)?.split(' ').any(|own| own == script.slice(*member));
            return (!exists && !is_inherited(1)).then_some(Gap { index: 1, version: None });
        }
        if self.engine.globals.contains(&root) {
            return None;
        }
        let mut longest = 0;
        for (version, name) in self.api().filter(|(_, name)| name.starts_with(root)) {
            let shared = name
                .split('.')
                .zip(script.names(used))
                .take_while(|(own, written)| own == written)
                .count();
            if shared == name.split('.').count().min(members.len() + 1) {
                return (!self.has_version(version))
                    .then_some(Gap { index: shared - 1, version: Some(version) });
            }
            longest = longest.max(shared);
        }
        let exists = is_inherited(longest) || standard::OF_OBJECTS.contains(&root);
        (!exists).then_some(Gap { index: longest, version: None })
    }

    /// The version that the manifest asks for, which by default is the oldest.
    fn declared_version(&self) -> Option<f64> {
        let api = self.engine.api?;
        match first(self.loading.owner, api.version) {
            Some(node) => node.as_number().map(|number| number.as_f64()),
            None => api.adds.first()?.0.parse().ok(),
        }
    }

    fn has_version(&self, version: &str) -> bool {
        self.declared_version()
            .zip(version.parse::<f64>().ok())
            .is_none_or(|(own, needed)| own >= needed)
    }

    /// `path` ends with the name that is missing.
    fn severity(&self, occurrence: Occurrence, path: &[&str], gap: &Gap) -> Option<Severity> {
        let Occurrence { script, used, certainty, .. } = occurrence;
        let (is_last, is_bare) =
            (gap.index == used.path.members.len(), gap.index == 0 && used.path.root == Root::Outer);
        let is_harmless = match used.role {
            Role::TypeOf | Role::Write { is_strict: false } => true,
            Role::Write { is_strict: true } | Role::Test | Role::TestForBoolean => !is_bare,
            _ => false,
        };
        if is_last && is_harmless {
            return None;
        }
        let habits = self.habits();
        let (dotted, owner) = (path.join("."), path[..gap.index].join("."));
        let prefixes = || (1..=path.len()).map(|length| path[..length].join("."));
        let is_made = habits
            .perhaps_global
            .as_ref()
            .filter(|_| gap.index == 0)
            .map(|words| words.contains(path[0]));
        if prefixes().any(|prefix| habits.assigned.contains(&prefix)) || is_made == Some(true) {
            return None;
        }
        let throws = is_bare || !is_last || used.role.needs_a_value();
        let is_standard = standard::functions_of(&owner).is_some();
        let may_exist = is_made.is_some()
            || is_standard
            || gap.version.is_some()
            || habits.handed_on.contains(&owner);
        let is_tested = habits.tested.contains(&dotted)
            || (gap.version.is_some() && habits.tested.contains(&owner) && gap.index > 1);
        let is_known_missing = script.probes(used).any(|name| name == dotted);
        match certainty {
            Certainty::Sure if throws && !may_exist => Some(Severity::Error),
            Certainty::Maybe | Certainty::Guarded if is_tested && !is_known_missing => None,
            _ => Some(Severity::Warning),
        }
    }

    fn too_new(&self, path: &[&str], version: &str, span: std::ops::Range<usize>) -> Finding {
        let key =
            self.engine.api.map(|api| quoted(&Step::spell_all(api.version))).unwrap_or_default();
        let (name, own) = (quoted(&path.join(".")), self.declared_version().unwrap_or_default());
        Finding::at_span(
            &builtin::SCRIPT_API,
            span,
            format!("{name} needs host API {version}, but {key} is {own}"),
        )
        .with_help(format!("set {key} to {version}, or test for the function first"))
    }

    fn undefined(
        &self,
        run: &Run,
        path: &[&str],
        span: std::ops::Range<usize>,
        is_flood: bool,
    ) -> Finding {
        /// Near misses are sought among so many names, which keeps checking linear.
        const SEARCHED: usize = 1024;
        let (host, (name, owner)) =
            (self.loading.evidence.format.host(), (path[path.len() - 1], &path[..path.len() - 1]));
        let of_api = self.api().filter_map(|(_, known)| {
            let mut parts = known.split('.');
            owner.iter().all(|part| parts.next() == Some(part)).then(|| parts.next())?
        });
        let (message, others): (_, Vec<&str>) = if owner.is_empty() {
            let declared =
                run.sources.iter().flat_map(|source| &source.script.outline.declarations);
            let own = declared.map(|declaration| declaration.name.as_str()).take(SEARCHED);
            let message =
                format!("{} is not defined, neither by a script nor by {host}", quoted(name));
            (
                message,
                own.chain(self.engine.globals.iter().chain(standard::GLOBALS).copied()).collect(),
            )
        } else {
            let owner = owner.join(".");
            let functions = standard::functions_of(&owner).unwrap_or_default().split_whitespace();
            (format!("{} has no {}", quoted(&owner), quoted(name)), functions.collect())
        };
        let finding = Finding::at_span(&builtin::SCRIPT_NAME, span, message);
        let mut members = Vec::from_iter(of_api);
        members.dedup();
        match (!is_flood)
            .then(|| nearest(name, others.into_iter().chain(members.iter().copied())))
            .flatten()
        {
            Some(meant) => finding.with_help(format!("did you mean {}?", quoted(meant))),
            None if owner.is_empty() && standard::MODULE_NAMES.contains(&name) => finding
                .with_help("only a CommonJS module has it, and this script is not loaded as one"),
            None if owner.is_empty() || members.is_empty() => finding,
            None => {
                let names = members.iter().map(|member| quoted(member));
                finding.with_help(format!(
                    "it has {}",
                    plugspec_runtime::internal::listing(names, "and")
                ))
            }
        }
    }
}

impl<'n> Habits<'n> {
    fn of(sources: &'n [Source]) -> Self {
        let mut habits = Self::default();
        for Source { script, .. } in sources {
            let outer = script
                .outline
                .uses
                .iter()
                .filter(|used| matches!(used.path.root, Root::Outer | Root::GlobalMember));
            let declared: HashSet<_> =
                script.outline.declarations.iter().map(|one| one.name.as_str()).collect();
            for used in outer.filter(|used| {
                used.path.root != Root::Outer || !declared.contains(script.slice(used.path.name))
            }) {
                let is_bare = used.path.root == Root::Outer && used.path.members.is_empty();
                let paths = match &used.role {
                    Role::Write { is_strict } if !(is_bare && *is_strict) => &mut habits.assigned,
                    // Testing a bare name throws just as using it does.
                    role if role.is_test() && (!is_bare || *role == Role::TypeOf) => {
                        &mut habits.tested
                    }
                    Role::Read | Role::Passed { .. } | Role::Indexed => &mut habits.handed_on,
                    _ => continue,
                };
                paths.insert(Vec::from_iter(script.names(used)).join("."));
            }
            if script.outline.is_opaque {
                habits
                    .perhaps_global
                    .get_or_insert_default()
                    .extend(keys_and_strings(&script.text));
            }
        }
        habits
    }
}

/// The words that stand where a script can make a member of them: `.word =`, `word:` and `"word"`.
fn keys_and_strings(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '$'));
    words.filter(|word| !word.is_empty()).filter(move |word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        let (before, after) = (&text[..start], text[start + word.len()..].trim_start());
        let is_assigned =
            after.starts_with('=') && !after.starts_with("==") && !before.ends_with("module.");
        is_assigned || after.starts_with([':', '"', '\''])
    })
}
