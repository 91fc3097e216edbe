//! One test program, so that the dependencies are linked once. Package rules are conformance cases.
#![cfg(all(
    feature = "haloforge",
    feature = "lyrico",
    feature = "mydaw",
    feature = "simplewebserver",
    feature = "stellatune"
))]

mod diff;
mod extension;
mod fixtures;
mod haloforge;
mod interruptions;
mod lyrico;
mod mydaw;
mod order;
mod pack;
mod released;
mod simplewebserver;
mod stellatune;
mod store;
