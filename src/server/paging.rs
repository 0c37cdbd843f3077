//! How a long list is cut into messages, and taken up again.

use std::fmt::Debug;

use prost::Message;
use sha2::{Digest, Sha256};

use crate::store::Cursor;

/// A message is full with the item that takes it past this, and then still has under 1 MiB.
pub(super) const FULL: usize = 512 << 10;

/// The first items, as many as go in one message.
pub(super) fn those_that_fit<M: Message>(items: impl Iterator<Item = M>) -> Vec<M> {
    let mut bytes = 0;
    let has_room = |item: &M| {
        let before = bytes;
        bytes += item.encoded_len();
        before <= FULL
    };
    items.take_while(has_room).collect()
}

/// Starts each page token and cursor, and tells which list it belongs to.
pub(super) struct Seal(String);

impl Seal {
    pub(super) fn new(list: impl Debug) -> Self {
        Self(hex::encode(&Sha256::digest(format!("{list:?}"))[..4]))
    }

    pub(super) fn write(&self, position: i64) -> String {
        format!("{}{position:x}", self.0)
    }

    pub(super) fn read(&self, token: &str) -> Option<i64> {
        number(token.strip_prefix(&self.0)?)
    }

    /// With no stamp, it is as the releases before 0.3 wrote it.
    pub(super) fn write_cursor(&self, Cursor { number, stamp }: Cursor) -> String {
        if stamp == 0 { self.write(number) } else { format!("{}{stamp:x}-{number:x}", self.0) }
    }

    pub(super) fn read_cursor(&self, text: &str) -> Option<Cursor> {
        let rest = text.strip_prefix(&self.0)?;
        let (stamp, last) = rest.split_once('-').unwrap_or(("0", rest));
        Some(Cursor { number: number(last)?, stamp: number(stamp)? })
    }
}

fn number(hex: &str) -> Option<i64> {
    i64::from_str_radix(hex, 16).ok().filter(|&it| it >= 0)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_mangled_cursor_is_refused_or_is_a_place_of_its_owner() {
        let (own, other) = (Seal::new("ada"), Seal::new("ben"));
        let cursors = [(7, 0), (0x123, 1 << 60), (i64::MAX, i64::MAX)]
            .map(|(number, stamp)| Cursor { number, stamp });
        let seeds = cursors.map(|cursor| own.write_cursor(cursor));
        assert_eq!(seeds.each_ref().map(|text| own.read_cursor(text)), cursors.map(Some));
        let mut read = 0;
        for text in chiasma_support::random::mangled(&seeds.each_ref().map(String::as_str), 20_000)
        {
            assert_eq!(other.read_cursor(&text), None, "{text}");
            let Some(cursor) = own.read_cursor(&text) else { continue };
            read += 1;
            assert!(cursor.number >= 0 && cursor.stamp >= 0, "{text}");
            assert_eq!(own.read_cursor(&own.write_cursor(cursor)), Some(cursor), "{text}");
        }
        assert!(read > 500, "{read}");
    }
}
