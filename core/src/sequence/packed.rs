//! DNA at two bits a base. Every other symbol is kept on the side, in runs.

mod runs;
mod slice;
#[cfg(test)]
mod tests;
mod word;

use self::runs::Runs;
pub(crate) use self::slice::PackedSlice;
pub(crate) use self::word::BaseWord;

/// The bases in a word. The first has the top bits, so that words sort as their bases do.
pub(crate) const IN_WORD: usize = 32;
/// In the order of their digits. A base's complement has the opposite bits.
pub(crate) const BASES: [u8; 4] = *b"ACGT";

#[derive(Clone)]
pub(crate) struct Packed {
    /// A symbol that is no base has the digit 0 here. At least one whole word of zeros ends them.
    words: Vec<u64>,
    len: usize,
    runs: Runs,
    /// What each byte of a word is read as.
    spellings: Box<[[u8; 4]; 256]>,
}

impl Packed {
    /// A, C, G and T will be read as these four.
    pub(crate) fn new(bases: [u8; 4]) -> Self {
        let spell = |byte: usize| [6, 4, 2, 0].map(|shift| bases[byte >> shift & 3]);
        let spellings = Box::new(std::array::from_fn(spell));
        Self { words: vec![0; 2], len: 0, runs: Runs::default(), spellings }
    }

    pub(crate) fn reserve(&mut self, symbols: usize) {
        self.words.reserve_exact(symbols / IN_WORD + 1);
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + self.runs.bytes()
    }

    pub(crate) fn all(&self) -> PackedSlice<'_> {
        PackedSlice::new(self)
    }

    #[inline]
    pub(crate) fn at(&self, index: usize) -> u8 {
        debug_assert!(index < self.len);
        let digit = self.words[index / IN_WORD] >> (62 - 2 * (index % IN_WORD)) & 3;
        self.runs.symbol_at(index).unwrap_or(self.base(digit as usize))
    }

    /// The digits from `index` on, with zeros past the end.
    #[inline]
    pub(crate) fn word(&self, index: usize) -> u64 {
        let pair = &self.words[index / IN_WORD..][..2];
        let pair = u128::from(pair[0]) << 64 | u128::from(pair[1]);
        (pair << (2 * (index % IN_WORD)) >> 64) as u64
    }

    /// The digits before `end`, with zeros in front of the start.
    #[inline]
    fn word_before(&self, end: usize) -> u64 {
        match end.checked_sub(IN_WORD) {
            Some(start) => self.word(start),
            None => self.words[0].unbounded_shr(2 * (IN_WORD - end) as u32),
        }
    }

    /// What a digit is read as.
    #[inline]
    pub(crate) fn base(&self, digit: usize) -> u8 {
        self.spellings[digit][3]
    }

    /// Adds `symbols`. `other` gives what to keep for each that is not A, C, G or T.
    pub(crate) fn extend<S: Copy + Into<u32>>(&mut self, symbols: &[S], other: impl Fn(S) -> u8) {
        let byte = |symbol: S| symbol.into().min(255) as u8;
        for chunk in symbols.chunks(IN_WORD) {
            let mut letters = [b'A'; IN_WORD];
            letters.iter_mut().zip(chunk).for_each(|(letter, &symbol)| *letter = byte(symbol));
            // With no early exit, the compiler checks them all at once.
            if letters.iter().fold(true, |all, &letter| all & is_base(letter)) {
                self.push_digits(digits(&letters), chunk.len());
                continue;
            }
            for same in chunk.chunk_by(|&a, &b| a.into() == b.into()) {
                match byte(same[0]) {
                    base if is_base(base) => self.push_digits(digits(&[base; IN_WORD]), same.len()),
                    _ => self.push_run(other(same[0]), same.len()),
                }
            }
        }
    }

    /// Adds a slice, or its other strand. `other` gives what to keep for the symbol of each run.
    pub(crate) fn extend_from(
        &mut self,
        slice: PackedSlice<'_>,
        is_reverse: bool,
        other: impl Fn(u8) -> u8,
    ) {
        let mut done = 0;
        let mut copy_up_to = |this: &mut Self, end: usize, skipped: usize| {
            for at in (done..end).step_by(IN_WORD) {
                this.push_digits(slice.word_on(is_reverse, at), IN_WORD.min(end - at));
            }
            done = end + skipped;
        };
        for (range, symbol) in slice.runs_on(is_reverse) {
            copy_up_to(self, range.start, range.len());
            self.push_run(other(symbol), range.len());
        }
        copy_up_to(self, slice.len(), 0);
    }

    /// Adds a symbol that is no base, `count` times and at least once.
    pub(crate) fn push_run(&mut self, symbol: u8, count: usize) {
        self.runs.push(self.len..self.len + count, symbol);
        self.len += count;
        self.words.resize(self.len / IN_WORD + 2, 0);
    }

    /// Adds the first `count` digits of a word, which are one at least.
    #[inline]
    fn push_digits(&mut self, word: u64, count: usize) {
        let (index, used) = (self.len / IN_WORD, self.len % IN_WORD);
        let word = word & u64::MAX << (2 * (IN_WORD - count));
        let pair = u128::from(word) << 64 >> (2 * used);
        self.words[index] |= (pair >> 64) as u64;
        self.words[index + 1] = pair as u64;
        self.len += count;
        if used + count >= IN_WORD {
            self.words.push(0);
        }
    }
}

#[inline]
pub(super) fn is_base(letter: u8) -> bool {
    (letter == b'A') | (letter == b'C') | (letter == b'G') | (letter == b'T')
}

/// The word of 32 bases, worked out eight at a time.
#[inline]
fn digits(bases: &[u8; IN_WORD]) -> u64 {
    bases.as_chunks::<8>().0.iter().fold(0, |word, &eight| {
        let ascii = u64::from_be_bytes(eight);
        let ones = (ascii >> 1 ^ ascii >> 2) & 0x0303_0303_0303_0303;
        let twos = (ones | ones >> 6) & 0x000f_000f_000f_000f;
        let fours = (twos | twos >> 12) & 0x0000_00ff_0000_00ff;
        word << 16 | (fours | fours >> 24) & 0xffff
    })
}
