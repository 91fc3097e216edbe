//! The system that a release is built on and for.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::process::Command;

use anyhow::{Context, Result};

/// Each system as Rust names it, and as npm and VS Code do.
pub const PLATFORMS: [(&str, &str, &str); 5] = [
    ("linux", "x86_64", "linux-x64"),
    ("linux", "aarch64", "linux-arm64"),
    ("macos", "x86_64", "darwin-x64"),
    ("macos", "aarch64", "darwin-arm64"),
    ("windows", "x86_64", "win32-x64"),
];

pub struct Platform {
    pub name: &'static str,
    pub triple: String,
}

impl Platform {
    pub fn of_host() -> Result<Self> {
        let known = PLATFORMS.iter().find(|(os, arch, _)| (*os, *arch) == (OS, ARCH));
        let (.., name) =
            known.with_context(|| format!("there are no packages for {OS} on {ARCH}"))?;
        let triple = crate::read(Command::new("rustc").args(["--print", "host-tuple"]))?;
        Ok(Self { name, triple: String::from_utf8(triple)?.trim().to_owned() })
    }

    pub fn program_name(&self) -> String {
        format!("plugspec{EXE_SUFFIX}")
    }

    /// With the C library inside, the program needs nothing of the system that built it.
    pub fn rust_flags(&self) -> &'static str {
        if cfg!(target_os = "macos") { "" } else { "-C target-feature=+crt-static" }
    }

    pub fn wheel_flags(&self) -> &'static [&'static str] {
        if cfg!(target_os = "linux") { &["--compatibility", "manylinux2014"] } else { &[] }
    }
}
