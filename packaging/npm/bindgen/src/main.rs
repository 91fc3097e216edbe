//! `plugspec-bindgen MODULE FOLDER NAME` writes `NAME_bg.wasm`, and its glue as `NAME.js`.

use anyhow::{Result, bail};
use walrus::{Function, FunctionKind};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [_, module, folder, name] = &Vec::from_iter(std::env::args())[..] else {
        bail!("name a module, a folder and a name");
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name(name).no_modules(true)?.typescript(false);
    bindgen.omit_default_module_path(true).remove_producers_section(true);
    let mut output = bindgen.generate_output()?;
    output.wasm_mut().funcs.iter_mut().for_each(name_by_likeness);
    output.emit(folder)
}

/// `build.js` sorts the functions by name. The copies of a generic one compress best in order of size.
fn name_by_likeness(function: &mut Function) {
    if let (FunctionKind::Local(body), Some(name)) = (&function.kind, &function.name) {
        let (path, hash) = name.rsplit_once("::h").unwrap_or((name, ""));
        let path = path.trim_start_matches(['<', '&']);
        function.name = Some(format!("{path} {:08} {hash}", body.size()));
    }
}
