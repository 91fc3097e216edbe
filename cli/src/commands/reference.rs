//! `explain`, `formats` and `schema`: what the program knows.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use plugspec_runtime::{FormatHandle, Rule};

use crate::arguments::{Reporting, Schema};
use crate::fault::Fault;
use crate::output::Document;
use crate::program::Program;

pub(crate) fn explain(rule: &Rule, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}[{}]: {}\n", rule.severity(), rule.id(), rule.summary())?;
    writeln!(out, "  help: {}\norigin: {}", rule.help(), rule.origin())?;
    let examples: serde_json::Value = serde_json::from_str(include_str!("examples.json"))?;
    if let Some(example) = examples[rule.id()].as_str() {
        writeln!(out, "\nFor example:\n\n    {}", example.replace('\n', "\n    "))?;
    }
    match rule.can_be_allowed() {
        true => writeln!(out, "\nSilence it with `--allow {}`.", rule.id()),
        false => writeln!(
            out,
            "\nIt cannot be silenced: after it, the rest of the input goes unchecked."
        ),
    }
}

pub(crate) fn formats(formats: &[FormatHandle], out: &mut impl Write) -> io::Result<()> {
    let rows = formats.iter().map(|format| {
        let package = format
            .facts()
            .package
            .extensions
            .iter()
            .fold("folder".to_owned(), |all, extension| format!("{all}, .{extension}"));
        let any = format.facts().any_version_is_release.then_some("any version");
        let releases = format.host_releases().chain(any).collect::<Vec<_>>().join(", ");
        [
            format.id().to_owned(),
            format.host().to_owned(),
            format.file_names().join(", "),
            package,
            releases,
        ]
    });
    let header = ["ID", "HOST", "FILE", "PACKAGE", "RELEASES"].map(str::to_owned);
    super::table(&[header].into_iter().chain(rows).collect::<Vec<_>>(), out)
}

pub(crate) fn schema(program: Program, options: &Schema, out: &mut impl Write) -> Result<()> {
    if options.settings {
        return Ok(out.write_all(crate::settings::SCHEMA.as_bytes())?);
    }
    if let Some(command) = options.report {
        return Ok(writeln!(out, "{:#}", report_schema(command).as_value())?);
    }
    let format = program.named(options.id.as_deref(), &options.own)?;
    if options.plain {
        // A shipped format has no model, so every format is read again from its canonical schema.
        let generator = options.own.options.generator(Path::new(format.id()));
        let opened = generator.open(Some(format.schema())).map_err(Fault::from)?;
        return Ok(out.write_all(opened.plain_schema().as_bytes())?);
    }
    let text = match options {
        Schema { canonical: true, .. } => format.schema(),
        Schema { declarations: true, .. } => format.engine().declarations(),
        _ => format.editor_schema(),
    };
    Ok(out.write_all(text.as_bytes())?)
}

/// The schema of a command's `--output json`.
fn report_schema(command: Reporting) -> schemars::Schema {
    let generator =
        schemars::generate::SchemaSettings::draft2020_12().for_serialize().into_generator();
    match command {
        Reporting::Check => generator.into_root_schema_for::<crate::output::json::Report>(),
        Reporting::Diff => generator.into_root_schema_for::<Document<super::diff::Changes>>(),
        Reporting::Describe => {
            generator.into_root_schema_for::<Document<super::describe::Descriptions>>()
        }
        Reporting::Install => generator.into_root_schema_for::<Document<super::store::Installed>>(),
        Reporting::List => generator.into_root_schema_for::<Document<super::store::Plugins>>(),
        Reporting::Pack => generator.into_root_schema_for::<Document<super::pack::Archives>>(),
    }
}
