//! The checker of Lantern's registry.

mod imports;

use plugspec_cli::Builder;

include!(concat!(env!("OUT_DIR"), "/lantern.rs"));

fn main() -> std::process::ExitCode {
    Builder::new("lantern-check", "1.0.0")
        .formats([&lantern::FORMAT])
        .extension(imports::DeclaredImports)
        .commands(["check", "explain", "lsp"])
        .run()
}
