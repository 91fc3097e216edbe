//! Standard output and error: colour, progress, closed pipes, and text that stays text.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use anstream::{AutoStream, ColorChoice};
use indicatif::{ProgressBar, ProgressStyle};
use plugspec_host::{Checker, FileReport};
use plugspec_runtime::internal::{printable, render};

use crate::fault::Fault;
use crate::program::Outcome;

/// A reader that has left is no failure: the work goes on, so that the exit code stays true.
struct IgnoringClosedPipe<W>(W);

impl<W: Write> Write for IgnoringClosedPipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).or_else(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe { Ok(bytes.len()) } else { Err(error) }
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().or_else(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) }
        })
    }
}

pub(crate) fn stdout() -> impl Write {
    BufWriter::with_capacity(64 << 10, IgnoringClosedPipe(AutoStream::always(io::stdout())))
}

/// Honours `NO_COLOR` and `CLICOLOR_FORCE`.
pub(crate) fn stdout_has_colour() -> bool {
    AutoStream::choice(&io::stdout()) != ColorChoice::Never
}

pub(crate) fn note(text: &str) {
    let _ = writeln!(io::stderr(), "{}", printable(text));
}

/// Diagnostics on standard error, for commands whose output is something else.
pub(crate) fn diagnose(file: &FileReport) {
    let _ = write!(
        anstream::stderr(),
        "{}",
        render(&file.report, &shown(&file.path), &file.text, true)
    );
}

pub(crate) fn complain(error: &anyhow::Error) -> Outcome {
    if let Some(Fault { files, .. }) =
        error.downcast_ref().filter(|fault: &&Fault| !fault.files.is_empty())
    {
        files.iter().for_each(diagnose);
        return Outcome::Failed;
    }
    match error.downcast_ref() {
        Some(plugspec_host::Error::Invalid(files)) => files.iter().for_each(diagnose),
        Some(plugspec_host::Error::Unrecognized(_)) => note(&format!(
            "error: {error}; if it is meant to, name the format with `--format ID` or `--schema FILE`"
        )),
        Some(plugspec_host::Error::Downgrade { .. }) => {
            note(&format!("error: {error}; pass `--allow-downgrade` to install it anyway"))
        }
        _ => note(&format!("error: {error:#}")),
    }
    Outcome::Failed
}

/// A path as it was given, without a leading `./`, and with `/` on every system.
pub(crate) fn shown(path: &Path) -> String {
    let text = path.strip_prefix(".").unwrap_or(path).to_string_lossy();
    let text = if cfg!(windows) { text.replace('\\', "/") } else { text.into_owned() };
    // At the start of a line, this would be a command to a CI runner.
    if text.trim_start().starts_with("::") { format!("./{text}") } else { text }
}

/// JSON text with the controls escaped that JSON allows but terminals obey.
pub(crate) fn inert_json(json: String) -> String {
    let is_active =
        |c: char| c >= '\x7f' && printable(c.encode_utf8(&mut [0; 4])).len() != c.len_utf8();
    if !json.contains(is_active) {
        return json;
    }
    json.chars()
        .map(|c| if is_active(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() })
        .collect()
}

/// A progress display on standard error. It costs nothing until a job turns out to be long.
#[derive(Clone, Default)]
pub(crate) struct Progress(Arc<OnceLock<Option<ProgressBar>>>);

impl Progress {
    const LONG_BYTES: u64 = 32 << 20;
    const LONG_FILES: usize = 1000;

    fn bar(&self) -> Option<&ProgressBar> {
        self.0.get_or_init(|| io::stderr().is_terminal().then(ProgressBar::no_length)).as_ref()
    }

    fn style(bar: &ProgressBar, template: &str) {
        ProgressStyle::with_template(template).into_iter().for_each(|style| bar.set_style(style));
    }

    /// Shows the bytes that `checker` reads and copies.
    pub fn watch(&self, checker: Checker) -> Checker {
        let progress = self.clone();
        checker.on_progress(move |done, total| {
            let Some(bar) = (total >= Self::LONG_BYTES).then(|| progress.bar()).flatten() else {
                return;
            };
            if bar.length() != Some(total) {
                Self::style(bar, "{wide_bar} {bytes}/{total_bytes}");
                bar.set_length(total);
            }
            bar.set_position(done);
        })
    }

    pub fn files(&self, count: usize) {
        let is_due = count >= Self::LONG_FILES && count.is_multiple_of(100);
        if let Some(bar) = is_due.then(|| self.bar()).flatten() {
            Self::style(bar, "{spinner} {human_pos} manifests checked");
            bar.unset_length();
            bar.set_position(count as u64);
        }
    }

    /// Shows how many of a known number of plugins are done.
    pub fn plugins(&self, doing: &str, done: usize, total: usize) {
        if let Some(bar) = (total >= Self::LONG_FILES).then(|| self.bar()).flatten() {
            Self::show_plugins(bar, doing, done, total);
        }
    }

    /// For `total` plugins of which each may take long, and which end in any order.
    pub fn counting(&self, doing: &str, total: usize) -> Count<'_> {
        let bar = (total > 1).then(|| self.bar()).flatten();
        bar.iter().for_each(|bar| Self::show_plugins(bar, doing, 0, total));
        Count(bar)
    }

    fn show_plugins(bar: &ProgressBar, doing: &str, done: usize, total: usize) {
        Self::style(bar, &format!("{doing:8} {{wide_bar}} {{human_pos}}/{{human_len}} plugins"));
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    }

    /// Runs `print` with the display out of the way.
    pub fn suspend<T>(&self, print: impl FnOnce(bool) -> T) -> T {
        match self.0.get() {
            Some(Some(bar)) => bar.suspend(|| print(true)),
            _ => print(false),
        }
    }

    pub fn finish(&self) {
        self.0.get().into_iter().flatten().for_each(ProgressBar::finish_and_clear);
    }
}

/// Counts the plugins that are done.
pub(crate) struct Count<'a>(Option<&'a ProgressBar>);

impl Count<'_> {
    /// Counts one, and passes its outcome on.
    pub fn after<T>(&self, outcome: T) -> T {
        self.0.iter().for_each(|bar| bar.inc(1));
        outcome
    }
}
