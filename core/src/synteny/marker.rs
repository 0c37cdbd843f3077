//! The names of the markers of a gene order, as far as reports show them.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::RecordId;

/// A marker, with the sign that it has where it is read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SignedName {
    pub(crate) name: String,
    pub(crate) is_reverse: bool,
}

impl SignedName {
    /// As it is read on the other strand, if `is_reverse`.
    pub(crate) fn on_strand(&self, is_reverse: bool) -> Self {
        Self { name: self.name.clone(), is_reverse: self.is_reverse != is_reverse }
    }

    pub(crate) fn sign(&self) -> char {
        if self.is_reverse { '-' } else { '+' }
    }
}

/// The name is not escaped.
impl fmt::Display for SignedName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.sign(), self.name)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Marker {
    pub(crate) record: RecordId,
    pub(crate) position: u64,
    pub(crate) name: SignedName,
}
