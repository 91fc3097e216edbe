//! The `plugspec` program.

use plugspec_cli::Builder;

#[cfg(target_env = "musl")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    let builder = Builder::new("plugspec", env!("CARGO_PKG_VERSION"))
        .formats(plugspec::FORMATS.iter().copied());
    plugspec_host::shipped_extensions().into_iter().fold(builder, Builder::extension).run()
}
