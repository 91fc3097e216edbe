//! What can be told of a script without running it.

#[cfg(feature = "scripts")]
mod bounds;
#[cfg(feature = "scripts")]
mod budget;
mod outline;
#[cfg(feature = "scripts")]
mod parse;
mod search;
#[cfg(feature = "scripts")]
mod worker;

use std::cell::{Cell, OnceCell};

use plugspec_runtime::internal::{Finding, builtin, printable, size};
use plugspec_runtime::{Severity, limits};

pub(crate) use outline::{
    Binding, Certainty, Declaration, Dialect, Failure, Flaw, Function, Outline, Role, Root, Span,
    Use,
};
pub(crate) use search::first_argument;
#[cfg(feature = "scripts")]
pub use worker::use_workers;

/// How much of one plugin's scripts is kept in memory, with what is known of them.
const MOST_HELD: usize = 64 << 20;

pub(crate) struct Script {
    pub text: String,
    /// Why it could not be parsed. It has then only been searched for names.
    pub flaw: Option<Flaw>,
    pub outline: Outline,
    line_ends: OnceCell<Vec<u32>>,
    is_minified: OnceCell<bool>,
}

/// Reads the scripts of one plugin.
#[derive(Default)]
pub(crate) struct Reader<'w> {
    /// The names whose mentions are recorded.
    wanted: Vec<&'w str>,
    #[cfg(feature = "scripts")]
    budget: budget::Budget,
    /// About how many bytes the scripts so far take.
    held: Cell<usize>,
}

impl<'w> Reader<'w> {
    pub fn new(wanted: Vec<&'w str>) -> Self {
        Self { wanted, ..Self::default() }
    }

    /// `bytes` may end one past [`limits::SCRIPT_BYTES`].
    pub fn read(&self, bytes: Vec<u8>, path: &str, dialect: Dialect) -> Script {
        if bytes.len() > limits::SCRIPT_BYTES {
            return Script::unread(Flaw::TooLarge);
        }
        if self.held.get() > MOST_HELD {
            return Script::unread(Flaw::OneTooMany);
        }
        let mut text = String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        self.held.set(self.held.get() + text.len());
        let script = Script::new(text, None, Outline::default());
        let text = &script.text;
        // All that is asked of a source is where the names stand, and not even that if it is minified.
        let has_a_name = || self.wanted.iter().any(|name| text.contains(name));
        if dialect == Dialect::Source && (!has_a_name() || script.is_minified()) {
            return script;
        }
        let (outline, flaw) = match self.parse(text, path, dialect) {
            Some(Ok(outline)) => (outline, None),
            Some(Err(flaw)) => {
                (Outline { is_opaque: true, ..search::outline(text, &self.wanted) }, Some(flaw))
            }
            None => (search::outline(text, &self.wanted), None),
        };
        self.held.set(self.held.get() + outline.uses.len() * size_of::<Use>());
        Script { flaw, outline, ..script }
    }

    #[cfg(feature = "scripts")]
    fn parse(&self, text: &str, path: &str, dialect: Dialect) -> Option<Result<Outline, Flaw>> {
        if text.bytes().take(8).filter(|byte| *byte == 0).count() > 1 {
            return Some(Err(Flaw::NotUtf8));
        }
        let job =
            parse::Job { text, path, dialect, wanted: self.wanted.clone(), is_in_worker: false };
        if let Some(room) = bounds::stack_if_cheap(text).filter(|_| !job.is_typescript()) {
            let outcome = stacker::maybe_grow(room, 2 * room, || job.run());
            if !matches!(outcome, Err(Flaw::NoWorker)) {
                return Some(outcome);
            }
        }
        Some(worker::run(&parse::Job { is_in_worker: true, ..job }, &self.budget))
    }

    #[cfg(not(feature = "scripts"))]
    fn parse(&self, _: &str, _: &str, _: Dialect) -> Option<Result<Outline, Flaw>> {
        None
    }
}

impl Script {
    fn new(text: String, flaw: Option<Flaw>, outline: Outline) -> Self {
        Self { text, flaw, outline, line_ends: OnceCell::new(), is_minified: OnceCell::new() }
    }

    pub fn unread(flaw: Flaw) -> Self {
        let outline = Outline { is_opaque: true, ..Outline::default() };
        Self::new(String::new(), Some(flaw), outline)
    }

    pub fn is_minified(&self) -> bool {
        *self.is_minified.get_or_init(|| search::is_minified(&self.text))
    }

    /// The line on which a span starts, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        let find = || self.text.match_indices('\n').map(|(offset, _)| offset as u32).collect();
        self.line_ends.get_or_init(find).partition_point(|end| *end < span.start) + 1
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// The names of a use: its root, and then its members.
    pub fn names<'s>(&'s self, used: &'s Use) -> impl Iterator<Item = &'s str> + Clone {
        std::iter::once(&used.path.name).chain(&used.path.members).map(|span| self.slice(*span))
    }

    /// The globals that must be missing for a use to be reached.
    pub fn probes<'s>(&'s self, used: &Use) -> impl Iterator<Item = &'s str> + use<'s> {
        let names = used.fallback.and_then(|index| self.outline.fallbacks.get(index as usize));
        names.into_iter().flatten().map(|span| self.slice(*span))
    }

    /// The finding on why it could not be read in `dialect`.
    pub fn complaint(&self, dialect: Dialect) -> Option<Finding> {
        let syntax = |span: &Span, message: String| {
            Finding::at_span(&builtin::SCRIPT_SYNTAX, span.range(), message)
        };
        let cut_off = |message: String| {
            Finding::unplaced(&builtin::SCRIPT_LIMIT, message)
                .with_severity(Severity::Warning)
                .with_help("split it, or allow this rule once you have seen the host load it")
        };
        let unread = |cause: String| cut_off(format!("the script was not checked, since {cause}"));
        Some(match self.flaw.as_ref()? {
            Flaw::NotUtf8 => {
                Finding::at_span(&builtin::ENCODING, 0..0, "the script is UTF-16 or binary, not UTF-8")
            }
            Flaw::Syntax { span, cause } => {
                syntax(span, format!("this is not valid JavaScript: {}", printable(cause)))
            }
            Flaw::ModuleSyntax(span) => {
                let help = match dialect {
                    Dialect::CommonJs => "use `require` and `module.exports`",
                    _ => "remove `export` and `import`; a top-level `function` is global, and the host finds it there",
                };
                syntax(span, "the host does not load this script as an ES module".to_owned()).with_help(help)
            }
            Flaw::TooDeep(span) => {
                let message = "the script is nested deeper than the limit of about 5,000 levels";
                Finding::at_span(&builtin::SCRIPT_LIMIT, span.range(), message)
            }
            Flaw::OutOfMemory => {
                let limit = size(limits::SCRIPT_MEMORY as u64);
                // No length of so small a script explains that.
                if self.text.len() <= limits::SCRIPT_MEMORY / 200 {
                    let message = format!(
                        "the script is nested too deep, or has too many mistakes, to be read in {limit}"
                    );
                    return Some(Finding::unplaced(&builtin::SCRIPT_LIMIT, message));
                }
                unread(format!("reading it takes more than the limit of {limit}"))
            }
            Flaw::TooLarge => {
                unread(format!("it is larger than the limit of {}", size(limits::SCRIPT_BYTES as u64)))
            }
            Flaw::TooIntricate => {
                unread("it declares too many names inside too many blocks".to_owned())
            }
            Flaw::TooManyNames => cut_off(
                "the script was only parsed, since it uses names more than about 100,000 times".to_owned(),
            ),
            Flaw::OneTooMany => unread(format!("the scripts before it take more than the limit of {}", size(MOST_HELD as u64))),
            Flaw::OutOfTime => unread(format!(
                "reading the plugin's scripts takes longer than the limit of {} ms",
                limits::SCRIPT_TIME.as_millis()
            )),
            Flaw::NoWorker => unread("it is too large or intricate to be read without a worker process".to_owned())
                .with_help("check it with the `plugspec` program; a host gets workers from `plugspec_host::use_workers`"),
            Flaw::Unreadable(cause) => {
                Finding::unplaced(&builtin::MISSING_FILE, format!("the script cannot be read: {cause}"))
            }
            Flaw::WorkerFailed => unread("the process that was reading it ended".to_owned()),
        })
    }
}
