//! The names of the markers of both sides.

use std::collections::HashMap;

use super::reader::decode;

/// Marker `n` is the symbol `2n`, or `2n + 1` with a minus sign. Markers are numbered in the order
/// of their names, so that nothing that is chosen by a number depends on the order of a file.
pub(crate) struct Markers(Vec<Box<[u8]>>);

impl Markers {
    /// `met` numbers the names from 0, in any order. Also returns the new number for each of those.
    pub(super) fn sorted(met: HashMap<Box<[u8]>, u32>) -> (Self, Vec<u32>) {
        // The first bytes settle most comparisons, with no look at the heap.
        let head = |name: &[u8]| {
            u64::from_be_bytes(std::array::from_fn(|at| name.get(at).copied().unwrap_or(0)))
        };
        let mut names: Vec<_> =
            met.into_iter().map(|(name, old)| (head(&name), name, old)).collect();
        names.sort_unstable();
        let mut numbers = vec![0; names.len()];
        for (new, &(_, _, old)) in (0..).zip(&names) {
            numbers[old as usize] = new;
        }
        (Self(names.into_iter().map(|(_, name, _)| name).collect()), numbers)
    }

    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }

    /// A symbol as a message shows it.
    pub(crate) fn show(&self, symbol: u32) -> String {
        format!("{:?}", self.spell(symbol))
    }

    /// A symbol as the input spells it.
    pub(crate) fn spell(&self, symbol: u32) -> String {
        let name = self.0.get(symbol as usize / 2).map(|name| decode(name));
        format!("{}{}", if symbol % 2 == 1 { "-" } else { "" }, name.unwrap_or_default())
    }
}
