//! Names the code page of a file that is not UTF-8. Few files need these tables, so they are a module
//! of their own.

use wasm_bindgen::prelude::*;

/// The words that name the encoding, a line break, and the likely text.
#[wasm_bindgen]
pub fn guess(bytes: &[u8]) -> String {
    let (text, words) = plugspec_runtime::internal::guess_code_page(bytes);
    format!("{words}\n{text}")
}
