//! What runs a schema's plan, and what is done with either kind.

use std::panic::RefUnwindSafe;

use serde_json::Value;

use crate::check::{Inspection, Judge, Occasion};
use crate::diagnostics::{Finding, Loaded, Report, builtin, shown, subject};
use crate::document::{Misfit, Node};
use crate::keywords::Facts;
use crate::limits::DEFAULT_VALUES;
use crate::syntax::Reading;

/// Generated code, or the interpreter.
pub trait Engine: Send + Sync + RefUnwindSafe {
    /// The schema's `x-format`.
    fn facts(&self) -> &Facts<'_>;
    /// The keys that a manifest may have at its top.
    fn keys(&self) -> &[&str];
    /// Those that it must have.
    fn required(&self) -> &[&str];
    /// Whether some object, anywhere in a manifest, may have to have this key.
    fn ever_requires(&self, key: &str) -> bool;
    /// Reports what is wrong with a manifest.
    fn validate<'d>(&'d self, judge: &mut Judge<'d>, root: Node<'d>);
    /// A manifest with defaults applied. `None` if it does not fit the format's types.
    fn normalize(&self, root: Node) -> Option<Value>;
    /// The canonical schema.
    fn schema(&self) -> &str;
    /// The schema for editors.
    fn editor_schema(&self) -> &str;
    /// TypeScript declarations, or a LuaLS meta file.
    fn declarations(&self) -> &str;

    /// Judges a whole document.
    #[inline]
    fn inspect<'d>(&'d self, occasion: Occasion<'d>, document: &'d Reading<'d>) -> Inspection<'d> {
        let validate = |judge: &mut _| self.validate(judge, document.root());
        let mut inspection = Inspection::new(document, &self.facts().reader, occasion, validate);
        inspection.vet_removals(document, &|key| self.ever_requires(key), &|other| {
            let occasion = Occasion { keeps_expected: true, is_fixing: false, ..occasion };
            let validate = |judge: &mut _| self.validate(judge, other.root());
            Inspection::new(other, &self.facts().reader, occasion, validate).into_findings()
        });
        inspection
    }

    /// The report on a document.
    #[inline]
    fn report(&self, document: &Reading) -> Report {
        self.inspect(Occasion::default(), document).into_report(&[])
    }

    /// As [`Self::normalize`], with each number as it is written.
    fn content(&self, root: Node) -> Option<Value> {
        let mut value = self.normalize(root)?;
        restore_numbers(&mut value, Some(root));
        Some(value)
    }
}

/// What `decode` makes of a document, if it is valid.
pub(super) fn load<T>(
    engine: &dyn Engine,
    document: &Reading,
    decode: impl FnOnce(Node) -> Option<T>,
) -> Result<Loaded<T>, Report> {
    let warnings = engine.report(document);
    if !warnings.is_valid() {
        return Err(warnings);
    }
    match decode(document.root()) {
        Some(manifest) => Ok(Loaded { manifest, warnings }),
        None => Err(Report::new(Some(document), vec![misfit(document)])),
    }
}

/// Why a valid manifest does not fit its type.
#[cold]
fn misfit(document: &Reading) -> Finding {
    let Some((index, misfit)) = document.misfit.get().map(|misfit| &**misfit) else {
        return Finding::at(
            &builtin::SHAPE,
            document.root(),
            "the manifest does not fit its generated type",
        );
    };
    let node = Node::new(document, *index);
    let Misfit::Integer(limits) = misfit else {
        let message = format!("the defaults add more values than the limit of {DEFAULT_VALUES}");
        return Finding::at(&builtin::SIZE_LIMIT, node, message)
            .with_help("the schema's defaults hold other defaults; its owner must give fewer");
    };
    let (side, limit) = if node.number().as_f64() < 0.0 {
        ("least", limits.start())
    } else {
        ("most", limits.end())
    };
    let message =
        format!("{} must be at {side} {limit} to be loaded, found {}", subject(node), shown(node));
    Finding::at(&builtin::NUMBER_RANGE, node, message)
        .with_help("choose a number that fits in 64 bits")
}

/// Puts each number of `value` back as `written` has it, and makes the other whole ones integers.
fn restore_numbers(value: &mut Value, written: Option<Node>) {
    match value {
        Value::Number(number) if number.is_f64() => {
            let own = written.and_then(Node::as_number);
            let whole = number.as_f64().filter(|float| float.fract() == 0.0 && float.abs() < 9e15);
            match (own, whole) {
                (Some(own), _) => *value = own.to_value(),
                (None, Some(whole)) => *value = (whole as i64).into(),
                (None, None) => {}
            }
        }
        Value::Array(items) => {
            let mut written = written.into_iter().flat_map(Node::items);
            items.iter_mut().for_each(|item| restore_numbers(item, written.next()));
        }
        Value::Object(members) => {
            let pairs = written.into_iter().flat_map(Node::members);
            let written: foldhash::HashMap<_, _> =
                pairs.map(|(key, value)| (key.name(), value)).collect();
            members.iter_mut().for_each(|(key, member)| {
                restore_numbers(member, written.get(key.as_str()).copied())
            });
        }
        _ => {}
    }
}
