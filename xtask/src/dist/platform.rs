//! The system that a release is built on and for.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// Each system as Rust names it, and as npm and VS Code do.
const PLATFORMS: [(&str, &str, &str); 5] = [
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
        // The licence of glibc is ill suited to a program that has it inside.
        let triple = rustc(&["--print", "host-tuple"])?.replace("-linux-gnu", "-linux-musl");
        Ok(Self { name, triple })
    }

    pub fn program_name(&self) -> String {
        format!("plugspec{EXE_SUFFIX}")
    }

    /// With the C library inside, the program needs nothing of the system that built it.
    pub fn rust_flags(&self) -> Result<Vec<String>> {
        Ok(match self.triple.as_str() {
            "aarch64-unknown-linux-musl" => self.flags_for_any_address()?,
            _ if cfg!(windows) => vec!["-Ctarget-feature=+crt-static".to_owned()],
            _ => Vec::new(),
        })
    }

    /// On Arm, rustc links a static program for one fixed address. So we name the start-up files
    /// ourselves, of which `rcrt1.o` lets the program relocate itself.
    fn flags_for_any_address(&self) -> Result<Vec<String>> {
        let libraries = rustc(&["--print", "target-libdir", "--target", &self.triple])?;
        let start_up = ["rcrt1.o", "crti.o", "crtbeginS.o", "crtendS.o", "crtn.o"];
        let start_up = start_up.map(|name| format!("{libraries}/self-contained/{name}"));
        let arguments = ["-pie", "--no-dynamic-linker", "-ztext"]
            .map(str::to_owned)
            .into_iter()
            .chain(start_up);
        let flags = [
            "-Clinker=rust-lld".to_owned(),
            "-Clink-self-contained=no".to_owned(),
            format!("-Lnative={libraries}/self-contained"),
        ];
        Ok(flags
            .into_iter()
            .chain(arguments.map(|argument| format!("-Clink-arg={argument}")))
            .collect())
    }

    /// Fails unless a Linux program can be loaded at a random address, and needs no library.
    pub fn vet(&self, program: &Path) -> Result<()> {
        if !cfg!(target_os = "linux") {
            return Ok(());
        }
        let mut readelf = Command::new("readelf");
        readelf
            .args(["--file-header", "--program-headers", "--dynamic"])
            .arg(program)
            .env("LC_ALL", "C");
        let headers = String::from_utf8(crate::read(&mut readelf)?)?;
        ensure!(headers.contains("DYN ("), "the program is linked for a fixed address");
        ensure!(
            !headers.contains("INTERP") && !headers.contains("(NEEDED)"),
            "the program is not linked statically"
        );
        Ok(())
    }

    pub fn wheel_flags(&self) -> &'static [&'static str] {
        if cfg!(target_os = "linux") {
            &["--compatibility", "manylinux2014", "musllinux_1_1"]
        } else {
            &[]
        }
    }
}

/// What rustc prints.
pub fn rustc(arguments: &[&str]) -> Result<String> {
    Ok(String::from_utf8(crate::read(Command::new("rustc").args(arguments))?)?.trim().to_owned())
}
