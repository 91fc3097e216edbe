//! Older manifests: loading one as a current one, and rewriting its file.

use super::engine::{self, Engine};
use crate::diagnostics::{Finding, Loaded, Report};
use crate::document::Node;
use crate::migration::{Migrated, migrate};
use crate::syntax::Reading;

/// The values of a manifest after the format's migrations, with a warning for each that applied.
pub(super) fn migrated<'a>(
    engine: &dyn Engine,
    old: &'a Reading,
) -> Result<Option<Reading<'a>>, Report> {
    let migrated = migrate(engine.facts().migrations, old);
    let migrated = migrated.map_err(|obstacle| Report::new(Some(old), vec![obstacle.finding]))?;
    Ok(migrated.map(|Migrated { mut reading, warnings }| {
        let worded = |warning: Finding| {
            let message = format!("the manifest is of an older revision: {}", warning.message);
            Finding { message: message.into(), ..warning }
        };
        reading.findings.extend(warnings.into_iter().map(worded));
        reading
    }))
}

/// What `decode` makes of a manifest, if it is valid once it is migrated.
pub(super) fn load<T>(
    engine: &dyn Engine,
    old: &Reading,
    decode: impl FnOnce(Node) -> Option<T>,
) -> Result<Loaded<T>, Report> {
    engine::load(engine, migrated(engine, old)?.as_ref().unwrap_or(old), decode)
}

/// A manifest's file after a migration.
#[cfg(feature = "rewrite")]
#[derive(Debug)]
pub struct Rewritten {
    /// In the encoding of the old file.
    pub bytes: Vec<u8>,
    /// The same, decoded.
    pub text: String,
    /// What each migration did.
    pub steps: Vec<String>,
    /// What is still wrong with the manifest, at places in the old text.
    pub report: Report,
}

/// `None` if no migration applies.
#[cfg(feature = "rewrite")]
pub fn rewrite(
    engine: &dyn Engine,
    bytes: &[u8],
    syntax: crate::syntax::Syntax,
    allowed: &[String],
) -> Result<Option<Rewritten>, Report> {
    use crate::diagnostics::builtin;

    let (old, migrations) = (Reading::new(bytes, syntax), engine.facts().migrations);
    let refusal = |finding| Report::new(Some(&old), vec![finding]);
    let migrated = migrate(migrations, &old).map_err(|obstacle| refusal(obstacle.finding))?;
    let Some(Migrated { reading, warnings }) = migrated else { return Ok(None) };
    let again = match migrate(migrations, &reading) {
        Ok(again) => again.and_then(|again| again.warnings.into_iter().next()),
        Err(obstacle) => Some(obstacle.finding),
    };
    if let Some(again) = again {
        let message =
            format!("the migrations do not settle; a second run would go on: {}", again.message);
        let help = "the format's owner must give that migration a condition";
        return Err(refusal(
            Finding::at_span(&builtin::MIGRATION, again.span.unwrap_or_default(), message)
                .with_help(help),
        ));
    }
    let text = crate::migration::rewrite(migrations, &old).map_err(refusal)?;
    Ok(Some(Rewritten {
        bytes: crate::syntax::encode_like(bytes, &text),
        text,
        steps: warnings.into_iter().map(|warning| warning.message.into()).collect(),
        report: engine.inspect(Default::default(), &reading).into_report(allowed),
    }))
}
