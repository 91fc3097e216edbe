//! Whether a schema has the keys that its keywords name, and whether their other strings make sense.

use plugspec_runtime::internal::{Action, Node, Step, quoted};
use plugspec_runtime::support::StringKind;

use super::places::{Miss, Places};
use super::roles::{Role, Term, terms};
use crate::error::Problem;
use crate::load::Location;
use crate::model::{Id, Model, ROOT};

const SCRIPT_EXTENSIONS: [&str; 8] = ["js", "jsx", "mjs", "cjs", "ts", "tsx", "mts", "cts"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Error,
    /// A rule may go unchecked, which a manifest's author should know too.
    SkippedCheck,
    Warning,
}

/// The problems with this verdict, each at its own string.
pub(super) fn problems(model: &Model, wanted: Verdict) -> Vec<Problem> {
    if !model.sources.has_extensions {
        return Vec::new();
    }
    let (places, mut problems) = (Places::new(model), Vec::new());
    for (id, schema) in model.schemas.iter().enumerate() {
        for term in terms(schema.at.node) {
            let found = flaw(model, &places, id, &term).filter(|(verdict, _)| *verdict == wanted);
            problems.extend(found.map(|(_, problem)| problem));
        }
    }
    problems
}

fn flaw<'s>(
    model: &Model<'s>,
    places: &Places<'_, 's>,
    id: Id,
    term: &Term<'s>,
) -> Option<(Verdict, Problem)> {
    let (text, at) = (term.node.name(), model[id].at.with(term.node));
    let say = |verdict, complaint: &str, help: &str| {
        Some((verdict, at.problem(format!("{} {complaint}", quoted(text)), help)))
    };
    let steps = match term.role {
        Role::ScriptExtension if SCRIPT_EXTENSIONS.contains(&&*text.to_lowercase()) => return None,
        Role::ScriptExtension => {
            let help = "check files of another language with an extension in Rust";
            return say(
                Verdict::SkippedCheck,
                "files are read as JavaScript, with its comments and strings",
                help,
            );
        }
        // `@index` and `@release` are no keys, and `../KEY` may be in any enclosing object.
        Role::Key if text.starts_with('@') || text.starts_with("../") => return None,
        Role::SelectorOrFolder if text == "@release" => return None,
        Role::Glob => {
            let flaw = StringKind::Glob.flaw(text)?;
            return say(Verdict::Error, "is not a glob", &flaw);
        }
        Role::Elsewhere => return None,
        Role::Guess if is_foreign_sign(term.node) => return None,
        Role::Key => vec![Step::Key(text)],
        // An `idKey` may be a key that only looks like a selector.
        Role::Single if id == ROOT && model[ROOT].property(text).is_some() => return None,
        _ => match Step::parse_all(text) {
            Some(steps) => steps,
            None => {
                return say(
                    Verdict::Error,
                    "is not a selector",
                    "write it like `items/*[type=link]/id`",
                );
            }
        },
    };
    if matches!(steps[..], [Step::Folder(_)]) && term.role != Role::SelectorOrFolder {
        let help =
            "a folder's name is no value of the manifest; name it where the other value goes";
        return say(Verdict::Error, "cannot stand here", help);
    }
    // A start that leads nowhere is reported at its own place.
    let start = start_of(term, id, places)?;
    let may_be_several = steps.iter().any(|step| matches!(step, Step::Each | Step::EachKey));
    match places.follow(start, &steps) {
        Err(Miss::Key(key, _)) if term.role == Role::Guess && is_migrated(model, key) => None,
        Err(miss) => Some(unknown(at, miss, term.role)),
        Ok(_) if matches!(term.role, Role::Single | Role::FromHolder) && may_be_several => say(
            Verdict::SkippedCheck,
            "may select several values, but only the first counts",
            "move the keyword into the subschema of each",
        ),
        Ok(_) => None,
    }
}

/// The subschemas at which a term of the subschema `id` starts.
fn start_of<'s>(term: &Term<'s>, id: Id, places: &Places<'_, 's>) -> Option<Vec<Id>> {
    let to_start = term.start.map_or(Some(Vec::new()), |start| Step::parse_all(start.name()))?;
    let own = if term.role == Role::FromHolder { places.holding(id) } else { places.of(id) };
    places.follow(own, &to_start).ok()
}

/// Where a selector leads.
pub(crate) struct Reach {
    pub ends: Vec<Id>,
    /// Whether a selector stands there, as opposed to a single key.
    pub takes_steps: bool,
}

/// The term of a string that leads to values of the manifest, and the subschema that it is in.
fn leading_term(string: Node<'_>) -> Option<(Term<'_>, Node<'_>)> {
    let found = string.lineage().into_iter().rev().find_map(|(_, holder)| {
        Some((terms(holder).into_iter().find(|term| term.node == string)?, holder))
    });
    found.filter(|(term, _)| {
        !matches!(term.role, Role::Elsewhere | Role::Glob | Role::ScriptExtension)
    })
}

/// Whether a selector or a key of the manifest stands there.
pub(crate) fn is_selector(string: Node) -> bool {
    leading_term(string).is_some()
}

/// Where `selector` would lead in place of `string`, which is of another reading of the root's file.
pub(crate) fn reach<'s>(model: &Model<'s>, string: Node<'s>, selector: &'s str) -> Option<Reach> {
    let (term, holder) = leading_term(string)?;
    let own = model[ROOT].at.with(model[ROOT].at.node.at_pointer(&holder.pointer())?);
    let (id, places) = (model.schemas.iter().position(|one| one.at == own)?, Places::new(model));
    let steps = match selector {
        "" => Vec::new(),
        "/" => vec![Step::Root],
        _ => Step::parse_all(selector.trim_end_matches('/'))?,
    };
    let ends = places.follow(start_of(&term, id, &places)?, &steps).ok()?;
    Some(Reach { ends, takes_steps: term.role != Role::Key })
}

fn unknown(at: Location, miss: Miss, role: Role) -> (Verdict, Problem) {
    let (what, name, meant) = match miss {
        Miss::Key(name, meant) => ("key", name, meant),
        Miss::Value(name, meant) => ("value", name, meant),
    };
    let verdict = match miss {
        _ if role == Role::Guess => Verdict::Warning,
        Miss::Key(_, Some(_)) => Verdict::Error,
        _ => Verdict::SkippedCheck,
    };
    let message = format!("a selector names the unknown {what} {}", quoted(name));
    let help = format!("correct it, or describe that {what} in the schema");
    (verdict, at.problem(message, help).suggesting(at.node, name, meant))
}

/// Whether it is a key of `x-format.signs` that speaks against the format.
fn is_foreign_sign(key: Node) -> bool {
    key.value().as_number().is_some_and(|weight| weight.as_f64() < 0.0)
}

/// Whether a migration takes this key away, so that only older manifests have it.
fn is_migrated(model: &Model, key: &str) -> bool {
    model.facts.migrations.iter().any(|migration| match migration.action() {
        Action::Move { from: keys, .. } | Action::Remove(keys) => keys.contains(&key),
        Action::Set(..) | Action::Replace { .. } => false,
    })
}
