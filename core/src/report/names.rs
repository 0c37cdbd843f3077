//! The names of markers, as far as a script has them.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::script::{InitialString, Locus, Origin, Remark, Script};

/// A marker, with the sign that it has where it is read.
#[derive(Clone)]
pub(super) struct SignedName {
    pub(super) name: String,
    pub(super) is_reverse: bool,
}

impl SignedName {
    /// The marker that an initial string adds, as read on that string or on its reverse.
    pub(super) fn added(string: &InitialString, is_reverse: bool) -> Option<Self> {
        let name = string.name.strip_prefix('-').unwrap_or(&string.name);
        let is_reverse = is_reverse != string.name.starts_with('-');
        (matches!(string.origin, Origin::Marker { .. }) && !name.is_empty())
            .then(|| Self { name: name.into(), is_reverse })
    }

    pub(super) fn sign(&self) -> char {
        if self.is_reverse { '-' } else { '+' }
    }
}

/// The name is not escaped.
impl fmt::Display for SignedName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.sign(), self.name)
    }
}

/// By record and position, each with whether the record has it with a minus sign.
pub(super) struct MarkerNames<'a>(FxHashMap<(u64, u64), (&'a str, bool)>);

impl<'a> MarkerNames<'a> {
    pub(super) fn new(script: &'a Script) -> Self {
        let names = script.remarks.iter().filter_map(|remark| match remark {
            Remark::Marker { record, position, reverse, name } => {
                Some(((*record, *position), (name.as_str(), *reverse)))
            }
            _ => None,
        });
        Self(names.collect())
    }

    pub(super) fn at(&self, locus: Locus) -> Option<SignedName> {
        let &(name, is_reverse) = self.0.get(&(locus.record, locus.position))?;
        Some(SignedName { name: name.into(), is_reverse: is_reverse != locus.is_reverse })
    }
}
