//! The names of markers, as far as a script has them.

use rustc_hash::FxHashMap;

use super::{InitialString, Locus, Origin, Remark, Script};
use crate::synteny::SignedName;

/// The marker that an initial string adds, as read on that string or on its reverse.
pub(crate) fn added_marker(string: &InitialString, is_reverse: bool) -> Option<SignedName> {
    let name = string.name.strip_prefix('-').unwrap_or(&string.name);
    let is_reverse = is_reverse != string.name.starts_with('-');
    (matches!(string.origin, Origin::Marker { .. }) && !name.is_empty())
        .then(|| SignedName { name: name.into(), is_reverse })
}

/// By record and position, each with whether the record has it with a minus sign.
pub(crate) struct MarkerNames<'a>(FxHashMap<(u64, u64), (&'a str, bool)>);

impl<'a> MarkerNames<'a> {
    pub(crate) fn new(script: &'a Script) -> Self {
        let names = script.remarks.iter().filter_map(|remark| match remark {
            Remark::Marker { record, position, reverse, name } => {
                Some(((*record, *position), (name.as_str(), *reverse)))
            }
            _ => None,
        });
        Self(names.collect())
    }

    pub(crate) fn at(&self, locus: Locus) -> Option<SignedName> {
        let &(name, is_reverse) = self.0.get(&(locus.record, locus.position))?;
        Some(SignedName { name: name.into(), is_reverse: is_reverse != locus.is_reverse })
    }
}
