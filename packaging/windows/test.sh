#!/usr/bin/env bash
# Runs the tests of `host` and `cli` as Windows programs, under Wine. Arguments go to `cargo test`.
# Add rustup's target x86_64-pc-windows-gnu first. Without it, Debian's rustc-web, cargo-web and
# rust-web-src build the standard library from source, which takes three times as long.
# Install wine64-preloader too. Without it, the heap of one process in thousands lands on an address
# that Windows reserves, and starting that process fails with error 1359.
set -euo pipefail
cd "$(dirname "$0")/../.."

target=${CARGO_TARGET_DIR:-$PWD/target}/windows
export WINEPREFIX=$target/wine WINEDEBUG=-all LC_ALL=C.UTF-8
library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
if [[ ! -e $library ]]; then
    mkdir -p "$WINEPREFIX"
    wine wineboot --init
    [[ -e $library ]] || x86_64-w64-mingw32-gcc -Wall -Werror -shared -o "$library" packaging/windows/process_prng.c
fi

triple=x86_64-pc-windows-gnu
cargo_test=(cargo test)
if [[ ! -d $(rustc --print target-libdir --target "$triple") ]]; then
    cargo_test=(env RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo test -Zbuild-std --target-dir "$target")
fi
CARGO_INCREMENTAL=0 CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine "${cargo_test[@]}" --target "$triple" \
    --package plugspec-host --package plugspec-cli --tests --no-fail-fast "$@"
