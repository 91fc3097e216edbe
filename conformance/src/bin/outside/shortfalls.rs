//! The refusals and differing verdicts that we accept. Any other, and any stale line, fails a run.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};

const SHORTFALLS: &str = include_str!("../../../shortfalls.txt");

/// Each fault is a name and a cause. A line is only stale if what it names `was_tried`.
pub fn compare(
    run: &str,
    faults: &[(String, String)],
    was_tried: impl Fn(&str) -> bool,
) -> Result<()> {
    let prefix = format!("{run}: ");
    let listed = SHORTFALLS.lines().filter_map(|line| line.strip_prefix(&prefix));
    let mut known = BTreeSet::from_iter(listed.filter(|name| was_tried(name)));
    let unknown = Vec::from_iter(faults.iter().filter(|(name, _)| !known.remove(name.as_str())));
    unknown.iter().for_each(|(name, why)| println!("wrong: {prefix}{name}\n  {why}"));
    known.iter().for_each(|name| println!("no longer a shortfall: {prefix}{name}"));
    ensure!(
        unknown.is_empty() && known.is_empty(),
        "the results differ from `conformance/shortfalls.txt`"
    );
    Ok(())
}
