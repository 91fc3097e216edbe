//! Modules that the host loads with `require`.

use plugspec_runtime::Severity;
use plugspec_runtime::internal::{Finding, builtin, quoted};

use super::graph::{Modules, State};
use super::names::Names;
use super::run::{Complaints, Run};
use super::{Loading, order, settings, standard};
use crate::claims::sources::Source;
use crate::files::join;
use crate::scripts::{Certainty, Dialect};

pub(super) fn check<'m>(loading: Loading<'m>, declared: Vec<Source<'m>>) -> Vec<Finding> {
    let mut modules = Modules::new(loading);
    let mut findings = Vec::new();
    for Source { name, node, .. } in declared {
        let (position, obstacle) =
            modules.load(&join(loading.evidence.place.root, &name), node, Certainty::Sure, false);
        findings.extend(obstacle.map(|one| {
            one.finding(Certainty::Sure, |rule, message| Finding::at(rule, node, message))
        }));
        findings.extend(
            position.and_then(|position| loading.check_exports(&modules.sources[position])),
        );
    }
    #[cfg(feature = "scripts")]
    if loading.keyword.engine.is_some() {
        super::requests::follow(&mut modules);
    }
    check_each(&modules);
    findings
}

fn check_each(modules: &Modules) {
    let (loading, keyword) = (modules.loading, modules.loading.keyword);
    let names = keyword.engine.map(|engine| Names::new(loading, engine, &modules.sources));
    for (source, State { dialect, loaded }) in modules.sources.iter().zip(&modules.states) {
        loading.check_syntax(
            source,
            *dialect,
            loaded.severity().filter(|severity| *severity != Severity::Error),
        );
        let provided =
            if *dialect == Dialect::CommonJs { &standard::MODULE_NAMES[..] } else { &[] };
        let (run, mut complaints) =
            (Run::new(std::slice::from_ref(source), *loaded), Complaints::default());
        let taken = provided
            .iter()
            .filter_map(|name| run.declaration(name))
            .filter(|(_, one)| one.is_lexical());
        for ((position, declaration), severity) in
            taken.filter_map(|one| Some((one, loaded.severity()?)))
        {
            complaints.add(position, &declaration.name, severity, || {
                let message = format!(
                    "{} is already declared, as in every CommonJS module",
                    quoted(&declaration.name)
                );
                Finding::at_span(&builtin::SCRIPT_SYNTAX, declaration.span.range(), message)
                    .with_help("give it another name")
            });
        }
        if let Some(names) = &names {
            names.check(&run, provided, &mut complaints);
            order::check(&run, &mut complaints);
        }
        if !source.is_dependency() {
            loading.check_synchronous(source);
            keyword
                .settings
                .iter()
                .for_each(|settings| settings::check(loading, settings, &run, &mut complaints));
        }
        complaints.report(loading, &run);
    }
}
