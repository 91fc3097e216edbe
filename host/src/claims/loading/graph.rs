//! The modules of a plugin, and whether Node takes each for CommonJS or for an ES module.

#![cfg_attr(not(feature = "scripts"), allow(dead_code, reason = "only a parser finds requests"))]

use foldhash::HashMap;
use plugspec_runtime::internal::{Construct, Finding, Node, builtin, printable, quoted};
use plugspec_runtime::{Rule, Severity, limits};
use serde::de::IgnoredAny;

use super::Loading;
use super::engine::Support;
use crate::claims::paths;
use crate::claims::sources::Source;
use crate::files::{join, split, within};
use crate::scripts::{Certainty, Dialect, Flaw};

/// The scripts that loading a plugin may reach, each once.
pub(super) struct Modules<'m> {
    pub loading: Loading<'m>,
    pub sources: Vec<Source<'m>>,
    /// For each of the sources.
    pub states: Vec<State>,
    positions: HashMap<String, usize>,
    /// The modules whose requests are yet to be followed.
    pub pending: Vec<usize>,
    /// Only the first ES module that is required gets a finding.
    has_met_es_module: bool,
}

pub(super) struct State {
    pub dialect: Dialect,
    /// How surely the host loads it.
    pub loaded: Certainty,
}

/// Why a file cannot be loaded, to be reported where it is named.
pub(super) struct Obstacle {
    pub rule: &'static Rule,
    pub message: String,
    pub help: Option<String>,
    /// Whether some releases of the host load it all the same.
    pub is_partial: bool,
}

impl Obstacle {
    pub fn finding(
        self,
        certainty: Certainty,
        place: impl FnOnce(&'static Rule, String) -> Finding,
    ) -> Finding {
        let is_fatal = certainty == Certainty::Sure && !self.is_partial;
        let finding = place(self.rule, self.message).with_severity(if is_fatal {
            Severity::Error
        } else {
            Severity::Warning
        });
        self.help.into_iter().fold(finding, Finding::with_help)
    }
}

impl<'m> Modules<'m> {
    pub fn new(loading: Loading<'m>) -> Self {
        let (sources, states, pending) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            loading,
            sources,
            states,
            positions: HashMap::default(),
            pending,
            has_met_es_module: false,
        }
    }

    /// Adds the file at a path of the package. Returns its position if it is a script that can be loaded.
    pub fn load(
        &mut self,
        file: &str,
        node: Node<'m>,
        certainty: Certainty,
        is_import: bool,
    ) -> (Option<usize>, Option<Obstacle>) {
        let evidence = self.loading.evidence;
        let name = within(evidence.place.root, file).unwrap_or(file);
        if name.ends_with(".json") || name.ends_with(".node") {
            return (
                None,
                name.ends_with(".json").then(|| self.broken_json(file, name, name)).flatten(),
            );
        }
        if let Some(position) = self.positions.get(name).copied() {
            if certainty < self.states[position].loaded {
                self.states[position].loaded = certainty;
                self.pending.push(position);
            }
            return (Some(position), None);
        }
        let (stated, mut obstacle) = self.stated_dialect(name);
        let support = self.loading.support(Construct::EsModule);
        let as_commonjs = || evidence.source(node, file, Dialect::CommonJs);
        let es_module_cause = match stated {
            Some((Dialect::Module, cause)) => Some(cause),
            None if !matches!(support, Support::None)
                && self.has_module_syntax(&as_commonjs(), file) =>
            {
                Some("its syntax")
            }
            _ => None,
        };
        if let Some(cause) = es_module_cause.filter(|_| !is_import) {
            let message = format!(
                "{cause} makes {} an ES module, which the host cannot `require`",
                quoted(name)
            );
            let refusal = |message, is_partial| Obstacle {
                rule: &builtin::SCRIPT_MODULE,
                message,
                help: None,
                is_partial,
            };
            match support {
                Support::None => return (None, Some(refusal(message, false))),
                Support::Since(release)
                    if !std::mem::replace(&mut self.has_met_es_module, true) =>
                {
                    let help = format!(
                        "write it as CommonJS, or check it with `--host-release {release}`"
                    );
                    obstacle.get_or_insert(Obstacle {
                        help: Some(help),
                        ..refusal(format!("{message} before release {release}"), true)
                    });
                }
                _ => {}
            }
        }
        let (dialect, position) =
            (es_module_cause.map_or(Dialect::CommonJs, |_| Dialect::Module), self.sources.len());
        self.positions.insert(name.to_owned(), position);
        self.sources.push(evidence.source(node, file, dialect));
        self.states.push(State { dialect, loaded: certainty });
        self.pending.push(position);
        (Some(position), obstacle)
    }

    /// What the name of a script or the `package.json` around it says of it, and which of them does.
    fn stated_dialect(&self, name: &str) -> (Option<(Dialect, &'static str)>, Option<Obstacle>) {
        let evidence = self.loading.evidence;
        match name.rsplit_once('.').map(|(_, extension)| extension) {
            Some("mjs") => return (Some((Dialect::Module, "its extension")), None),
            Some("cjs") => return (Some((Dialect::CommonJs, "its extension")), None),
            Some("js") => {}
            _ => return (None, None),
        }
        let folders = std::iter::successors(Some(split(name).0), |folder| {
            (!folder.is_empty()).then(|| split(folder).0)
        });
        let mut scopes = folders.take_while(|folder| split(folder).1 != "node_modules");
        let Some((folder, kind)) = scopes
            .find_map(|folder| Some((folder, paths::package_field(evidence, folder, "type")?)))
        else {
            return (None, None);
        };
        let description = join(folder, "package.json");
        let obstacle =
            self.broken_json(&join(evidence.place.root, &description), &description, name);
        let dialect = match kind.as_deref() {
            Some("module") => Some(Dialect::Module),
            Some("commonjs") => Some(Dialect::CommonJs),
            _ => None,
        };
        (dialect.map(|dialect| (dialect, "the `type` in `package.json`")), obstacle)
    }

    /// Node tries a script as an ES module if that is all that can be wrong with it.
    fn has_module_syntax(&self, source: &Source, file: &str) -> bool {
        let is_sound_module = || {
            self.loading.evidence.source(source.node, file, Dialect::Module).script.flaw.is_none()
        };
        match source.script.flaw {
            Some(Flaw::ModuleSyntax(_)) => true,
            Some(Flaw::Syntax { .. }) => is_sound_module(),
            _ => false,
        }
    }

    /// Whether the JSON `file`, called `name`, keeps `needing` from being loaded.
    fn broken_json(&self, file: &str, name: &str, needing: &str) -> Option<Obstacle> {
        self.loading.keyword.engine?;
        let bytes = self.loading.evidence.script_bytes(file).ok()?;
        let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let error = serde_json::from_slice::<IgnoredAny>(text).err()?;
        let is_cut_off = bytes.len() > limits::SCRIPT_BYTES && error.is_eof();
        let culprit = if name == needing { "it".to_owned() } else { quoted(name) };
        let message = format!(
            "{} cannot be loaded, since {culprit} is not JSON: {}",
            quoted(needing),
            printable(&error.to_string())
        );
        let help = Some("correct that file".to_owned());
        (!is_cut_off).then_some(Obstacle {
            rule: &builtin::SCRIPT_IMPORT,
            message,
            help,
            is_partial: false,
        })
    }
}
