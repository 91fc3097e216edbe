//! Mistakes that no meta-schema can see.

mod contradictions;
mod keywords;
mod loops;
mod places;
mod roles;
mod selectors;

use foldhash::HashSet;
use plugspec_runtime::support::{Fallback, Keyword, Scripts};

use crate::error::Problem;
use crate::load::Location;
use crate::model::extensions::reporting_keywords;
use crate::model::{Id, Model, ROOT, Schema};
use crate::pattern;

use keywords::misspelt_extensions;
use selectors::Verdict;
pub(crate) use selectors::{is_selector, reach};

/// Rids the model of its loops, and gives what keeps it from being honoured.
pub(crate) fn admit(model: &mut Model) -> Vec<Problem> {
    loops::bound(model).map_or_else(|| errors(model), |problem| vec![problem])
}

fn errors(model: &Model) -> Vec<Problem> {
    let mut errors = Vec::new();
    for (text, at) in patterns(model) {
        if let Err(reason) = pattern::flags(text) {
            let message = format!("this is no ECMA-262 regular expression: {reason}");
            errors.push(at.problem(message, "write it as JavaScript's `RegExp` reads it"));
        } else if let Some(reason) = pattern::obstacle(text) {
            errors.push(at.unsupported(
                format!("this pattern cannot be matched: {reason}"),
                "write it another way",
            ));
        }
    }
    if model.sources.has_extensions {
        errors.extend(model.schemas.iter().flat_map(|schema| misplaced_extensions(model, schema)));
    }
    errors.extend(selectors::problems(model, Verdict::Error));
    if !model.conventions.forgives_near_misses {
        errors.extend(misspelt_extensions(model));
    }
    errors
}

/// The warnings that a manifest's author should see too, since they mean that something goes unchecked.
pub(crate) fn skipped_checks(model: &Model) -> Vec<Problem> {
    let mut warnings = misspelt_extensions(model);
    warnings.extend(keywords::unchecked_formats(model));
    warnings.extend(selectors::problems(model, Verdict::SkippedCheck));
    warnings
}

/// What a schema's author should know, though it is honoured.
pub(crate) fn warnings<'m>(model: &'m Model<'m>) -> Vec<Problem> {
    let mut warnings = skipped_checks(model);
    warnings.extend(selectors::problems(model, Verdict::Warning));
    warnings.extend(keywords::ignored(model));
    warnings.extend(model.sources.warnings.iter().cloned());
    warnings.extend(loops::warnings(model));
    warnings.extend(contradictions::warnings(model));
    for (_, at) in patterns(model).filter(|(text, _)| pattern::backtracks(text)) {
        warnings.push(at.problem(
            "this pattern is matched by backtracking, so long text may use up its steps and be refused",
            "avoid back-references, and repeats counted in thousands",
        ));
    }
    warnings
}

/// One remark on all the defaults that stand on required keys.
pub(crate) fn idle_defaults(model: &Model) -> Option<Problem> {
    let required = model.schemas.iter().flat_map(|schema| {
        schema.properties.iter().filter(|(key, _)| schema.required.contains(key))
    });
    let mut idle = required.filter(|(_, id)| model[*id].get("default").is_some());
    let (key, id) = idle.next()?;
    let others = Some(idle.count())
        .filter(|count| *count > 0)
        .map(|count| format!(", nor are {count} more"));
    let message =
        format!("`{key}` is required, so its default is never used{}", others.unwrap_or_default());
    Some(
        model[*id]
            .at
            .child("default")
            .problem(message, "editors still offer it; otherwise remove one of the two"),
    )
}

/// Each distinct pattern, and where it first stands.
fn patterns<'m>(model: &'m Model<'m>) -> impl Iterator<Item = (&'m str, Location<'m>)> {
    let all = model.schemas.iter().flat_map(|schema| {
        let own = schema.pattern.map(|text| (text, schema.at.child("pattern")));
        let of_keys = schema.pattern_properties.iter().map(|(text, id)| (*text, model[*id].at));
        own.into_iter().chain(of_keys)
    });
    let mut seen = HashSet::default();
    all.filter(move |(text, _)| seen.insert(*text))
}

fn misplaced_extensions(model: &Model, schema: &Schema) -> Vec<Problem> {
    let mut errors = Vec::new();
    if schema.get("x-format").is_some() && schema.at.node.index() != model[ROOT].at.node.index() {
        let at = schema.at.child("x-format");
        errors.push(at.problem("`x-format` is out of place", "move it to the root"));
    }
    for (entries, what) in [(&schema.warnings, "warning"), (&schema.refusals, "refusal")] {
        let has_rule =
            |entry: &&Id| model.conjuncts(**entry).iter().any(|id| model[*id].x.rule.is_some());
        let nameless = entries.iter().filter(|entry| !has_rule(entry));
        errors.extend(nameless.map(|entry| {
            model[*entry].at.problem(format!("this {what} has no `x-rule`"), "add one")
        }));
    }
    let releases = schema.x.rule.and_then(|rule| rule.releases).unwrap_or_default();
    let waived = schema.x.rule.map_or(&[][..], |rule| rule.waived_in);
    let of_claims = schema.x.claims.iter().flat_map(|claim| match claim {
        Keyword::Path(path) => Vec::from_iter(path.exact_in),
        Keyword::Scripts(Scripts { engine: Some(engine), .. }) => {
            engine.since.iter().map(|(_, release)| release).collect()
        }
        _ => Vec::new(),
    });
    let named = releases.iter().chain(waived).chain(of_claims);
    let knows_releases = !model.sources.omissions.affect("/x-format");
    let is_unknown =
        |name: &&&str| knows_releases && **name != "*" && !model.facts.has_release(name);
    for release in named.filter(is_unknown) {
        errors.push(
            schema
                .at
                .problem(format!("`{release}` is not a release"), "add it to `x-format.releases`"),
        );
    }
    let mut entries = model.schemas.iter().flat_map(|one| one.warnings.iter().chain(&one.refusals));
    if !releases.is_empty() && !entries.any(|entry| model[*entry].at == schema.at) {
        let message = "only an entry of `x-warn` or `x-refuse` can depend on the release";
        errors.push(schema.at.child("x-rule").problem(message, "move the subschema there"));
    }
    // Under `not`, `if` and `contains` only a yes or no comes out, from the standard keywords.
    if let Some(keyword) = reporting_keywords().find(|keyword| schema.get(keyword).is_some()) {
        let mut probes =
            model.schemas.iter().flat_map(|one| one.probes().chain(one.contains.map(|(id, _)| id)));
        if probes.any(|probe| model[probe].at.contains(schema.at)) {
            let message = format!("`{keyword}` has no effect under `not`, `if` or `contains`");
            let help = "move it under `then`, or beside the condition";
            errors.push(schema.at.child(keyword).problem(message, help));
        }
    }
    for (_, property) in &schema.properties {
        if let Some(Fallback::Key(source)) = model[*property].x.default_from
            && !schema.required.contains(&source)
            && !model.sources.omissions.affect(&format!("{}/required", schema.at.node.pointer()))
        {
            let at = model[*property].at.child("x-default-from");
            errors.push(
                at.problem(
                    format!("`{source}` is not a required sibling"),
                    "name one, or `@index`",
                ),
            );
        }
    }
    errors
}
