#!/usr/bin/env bash
# Runs the tests of `host` and `cli` as Windows programs, under Wine. Arguments go to `cargo test`.
# Debian's Rust builds the standard library for Windows from source, so rustup needs no target.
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

RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_INCREMENTAL=0 CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine \
    /usr/bin/cargo test -Zbuild-std --target x86_64-pc-windows-gnu --target-dir "$target" \
    --package plugspec-host --package plugspec-cli --tests --no-fail-fast "$@"
