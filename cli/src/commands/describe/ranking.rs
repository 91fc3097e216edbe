//! `describe --open`: the plugins that would take a file, in order.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::io::{self, Write};

use plugspec_host::extension::Offer;
use plugspec_runtime::internal::{printable, quoted};
use schemars::JsonSchema;
use serde::Serialize;

use crate::output::counted;
use crate::output::description::{Plugin, opening};

/// A part of a plugin that would take the file.
#[derive(Serialize, JsonSchema)]
pub(super) struct Candidate {
    /// The plugin's manifest.
    path: String,
    /// The format's id.
    format: &'static str,
    #[serde(skip)]
    host: &'static str,
    /// The plugin's id; null if it states none.
    id: Option<String>,
    /// The name of the part.
    handler: String,
    /// The higher comes first. Only those of one format can be compared.
    score: u32,
    /// Why it would take the file.
    reason: String,
    #[serde(skip)]
    is_last_resort: bool,
}

#[derive(Default)]
pub(super) struct Ranking(Vec<Candidate>);

impl Ranking {
    pub fn add(&mut self, plugin: &Plugin, offers: Vec<Offer>) {
        self.0.extend(offers.into_iter().map(|offer| Candidate {
            path: plugin.path.clone(),
            format: plugin.format,
            host: plugin.host,
            id: plugin.id.clone(),
            handler: offer.handler,
            score: offer.score,
            reason: offer.reason,
            is_last_resort: offer.is_last_resort,
        }));
    }

    pub fn into_order(self) -> Vec<Candidate> {
        let mut all = self.0;
        let ordinary = all.iter().filter(|one| !one.is_last_resort);
        let served: HashSet<_> = ordinary.map(|one| one.format).collect();
        all.retain(|one| !(one.is_last_resort && served.contains(one.format)));
        all.sort_by_cached_key(|one| (one.format, Reverse(one.score), one.id.clone()));
        all
    }
}

/// `plugins` is how many were asked.
pub(super) fn print(
    candidates: &[Candidate],
    file_name: &str,
    plugins: usize,
    out: &mut impl Write,
) -> io::Result<()> {
    let file_name = quoted(file_name);
    if candidates.is_empty() {
        return writeln!(
            out,
            "no plugin would take {file_name} ({} read)",
            counted(plugins, "manifest")
        );
    }
    for of_host in candidates.chunk_by(|one, next| one.format == next.format) {
        writeln!(out, "{} would offer {file_name} to:", printable(of_host[0].host))?;
        for (rank, Candidate { path, id, handler, reason, .. }) in (1..).zip(of_host) {
            let (handler, plugin) = (quoted(handler), quoted(id.as_ref().unwrap_or(path)));
            writeln!(out, "{rank:3}. {handler} of {plugin}, in {}", printable(path))?;
            writeln!(out, "     {}", opening(reason))?;
        }
    }
    Ok(())
}
