//! Work on all cores, with the results in order.

use std::sync::Once;

use rayon::prelude::*;

/// How many items are worked on at once, which bounds the results that wait to be printed.
pub(crate) const BATCH: usize = 512;
/// Below this, starting threads costs more than it saves.
const PARALLEL: usize = 16;

pub(crate) fn map<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    if items.len() < PARALLEL {
        return items.into_iter().map(work).collect();
    }
    start();
    items.into_par_iter().map(work).collect()
}

/// As [`map`], for items of which even one is worth a thread, and may take far longer than the next.
pub(crate) fn map_large<T: Send, R: Send>(
    items: Vec<T>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    start();
    items.into_par_iter().with_max_len(1).map(work).collect()
}

/// With stacks so large that an ordinary script needs none of its own. Only what is used takes memory.
fn start() {
    static ONCE: Once = Once::new();
    // It fails if the program has started its pool, which then serves as well.
    ONCE.call_once(|| drop(rayon::ThreadPoolBuilder::new().stack_size(16 << 20).build_global()));
}
