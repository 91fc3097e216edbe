//! The VS Code extension, with the program inside.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use anyhow::Result;
use plugspec_codegen::Generator;
use serde_json::{Value, json};

use super::{Release, VERSION, copy_into, stage};
use crate::regenerate::{format_schemas, is_catalogue};
use crate::{root, tools};

pub(super) fn pack(release: &Release) -> Result<()> {
    let (packaging, folder) = (root().join("packaging"), stage("vscode", "vscode/README.md")?);
    tools::install_node_modules(&packaging)?;
    release.copy_program(&folder)?;
    copy_into(&folder, &packaging.join("vscode/icon.png"))?;
    fs::write(folder.join("manifest-names.json"), json!(manifest_names()?).to_string())?;

    let mut esbuild = tools::npm(&packaging);
    esbuild.args(["exec", "--no", "--", "esbuild", "vscode/src/extension.ts", "--bundle"]);
    esbuild.args(["--platform=node", "--format=cjs", "--target=node20", "--external:vscode"]);
    crate::read(esbuild.arg(format!("--outfile={}", folder.join("extension.js").display())))?;

    let mut manifest: Value =
        serde_json::from_slice(&fs::read(packaging.join("vscode/package.json"))?)?;
    manifest["version"] = VERSION.into();
    fs::write(folder.join("package.json"), format!("{manifest:#}\n"))?;
    let mut vsce = Command::new("node");
    vsce.arg(packaging.join("node_modules/@vscode/vsce/vsce")).current_dir(&folder);
    vsce.args(["package", "--no-dependencies", "--allow-missing-repository", "--skip-license"]);
    let file = release.out.join(format!("plugspec-{VERSION}-{}.vsix", release.platform.name));
    crate::read(vsce.args(["--target", release.platform.name, "--out"]).arg(file)).map(drop)
}

/// The file names that start the server.
fn manifest_names() -> Result<BTreeSet<&'static str>> {
    let mut names = BTreeSet::new();
    for schema in
        format_schemas(&root().join("schemas"))?.into_iter().filter(|one| !is_catalogue(one))
    {
        names.extend(Generator::new(schema).load()?.file_names());
    }
    Ok(names)
}
