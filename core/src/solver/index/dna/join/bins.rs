//! Keys in order of their class, so that each table gets its own in bulk.

pub(super) const CLASS_BITS: u32 = 10;
pub(super) const CLASSES: usize = 1 << CLASS_BITS;

/// A key, with its slot or with its offset in a part of the initial set.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Key {
    pub(super) bits: u64,
    pub(super) place: u32,
}

impl Key {
    fn class(self) -> usize {
        (self.bits >> (64 - CLASS_BITS)) as usize
    }
}

pub(super) struct Bins {
    keys: Vec<Key>,
    /// Where each class starts, and where the last ends.
    starts: Box<[u32; CLASSES + 1]>,
}

impl Bins {
    pub(super) fn new() -> Self {
        Self { keys: Vec::new(), starts: Box::new([0; CLASSES + 1]) }
    }

    /// Replaces what it holds.
    pub(super) fn fill(&mut self, keys: &[Key]) {
        self.starts.fill(0);
        keys.iter().for_each(|key| self.starts[key.class()] += 1);
        (1..=CLASSES).for_each(|class| self.starts[class] += self.starts[class - 1]);
        self.keys.reserve_exact(keys.len().saturating_sub(self.keys.len()));
        self.keys.resize(keys.len(), Key::default());
        for &key in keys {
            self.starts[key.class()] -= 1;
            self.keys[self.starts[key.class()] as usize] = key;
        }
    }

    pub(super) fn of(&self, class: usize) -> &[Key] {
        &self.keys[self.starts[class] as usize..self.starts[class + 1] as usize]
    }
}
