//! `x-format.archives`: catalogues, written from archives and compared with them.

mod check;
mod entry;
mod signature;
mod write;

pub use signature::{PrivateKey, PublicKey, lacks_signatures};
pub use write::{Listed, Publication, Signer};
