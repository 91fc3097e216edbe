//! The `plugspec` program.

fn main() -> std::process::ExitCode {
    plugspec_cli::run("plugspec", env!("CARGO_PKG_VERSION"), plugspec::FORMATS)
}
