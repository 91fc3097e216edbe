//! How soon the page of `preview` follows a click or an edit, for a large form beside a small one.

use std::process::Stdio;

use anyhow::Result;

use crate::programs::{self, command, succeed};
use crate::{header, root};

pub fn run() -> Result<()> {
    let (program, folder) = (programs::ours()?, root().join("conformance/interop"));
    if !folder.join("node_modules").exists() {
        succeed(command("npm", "ci --no-audit --no-fund", &folder))?;
    }
    header(&["Form", "Click", "Ratio", "Slowest click", "Slowest edit on disk"]);
    let mut script = command("node", "preview/bench.js", &folder);
    script.env("PLUGSPEC", program).stdout(Stdio::inherit());
    succeed(script)
}
