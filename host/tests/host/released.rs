//! Plugins folders in stored format 1. These layouts are on users' disks, so they never change here.

use tempfile::tempdir;

use crate::fixtures::{files, read, release, store, under, write};

#[test]
fn every_state_of_format_1_lists_upgrades_and_uninstalls() {
    const WORK: &str = ".plugspec/work/in-progress";
    let at = |folder: &str, version| under(&folder.replace('*', WORK), release("org.a", version));
    let states = [
        ("settled", vec![at("org.a", 1)], "1"),
        (
            "with the lock file of Windows",
            vec![at("org.a", 1), files([(".plugspec.lock", "")])],
            "1",
        ),
        (
            "killed while copying",
            vec![at("org.a", 1), files([(&format!("{WORK}/new/source.js"), "fun")])],
            "1",
        ),
        ("killed between the renames", vec![at("*/old/org.a", 1), at("*/new", 2)], "1"),
        ("killed before tidying", vec![at("*/old/org.a", 1), at("org.a", 2)], "2"),
    ];
    for (state, parts, version) in states {
        let home = tempdir().unwrap();
        let plugins = write(home.path().join("plugins"), &parts.into_iter().flatten().collect());
        let listing = store(&home).list().unwrap();
        assert_eq!(
            (listing.plugins[0].version.as_deref(), listing.problems.len()),
            (Some(version), 0),
            "{state}"
        );
        store(&home).install(write(home.path().join("3"), &release("org.a", 3))).unwrap();
        assert_eq!(read(&plugins.join("org.a")), release("org.a", 3), "{state}");
        store(&home).uninstall("org.a").unwrap();
        assert!(read(&plugins).keys().all(|name| name == ".plugspec.lock"), "{state}");
    }
}
