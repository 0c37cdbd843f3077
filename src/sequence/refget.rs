//! The GA4GH refget digest, which names a sequence by its letters.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE;
use sha2::{Digest, Sha512};

/// `symbols` are in upper case. Refget leaves out what is no letter, which here is a protein's `*`.
pub(crate) fn refget(symbols: &[u8]) -> String {
    let mut hash = Sha512::new();
    let mut start = 0;
    for end in memchr::memchr_iter(b'*', symbols).chain([symbols.len()]) {
        hash.update(&symbols[start..end]);
        start = end + 1;
    }
    format!("SQ.{}", URL_SAFE.encode(&hash.finalize()[..24]))
}
