//! A Bloom filter that takes one memory access a look.

/// A set of hashes that may claim one that it lacks, but never denies one that it has.
pub(crate) struct BloomFilter(Vec<u64>);

/// The three bits, all in one word of a filter, that stand for a hash.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    word: usize,
    bits: u64,
}

impl BloomFilter {
    /// With four hashes to a word of 64 bits, about one look in 130 is a false alarm.
    pub(crate) fn with_words(words: usize) -> Self {
        Self(vec![0; words + 1])
    }

    /// Scripts depend on which bits these are, since false alarms steer the spaced-word bound.
    #[inline]
    pub(crate) fn probe(&self, hash: u64) -> Probe {
        let mixed = (hash ^ (hash >> 29)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let word = (u128::from(mixed) * self.0.len() as u128) >> 64;
        let bit = |shift: u32| 1u64 << ((mixed >> shift) % 64);
        Probe { word: word as usize, bits: bit(16) | bit(22) | bit(28) }
    }

    #[inline]
    pub(crate) fn insert(&mut self, probe: Probe) {
        self.0[probe.word] |= probe.bits;
    }

    #[inline]
    pub(crate) fn may_hold(&self, probe: Probe) -> bool {
        self.0[probe.word] & probe.bits == probe.bits
    }
}

impl Probe {
    /// Other bits of the same word, so that a second fact about a hash costs no second cache miss.
    pub(crate) fn twin(self) -> Self {
        Self { bits: self.bits.rotate_left(1), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_what_was_put_in_and_little_else() {
        let mut filter = BloomFilter::with_words(1000);
        (0..4000).for_each(|hash| filter.insert(filter.probe(hash)));
        assert!((0..4000).all(|hash| filter.may_hold(filter.probe(hash))));
        let others = (4000..104_000).filter(|&hash| filter.may_hold(filter.probe(hash)));
        assert!(others.count() < 1000);
        let twins = (0..4000).filter(|&hash| filter.may_hold(filter.probe(hash).twin()));
        assert!(twins.count() < 200);
    }
}
