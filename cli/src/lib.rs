//! The `plugspec` command line and language server, over any list of formats.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     plugspec_cli::run("my-checker", env!("CARGO_PKG_VERSION"), plugspec::FORMATS)
//! }
//! ```

// The layers, lowest first. Each imports only those before it.
mod program;

mod arguments;

mod fault;

mod terminal;

mod replace;

mod settings;

mod output;

mod check;

mod commands;

mod lsp;

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches};
use plugspec_runtime::{Format, FormatHandle};

use arguments::Command;
use program::{Outcome, Program, rule};

/// Runs the command on this process's command line, as a program called `name` that knows `formats`.
///
/// The exit code is 0 for no error, 1 for errors found, and 2 if the job could not be done.
///
/// To read a large script, it starts the program again with the same arguments, as a worker. So call it
/// before anything that must happen only once.
pub fn run(name: &'static str, version: &'static str, formats: &[&'static Format]) -> ExitCode {
    #[cfg(feature = "scripts")]
    plugspec_host::use_workers();
    let program = Program { name, version, formats: &handles(formats) };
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
    lsp::serve(Program { name: "plugspec", version: "", formats: &handles(formats) }, input, output)
}

fn handles(formats: &[&'static Format]) -> Vec<FormatHandle> {
    formats.iter().copied().map(FormatHandle::from).collect()
}

impl Program<'_> {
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
            Command::Compat(options) => return commands::compat(&options, out),
            Command::Migrate(options) => return commands::migrate(self, &options, out),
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
                commands::init(&self.named(id.as_deref(), &own)?, &dir.unwrap_or(".".into()), out)?;
            }
            Command::Completions { shell } => {
                clap_complete::generate(shell, &mut self.definition(), self.name, out)
            }
        }
        Ok(Outcome::Clean)
    }
}
