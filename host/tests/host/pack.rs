//! Checking, packing and installing take the same files.

use std::fs::{self, File};
use std::path::Path;

use plugspec_host::Error;
use serde_json::json;
use tempfile::tempdir;

use crate::fixtures::{Files, checker, files, lyrico_manifest, read, release, store, under, write};
use crate::{haloforge, stellatune};

fn names(archive: &Path) -> Vec<String> {
    let mut zip = zip::ZipArchive::new(File::open(archive).unwrap()).unwrap();
    (0..zip.len())
        .map(|index| String::from_utf8(zip.by_index(index).unwrap().name_raw().to_vec()).unwrap())
        .collect()
}

/// The entries of the packed folder, which installing the folder must give too.
fn packed(source: Files, name: &str) -> Vec<String> {
    let home = tempdir().unwrap();
    let folder = write(home.path().join("source"), &source);
    let names = names(&checker().pack(&folder, Some(&home.path().join(name))).unwrap().path);
    let installed = store(&home).install(&folder).unwrap().installed.remove(0).folder;
    assert_eq!(
        Vec::from_iter(read(&installed).into_keys()),
        Vec::from_iter(std::collections::BTreeSet::from_iter(names.clone()))
    );
    names
}

#[test]
fn each_format_leaves_out_what_its_schema_says() {
    let tools = files([
        ("dist/a.zip", ""),
        ("node_modules/a/index.js", ""),
        (".git/HEAD", ""),
        (".editorconfig", ""),
    ]);
    let lyrics = release("org.a", 1).into_iter().chain(tools.clone()).collect();
    assert_eq!(packed(lyrics, "a.zip"), ["manifest.json", "lib/only-in-1.js", "source.js"]);
    let server =
        files([("plugin.json", r#"{ "id": "a", "name": "A", "script": "a.js" }"#), ("a.js", "")]);
    assert_eq!(
        packed(server.into_iter().chain(tools).collect(), "a.zip"),
        ["plugin.json", ".editorconfig", "a.js", "dist/a.zip", "node_modules/a/index.js"]
    );
}

#[test]
fn the_authors_globs_reach_into_a_declared_folder_and_our_own_files_stay_out() {
    let mut source = release("org.a", 1);
    source.extend(files([
        ("manifest.json", &lyrico_manifest(json!({ "includeDirs": ["lib"] })).to_string()),
        (".plugspecignore", "\u{feff}*.md\r\n!LICENSE.md\r\n/tests/\r\n"),
        ("LICENSE.md", ""),
        ("lib/notes.md", ""),
        ("lib/tests/kept.txt", ""),
        ("tests/a.js", ""),
        ("lyrico.schema.json", "{}"),
        ("lib/.plugspec-staging-1-0/1", ""),
    ]));
    assert_eq!(
        packed(source, "a.zip"),
        ["manifest.json", "LICENSE.md", "lib/only-in-1.js", "lib/tests/kept.txt", "source.js"]
    );
}

#[test]
fn an_ignore_file_inside_an_archive_means_nothing() {
    let (home, mut source) = (tempdir().unwrap(), release("org.a", 1));
    source.extend(files([(".plugspecignore", "*.js")]));
    let archive = crate::fixtures::zip(home.path().join("a.zip"), &source);
    assert_eq!(read(&store(&home).install(archive).unwrap().installed[0].folder), source);
}

#[test]
fn no_earlier_output_is_packed_whatever_a_kill_has_left_of_it() {
    let home = tempdir().unwrap();
    let server =
        files([("plugin.json", r#"{ "id": "a", "name": "A", "script": "a.js" }"#), ("a.js", "")]);
    let folder = write(home.path().join("source"), &server);
    crate::fixtures::zip(folder.join("samples.zip"), &files([("a.txt", "")]));
    let pack = || checker().pack(&folder, Some(&folder.join("out/all"))).unwrap();
    let first = pack();
    assert_eq!(first.path, folder.join("out/all/a.zip"));
    fs::copy(&first.path, folder.join("without-checksum.zip")).unwrap();
    write(
        folder.clone(),
        &files([
            ("alone.zip.sha256", ""),
            (".4711.a.zip", "PK"),
            ("out/all/plugin-index.json", ""),
        ]),
    );
    assert_eq!(names(&pack().path), ["plugin.json", "a.js", "samples.zip"]);
    assert_eq!(pack().sha256, first.sha256);
}

#[test]
fn a_built_front_end_takes_its_declared_name_and_every_declared_file_comes_along() {
    let source = |bundle: &str| {
        let manifest =
            haloforge::manifest(json!({ "icon": "art/icon.svg", "entry": { "frontend": bundle } }));
        files([
            ("manifest.json", &manifest.to_string()),
            ("art/icon.svg", ""),
            ("art/icon.psd", ""),
            ("app/package.json", "{}"),
            ("app/src/a.ts", ""),
            ("app/dist/index.js", ""),
            ("app/dist/chunk.js", ""),
        ])
    };
    assert_eq!(
        packed(source("frontend/index.js"), "a.hfpkg"),
        ["manifest.json", "art/icon.svg", "frontend/chunk.js", "frontend/index.js"]
    );
    assert_eq!(
        packed(source("app/dist/index.js"), "a.hfpkg"),
        ["manifest.json", "app/dist/chunk.js", "app/dist/index.js", "art/icon.svg"]
    );
}

#[test]
fn the_bytes_depend_only_on_the_files() {
    let home = tempdir().unwrap();
    let [first, second] =
        ["one", "two"].map(|name| write(home.path().join(name), &release("org.a", 1)));
    File::options()
        .write(true)
        .open(second.join("source.js"))
        .unwrap()
        .set_modified(std::time::UNIX_EPOCH)
        .unwrap();
    // An earlier archive inside the folder is not packed into the next.
    checker().pack(&second, Some(&second.join("earlier.zip"))).unwrap();
    let [first, second] =
        [first, second].map(|folder| checker().pack(&folder, Some(&folder.join("a.zip"))).unwrap());
    assert_eq!(fs::read(&first.path).unwrap(), fs::read(&second.path).unwrap());
    assert_eq!(
        fs::read_to_string(first.path.with_extension("zip.sha256")).unwrap(),
        format!("{}  a.zip\n", second.sha256)
    );
}

#[test]
fn an_error_leaves_no_file() {
    let home = tempdir().unwrap();
    let unbuilt = stellatune::manifest("a", json!([{ "kind": "dsp", "type_id": "a" }]));
    write(home.path().join("unbuilt"), &files([("plugin.json", &unbuilt.to_string())]));
    write(home.path().join("sound"), &release("org.a", 1));
    let before = read(home.path());
    for (folder, out) in [("unbuilt", "a.zip"), ("sound", "wrong.hfpkg"), ("unbuilt", "new/folder")]
    {
        let outcome = checker().pack(home.path().join(folder), Some(&home.path().join(out)));
        assert!(matches!(outcome, Err(Error::Invalid(_))), "{outcome:?}");
    }
    assert!(matches!(store(&home).install(home.path().join("unbuilt")), Err(Error::Invalid(_))));
    assert_eq!(read(home.path()), before);
    assert!(!home.path().join("new").exists());
}

#[test]
fn a_folder_of_several_plugins_works_as_its_archive() {
    let home = tempdir().unwrap();
    let bundle = |name: &str, version| {
        write(
            home.path().join(name),
            &under("a", release("org.a", version))
                .into_iter()
                .chain(under("more/b", release("org.b", 1)))
                .collect(),
        )
    };
    let (old, new) = (bundle("old", 2), bundle("new", 1));
    assert!(
        names(&checker().pack(&old, Some(&home.path().join("all.zip"))).unwrap().path)
            .contains(&"more/b/source.js".to_owned())
    );
    assert_eq!(store(&home).install(&old).unwrap().installed.len(), 2);
    assert_eq!(
        plugspec_host::diff(&checker(), old, new).unwrap()[0].message,
        "`org.a`: the version fell from `2` to `1`"
    );
}

#[test]
fn a_path_into_a_sibling_keeps_working_or_is_refused() {
    let home = tempdir().unwrap();
    let effect = |id: &str, path: &str| {
        format!(
            r#"return {{ id = "{id}", name = "A", backend = {{ type = "local", path = "{path}" }} }}"#
        )
    };
    let child = files([("manifest.lua", &effect("org.child", "lib.so")), ("lib.so", "")]);
    let parent = write(
        home.path().join("parent"),
        &files([("manifest.lua", &effect("org.parent", "../inner/lib.so"))]),
    );
    let source = write(home.path().join("inner"), &child);
    assert!(matches!(store(&home).install(&parent), Err(Error::Invalid(_))));
    write(home.path().join("plugins/inner"), &child);
    store(&home).install(&parent).unwrap();
    store(&home).install(&source).unwrap();
    assert!(home.path().join("plugins/org.parent/../inner/lib.so").is_file());
}

#[cfg(unix)]
#[test]
fn a_linked_folder_is_refused_and_a_linked_file_is_copied() {
    let home = tempdir().unwrap();
    let manifest = r#"{ "id": "a", "name": "A", "script": "a.js" }"#;
    let source = write(
        home.path().join("source"),
        &files([("plugin.json", manifest), ("node_modules/.pnpm/b/index.js", "1")]),
    );
    std::os::unix::fs::symlink("node_modules/.pnpm/b/index.js", source.join("a.js")).unwrap();
    store(&home).install(&source).unwrap();
    assert!(!home.path().join("plugins/a/a.js").is_symlink());
    std::os::unix::fs::symlink(".pnpm/b", source.join("node_modules/b")).unwrap();
    assert!(checker().check(&source).unwrap()[0].is_valid());
    assert!(matches!(store(&home).install(&source), Err(Error::Invalid(_))));
    assert!(matches!(
        checker().pack(&source, Some(&home.path().join("a.zip"))),
        Err(Error::Invalid(_))
    ));
}

#[test]
fn a_child_keeps_the_folder_name_that_its_parent_uses() {
    let manifest = |id: &str, path: &str| {
        format!(
            r#"return {{ id = "{id}", name = "A", backend = {{ type = "local", path = "{path}" }} }}"#
        )
    };
    let family = files([
        ("a-parent/manifest.lua", &manifest("org.parent", "../child/lib.so")),
        ("child/manifest.lua", &manifest("org.child", "lib.so")),
        ("child/lib.so", ""),
    ]);
    let by_an_earlier_release =
        files([("org.child/manifest.lua", &manifest("org.child", "lib.so"))]);
    for packages in [&[""][..], &["child", "a-parent"]] {
        for before in [&files([]), &by_an_earlier_release] {
            let home = tempdir().unwrap();
            let source = write(home.path().join("source"), &family);
            let plugins = write(home.path().join("plugins"), before);
            for package in packages {
                assert!(store(&home).install(source.join(package)).unwrap().refused.is_empty());
            }
            let folders =
                store(&home).list().unwrap().plugins.into_iter().map(|plugin| plugin.folder);
            assert_eq!(
                Vec::from_iter(folders),
                ["child", "org.parent"].map(|name| plugins.join(name))
            );
        }
    }
}
