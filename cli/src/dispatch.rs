//! From the command line to the command that it names.

use std::io::Write;

use anyhow::Result;
use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, FromArgMatches};

use crate::arguments::{Command, OwnSchema, Selection};
use crate::program::{Outcome, Program, all_rules, rule};
use crate::{check, commands, lsp, terminal};

impl Program<'_> {
    /// Runs the command on this process's command line.
    pub fn run(self) -> Outcome {
        let matches = self.definition().try_get_matches();
        let command = matches
            .and_then(|matches| Command::from_arg_matches(&matches))
            .unwrap_or_else(|error| without_private_key(error).exit());
        let mut out = terminal::stdout();
        let outcome = self.dispatch(command, &mut out);
        let flushed = out.flush().map_err(Into::into);
        flushed.and(outcome).unwrap_or_else(|error| terminal::complain(&error))
    }

    fn definition(self) -> clap::Command {
        let all = Command::command().name(self.name).version(self.version);
        if self.commands.is_none() {
            return all;
        }
        // A command cannot be taken from a definition, so the others are put into a new one.
        clap::Command::new(self.name)
            .version(self.version)
            .about(all.get_about().cloned().unwrap_or_default())
            .after_help(all.get_after_help().cloned().unwrap_or_default())
            .subcommand_required(true)
            .arg_required_else_help(true)
            .subcommands(all.get_subcommands().filter(|one| self.offers(one.get_name())).cloned())
    }

    fn dispatch(self, command: Command, out: &mut impl Write) -> Result<Outcome> {
        match command {
            Command::Check(options) => return check::run(self, options, out),
            Command::Show { path, selection } => {
                return commands::show(&self.checker(selection, &path)?, &path, out);
            }
            Command::Describe(options) => return commands::describe(self, &options, out),
            #[cfg(feature = "preview")]
            Command::Preview(options) => crate::preview::run(self, &options, out)?,
            Command::Diff(options) => return commands::diff(self, &options, out),
            Command::Pack(options) => return commands::pack(self, &options, out),
            Command::Catalog(options) => return commands::catalog(self, &options, out),
            Command::Generate(options) => return commands::generate(&options, out),
            Command::Compat(options) => return commands::compat(&options, out),
            Command::Migrate(options) => return commands::migrate(self, &options, out),
            Command::Install(options) => return commands::install(self, &options, out),
            Command::List(options) => return commands::list(self, &options, out),
            Command::Lsp { allow, config, .. } => {
                let own = OwnSchema { config, ..OwnSchema::default() };
                let selection = Selection { own, allow, ..Selection::default() };
                let was_shut_down = lsp::serve(self, selection, &mut std::io::stdin().lock(), out)?;
                return Ok(if was_shut_down { Outcome::Clean } else { Outcome::Findings });
            }
            Command::Uninstall { id, from, selection } => {
                commands::uninstall(self.store_checker(selection, &from)?, &id, &from, out)?
            }
            Command::Explain { rule: id, own } => {
                let rules = all_rules(&self.known_formats(own)?, &self.extension_rules());
                commands::explain(rule(&rules, &id)?, out)?
            }
            Command::Formats { own } => commands::formats(&self.known_formats(own)?, out)?,
            Command::Schema(options) => commands::schema(self, &options, out)?,
            Command::Init(options) => commands::init(self, &options, out)?,
            Command::Completions { shell } => {
                clap_complete::generate(shell, &mut self.definition(), self.name, out)
            }
        }
        Ok(Outcome::Clean)
    }
}

/// clap repeats a value that it refuses, and after `--sign=` that is most likely the key.
fn without_private_key(mut error: clap::Error) -> clap::Error {
    if error.get(ContextKind::InvalidArg).is_some_and(|flag| flag.to_string() == "--sign") {
        error.insert(ContextKind::InvalidValue, ContextValue::String("…".to_owned()));
    }
    error
}
