//! Gives each symbol a small number, its code, so that tables can be indexed by symbol.

use rustc_hash::FxHashMap;

use crate::sequence::{BASES, Stretch, Symbol};

/// The codes of the two marks, `$` and `^`, and the first that is left for letters.
pub(crate) const END: u32 = 0;
pub(crate) const START: u32 = 1;
pub(crate) const FIRST_LETTER: u32 = 2;

/// Numbers the symbols of the initial set in the order in which they first appear.
pub(crate) struct Codebook {
    /// The code of each small symbol, or `END` if it has none.
    small: Vec<u32>,
    others: FxHashMap<u32, u32>,
    /// The symbol of each code.
    symbols: Vec<u32>,
}

impl Codebook {
    /// For about `markers` symbols that are no bytes. Markers are mostly numbered densely, and a
    /// table is faster than hashing them.
    pub(crate) fn new(markers: usize) -> Self {
        let marks = vec!['$'.into(), '^'.into()];
        Self { small: vec![END; 256 + 2 * markers], others: FxHashMap::default(), symbols: marks }
    }

    pub(crate) fn extend<S: Symbol>(&mut self, mut rest: Stretch<'_, S>) {
        while let Some(index) = rest.position(|symbol| !self.contains(symbol)) {
            let (value, code): (u32, _) = (rest.at(index).into(), self.symbols.len() as u32);
            match self.small.get_mut(value as usize) {
                Some(small) => *small = code,
                None => _ = self.others.insert(value, code),
            }
            self.symbols.push(value);
            rest = rest.split_at(index + 1).1;
        }
    }

    pub(crate) fn code<S: Symbol>(&self, symbol: S) -> u32 {
        let value: u32 = symbol.into();
        let code = self.small.get(value as usize);
        code.or_else(|| self.others.get(&value)).map_or(END, |&code| code)
    }

    pub(crate) fn contains<S: Symbol>(&self, symbol: S) -> bool {
        self.code(symbol) != END
    }

    pub(crate) fn symbols(&self) -> &[u32] {
        &self.symbols
    }

    /// The codes of A, C, G and T, with `END` for any that is lacking.
    pub(crate) fn bases(&self) -> [u8; 4] {
        BASES.map(|base| self.code(base) as u8)
    }

    pub(crate) fn fits_bytes(&self) -> bool {
        self.symbols.len() <= 256
    }
}
