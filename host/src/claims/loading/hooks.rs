//! The functions that the host calls.

use plugspec_runtime::internal::{Finding, builtin, listing, nearest, quoted};

use super::Loading;
use crate::claims::sources::Source;
use crate::scripts::{Declaration, Function};

impl Loading<'_> {
    /// Reports a hook that returns a promise to a host that does not wait.
    pub(super) fn check_synchronous(self, source: &Source) {
        let (script, outline) = (&source.script, &source.script.outline);
        for hook in self.keyword.hooks.iter().filter(|_| self.keyword.synchronous) {
            let mut offered = outline.assigned.iter().chain(outline.exports.iter().flatten());
            let is_offered = offered.any(|own| own == hook);
            let declared = outline.declaration(hook).and_then(|one| one.function);
            let is_the_hook = |(index, function): &(u32, &Function)| {
                let is_namesake = || function.name.is_some_and(|name| script.slice(name) == *hook);
                declared == Some(*index) || (is_offered && is_namesake())
            };
            let mut candidates = (0..).zip(&outline.functions).filter(is_the_hook);
            if let Some(keyword) = candidates.find_map(|(_, function)| function.asynchronous) {
                let host = self.evidence.format.host();
                let message = format!(
                    "{} is `async`, but {host} does not wait for it, and takes the promise for its result",
                    quoted(hook)
                );
                let finding = Finding::at_span(&builtin::SCRIPT_ASYNC, keyword.range(), message);
                self.evidence.scripts.report(source, finding);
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
