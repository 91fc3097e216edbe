//! Published manifests of the shipped formats, laid out as `ID/{valid,invalid}/NAME/FILE`.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Result, ensure};
use plugspec::Format;

use crate::shortfalls;

pub fn run(corpus: &Path) -> Result<()> {
    let (mut total, mut faults) = (0, Vec::new());
    println!("{:16} {:>6} {:>8} {:>9}", "corpus", "valid", "invalid", "warnings");
    for format in plugspec::FORMATS {
        let (mut counts, mut warnings) = ([0; 2], 0);
        for (count, verdict) in counts.iter_mut().zip(["valid", "invalid"]) {
            for file in manifests(&corpus.join(format.id()).join(verdict), format)? {
                let bytes = fs::read(&file)?;
                let report = format.check(&bytes);
                plugspec_conformance::assert_check_is_sound(format, format.syntax(), &bytes);
                let recognised = plugspec::identify(Some(format.file_name()), &bytes);
                ensure!(
                    recognised == Some(format),
                    "{} is taken for {recognised:?}",
                    file.display()
                );
                if report.is_valid() != (verdict == "valid") {
                    let name = file.strip_prefix(corpus)?.to_string_lossy().replace('\\', "/");
                    faults.push((name, format!("it is labelled {verdict}\n{report}")));
                }
                *count += 1;
                warnings += report.warnings();
            }
        }
        println!("{:16} {:6} {:8} {warnings:9}", format.id(), counts[0], counts[1]);
        total += counts[0] + counts[1];
    }
    println!("{total} manifests in `{}`, {} against their label", corpus.display(), faults.len());
    ensure!(total > 0, "found nothing to run");
    shortfalls::compare("corpus", &faults, |name| corpus.join(name).exists())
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
