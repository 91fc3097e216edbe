//! The functions that the host calls.

use plugspec_runtime::internal::{Finding, builtin, listing, nearest, quoted};

use super::Loading;
use crate::claims::sources::Source;
use crate::scripts::Declaration;

impl Loading<'_> {
    /// Reports a hook that returns a promise to a host that does not wait.
    pub(super) fn check_synchronous(self, source: &Source) {
        let (script, outline) = (&source.script, &source.script.outline);
        for (index, function) in (0..).zip(&outline.functions).filter(|_| self.keyword.synchronous)
        {
            let Some((keyword, name)) = function.asynchronous.zip(function.name) else { continue };
            let name = script.slice(name);
            let is_reached = || {
                let mut offered = outline.assigned.iter().chain(outline.exports.iter().flatten());
                offered.any(|own| own == name)
                    || outline.declaration(name).is_some_and(|one| one.function == Some(index))
            };
            if self.keyword.hooks.contains(&name) && is_reached() {
                let host = self.evidence.format.host();
                let message = format!(
                    "{} is `async`, but {host} does not wait for it, and takes the promise for its result",
                    quoted(name)
                );
                self.evidence.scripts.report(
                    source,
                    Finding::at_span(&builtin::SCRIPT_ASYNC, keyword.range(), message),
                );
            }
        }
    }

    /// A module must export at least one hook. Returns the finding on the manifest, if it is there.
    pub(super) fn check_exports(self, source: &Source) -> Option<Finding> {
        let (Source { name, node, script, .. }, hooks) = (source, self.keyword.hooks);
        let exports = script.outline.exports.as_ref().filter(|_| !hooks.is_empty())?;
        let unexported =
            Vec::from_iter(hooks.iter().filter(|hook| exports.iter().all(|own| own != *hook)));
        let has_hook = unexported.len() < hooks.len();
        let has_default = exports.iter().any(|own| own == "default");
        let mut stranded =
            Vec::from_iter(unexported.iter().filter_map(|hook| script.outline.declaration(hook)));
        // One that is exported may call the others.
        stranded
            .retain(|declaration| !has_hook || script.text.matches(&declaration.name).count() == 1);
        if has_hook || !(stranded.is_empty() || has_default) {
            stranded.into_iter().for_each(|hook| self.report_stranded(source, hook));
            return None;
        }
        let list = |conjunction| listing(hooks.iter().map(|hook| quoted(hook)), conjunction);
        let finding =
            |message: String| Finding::at(&builtin::SCRIPT_EXPORT, *node, message).independent();
        let mut misspelt =
            exports.iter().filter_map(|own| Some((own, nearest(own, hooks.iter().copied())?)));
        if let Some((written, meant)) = misspelt.next() {
            let message = format!(
                "{} exports {}, but the host calls only {}",
                quoted(name),
                quoted(written),
                list("and")
            );
            return Some(finding(message).with_help(format!("did you mean `{meant}`?")));
        }
        let help = match has_default {
            true => "export each function by its name; the host does not look inside `default`",
            false => "export at least one of them",
        };
        Some(
            finding(format!(
                "{} does not export {}, so the host calls nothing in it",
                quoted(name),
                list("or")
            ))
            .with_help(help),
        )
    }

    fn report_stranded(self, source: &Source, hook: &Declaration) {
        let message = format!("{} is not exported, so the host never calls it", quoted(&hook.name));
        self.evidence
            .scripts
            .report(source, Finding::at_span(&builtin::SCRIPT_EXPORT, hook.span.range(), message));
    }
}
