//! The TypeScript compiler must accept the declarations, and each valid file as their type.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use plugspec_codegen::{Generated, write_file};
use serde_json::json;

use crate::subject::Subject;
use crate::{scratch, workspace};

pub fn run(modules: &[(&Subject, Generated)]) -> Result<()> {
    let (folder, mut files) = (scratch("declarations"), Vec::new());
    for (subject, generated) in modules {
        let name = &subject.name;
        let [_, (_, declarations)] = generated.editor_files() else { continue };
        write_file(&folder.join(format!("{name}-types.d.ts")), declarations)?;
        let mut source = format!("import type {{ Manifest }} from \"./{name}-types\";\n");
        for (index, instance) in subject.instances.iter().filter(|one| one.is_valid).enumerate() {
            source += &format!("export const file{index}: Manifest = {};\n", instance.value());
        }
        files.push(format!("{name}-files.ts"));
        write_file(&folder.join(format!("{name}-files.ts")), &source)?;
    }
    let options = json!({ "strict": true, "noEmit": true, "lib": ["es5"], "types": [] });
    let project = json!({ "compilerOptions": options, "files": files });
    write_file(&folder.join("tsconfig.json"), &project.to_string())?;
    let compiler = workspace().join("conformance/interop/node_modules/typescript/bin/tsc");
    ensure!(compiler.exists(), "run `npm ci --prefix conformance/interop` first");
    let status = Command::new("node").arg(compiler).current_dir(folder).status();
    ensure!(status.context("cannot start `node`")?.success(), "tsc refuses the declarations");
    println!("tsc accepts the declarations and valid files of {} schemas", files.len());
    Ok(())
}
