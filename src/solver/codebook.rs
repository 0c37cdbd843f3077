//! Gives each symbol a small number, its code, so that tables can be indexed by symbol.

use rustc_hash::FxHashMap;

use crate::sequence::Symbol;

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

    pub(crate) fn extend<S: Symbol>(&mut self, symbols: &[S]) {
        for &symbol in symbols {
            let value: u32 = symbol.into();
            let code = match self.small.get_mut(value as usize) {
                Some(code) => code,
                None => self.others.entry(value).or_insert(END),
            };
            if *code == END {
                *code = self.symbols.len() as u32;
                self.symbols.push(value);
            }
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

    /// The codes of those of A, C, G and T that there are.
    pub(crate) fn bases(&self) -> Vec<u8> {
        let codes = b"ACGT".iter().map(|&base| self.code(base)).filter(|&code| code != END);
        codes.map(|code| code as u8).collect()
    }

    pub(crate) fn fits_bytes(&self) -> bool {
        self.symbols.len() <= 256
    }
}
