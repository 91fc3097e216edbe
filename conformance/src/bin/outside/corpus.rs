//! Published manifests of the shipped formats, laid out as `ID/{valid,invalid}/NAME/FILE`.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Result, ensure};
use plugspec::Format;

pub fn run(corpus: &Path) -> Result<()> {
    let (mut total, mut wrong) = (0, 0);
    println!("{:16} {:>6} {:>8} {:>9}", "corpus", "valid", "invalid", "warnings");
    for format in plugspec::FORMATS {
        let (mut counts, mut warnings) = ([0; 2], 0);
        for (count, verdict) in counts.iter_mut().zip(["valid", "invalid"]) {
            for file in manifests(&corpus.join(format.id()).join(verdict), format)? {
                let bytes = fs::read(&file)?;
                let report = format.check(&bytes);
                plugspec_conformance::assert_check_is_sound(format, format.syntax(), &bytes);
                let recognised = plugspec::identify(Some(format.file_name()), &bytes);
                if recognised != Some(format) || report.is_valid() != (verdict == "valid") {
                    println!("wrong: {} (recognised as {recognised:?})\n{report}", file.display());
                    wrong += 1;
                }
                *count += 1;
                warnings += report.warnings();
            }
        }
        println!("{:16} {:6} {:8} {warnings:9}", format.id(), counts[0], counts[1]);
        total += counts[0] + counts[1];
    }
    println!("{total} manifests in `{}`, {wrong} wrong", corpus.display());
    ensure!(total > 0, "found nothing to run");
    ensure!(wrong == 0, "there are wrong verdicts");
    Ok(())
}

fn manifests(folder: &Path, format: &Format) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    if folder.is_dir() {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            files.extend(path.is_dir().then(|| path.join(format.file_name())));
        }
    }
    files.sort();
    Ok(files)
}
