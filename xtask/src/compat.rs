//! `cargo xtask compat`: the schemas against those of a git revision.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use plugspec_codegen::Generator;

use crate::regenerate::format_schemas;

pub fn run(root: &Path, rev: &str) -> Result<()> {
    let older = tempfile::tempdir()?;
    export_schemas(root, rev, older.path())?;
    let (mut refused, mut count) = (Vec::new(), 0);
    for path in format_schemas(&root.join("schemas"))? {
        let name = path.file_name().unwrap_or_default();
        if !older.path().join(name).exists() {
            println!("{:>9}  {}: a new format", "additive", name.display());
            count += 1;
        }
    }
    for old in format_schemas(older.path())? {
        let name = old.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let new = root.join("schemas").join(&name);
        if !new.exists() {
            println!("{:>9}  {name}: the format is gone", "breaking");
            refused.push(name);
            continue;
        }
        let comparison = Generator::new(new).compare_with(&Generator::new(&old))?;
        for change in &comparison.changes {
            println!("{:>9}  {name} {change}", change.impact);
        }
        count += comparison.changes.len();
        refused.extend((!comparison.is_allowed()).then_some(name));
    }
    ensure!(
        refused.is_empty(),
        "breaking changes in {}: add a migration, raise `x-format.version`, or give each pointer a \
         reason in `x-format.corrections`",
        refused.join(", ")
    );
    println!("changes since {rev}: {count}, all allowed");
    Ok(())
}

fn export_schemas(root: &Path, rev: &str, folder: &Path) -> Result<()> {
    let git =
        |arguments: &[&str]| crate::read(Command::new("git").current_dir(root).args(arguments));
    let listing =
        git(&["ls-tree", "-r", "-z", "--name-only", "--end-of-options", rev, "schemas/"])?;
    for path in String::from_utf8(listing)?.split_terminator('\0') {
        let copy = folder.join(Path::new(path).strip_prefix("schemas")?);
        fs::create_dir_all(copy.parent().unwrap_or(folder))?;
        fs::write(copy, git(&["show", &format!("{rev}:./{path}")])?)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_breaking_change_needs_a_new_version() {
        let root = tempfile::tempdir().unwrap();
        let write = |version: u32, required: &str| {
            let text = format!(
                r#"{{ "x-format": {{ "id": "demo", "fileName": "demo.json", "version": {version} }},
                     "type": "object", "required": [{required}] }}"#
            );
            plugspec_codegen::write_file(&root.path().join("schemas/demo.schema.json"), &text)
                .unwrap();
        };
        write(1, "");
        let commit =
            "-c user.name=t -c user.email=t@example.com -c commit.gpgsign=false commit -m t";
        for arguments in ["init", "add .", commit] {
            crate::read(Command::new("git").current_dir(&root).args(arguments.split(' '))).unwrap();
        }
        run(root.path(), "HEAD").unwrap();
        write(1, r#""id""#);
        assert!(run(root.path(), "HEAD").unwrap_err().to_string().contains("demo.schema.json"));
        write(2, r#""id""#);
        run(root.path(), "HEAD").unwrap();
        assert!(run(root.path(), "nowhere").unwrap_err().to_string().contains("nowhere"));
    }
}
