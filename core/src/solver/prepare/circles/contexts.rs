//! The symbols on either side of a cut, by which it is recognized in other strings.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::sequence::Symbol;
use crate::solver::prepare::excerpt::{Excerpt, other_strand};

#[derive(Clone, Copy)]
pub(super) struct Contexts {
    /// The symbols on each side.
    pub(super) half: usize,
    pub(super) both_strands: bool,
}

/// A circle, written out for long enough that each cut has its context in one piece.
pub(super) struct Ring<S> {
    symbols: Vec<S>,
    half: usize,
}

impl<S> Ring<S> {
    /// The cut n lies before the circle's symbol n.
    pub(super) fn cuts(&self) -> Range<usize> {
        0..self.symbols.len() - 2 * self.half
    }

    pub(super) fn context(&self, cut: usize) -> &[S] {
        &self.symbols[cut..cut + 2 * self.half]
    }
}

impl Contexts {
    /// Wide enough that one side of a cut seldom occurs by chance. In a gene order that is one marker.
    pub(super) fn for_size_of<S: Symbol>(strings: &[&mut Excerpt<S>], both_strands: bool) -> Self {
        let symbols = || strings.iter().flat_map(|string| &string.symbols);
        let unsigned = |&symbol: &S| {
            symbol.complement().filter(|_| both_strands).map_or(symbol, |it| it.min(symbol))
        };
        let (size, kinds) =
            (symbols().count(), symbols().map(unsigned).collect::<FxHashSet<_>>().len());
        let half = match S::IS_MARKER && 4 * kinds >= size {
            true => 1,
            false => (64 * size.max(1)).ilog(kinds.clamp(4, 16)) as usize + 1,
        };
        Self { half, both_strands }
    }

    /// For strings that share nothing as wide.
    pub(super) fn and_narrower(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |it| {
            (it.half > 1).then_some(Self { half: it.half / 2, ..*it })
        })
    }

    pub(super) fn ring<S: Symbol>(self, circle: &[S]) -> Ring<S> {
        let length = circle.len();
        let from = circle.iter().copied().cycle().skip(length - self.half % length);
        Ring { symbols: from.take(length + 2 * self.half).collect(), half: self.half }
    }

    /// Calls `found` with the value and the cut of each of the `wanted` contexts that a string has.
    pub(super) fn find<S: Symbol, T>(
        self,
        string: &Excerpt<S>,
        wanted: &FxHashMap<&[S], T>,
        mut found: impl FnMut(&T, usize),
    ) {
        let length = string.symbols.len();
        let ring = string.is_circle.then(|| self.ring(&string.symbols).symbols);
        let (forward, first_cut) =
            ring.as_ref().map_or((&string.symbols, self.half), |ring| (ring, 0));
        let reverse = self.both_strands.then(|| other_strand(forward));
        for (symbols, is_reverse) in
            [(forward, false)].into_iter().chain(reverse.iter().zip([true]))
        {
            for (cut, context) in (first_cut..).zip(symbols.windows(2 * self.half)) {
                // A ring has its first cut once more at its end.
                if let Some(value) = wanted.get(context).filter(|_| cut < length) {
                    found(value, if is_reverse { (length - cut) % length } else { cut });
                }
            }
        }
    }
}
