//! Install, list and uninstall.

use std::fs;

use plugspec_host::{Error, Store};
use tempfile::tempdir;

use crate::fixtures::{checker, files, read, release, store, under, write, zip};

fn ids(store: &Store) -> Vec<String> {
    store.list().unwrap().plugins.into_iter().map(|plugin| plugin.id).collect()
}

#[test]
fn the_same_id_replaces_and_leaves_no_stale_file() {
    let home = tempdir().unwrap();
    write(home.path().join("plugins/renamed-by-hand"), &release("org.a", 1));
    store(&home)
        .install(zip(home.path().join("2.zip"), &under("wrapper", release("org.a", 2))))
        .unwrap();
    assert_eq!(read(&home.path().join("plugins")), under("org.a", release("org.a", 2)));
    assert_eq!(store(&home).list().unwrap().plugins[0].version.as_deref(), Some("2"));

    store(&home).uninstall("org.a").unwrap();
    assert_eq!(fs::read_dir(home.path().join("plugins")).unwrap().count(), 0);
    assert!(matches!(store(&home).uninstall("org.a"), Err(Error::NotInstalled(_))));
}

#[test]
fn a_downgrade_needs_an_opt_in() {
    let home = tempdir().unwrap();
    let [nine, ten] = [9, 10]
        .map(|version| write(home.path().join(version.to_string()), &release("org.a", version)));
    store(&home).install(&ten).unwrap();
    store(&home).install(&ten).unwrap();
    assert!(matches!(store(&home).install(&nine), Err(Error::Downgrade { .. })));
    store(&home).allow_downgrade(true).install(&nine).unwrap();
    assert_eq!(read(&home.path().join("plugins/org.a")), release("org.a", 9));
}

#[test]
fn an_invalid_package_changes_nothing() {
    let home = tempdir().unwrap();
    write(home.path().join("plugins/org.a"), &release("org.a", 1));
    let (mut incomplete, mut escaping) = (release("org.a", 2), release("org.a", 2));
    incomplete.remove("source.js");
    escaping.insert("../../escaped".into(), String::new());
    for package in [incomplete, escaping] {
        let outcome = store(&home).install(zip(home.path().join("p.zip"), &package));
        assert!(matches!(outcome, Err(Error::Invalid(_))), "{outcome:?}");
        fs::remove_file(home.path().join("p.zip")).unwrap();
        assert_eq!(read(home.path()), under("plugins/org.a", release("org.a", 1)));
    }
}

#[test]
fn an_id_never_becomes_a_path() {
    let home = tempdir().unwrap();
    write(home.path().join("plugins/org.a"), &release("org.a", 1));
    let lenient = checker().allow(["simplewebserver/id-syntax", "simplewebserver/unsafe-id"]);
    for id in ["../source", ".", "..", "org.a/lib", ".plugspec"] {
        let manifest = format!(r#"{{ "id": "{id}", "name": "A", "script": "a.js" }}"#);
        let source =
            write(home.path().join("source"), &files([("plugin.json", &manifest), ("a.js", "")]));
        let (store, before) =
            (Store::new(home.path().join("plugins"), lenient.clone()), read(home.path()));
        assert!(matches!(store.install(source), Err(Error::Refused(_))), "{id}");
        assert!(matches!(store.uninstall(id), Err(Error::NotInstalled(_))), "{id}");
        assert_eq!(read(home.path()), before);
    }
}

#[test]
fn someone_elses_folder_is_not_replaced() {
    let home = tempdir().unwrap();
    let notes = write(home.path().join("plugins/ORG.A"), &files([("notes.txt", "mine")]));
    let outcome = store(&home).install(write(home.path().join("source"), &release("org.a", 1)));
    assert!(matches!(outcome, Err(Error::Refused(_))));
    assert_eq!(read(&notes), files([("notes.txt", "mine")]));
}

#[test]
fn one_bad_plugin_hides_no_other() {
    let home = tempdir().unwrap();
    let bundle = [
        under("a", release("org.a", 1)),
        under("b", release("org.b", 0)),
        under("c", release("org.c", 1)),
    ];
    let done = store(&home)
        .install(zip(home.path().join("all.zip"), &bundle.into_iter().flatten().collect()))
        .unwrap();
    assert_eq!((done.installed.len(), done.refused.len()), (2, 1));

    write(
        home.path().join("plugins"),
        &files([("broken/manifest.json", "{"), ("empty/README", "")]),
    );
    write(home.path().join("plugins/copy"), &release("org.c", 2));
    assert_eq!(ids(&store(&home)), ["org.a", "org.c"]);
    assert_eq!(store(&home).list().unwrap().problems.len(), 2);
    store(&home).uninstall("broken").unwrap();
    assert_eq!(store(&home).uninstall("org.c").unwrap().len(), 2);
    assert!(store(&home).list().unwrap().problems.is_empty());
}

#[test]
fn a_store_inside_the_source_is_not_copied_into_itself() {
    let home = tempdir().unwrap();
    let source = write(home.path().to_owned(), &release("org.a", 1));
    store(&home).install(&source).unwrap();
    store(&home).install(&source).unwrap();
    assert_eq!(read(&source.join("plugins/org.a")), release("org.a", 1));
}

#[cfg(unix)]
#[test]
fn links_never_lead_a_write_or_a_removal_outside() {
    use std::os::unix::fs::symlink;

    let home = tempdir().unwrap();
    let source = write(home.path().join("source"), &release("org.a", 2));
    let linked = write(home.path().join("checkout"), &release("org.a", 1));
    fs::create_dir(home.path().join("plugins")).unwrap();
    symlink(&linked, home.path().join("plugins/org.a")).unwrap();
    symlink(&linked, home.path().join("plugins/.plugspec")).unwrap();
    store(&home).install(&source).unwrap();
    store(&home).uninstall("org.a").unwrap();
    assert_eq!(read(&linked), release("org.a", 1));

    symlink(&linked, source.join("outside")).unwrap();
    assert!(matches!(store(&home).install(&source), Err(Error::Invalid(_))));
}

#[cfg(windows)]
#[test]
fn a_file_that_is_held_open_fails_the_whole_install() {
    let home = tempdir().unwrap();
    let [old, new] = [1, 2]
        .map(|version| write(home.path().join(version.to_string()), &release("org.a", version)));
    store(&home).install(old).unwrap();
    let held = fs::File::open(home.path().join("plugins/org.a/manifest.json")).unwrap();
    let cause = format!("{:?}", store(&home).install(&new).unwrap_err());
    assert!(cause.contains("`manifest.json` is open in another program"), "{cause}");
    assert_eq!(read(&home.path().join("plugins")), under("org.a", release("org.a", 1)));
    drop(held);
    store(&home).install(new).unwrap();
}

#[test]
fn listing_writes_nothing() {
    let home = tempdir().unwrap();
    write(home.path().join("plugins/org.a"), &release("org.a", 1));
    // Even a file that comes and goes would change this time.
    let modified = || fs::metadata(home.path().join("plugins")).unwrap().modified().unwrap();
    let before = modified();
    assert_eq!(ids(&store(&home)), ["org.a"]);
    assert_eq!(modified(), before);
}
