//! Room for recursion whose depth a schema decides.

/// Enough for one level: a subschema nested as deep as a file may be.
const ROOM: usize = 512 << 10;

/// Runs `call` on a new stack if this one is nearly used up.
pub(crate) fn grown<T>(call: impl FnOnce() -> T) -> T {
    // In a JavaScript engine it is that engine's own stack that runs out, and no module can grow it.
    if cfg!(plugspec_slim) { call() } else { stacker::maybe_grow(ROOM, 8 * ROOM, call) }
}
