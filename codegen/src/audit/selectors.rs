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
    let to_start = term.start.map_or(Some(Vec::new()), |start| Step::parse_all(start.name()))?;
    // A start that leads nowhere is reported at its own place.
    let own = if term.role == Role::FromHolder { places.holding(id) } else { places.of(id) };
    let start = places.follow(own, &to_start).ok()?;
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
