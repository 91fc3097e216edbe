//! Puts the members of an object in another order, each with its comments.

use std::ops::Range;

use foldhash::HashMap;

use super::Syntax;
use super::layout::Source;
use crate::diagnostics::Edit;
use crate::document::Node;

/// The parts of a member that move. Commas, blank lines and indentation stay where they are.
struct Parts {
    /// The lines of comments just above it. `None` if it shares its first line.
    above: Option<Range<usize>>,
    body: Range<usize>,
    /// The comment after it. `None` if it shares its last line.
    remark: Option<Range<usize>>,
}

impl Parts {
    fn of(source: Source, key: Node) -> Option<Self> {
        let (text, entry) = (source.text(), source.entry(key.value())?);
        let mut start = entry.key.start;
        match source.document.syntax() {
            Syntax::Toml if source.is_in_header(key) => start = source.line(start).start,
            // The span of `["a key"]` lacks the brackets.
            Syntax::Lua => {
                start = text[..start].trim_end().strip_suffix('[').map_or(start, str::len)
            }
            _ => {}
        }
        let before = text[..start].trim_end_matches([' ', '\t']);
        let above = (before.is_empty() || before.ends_with('\n')).then(|| {
            let top = source.comments_above(before.len());
            // The comments that open a file are about the file.
            let is_opening = text[..top].trim_matches(['-', ' ', '\r', '\n']).is_empty();
            if is_opening { before.len()..before.len() } else { top..before.len() }
        });
        let rest = &text[entry.remark.end..];
        let remark = (rest.is_empty() || rest.starts_with(['\r', '\n'])).then_some(entry.remark);
        Some(Self { above, body: start..entry.end, remark })
    }

    fn each(&self) -> [Option<Range<usize>>; 3] {
        [self.above.clone(), Some(self.body.clone()), self.remark.clone()]
    }
}

/// An edit that puts the `wanted` keys in the places of the `written` ones. `None` if members are
/// interleaved, or a comment would have no room. The caller must confirm what it does to the values.
pub(crate) fn reordered(source: Source, written: &[Node], wanted: &[Node]) -> Option<Edit> {
    let parts = written.iter().map(|key| Some((key.index(), Parts::of(source, *key)?)));
    let parts = parts.collect::<Option<HashMap<_, _>>>()?;
    let moves = written.iter().zip(wanted).filter(|(old, new)| old != new);
    let pieces = moves.flat_map(|(old, new)| {
        parts[&old.index()].each().into_iter().zip(parts[&new.index()].each())
    });
    let (text, mut edit) = (source.text(), None);
    for (place, piece) in pieces {
        let piece = &text[piece.unwrap_or_default()];
        let Some(place) = place else {
            if piece.trim().is_empty() { continue } else { return None }
        };
        let edit = edit.get_or_insert_with(|| Edit::new(place.start..place.start, ""));
        edit.replacement.extend([text.get(edit.span.end..place.start)?, piece]);
        edit.span.end = place.end;
    }
    edit
}
