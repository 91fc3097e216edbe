//! A failing example of each rule: what its plainest conformance case prints.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::Result;
use walkdir::WalkDir;

/// By rule id.
pub struct Examples(BTreeMap<String, String>);

impl Examples {
    pub fn of_cases(root: &Path) -> Result<Self> {
        // Best is a place in the source, then plain English, few other findings, and a short text.
        let mut best = BTreeMap::<String, ((bool, bool, usize, usize), String)>::new();
        for entry in WalkDir::new(root.join("conformance/cases")).sort_by_file_name() {
            let path = entry?.into_path();
            if path.extension().is_none_or(|extension| extension != "snap") {
                continue;
            }
            let text = fs::read_to_string(&path)?.replace("\r\n", "\n");
            let findings = findings(&text);
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let release = stem
                .split_once('@')
                .map(|(_, name)| format!("$ plugspec check --host-release {name}\n"));
            for (rule, finding) in &findings {
                let rank =
                    (!finding.contains('^'), !finding.is_ascii(), findings.len(), finding.len());
                if best.get(*rule).is_none_or(|(known, _)| rank < *known) {
                    best.insert(
                        (*rule).to_owned(),
                        (rank, release.clone().unwrap_or_default() + finding),
                    );
                }
            }
        }
        Ok(Self(best.into_iter().map(|(rule, (_, text))| (rule, text)).collect()))
    }

    /// A section for the rules of a format, or without one for those that all share.
    pub fn section(&self, format: Option<&str>) -> String {
        let own =
            self.0.iter().filter(|(rule, _)| rule.split_once('/').map(|(id, _)| id) == format);
        let each = String::from_iter(
            own.map(|(rule, text)| format!("\n### `{rule}`\n\n````text\n{text}\n````\n")),
        );
        if each.is_empty() { each } else { format!("\n## Examples\n{each}") }
    }

    /// Those of the shared rules and of some formats, as a JSON object.
    pub fn json(&self, notice: &str, formats: &[&str]) -> String {
        let is_wanted =
            |rule: &str| rule.split_once('/').is_none_or(|(id, _)| formats.contains(&id));
        let wanted = self
            .0
            .iter()
            .filter(|(rule, _)| is_wanted(rule))
            .map(|(rule, text)| (rule.as_str(), text.as_str()));
        format!(
            "{:#}\n",
            serde_json::Value::from_iter([("$comment", notice)].into_iter().chain(wanted))
        )
    }
}

/// The rule and the text of each finding in a snapshot.
fn findings(snapshot: &str) -> Vec<(&str, &str)> {
    let body = snapshot.splitn(3, "---\n").last().unwrap_or_default();
    let finding = |block| {
        let rest =
            ["error[", "warning["].iter().find_map(|start| str::strip_prefix(block, start))?;
        Some((rest.split_once(']')?.0, block.trim_end()))
    };
    body.split("\n\n").filter_map(finding).collect()
}
