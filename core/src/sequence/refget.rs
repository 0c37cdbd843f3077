//! The GA4GH refget digest, which names a sequence by its letters.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE;
use sha2::{Digest, Sha512};

use super::{Stretch, Symbol};

/// Of bytes, in upper case. Refget leaves out what is no letter, which here is a protein's `*`.
pub(crate) fn refget<S: Symbol>(symbols: Stretch<'_, S>) -> String {
    let (mut hash, mut letters) = (Sha512::new(), Vec::new());
    symbols.chunks(|chunk| {
        letters.clear();
        letters.extend(chunk.iter().map(|&it| (Into::<u32>::into(it) as u8).to_ascii_uppercase()));
        let mut start = 0;
        for end in memchr::memchr_iter(b'*', &letters).chain([letters.len()]) {
            hash.update(&letters[start..end]);
            start = end + 1;
        }
    });
    format!("SQ.{}", URL_SAFE.encode(&hash.finalize()[..24]))
}
