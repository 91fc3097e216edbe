//! All that the module keeps between calls.

use std::cell::{Cell, RefCell};

use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::GUESSER;
use wasm_bindgen::prelude::*;

thread_local! {
    /// JavaScript names a format by its position.
    static FORMATS: RefCell<Vec<Option<FormatHandle>>> = const { RefCell::new(Vec::new()) };
    /// JavaScript encodes a manifest straight into this, which saves a copy and an allocation.
    static INPUT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static PANIC: Cell<Option<String>> = const { Cell::new(None) };
}

pub fn keep(format: FormatHandle) -> u32 {
    FORMATS.with_borrow_mut(|all| {
        let position = all.iter().position(Option::is_none).unwrap_or(all.len());
        all.extend((position == all.len()).then_some(None));
        all[position] = Some(format);
        position as u32
    })
}

pub fn format_at(position: u32) -> FormatHandle {
    FORMATS.with_borrow(|all| all[position as usize].clone()).expect("a freed format is not used")
}

pub fn with_input<T>(length: usize, call: impl FnOnce(&[u8]) -> T) -> T {
    INPUT.with_borrow(|input| call(&input[..length]))
}

/// Drops a format.
#[wasm_bindgen]
pub fn release(format: u32) {
    FORMATS.with_borrow_mut(|all| all[format as usize] = None);
}

/// The address of a new input with room for `length` bytes.
#[wasm_bindgen]
pub fn reserve(length: usize) -> usize {
    INPUT.with_borrow_mut(|input| {
        *input = vec![0; length];
        input.as_mut_ptr().expose_provenance()
    })
}

#[wasm_bindgen]
extern "C" {
    /// The module `code-pages`, by way of JavaScript.
    #[wasm_bindgen(js_name = guessCodePage)]
    fn guess_code_page(bytes: &[u8]) -> String;
}

/// To be called first.
#[wasm_bindgen]
pub fn prepare(has_code_pages: bool) {
    // The message would otherwise be lost in the trap.
    std::panic::set_hook(Box::new(|panic| PANIC.set(Some(panic.to_string()))));
    if has_code_pages {
        let _ = GUESSER.set(|bytes| {
            let answer = guess_code_page(bytes);
            let (words, text) = answer.split_once('\n').unwrap_or_default();
            (text.to_owned().into(), words.to_owned())
        });
    }
}

/// After a trap, this tells a bug from a lack of memory or stack.
#[wasm_bindgen]
pub fn recorded_panic() -> Option<String> {
    PANIC.take()
}
