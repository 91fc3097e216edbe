//! The worked example of `docs/types.md`.

use plugspec_sample_schemas::tool;

use tool::{Manifest, Mode, Source};

fn read_and_write() -> Result<String, plugspec_runtime::Report> {
    let text = r#"{ "name": "lint", "source": { "kind": "file", "path": "lint.js" }, "tag": 1 }"#;
    let manifest = Manifest::parse(text)?.manifest;
    assert_eq!((manifest.retries, manifest.mode), (3, None));
    assert!(matches!(&manifest.source, Source::File { path, .. } if path == "lint.js"));
    assert_eq!(manifest.extra["tag"], 1);

    Manifest::new("fetch", Source::web("https://example.com/a.js")).with_mode(Mode::Safe).to_text()
}

#[test]
fn the_page_shows_the_real_schema_types_and_use() {
    let page = include_str!("../../../docs/types.md");
    let blocks = page.split("```").skip(1).step_by(2);
    let blocks = Vec::from_iter(blocks.map(|block| block.split_once('\n').unwrap().1));
    let [schema, types, usage] = blocks[..] else { panic!("the page has {} blocks", blocks.len()) };
    assert_eq!(schema, include_str!("../tool.schema.json"));
    assert!(include_str!("manual.rs").contains(usage));
    assert!(read_and_write().unwrap().contains(r#""kind": "web""#));

    let bare = |code: &str| {
        let lines = code.lines().map(str::trim).filter(|line| !line.starts_with(['/', '#']));
        String::from_iter(lines).replace([' ', ','], "")
    };
    let generated = bare(include_str!(concat!(env!("OUT_DIR"), "/all.rs")));
    for declaration in types.split("\n\n") {
        assert!(generated.contains(&bare(declaration)), "{declaration}");
    }
}
