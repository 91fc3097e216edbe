//! `catalog`, and `check` on what it writes.

use serde_json::{Value, json};

use crate::project::{Project, Run};

const SEED: &str = "BwcHBwcHBwcHBwcHBwcHBwcHBwcHBwcHBwcHBwcHBwc=";
const OTHER_PUBLIC_KEY: &str = "yyEgzmmdyAza62OAa4s9RX6pdBx4wKO1DDdKO6hkGVw=";

/// With an archive in `dist` for each id.
fn released(format: &str, ids: &[&str]) -> Project {
    let project = Project::new(&[]);
    ids.iter().for_each(|id| drop(project.succeed(&format!("init {format} all/{id} --id {id}"))));
    project.succeed("pack all --each --out dist");
    project
}

fn value(project: &Project, path: &str) -> Value {
    serde_json::from_str(&project.read(path)).unwrap()
}

fn keys(object: &Value) -> String {
    Vec::from_iter(object.as_object().unwrap().keys().cloned()).join(" ")
}

#[test]
fn lyricos_catalogue_has_each_archive_under_its_translated_name() {
    let project = released("lyrico", &["org.b", "org.a"]);
    let i18n = r#""@title", "minHostApiVersion": 4, "i18n": { "defaultLocale": "de", "resources": { "de": "de.json", "zh-CN": "./zh.json" } }"#;
    project.edit("all/org.a/manifest.json", r#""My Source""#, i18n);
    project.write("all/org.a/de.json", r#"{ "title": "Quelle" }"#);
    project.write("all/org.a/zh.json", r#"{ "title": "来源" }"#);
    let packed = project.succeed("pack all/org.a --out dist/来源#1.zip --output json").json();
    let write = "catalog dist --base-url https://example.com/v1/ --out dist --set changelog=New";
    project.run(write).assert(1, "the plugin `org.a` is listed twice");
    std::fs::remove_file(project.path("dist/org.a-1.zip")).unwrap();
    project.run(write).assert(0, "listed 2 archives in dist/catalog.json");

    let entry = json!({
        "id": "org.a", "name": "来源", "versionCode": 1, "versionName": "0.1.0", "apiVersion": 3, "minHostApiVersion": 4,
        "downloadUrl": "https://example.com/v1/%E6%9D%A5%E6%BA%90%231.zip",
        "sha256": packed["archives"][0]["sha256"], "size": packed["archives"][0]["size"], "changelog": "New",
    });
    assert_eq!(value(&project, "dist/catalog.json")["plugins"][0], entry);
    for arguments in ["dist/catalog.json", "dist", "dist/catalog.json --format lyrico-catalog"] {
        project.run(&format!("check --strict {arguments}")).assert(0, "checked 3 files");
    }
    project.edit("all/org.b/source.js", "\"1\"", "\"2\"");
    project.succeed("pack all/org.b --out dist");
    project.run("check dist/catalog.json").assert(1, "error[archive-mismatch]: `org.b-1.zip` has");
    project
        .run("check dist/catalog.json --manifest-only")
        .assert(0, "checked 1 file: 0 errors, 0 warnings");
}

#[test]
fn any_other_format_gets_a_plain_index_in_order_of_version() {
    let schema = json!({
        "x-format": { "id": "kit", "fileName": "kit.json", "idKey": "id", "versionKey": "v", "package": { "extensions": ["kit"] } },
        "properties": { "id": { "type": "string" }, "v": { "type": "string" } },
    });
    let project = Project::new(&[("kit.schema.json", &schema.to_string())]);
    for version in ["1.10.0", "1.9.0"] {
        project.write("a/kit.json", json!({ "id": "a", "v": version }).to_string());
        project.succeed("pack a --schema kit.schema.json --out dist");
    }
    project.succeed("catalog dist --schema kit.schema.json --base-url . --out dist/index.json");
    let index = value(&project, "dist/index.json");
    assert_eq!(
        [0, 1].map(|position| index["plugins"][position]["url"].as_str().unwrap()),
        ["./a-1.9.0.kit", "./a-1.10.0.kit"]
    );
    project.run("check dist/index.json").assert(0, "the format `kit` is not known");
    project.write("plugspec.toml", "[schemas]\n'kit.json' = 'kit.schema.json'");
    project.run("check dist/index.json --strict").assert(0, "checked 3 files");
    project.edit("dist/index.json", r#""1.9.0""#, r#""1.9.1""#);
    project.run("check dist/index.json").assert(1, "`version` is `1.9.0` in `a-1.9.0.kit`");
}

#[test]
fn a_search_leaves_other_peoples_catalogues_alone() {
    let project = released("lyrico", &["org.a"]);
    project.succeed("catalog dist --base-url . --out elsewhere");
    project.write(
        "dist/catalog.json",
        r#"{ "schemaVersion": 1, "plugins": [{ "name": "a", "url": "b" }] }"#,
    );
    assert_eq!(project.succeed("check --strict").out, "checked 1 file: 0 errors, 0 warnings\n");
    project
        .run("check elsewhere/catalog.json --host-release 1.5.0")
        .assert(0, "warning[unverified]");
    project.write("dist/catalog.json", r#"{ "schemaVersion": 1, "plugins": ["#);
    project.run("check dist/catalog.json").assert(1, "error[syntax]");
}

#[test]
fn a_draft_has_the_packers_keys_and_its_signature_can_be_verified() {
    let project = released("haloforge", &["dev.haloforge.To_Do"]);
    let more = r#""keywords": [" Lists ", "lists", "级"], "homepage": "https://example.com", "license": null, "author""#;
    project.edit("all/dev.haloforge.To_Do/manifest.json", r#""author""#, more);
    project.succeed("pack all --out dist");
    let write = "catalog dist --base-url https://example.com --out dist/any.json --set item/source=community";
    project.succeed(write);
    assert_eq!(
        keys(&value(&project, "dist/any.json")["version"]),
        "version min_app_version artifact_url artifact_size sha256 manifest"
    );
    project
        .run(&format!("check dist/any.json --public-key {OTHER_PUBLIC_KEY}"))
        .assert(1, "this entry is not signed");

    let sign = format!("{write} --sign --key-id mine");
    let run = Run::from(
        project.command(&sign).env("HF_PLUGIN_SIGNING_PRIVATE_KEY", SEED).output().unwrap(),
    );
    let (draft, public_key) =
        (value(&project, "dist/any.json"), run.out.split_whitespace().last().unwrap());
    let item = json!({
        "id": "dev.haloforge.To_Do", "slug": "to-do", "kind": "plugin", "name": "My Plugin",
        "summary": "Say in one line what the plugin does.", "source": "community", "homepage_url": "https://example.com",
        "repository_url": "https://example.com", "author": { "name": "Your name" }, "tags": ["level-0", "lists", "级"],
    });
    assert_eq!(
        (keys(&draft).as_str(), draft["item"].to_string()),
        ("schema_version kind item version", item.to_string())
    );
    assert!(
        keys(&draft["version"])
            .ends_with("sha256 signature signature_algorithm signing_key_id manifest")
    );
    assert_eq!(
        draft["version"]["manifest"].to_string(),
        value(&project, "all/dev.haloforge.To_Do/manifest.json").to_string()
    );

    let wide = format!("\u{feff}{SEED}\r\n");
    project.write("key.txt", Vec::from_iter(wide.encode_utf16().flat_map(u16::to_le_bytes)));
    project.succeed(&format!("{sign} --key-file key.txt"));
    assert_eq!(value(&project, "dist/any.json"), draft);
    project.write("public.txt", public_key);
    project.succeed("check dist/any.json --strict --public-key public.txt");
    project.run("check dist/any.json --strict").assert(1, "this signature was not verified");
    project
        .run(&format!("check dist/any.json --public-key {OTHER_PUBLIC_KEY}"))
        .assert(1, "error[signature]");
    project.run("check all --public-key public.txt").assert(2, "found no catalogue");
    project.edit("dist/any.json", "\"Greeting\"", "\"Salute\"");
    project.run("check dist/any.json").assert(1, "this differs from the manifest in");
}

#[test]
fn a_mistake_is_named_without_the_key_and_nothing_is_written() {
    let project = released("haloforge", &["dev.a", "dev.b"]);
    for id in ["a", "b"] {
        project.succeed(&format!("init lyrico both/{id} --id org.{id}"));
    }
    project.succeed("pack both");
    project.succeed("pack both/a --out a.zip");
    project.write("key.txt", SEED);
    project.write("cut.zip", "PK");
    let (draft, before) = ("dist/dev.a-0.1.0.hfpkg", project.names("."));
    for (arguments, code, complaint) in [
        ("dist".to_owned(), 2, "a HaloForge draft describes one archive"),
        ("both.zip".to_owned(), 2, "it holds several plugins"),
        ("both".to_owned(), 2, "holds no archive"),
        ("a.zip cut.zip".to_owned(), 1, "error[bad-archive]"),
        (format!("a.zip {draft}"), 2, "hosts with different catalogues"),
        ("a.zip --set chnagelog=a".to_owned(), 1, "unknown key `chnagelog`"),
        ("a.zip --set versionName=2".to_owned(), 2, "comes from the archive"),
        ("a.zip --set id/inner=2".to_owned(), 2, "has no keys"),
        ("a.zip --sign --key-id a --key-file key.txt".to_owned(), 2, "has no signatures"),
        (format!("{draft} --sign --key-id a --key-env NO_SUCH_KEY"), 2, "`NO_SUCH_KEY` is not set"),
        (format!("{draft} --sign {SEED} --key-id a"), 2, "looks like a private key"),
        (format!("{draft} --sign={SEED} --key-id a"), 2, "unexpected value '…' for '--sign'"),
        (format!("{draft} --sign --key-id a --key-file {SEED}"), 2, "looks like a private key"),
        (format!("{draft} --sign --key-id a --key-env {SEED}"), 2, "looks like a private key"),
        (
            format!("{draft} --sign --key-id {SEED} --key-file key.txt"),
            2,
            "is the private key itself",
        ),
        (format!("{draft} --sign --key-id a --key-file key.txt --out key.txt"), 2, "names the key"),
        ("a.zip --out both.zip".to_owned(), 2, "names an archive"),
        ("a.zip --base-url example.com/files".to_owned(), 2, "must start with `https://`"),
        (
            format!("a.zip --base-url https://me:{}@example.com", &SEED[..12]),
            2,
            "user name or password",
        ),
    ] {
        let usual = ["--out new/list.json", "--base-url https://example.com"].into_iter();
        let usual = Vec::from_iter(usual.filter(|flag| !arguments.contains(&flag[..5])));
        let run = project.run(&format!("catalog {arguments} {}", usual.join(" ")));
        run.assert(code, complaint);
        assert!(!format!("{run:?}").contains(&SEED[..12]), "{run:?}");
    }
    assert_eq!((project.names("."), project.read("key.txt").as_str()), (before, SEED));
}
