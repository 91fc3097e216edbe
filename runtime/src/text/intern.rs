//! The few strings of a loaded schema that released signatures give out as `&'static`.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

/// A copy of `text` that lives as long as the program. Equal texts share one.
pub fn interned(text: &str) -> &'static str {
    static ALL: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
    all.get(text).copied().unwrap_or_else(|| {
        let kept = &*text.to_owned().leak();
        all.insert(kept);
        kept
    })
}
