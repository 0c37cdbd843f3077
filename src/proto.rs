//! The generated gRPC types, and their translation to and from the crate's own.

mod argument;
mod batch;
pub(crate) mod codec;
mod job;
mod outline;
mod rearrangement;
mod script;
mod settings;
mod summary;
mod table;
mod verdict;

pub(crate) mod v1 {
    tonic::include_proto!("chiasma.v1");
}

pub(crate) const DESCRIPTOR: &[u8] = tonic::include_file_descriptor_set!("descriptor");

/// The largest request that a server accepts.
pub(crate) const MAX_REQUEST: usize = 128 << 20;

/// The metadata with which an operator names the owner whose work a call is on.
pub(crate) const OWNER_HEADER: &str = "chiasma-owner";

/// A message that lacks a field, or has a value that this build does not know.
#[derive(Debug, thiserror::Error)]
#[error("{0} is missing or has an unknown value")]
pub struct BadField(&'static str);

/// A string field that is empty has been left out.
fn if_given(text: String) -> Option<String> {
    Some(text).filter(|text| !text.is_empty())
}

/// An enum whose variants have the same names in the proto file.
pub(crate) trait Mirrored: Sized {
    fn encode(self) -> i32;
    /// `None` for the unspecified value.
    fn decode(value: i32) -> Result<Option<Self>, BadField>;
}

/// The compiler cannot tell that the list is whole for a `non_exhaustive` enum, so a test does.
macro_rules! mirror {
    ($ours:ident, $theirs:ident, $field:literal: $($variant:ident),+) => {
        impl $crate::proto::Mirrored for $ours {
            fn encode(self) -> i32 {
                match self {
                    $(Self::$variant => v1::$theirs::$variant.into(),)+
                    #[allow(unreachable_patterns)]
                    _ => v1::$theirs::Unspecified.into(),
                }
            }

            fn decode(value: i32) -> Result<Option<Self>, BadField> {
                match v1::$theirs::try_from(value).map_err(|_| BadField($field))? {
                    v1::$theirs::Unspecified => Ok(None),
                    $(v1::$theirs::$variant => Ok(Some(Self::$variant)),)+
                }
            }
        }
    };
}

use mirror;

#[cfg(test)]
mod tests {
    use chiasma_core::synteny::{Detail, EventKind, Filter};
    use chiasma_core::{Alphabet, Freedom, Model, Pass, Strategy};

    use super::Mirrored;
    use crate::job::{Phase, Reason, State};

    #[test]
    fn every_variant_is_mirrored() {
        macro_rules! check {
            ($($type:ty),+) => {$(
                for name in <$type>::NAMES {
                    let variant: $type = name.parse().unwrap();
                    assert_eq!(<$type>::decode(variant.encode()).unwrap(), Some(variant));
                }
            )+};
        }
        check!(
            Alphabet, Detail, EventKind, Filter, Freedom, Model, Pass, Phase, Reason, State,
            Strategy
        );
    }
}
