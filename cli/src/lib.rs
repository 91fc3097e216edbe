//! The `plugspec` command line and language server, over any list of formats. A [`Builder`] also
//! takes extensions, and chooses the commands.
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

mod interrupt;

mod threads;

mod replace;

mod settings;

mod output;

mod check;

mod commands;

#[cfg(feature = "preview")]
mod preview;

mod editing;

mod lsp;

mod dispatch;

mod builder;

use std::io::Write;
use std::process::ExitCode;

use plugspec_runtime::Format;

pub use builder::Builder;

/// Runs the command on this process's command line, as a program called `name` that knows `formats`.
///
/// The exit code is 0 for no error, 1 for errors found, and 2 if the job could not be done.
///
/// To read a large script, it starts the program again with the same arguments, as a worker. So call it
/// before anything that must happen only once.
pub fn run(name: &'static str, version: &'static str, formats: &[&'static Format]) -> ExitCode {
    Builder::new(name, version).formats(formats.iter().copied()).run()
}

/// Serves the language server protocol on any streams. Not a stable interface.
#[doc(hidden)]
pub fn serve(
    formats: &[&'static Format],
    input: &mut impl std::io::BufRead,
    output: &mut impl Write,
) -> std::io::Result<bool> {
    let builder = Builder::new("plugspec", "").formats(formats.iter().copied());
    lsp::serve(builder.program(), arguments::Selection::default(), input, output)
}
