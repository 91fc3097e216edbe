//! Generates without `build`, whose warnings are expected of these schemas.

use std::path::Path;

use plugspec_codegen::{Error, Generator, write_file};

fn main() -> Result<(), Error> {
    let mut code = String::new();
    for id in ["legacy", "pitfalls", "sampler", "task"] {
        let generated = Generator::new(format!("{id}.schema.json")).generate()?;
        generated
            .inputs()
            .iter()
            .for_each(|path| println!("cargo::rerun-if-changed={}", path.display()));
        code += &generated.rust();
    }
    write_file(&Path::new(&std::env::var_os("OUT_DIR").unwrap_or_default()).join("all.rs"), &code)
}
