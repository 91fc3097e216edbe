//! The shapes in the language that a plugin's author writes: TypeScript, or LuaLS annotations.

pub(crate) mod loaded;
mod lua;
mod typescript;

use plugspec_runtime::internal::EditorHint;

use super::NOTICE;
use crate::model::Model;
use crate::shape::Shapes;

/// The file's name and text.
pub(crate) fn file<'m>(model: &'m Model<'m>, shapes: &'m Shapes<'m>) -> (String, String) {
    let id = model.facts.id;
    match model.facts.main_syntax().editor_hint() {
        EditorHint::TypeAnnotation => {
            (format!("{id}.meta.lua"), format!("---@meta\n-- {NOTICE}\n{}", lua::text(id, shapes)))
        }
        _ => (format!("{id}.d.ts"), format!("// {NOTICE}\n{}", typescript::text(model, shapes))),
    }
}

fn is_identifier(key: &str) -> bool {
    key.starts_with(|c: char| !c.is_ascii_digit())
        && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}
