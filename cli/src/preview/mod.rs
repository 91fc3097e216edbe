//! `preview`: one page with a plugin's forms, description and findings, which follows its files.

mod findings;
mod forms;
mod markup;
mod server;
mod session;
mod unheld;
mod watch;

use std::io::Write;

use anyhow::Result;

use crate::arguments::Preview;
use crate::program::Program;
use crate::terminal::{note, shown};
use session::Session;

/// Serves until the process is stopped.
pub(crate) fn run(program: Program, options: &Preview, out: &mut impl Write) -> Result<()> {
    let mut session = Session::start(program, options)?;
    let (address, calls) = server::listen(options.port.filter(|port| *port != 0))?;
    writeln!(out, "http://{address}/")?;
    out.flush()?;
    note(&format!("open that address to see `{}`; Ctrl+C stops it", shown(&options.path)));
    for (question, reply) in calls {
        // The browser may have left.
        let _ = reply.send(session.answer(question));
    }
    Ok(())
}
