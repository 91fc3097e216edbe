//! Generates without `build`, whose warnings are expected of these schemas.

use std::path::Path;

use plugspec_codegen::{Edition, Error, Generator, write_file};

fn main() -> Result<(), Error> {
    let mut code = String::new();
    let named = |name| Generator::new(format!("{name}.schema.json"));
    let editions = [("first", Edition::One), ("second", Edition::Two)]
        .map(|(id, edition)| named("shapes").id(id).edition(edition));
    for generator in ["addon", "legacy", "pitfalls", "sampler", "task", "tool"]
        .map(named)
        .iter()
        .chain(&editions)
    {
        let generated = generator.generate()?;
        generated
            .inputs()
            .iter()
            .for_each(|path| println!("cargo::rerun-if-changed={}", path.display()));
        code += &generated.rust();
    }
    write_file(&Path::new(&std::env::var_os("OUT_DIR").unwrap_or_default()).join("all.rs"), &code)
}
