//! One line of GFF3 or GTF.

use percent_encoding::percent_decode;

use super::{decode, integer, words};

/// The columns of a feature's line that are of use.
pub(super) struct FeatureLine<'a> {
    pub(super) record: &'a [u8],
    pub(super) kind: &'a [u8],
    /// The first and the last, counted from 1.
    pub(super) positions: [u64; 2],
    pub(super) attributes: &'a [u8],
}

impl<'a> FeatureLine<'a> {
    pub(super) fn parse(line: &'a [u8]) -> Option<Self> {
        let mut columns: Vec<_> = line.splitn(9, |&byte| byte == b'\t').collect();
        if columns.len() < 8 {
            // An editor has made spaces of the tabs.
            columns = words(line).take(9).collect();
            if let Some(last) = columns.get_mut(8) {
                *last = &line[last.as_ptr().addr() - line.as_ptr().addr()..];
            }
        }
        match columns[..] {
            [record, _, kind, start, end, _, b"+" | b"-" | b"." | b"?", _, ref rest @ ..] => {
                let attributes = rest.first().copied().unwrap_or_default();
                Some(Self { record, kind, positions: [integer(start)?, integer(end)?], attributes })
            }
            _ => None,
        }
    }

    /// GFF3 has `key=value`, and GTF `key "value"`. What stands for a missing value is none.
    pub(super) fn attribute(&self, key: &str) -> Option<String> {
        self.attributes.split(|&byte| byte == b';').find_map(|pair| {
            let (own, rest) = pair.trim_ascii().split_at_checked(key.len())?;
            let value = match rest {
                _ if !own.eq_ignore_ascii_case(key.as_bytes()) => return None,
                [b'=', value @ ..] => unescape(value),
                [b' ', value @ ..] => decode(value),
                _ => return None,
            };
            Some(value.trim_matches([' ', '"']).to_owned())
                .filter(|value| !["", ".", "NA"].contains(&&value[..]))
        })
    }
}

pub(super) fn unescape(text: &[u8]) -> String {
    decode(&percent_decode(text).collect::<Vec<_>>())
}
