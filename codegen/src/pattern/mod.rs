//! ECMA-262 patterns, each given to the cheapest matcher that is exact for it.

mod table;
#[cfg(test)]
mod tests;
mod translate;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use plugspec_runtime::internal::Program;
use plugspec_runtime::support::Backtracker;
use regex_syntax::hir::Hir;

pub(crate) use table::Table;

/// Simulating this many bytes costs about as much as building a table.
const BYTES_BEFORE_TABLE: usize = 2000;

/// The flags that `pattern` compiles with: Unicode mode, or else the lenient one of browsers.
pub(crate) fn flags(pattern: &str) -> Result<&'static str, String> {
    let compiles = |flags| regress::Regex::with_flags(pattern, flags).map(|_| flags);
    compiles("u").or_else(|_| compiles("")).map_err(|error| error.to_string())
}

/// Whether matching `pattern` may take more than linear time.
pub(crate) fn backtracks(pattern: &str) -> bool {
    linear_form(pattern).is_none()
}

fn linear_form(pattern: &str) -> Option<(String, Hir)> {
    let translated = translate::translate(pattern, flags(pattern).ok()? == "u")?;
    let tree = regex_syntax::parse(&translated).ok()?;
    Program::new(&tree)?;
    Some((translated, tree))
}

/// How generated code matches a pattern.
pub(crate) enum Matcher {
    Table(Table),
    /// With the pattern in the syntax of [`Program`].
    Simulator(String),
    /// With its flags.
    Backtracker(&'static str),
}

impl Matcher {
    pub fn of(pattern: &str) -> Self {
        match linear_form(pattern) {
            Some((translated, tree)) => {
                Table::new(&tree, true).map_or(Self::Simulator(translated), Self::Table)
            }
            None => Self::Backtracker(flags(pattern).unwrap_or_default()),
        }
    }
}

enum Compiled {
    Linear(&'static Hir, Program<'static>),
    Backtracking(Backtracker),
}

/// A valid pattern. The interpreter compiles it on first use, and tabulates it once that pays.
pub(crate) struct Pattern {
    pub source: &'static str,
    compiled: OnceLock<Compiled>,
    simulated_bytes: AtomicUsize,
    table: OnceLock<Option<Table>>,
}

impl Pattern {
    pub fn new(source: &'static str) -> Self {
        let (compiled, simulated_bytes, table) = Default::default();
        Self { source, compiled, simulated_bytes, table }
    }

    #[inline]
    pub fn is_match(&self, text: &str) -> bool {
        match self.table.get() {
            Some(Some(table)) => table.is_match(text),
            _ => self.is_match_without_table(text),
        }
    }

    fn is_match_without_table(&self, text: &str) -> bool {
        match self.compiled.get_or_init(|| self.compile()) {
            Compiled::Backtracking(backtracker) => backtracker.is_match(text),
            Compiled::Linear(tree, program) => {
                let work = text.len() + 8;
                let is_due = self.table.get().is_some()
                    || self.simulated_bytes.fetch_add(work, Ordering::Relaxed) + work
                        > BYTES_BEFORE_TABLE;
                let table =
                    is_due.then(|| self.table.get_or_init(|| Table::new(tree, false)).as_ref());
                table.flatten().map_or_else(|| program.is_match(text), |table| table.is_match(text))
            }
        }
    }

    fn compile(&self) -> Compiled {
        let linear = linear_form(self.source).and_then(|(_, tree)| {
            let tree = &*Box::leak(Box::new(tree));
            Some(Compiled::Linear(tree, Program::new(tree)?))
        });
        let flags = || flags(self.source).unwrap_or_default();
        linear.unwrap_or_else(|| Compiled::Backtracking(Backtracker::new(self.source, flags())))
    }
}
