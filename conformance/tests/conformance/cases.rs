//! Each case against its stated findings, and only then against its snapshot.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use plugspec::{Diagnostic, Severity};
use plugspec_conformance::assert_check_is_sound;
use plugspec_host::{Checker, FileReport, MemoryFiles};
use plugspec_runtime::internal::render;

use crate::case::{self, Case};
use crate::recipe;

#[test]
fn each_case_has_its_findings_and_snapshot() {
    let filter = std::env::var("PLUGSPEC_CASES").unwrap_or_default();
    let (mut table, mut failed) = (BTreeMap::<_, [usize; 3]>::new(), Vec::new());
    for case in case::all().iter().filter(|case| case.name().contains(&filter)) {
        let has_passed = catch_unwind(AssertUnwindSafe(|| run(case))).is_ok();
        let column = if has_passed { usize::from(!case.is_valid) } else { 2 };
        table.entry(case.format.id()).or_default()[column] += 1;
        failed.extend((!has_passed).then(|| case.name()));
    }
    let rows = table.iter().map(|(id, [valid, invalid, failed])| {
        format!("{id:16} {valid:6} {invalid:8} {failed:7}\n")
    });
    println!(
        "\n{:16} {:>6} {:>8} {:>7}\n{}",
        "cases",
        "valid",
        "invalid",
        "failed",
        rows.collect::<String>()
    );
    assert!(!table.is_empty(), "no case's name contains `{filter}`");
    assert!(failed.is_empty(), "failed: {failed:#?}");
}

fn run(case: &Case) {
    let files = check(case);
    let line = |one: &Diagnostic| format!("{} {} #{}", one.severity, one.rule.id(), one.pointer);
    let diagnostics = || files.iter().flat_map(|file| file.report.diagnostics());
    let mut found: Vec<_> = diagnostics().map(line).collect();
    found.sort();
    let show = |file: &FileReport| {
        render(&file.report, &file.path.to_string_lossy().replace('\\', "/"), &file.text, false)
    };
    let mut snapshot: String = files.iter().map(show).collect();
    assert_eq!(found, case.expected(), "{}\n{snapshot}", case.name());
    let is_valid = diagnostics().all(|one| one.severity == Severity::Warning);
    assert_eq!(is_valid, case.is_valid, "{} is in the wrong folder", case.name());

    if case.is_package() {
        files.iter().for_each(|file| {
            snapshot += &format!("checked {}\n", file.path.file_name().unwrap().display())
        });
    } else {
        let bytes = case.bytes();
        assert_check_is_sound(case.format, case.syntax(), &bytes);
        if let Ok(loaded) = case.format.load_as(case.syntax(), &bytes) {
            snapshot += &format!("typed: {:#}\n", loaded.manifest);
        }
        if let Some(fixed) = case.format.fix_as(&bytes, case.syntax(), &[]) {
            snapshot += &format!("fixed: {}", String::from_utf8(fixed).unwrap());
        }
    }
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(case.path.parent().unwrap());
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(case.stem(), snapshot));
}

/// Without naming the format, so that each case is also one of recognition.
fn check(case: &Case) -> Vec<FileReport> {
    let mut formats = case::formats();
    formats.retain(|format| case::is_catalogue(format) == case::is_catalogue(case.format));
    let checker = case.release().into_iter().fold(Checker::new(&formats), Checker::host_release);
    let files = if case.migrates() {
        let bytes = case.bytes();
        let loaded = case.format.load_migrating(case.syntax(), &bytes);
        let report = loaded.map_or_else(|report| report, |loaded| loaded.warnings);
        let (path, text) = (case.file_name().into(), String::from_utf8_lossy(&bytes));
        vec![FileReport::new(path, Some(&case.format.into()), report, &text)]
    } else if case.is_registry() {
        // From memory, so that the paths in its messages are the same on every run.
        let files = MemoryFiles::from_iter(recipe::files(&case.bytes()));
        case.check_with(checker.files(files), Path::new("plugin")).unwrap()
    } else if case.is_package() {
        let home = tempfile::tempdir().unwrap();
        let path = home.path().join(recipe::build(&case.bytes(), home.path()));
        let mut files = case.check_with(checker, &path).unwrap();
        files.iter_mut().for_each(|file| file.path = file.path.strip_prefix(&home).unwrap().into());
        files
    } else {
        let file = checker.check_bytes(Path::new(case.file_name()), &case.bytes(), false);
        vec![file.unwrap_or_else(|| panic!("{} is taken for another ecosystem's", case.name()))]
    };
    let is_ours = |file: &FileReport| file.format.is_none_or(|format| format == case.format);
    let own = if case::is_catalogue(case.format) { &files[..1] } else { &files };
    assert!(own.iter().all(is_ours), "{} is taken for another format", case.name());
    files
}

#[test]
fn every_rule_has_a_case() {
    let lines: Vec<_> = case::all().iter().flat_map(Case::expected).collect();
    let covered: BTreeSet<_> = lines.iter().filter_map(|line| line.split(' ').nth(1)).collect();
    let rules = case::formats()
        .into_iter()
        .flat_map(|format| format.rules())
        .chain(plugspec::builtin_rules());
    let uncovered: Vec<_> =
        rules.map(|rule| rule.id()).filter(|id| !covered.contains(id)).collect();
    assert!(uncovered.is_empty(), "no case expects {uncovered:?}");
}

#[test]
fn every_format_has_cases_of_both_verdicts() {
    let present: BTreeSet<_> =
        case::all().iter().map(|case| (case.format.id(), case.is_valid)).collect();
    assert_eq!(present.len(), 2 * case::formats().len(), "there are only {present:?}");
}

#[test]
fn every_snapshot_and_expectation_has_one_case() {
    let cases = case::all();
    let names: BTreeSet<_> = cases.iter().map(Case::name).collect();
    assert_eq!(names.len(), cases.len(), "two cases share a name");
    for file in case::files().iter().filter(|file| file.extension() != "new") {
        assert!(names.contains(&file.name()), "{} has no case", file.path.display());
    }
}
