//! The `plugspec` command line and language server, over any list of formats.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     plugspec_cli::run("my-checker", env!("CARGO_PKG_VERSION"), plugspec::FORMATS)
//! }
//! ```

mod arguments;
mod check;
mod commands;
mod lsp;
mod output;
mod settings;
mod terminal;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use clap::{CommandFactory, FromArgMatches};
use plugspec_host::Checker;
use plugspec_runtime::internal::{listing, nearest, quoted};
use plugspec_runtime::{Format, Rule, builtin_rules};

use arguments::{Command, OwnSchema, Selection};
use settings::{Finder, Flags};

/// What every command knows.
#[derive(Clone, Copy)]
struct Program<'a> {
    name: &'static str,
    version: &'static str,
    formats: &'a [&'static Format],
}

/// The exit code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Clean,
    Findings,
    Failed,
}

/// Runs the command on this process's command line, as a program called `name` that knows `formats`.
///
/// The exit code is 0 for no error, 1 for errors found, and 2 if the job could not be done.
pub fn run(name: &'static str, version: &'static str, formats: &[&'static Format]) -> ExitCode {
    let program = Program { name, version, formats };
    let command = Command::from_arg_matches(&program.definition().get_matches())
        .unwrap_or_else(|error| error.exit());
    let mut out = terminal::stdout();
    let outcome = program.dispatch(command, &mut out);
    let outcome = out
        .flush()
        .map_err(Into::into)
        .and(outcome)
        .unwrap_or_else(|error| terminal::complain(&error));
    ExitCode::from(outcome as u8)
}

/// Serves the language server protocol on any streams. Not a stable interface.
#[doc(hidden)]
pub fn serve(
    formats: &[&'static Format],
    input: &mut impl std::io::BufRead,
    output: &mut impl Write,
) -> std::io::Result<bool> {
    lsp::serve(Program { name: "plugspec", version: "", formats }, input, output)
}

impl<'a> Program<'a> {
    fn definition(self) -> clap::Command {
        Command::command().name(self.name).version(self.version)
    }

    fn dispatch(self, command: Command, out: &mut impl Write) -> Result<Outcome> {
        match command {
            Command::Check(options) => return check::run(self, &options, out),
            Command::Show { path, selection } => {
                return commands::show(&self.checker(selection, &path)?, &path, out);
            }
            Command::Diff { old, new, selection } => {
                return commands::diff(&self.checker(selection, &new)?, &old, &new, out);
            }
            Command::Pack(options) => return commands::pack(self, &options, out),
            Command::Generate(options) => return commands::generate(&options, out),
            Command::Compat { old, new, options } => {
                return commands::compat(&old, &new, &options, out);
            }
            Command::Install(options) => return commands::install(self, &options, out),
            Command::List { dir, selection } => {
                return commands::list(self.store_checker(selection, &dir)?, &dir, out);
            }
            Command::Lsp { .. } => {
                let was_shut_down = lsp::serve(self, &mut std::io::stdin().lock(), out)?;
                return Ok(if was_shut_down { Outcome::Clean } else { Outcome::Findings });
            }
            Command::Uninstall { id, from, selection } => {
                commands::uninstall(self.store_checker(selection, &from)?, &id, &from, out)?
            }
            Command::Explain { rule: id, own } => {
                commands::explain(rule(&self.known_formats(own)?, &id)?, out)?
            }
            Command::Formats { own } => commands::formats(&self.known_formats(own)?, out)?,
            Command::Schema(options) => commands::schema(self, &options, out)?,
            Command::Init { id, dir, own } => {
                // With `--schema`, the first argument is the folder.
                let (id, dir) = if own.schema.is_some() && dir.is_none() {
                    (None, id.map(Into::into))
                } else {
                    (id, dir)
                };
                commands::init(self.named(id.as_deref(), &own)?, &dir.unwrap_or(".".into()), out)?;
            }
            Command::Completions { shell } => {
                clap_complete::generate(shell, &mut self.definition(), self.name, out)
            }
        }
        Ok(Outcome::Clean)
    }

    fn format(self, id: &str) -> Result<&'static Format> {
        let ids = || self.formats.iter().map(|format| format.id());
        self.formats.iter().copied().find(|format| format.id() == id).ok_or_else(|| {
            match nearest(id, ids()) {
                Some(meant) => anyhow!("unknown format {}; did you mean `{meant}`?", quoted(id)),
                None => anyhow!(
                    "unknown format {}; use {}",
                    quoted(id),
                    listing(ids().map(quoted), "or")
                ),
            }
        })
    }

    fn finder(self, selection: Selection) -> Finder<'a> {
        Finder::new(
            self,
            Flags { selection, allow: Vec::new(), checker: Checker::new(self.formats) },
        )
    }

    fn checker(self, selection: Selection, path: &Path) -> Result<Checker> {
        self.finder(selection).checker(path)
    }

    /// A plugins folder may hold plugins of any format that its settings know.
    fn store_checker(self, selection: Selection, store: &Path) -> Result<Checker> {
        let finder = self.finder(selection);
        let settings = finder.around(store)?;
        let recognising = || Checker::new(&settings.formats()).allow(&settings.allowed);
        Ok(finder.forced(&settings)?.map_or_else(recognising, |forced| forced.checker))
    }

    /// The format of `--schema`, or else the one with this id.
    fn named(self, id: Option<&str>, own: &OwnSchema) -> Result<&'static Format> {
        let formats = self.known_formats(own.clone())?;
        match id.filter(|_| own.schema.is_none()) {
            Some(id) => Program { formats: &formats, ..self }.format(id),
            None => Ok(formats[0]),
        }
    }

    /// The format of `--schema`, or else all that are known in the current folder.
    fn known_formats(self, own: OwnSchema) -> Result<Vec<&'static Format>> {
        let finder = self.finder(Selection { own, ..Selection::default() });
        let settings = finder.around(Path::new("."))?;
        Ok(finder
            .forced(&settings)?
            .map_or_else(|| settings.formats(), |forced| vec![forced.format]))
    }
}

fn rule(formats: &[&'static Format], id: &str) -> Result<&'static Rule> {
    let rules =
        || builtin_rules().iter().chain(formats.iter().flat_map(|format| format.rules())).copied();
    rules().find(|rule| rule.id() == id).ok_or_else(|| {
        let qualified = rules()
            .map(Rule::id)
            .filter(|known| known.split_once('/').is_some_and(|(_, name)| name == id));
        let meant: Vec<_> = qualified.collect();
        match (&meant[..], nearest(id, rules().map(Rule::id))) {
            ([], None) => {
                anyhow!("unknown rule {}; a diagnostic shows its rule in brackets", quoted(id))
            }
            ([], Some(meant)) => {
                anyhow!("unknown rule {}; did you mean `{meant}`?", quoted(id))
            }
            _ => anyhow!(
                "unknown rule {}; did you mean {}?",
                quoted(id),
                listing(meant.into_iter().map(quoted), "or")
            ),
        }
    })
}

/// The syntax in which `format` reads the file at `path`.
fn syntax_of(format: &Format, path: &Path) -> plugspec_runtime::Syntax {
    format.syntax_of(&path.file_name().unwrap_or_default().to_string_lossy())
}
