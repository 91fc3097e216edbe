//! What is left out of a wrong schema, so that reading it can go on to its other mistakes.

use std::path::{Path, PathBuf};

use plugspec_runtime::internal::{Node, Reading};

use crate::error::{Culprit, Error};

/// Reads a schema, and then again without what is wrong in it, since each step of reading needs the
/// steps before it to succeed. Gives what is left of the schema, and all that was wrong.
pub(crate) fn persevere<T>(
    read: impl Fn(&Omissions) -> Result<T, Error>,
) -> (Option<T>, Option<Error>) {
    /// Each of the five steps of reading takes a few at most.
    const ROUNDS: usize = 24;
    let (mut omissions, mut all) = (Omissions::default(), None::<Error>);
    for _ in 0..ROUNDS {
        let error = match read(&omissions) {
            Ok(rest) => return (Some(rest), all),
            Err(error) => error,
        };
        let can_go_on = omissions.widen(&error.culprits);
        match &mut all {
            Some(all) => all.absorb(error),
            None => all = Some(error),
        }
        if !can_go_on {
            break;
        }
    }
    (None, all)
}

/// The whole schema, or else all that is wrong with it.
pub(crate) fn with_every_error<T>(
    read: impl Fn(&Omissions) -> Result<T, Error>,
) -> Result<T, Error> {
    match persevere(read) {
        (_, Some(error)) => Err(error),
        (whole, None) => Ok(whole.expect("reading ends in a result or an error")),
    }
}

/// How much of a value is left out. Each is tried if the one before was not enough.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Extent {
    /// A subschema loses its `x-` keywords.
    Extensions,
    /// It counts as `true`, which is a subschema that takes anything.
    Value,
    Member,
}

#[derive(Clone, Debug)]
struct Omission {
    path: PathBuf,
    /// No item is ever dropped, so a pointer keeps its meaning.
    pointer: String,
    extent: Extent,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Omissions(Vec<Omission>);

/// Whether a pointer leads into the value of one of our keywords, other than into a subschema.
fn is_in_keyword(pointer: &str) -> bool {
    let holds_schemas = |key| matches!(key, "x-warn" | "x-refuse" | "x-expect");
    pointer.split('/').any(|key| key.starts_with("x-") && !holds_schemas(key))
}

impl Omissions {
    /// Whether some of the value at `pointer`, in any file, is left out.
    pub fn affect(&self, pointer: &str) -> bool {
        self.0.iter().any(|one| one.pointer.starts_with(pointer))
    }

    /// Leaves out more, so that none of `culprits` is met again. `false` if that cannot be done.
    fn widen(&mut self, culprits: &[Culprit]) -> bool {
        let before = self.clone();
        for Culprit { path, pointer, is_key, is_object } in culprits {
            let mut earlier = before.of(path).filter(|one| one.pointer == *pointer);
            let extent = match earlier.next_back().map(|one| one.extent) {
                _ if *is_key => Extent::Member,
                None if *is_object && !is_in_keyword(pointer) => Extent::Extensions,
                None | Some(Extent::Extensions) => Extent::Value,
                Some(Extent::Value | Extent::Member) => Extent::Member,
            };
            // Without its dialect, every other keyword could mean something else.
            if pointer == "/$schema" || (pointer.is_empty() && extent != Extent::Extensions) {
                return false;
            }
            self.0.push(Omission { path: path.clone(), pointer: pointer.clone(), extent });
        }
        !culprits.is_empty()
    }

    fn of(&self, path: &Path) -> impl DoubleEndedIterator<Item = &Omission> {
        self.0.iter().filter(move |one| one.path == path)
    }

    /// Whether a complaint about `node` may be owed to what is left out.
    pub fn explain(&self, path: &Path, node: Node) -> bool {
        if self.0.is_empty() {
            return false;
        }
        let pointer = node.pointer();
        self.of(path).filter_map(|one| one.pointer.strip_prefix(&pointer)).any(|rest| {
            matches!(rest, "" | "/x-rule") || (rest.starts_with('/') && is_in_keyword(&pointer))
        })
    }

    /// What is left of the file at `path`.
    pub fn apply(&self, path: &Path, reading: Reading<'static>) -> Reading<'static> {
        let (mut dropped, mut blanked) = (Vec::new(), Vec::new());
        for Omission { pointer, extent, .. } in self.of(path) {
            let Some(node) = reading.root().at_pointer(pointer) else { continue };
            match extent {
                Extent::Extensions => {
                    let is_ours = |name: &str| name.starts_with("x-") && name != "x-format";
                    let ours = node.members().filter(|(key, _)| is_ours(key.name()));
                    dropped.extend(ours.map(|(_, value)| value));
                }
                Extent::Value => blanked.push(node),
                // An item goes with its list.
                Extent::Member => {
                    let around = node.lineage().into_iter().map(|(_, one)| one);
                    dropped.extend(around.rev().find(|one| one.key().is_some()));
                }
            }
        }
        if dropped.is_empty() && blanked.is_empty() {
            reading
        } else {
            reading.without(&dropped, &blanked)
        }
    }
}
