//! Paths in a manifest, judged the same way on every operating system.

use super::Judge;
use crate::diagnostics::{Finding, builtin, shown};
use crate::document::Node;
use crate::keywords::{Keyword, ParentSegments};
use crate::text::Block;

fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split(['/', '\\'])
}

/// The folder names that `path` leads through, with `.` and `..` folded. Any `..` left is leading.
pub fn resolve_path(path: &str) -> Vec<&str> {
    let mut resolved = Vec::new();
    for segment in segments(path) {
        // Windows drops trailing spaces, and some hosts trim.
        match (segment, segment.trim()) {
            ("" | ".", _) => {}
            (_, "..") if resolved.last().is_some_and(|last| *last != "..") => drop(resolved.pop()),
            (_, "..") => resolved.push(".."),
            _ => resolved.push(segment),
        }
    }
    resolved
}

pub(super) fn danger(path: &str, parent: ParentSegments) -> Option<&'static str> {
    let climbs = || segments(path).any(|segment| segment.trim() == "..");
    Some(match path.trim_start().as_bytes() {
        [b'/' | b'\\', ..] => "is absolute",
        [letter, b':', ..] if letter.is_ascii_alphabetic() => "starts with a drive letter",
        _ if path.contains("://") => "is a URL",
        _ if path.contains('\0') => "holds a NUL character",
        _ if parent != ParentSegments::Allowed && resolve_path(path).first() == Some(&"..") => {
            "leaves the package"
        }
        _ if parent == ParentSegments::Forbidden && climbs() => "has a `..` segment",
        _ => return None,
    })
}

/// Whether a path is plainly safe, as nearly all are.
fn is_plain(path: &[u8]) -> bool {
    let is_odd = |block: Block| {
        let places = |byte| block.equal(Block([byte; _]));
        block.string_stops() | places(b':') | (places(b'.') & places(b'.') >> 1) != 0
    };
    let has_oddity = match path.last_chunk() {
        Some(last) => {
            // The blocks overlap, so that no `..` falls between two.
            let starts = (0..).step_by(Block::LENGTH as usize - 1);
            starts.map_while(|start| Block::at(path, start)).any(is_odd) || is_odd(Block(*last))
        }
        None => path.windows(2).any(|pair| matches!(pair, [_, 0 | b':' | b'\\'] | [b'.', b'.'])),
    };
    path.first().is_some_and(u8::is_ascii_alphanumeric) && !has_oddity
}

impl<'d> Judge<'d> {
    /// Checks that a path is safe, and queues it for whoever can see the package.
    pub fn path(&mut self, node: Node<'d>, path: &str, keyword: &'d Keyword<'d>) {
        if let (false, Keyword::Path(rule)) = (is_plain(path.as_bytes()), keyword) {
            self.unusual_path(node, path, rule.parent);
        }
        self.defer(&builtin::MISSING_FILE, node, keyword);
    }

    fn unusual_path(&mut self, node: Node<'d>, path: &str, parent: ParentSegments) {
        if let Some(danger) = danger(path, parent) {
            let finding = Finding::at(
                &builtin::UNSAFE_PATH,
                node,
                format!("the path {} {danger}", shown(node)),
            );
            self.findings.push(match parent {
                ParentSegments::Allowed => {
                    finding.with_help("give a path relative to the manifest's folder")
                }
                _ => finding,
            });
        } else if path.contains('\\') {
            let finding = Finding::at(
                &builtin::PATH_BACKSLASH,
                node,
                format!("the path {} has a backslash", shown(node)),
            );
            self.findings.push(finding.with_text(node, &path.replace('\\', "/"), true));
        }
    }
}

#[test]
fn no_danger_passes_for_plain_wherever_it_stands() {
    for (before, after) in (1..40).flat_map(|before| (0..20).map(move |after| (before, after))) {
        let path = |middle| format!("{}{middle}{}", "a".repeat(before), "b".repeat(after));
        assert!(is_plain(path("./.").as_bytes()));
        for danger in ["..", ":", "\\", "\0"] {
            assert!(!is_plain(path(danger).as_bytes()), "{:?}", path(danger));
        }
    }
}
