//! Plugins folders in stored format 1. These layouts are on users' disks, so they never change here.

use plugspec_host::{Checker, Store};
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

#[test]
fn a_plugin_that_later_checks_refuse_stays_listed_and_removable() {
    let home = tempdir().unwrap();
    let mut plugin = release("org.a", 1);
    plugin.insert("source.js".into(), "console.log(/(/);".into());
    let lua = r#"return { id = "org.b", name = "B", backend = { type = "local", path = "b.so" } }"#;
    let mut installed = under("org.a", plugin);
    installed.extend(files([("org.b/manifest.lua", lua), ("org.b/b.so", "no library")]));
    let plugins = write(home.path().join("plugins"), &installed);
    let strict = Checker::new(plugspec::FORMATS);
    assert!(!strict.check(plugins.join("org.b")).unwrap()[0].is_valid());

    let store = Store::new(&plugins, strict);
    let listed = store.list().unwrap().plugins;
    assert_eq!(Vec::from_iter(listed.iter().map(|plugin| &plugin.id)), ["org.a", "org.b"]);
    for plugin in listed {
        assert_eq!(store.uninstall(&plugin.id).unwrap(), [plugin.folder]);
    }
}
