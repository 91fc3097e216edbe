//! What each fast reader saves on real files. One that is not twice as fast has to go.

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};

use anyhow::Result;
use plugspec::Syntax;
use plugspec_runtime::internal::Reading;

use crate::timing::{mean_ratio, race};
use crate::{header, store};

fn files_below(folder: &Path) -> Vec<PathBuf> {
    let below = |path: PathBuf| if path.is_dir() { files_below(&path) } else { vec![path] };
    store::sorted_entries(folder).into_iter().flat_map(below).collect()
}

pub fn run() -> Result<()> {
    header(&["Syntax", "Files", "Taken by the fast reader", "Its speed on those", "On all files"]);
    let paths =
        ["corpus", "schemastore/valid"].map(|part| files_below(&store::outside().join(part)));
    for syntax in [Syntax::Json, Syntax::Yaml, Syntax::Lua] {
        let own = paths
            .iter()
            .flatten()
            .filter(|path| Syntax::of_file(&path.to_string_lossy()) == Some(syntax));
        let (mut all, mut taken) = (Vec::new(), Vec::new());
        for text in own.flat_map(fs::read_to_string) {
            let usual = || drop(black_box(Reading::new(text.as_bytes(), syntax)));
            let full = || drop(black_box(Reading::by_full_reader(&text, syntax)));
            let times = race(5, &[&usual, &full]);
            all.push(times[1] / times[0]);
            taken.extend(syntax.has_fast_route(&text).then_some(times[1] / times[0]));
        }
        let speeds = [&taken, &all].map(|ratios| format!("{:.1}×", mean_ratio(ratios)));
        println!("| {syntax} | {} | {} | {} |", all.len(), taken.len(), speeds.join(" | "));
    }
    Ok(())
}
