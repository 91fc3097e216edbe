//! Ed25519 keys and signatures, in base64.

use std::fmt;
use std::str::FromStr;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ed25519_dalek::{Signature, Signer, SigningKey, VerifyingKey};
use plugspec_runtime::Format;
use plugspec_runtime::internal::{Node, Signing, first};
use serde_json::Value;

use crate::error::Error;

/// It cannot be printed, and no error shows any of the text that it was read from.
pub struct PrivateKey(SigningKey);

/// What verifies a signature.
#[derive(Clone, Debug)]
pub struct PublicKey(VerifyingKey);

/// The refusal to sign or verify a catalogue of this format.
pub fn lacks_signatures(format: &Format) -> Error {
    Error::Refused(format!("the format `{}` has no signatures", format.id()))
}

/// In either alphabet, with or without padding and line breaks.
fn decoded(text: &str) -> Option<Vec<u8>> {
    let mut plain = String::from_iter(text.split_whitespace()).replace('-', "+").replace('_', "/");
    plain += &"=".repeat(plain.len().next_multiple_of(4) - plain.len());
    STANDARD.decode(plain).ok()
}

/// Why `text` is not a key of the `wanted` form.
fn refusal(which: &str, text: &str, wanted: &str) -> Error {
    let text = text.trim();
    let found = match decoded(text) {
        _ if text.is_empty() => "is empty".to_owned(),
        _ if text.starts_with("-----") => "is in PEM".to_owned(),
        _ if text.bytes().all(|byte| byte.is_ascii_hexdigit()) => "is hexadecimal".to_owned(),
        Some(bytes) => format!("has {} bytes", bytes.len()),
        None => "is not base64".to_owned(),
    };
    Error::Refused(format!("the {which} key {found}; it must be {wanted} in base64"))
}

impl FromStr for PrivateKey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bytes = decoded(text).unwrap_or_default();
        if let Ok(pair) = bytes.as_slice().try_into() {
            let mismatch = "the second half of the private key is not the public key of its first";
            return SigningKey::from_keypair_bytes(pair)
                .map(Self)
                .map_err(|_| Error::Refused(mismatch.to_owned()));
        }
        let wanted = "an Ed25519 seed of 32 bytes, or that and its public key,";
        SigningKey::try_from(&bytes[..]).map(Self).map_err(|_| refusal("private", text, wanted))
    }
}

impl FromStr for PublicKey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bytes = decoded(text).and_then(|bytes| <[u8; 32]>::try_from(bytes).ok());
        let bytes = bytes.ok_or_else(|| refusal("public", text, "32 bytes"))?;
        VerifyingKey::from_bytes(&bytes)
            .map(Self)
            .map_err(|_| Error::Refused("the public key is no key of Ed25519".to_owned()))
    }
}

impl fmt::Display for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&STANDARD.encode(self.0))
    }
}

impl PrivateKey {
    /// Its public half.
    pub fn public(&self) -> PublicKey {
        PublicKey(self.0.verifying_key())
    }

    pub(super) fn sign(&self, signing: &Signing, entry: Node) -> String {
        STANDARD.encode(self.0.sign(signed_text(signing, entry).as_bytes()).to_bytes())
    }
}

impl PublicKey {
    pub(super) fn verifies(&self, signing: &Signing, entry: Node, signature: &str) -> bool {
        let signature = decoded(signature).and_then(|bytes| Signature::from_slice(&bytes).ok());
        signature.is_some_and(|one| {
            self.0.verify_strict(signed_text(signing, entry).as_bytes(), &one).is_ok()
        })
    }
}

/// What the entry lacks is left out.
fn signed_text(signing: &Signing, entry: Node) -> String {
    let members = signing.over.iter().filter_map(|(key, selector)| {
        Some(format!("{}:{}", Value::from(*key), first(entry, selector)?.exact_json()))
    });
    format!("{{{}}}", Vec::from_iter(members).join(","))
}

#[cfg(test)]
mod tests {
    use plugspec_runtime::FormatHandle;
    use plugspec_runtime::internal::Reading;

    use super::*;

    /// A key that was made to be published, with its signature by HaloForge's own packer.
    const SEED: &str = "rQNXYm5eqzoVuHzLPMvDRmSNFtunB8rLashbGfje+VQ=";
    const PUBLIC: &str = "yyEgzmmdyAza62OAa4s9RX6pdBx4wKO1DDdKO6hkGVw=";
    const SIGNATURE: &str =
        "mHgd5LVLxzlKEwLtZ3wtn1U88UR7ghk5JK0RBhKrSOcnAB3cujnBFur6J2a1QSiumIp/H6XMDPhle/fLOrc6AQ==";

    fn pair(public: &str) -> String {
        STANDARD.encode([SEED, public].map(|half| decoded(half).unwrap()).concat())
    }

    #[test]
    fn each_form_of_a_key_signs_as_the_official_packer_does() {
        let (size, sha256) = crate::files::size_and_sha256(&b"demo"[..]).unwrap();
        let version = serde_json::json!({ "artifact_size": size, "min_app_version": "0.8.0", "sha256": sha256, "version": "1.2.3" });
        let draft = serde_json::json!({ "item": { "id": "dev.example.demo" }, "version": version, "kind": "plugin" });
        let (draft, format) =
            (Reading::of_value(&draft), FormatHandle::from(&plugspec::haloforge_draft::FORMAT));
        let signing = format.facts().archives.unwrap().signature.unwrap();
        let for_urls = SEED.replace('+', "-").replace('=', "");
        for text in [SEED.to_owned(), format!(" {SEED}\r\n"), for_urls, pair(PUBLIC)] {
            let key: PrivateKey = text.parse().unwrap();
            assert_eq!(
                [key.sign(&signing, draft.root()), key.public().to_string()],
                [SIGNATURE, PUBLIC]
            );
        }
    }

    #[test]
    fn a_wrong_key_is_described_and_never_shown() {
        let other = STANDARD.encode([7; 32]).parse::<PrivateKey>().unwrap().public().to_string();
        for (text, complaint) in [
            (pair(&other), "not the public key of its first"),
            ("c4".repeat(32), "is hexadecimal"),
            (format!("----- {SEED} -----"), "is in PEM"),
            (SEED[..40].to_owned(), "has 30 bytes"),
            (format!("key: {SEED}"), "is not base64"),
            ("\n".to_owned(), "is empty"),
        ] {
            let message = text.parse::<PrivateKey>().err().unwrap().to_string();
            assert!(message.contains(complaint) && !message.contains(&SEED[..8]), "{message}");
        }
    }
}
