//! The platform that a triple of Rust stands for.

use std::str::FromStr;

use plugspec_runtime::internal::quoted;

use crate::claims::{SYSTEMS, System};
use crate::error::Error;

/// A system and a processor.
#[derive(Clone, Debug)]
pub struct Target {
    pub(super) triple: String,
    pub(super) system: &'static System,
    /// As `x-native-library` writes it.
    pub(super) processor: &'static str,
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(triple: &str) -> Result<Self, Error> {
        let is_plain =
            triple.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-'));
        let parts = Vec::from_iter(triple.split('-'));
        let processor = match parts[0] {
            "x86_64" => Some("x64"),
            "aarch64" => Some("arm64"),
            _ => None,
        };
        let system = match parts[1..] {
            [_, "linux", _] => "linux",
            ["apple", "darwin"] => "macos",
            [_, "windows", _] => "windows",
            _ => "",
        };
        match SYSTEMS.iter().find(|known| known.id == system && is_plain).zip(processor) {
            Some((system, processor)) => Ok(Self { triple: triple.to_owned(), system, processor }),
            None => Err(Error::Refused(format!(
                "{} is no triple for Linux, macOS or Windows on `x86_64` or `aarch64`; write it like \
                 `x86_64-unknown-linux-gnu`, `aarch64-apple-darwin` or `x86_64-pc-windows-msvc`",
                quoted(triple)
            ))),
        }
    }
}

impl Target {
    /// As the name of an archive has it, such as `linux-x64`.
    pub(super) fn platform(&self) -> String {
        format!("{}-{}", self.system.id, self.processor)
    }

    /// The file that Cargo builds for a library of this name.
    pub(super) fn library_file(&self, name: &str) -> String {
        let prefix = if self.system.id == "windows" { "" } else { "lib" };
        format!("{prefix}{}{}", name.replace('-', "_"), self.system.suffix)
    }
}
