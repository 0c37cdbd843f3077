//! Where the symbols of all records of a set lie, end to end.

use std::fmt;
use std::sync::OnceLock;

use super::packed::{BASES, Packed};
use super::{Stretch, Symbol};

/// Packed DNA may take this many bytes more than half of what its letters would.
const SLACK: usize = 1 << 16;

#[derive(Clone)]
pub(super) enum SymbolStorage<S> {
    Plain(Vec<S>),
    /// Only for bytes.
    Packed(Box<PackedStorage<S>>),
}

#[derive(Clone)]
pub(super) struct PackedStorage<S> {
    dna: Packed,
    /// Made if a caller of the library asks for slices.
    plain: OnceLock<Vec<S>>,
    /// A function, since comparing and printing sets are promised with no bound of `Symbol`.
    unpack: fn(&Packed) -> Vec<S>,
}

impl<S> SymbolStorage<S> {
    pub(super) fn as_slice(&self) -> &[S] {
        match self {
            Self::Plain(symbols) => symbols,
            Self::Packed(packed) => packed.plain.get_or_init(|| (packed.unpack)(&packed.dna)),
        }
    }
}

impl<S: Symbol> SymbolStorage<S> {
    /// It turns plain if its symbols prove not to be mostly bases.
    pub(super) fn packing() -> Self {
        if S::IS_MARKER {
            return Self::Plain(Vec::new());
        }
        let unpack = |dna: &Packed| Stretch::packed(dna.all()).to_vec();
        let (dna, plain) = (Packed::new(BASES), OnceLock::new());
        Self::Packed(Box::new(PackedStorage { dna, plain, unpack }))
    }

    pub(super) fn all(&self) -> Stretch<'_, S> {
        match self {
            Self::Plain(symbols) => symbols[..].into(),
            Self::Packed(packed) => Stretch::packed(packed.dna.all()),
        }
    }

    /// The memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Plain(symbols) => size_of_val(&symbols[..]),
            Self::Packed(packed) => packed.dna.bytes(),
        }
    }

    pub(super) fn extend(&mut self, more: &[S]) {
        // In parts, so that one long line of protein is not all turned into runs.
        for part in more.chunks(SLACK) {
            match self {
                Self::Plain(symbols) => symbols.extend_from_slice(part),
                Self::Packed(packed) => {
                    packed.plain.take();
                    packed.dna.extend(part, |symbol| Into::<u32>::into(symbol) as u8);
                    if packed.dna.bytes() > packed.dna.len() / 2 + SLACK {
                        *self = Self::Plain(self.all().to_vec());
                    }
                }
            }
        }
    }
}

impl<S: fmt::Debug> fmt::Debug for SymbolStorage<S> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(out)
    }
}
