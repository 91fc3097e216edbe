//! `generate`: all that is made of a schema, as files.

use std::fs;
use std::io::Write;

use anyhow::{Result, ensure};
use plugspec_codegen::write_file;
use plugspec_runtime::internal::{listing, printable, quoted};

use crate::arguments::Generate;
use crate::fault::Fault;
use crate::output::counted;
use crate::program::Outcome;
use crate::terminal::{note, shown};

pub(crate) fn generate(options: &Generate, out: &mut impl Write) -> Result<Outcome> {
    let generator = options.options.generator(&options.schema);
    let generated = generator.generate().map_err(Fault::from)?;
    generated.warnings().iter().flat_map(|warning| warning.lines()).for_each(note);
    let id = generated.id();
    let mut own = vec![
        (format!("{id}.rs"), generated.rust()),
        (format!("{id}.md"), generated.reference().to_owned()),
    ];
    own.extend(generated.javascript_files(options.commonjs));
    if options.plain {
        let plain = generator.open(None).map_err(Fault::from)?.plain_schema();
        own.push((format!("{id}.plain.schema.json"), plain));
    }
    let files: Vec<_> = own
        .iter()
        .chain(generated.editor_files())
        .map(|(name, text)| (options.out.join(name), text))
        .collect();
    let inputs: Vec<_> = generated.inputs().iter().flat_map(fs::canonicalize).collect();
    for (path, _) in &files {
        let is_input = fs::canonicalize(path).is_ok_and(|path| inputs.contains(&path));
        ensure!(
            !is_input,
            "`{}` is the schema itself; choose another folder for `--out`",
            shown(path)
        );
    }

    let mut stale = 0;
    for (path, text) in &files {
        let state = match fs::read(path) {
            Ok(found) if String::from_utf8_lossy(&found).replace("\r\n", "\n") == **text => {
                continue;
            }
            _ if !options.check => write_file(path, text).map(|()| "wrote")?,
            Ok(_) => "stale",
            Err(_) => "missing",
        };
        stale += usize::from(options.check);
        writeln!(out, "{state} {}", printable(&shown(path)))?;
    }
    if stale > 0 {
        out.flush()?;
        note("run the same command without `--check` to write them");
        return Ok(Outcome::Findings);
    }
    let needs = match generated.runtime_features() {
        [] => String::new(),
        features => format!(
            "; the Rust needs plugspec-runtime with {}",
            listing(features.iter().map(|name| quoted(name)), "and")
        ),
    };
    writeln!(out, "{} are up to date{needs}", counted(files.len(), "file"))?;
    Ok(Outcome::Clean)
}
