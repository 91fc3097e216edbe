//! `x-format.archives`: catalogues, written from archives and compared with them.

mod check;
mod signature;
mod write;

pub use signature::{PrivateKey, PublicKey};
pub use write::{Listed, Publication, Signer};
