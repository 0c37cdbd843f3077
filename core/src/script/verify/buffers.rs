//! The symbols that the verifier's ropes point into.

use crate::script::rope::Rope;
use crate::sequence::{Stretch, Symbol};

/// A tail this short is copied behind the one before, so that a string that grows by many small
/// pieces stays one leaf.
const SHORT: u128 = 128;

/// About this many symbols are spelled out and compared at a time.
const COMPARED: usize = 1 << 13;

/// The buffer of a leaf that lies in the copies.
const COPIES: usize = usize::MAX;

pub(super) struct Buffers<'a, S: Symbol> {
    strings: &'a [Stretch<'a, S>],
    copies: Vec<S>,
}

impl<'a, S: Symbol> Buffers<'a, S> {
    pub(super) fn new(strings: &'a [Stretch<'a, S>]) -> Self {
        Self { strings, copies: Vec::new() }
    }

    pub(super) fn join(&mut self, head: Rope, tail: Rope) -> Rope {
        if head.length() == 0 || !(1..=SHORT).contains(&tail.length()) {
            return head.join(tail);
        }
        let start = self.copies.len();
        tail.leaves(|leaf| match leaf.buffer {
            COPIES => self.copies.extend_from_within(leaf.range),
            buffer => self.strings[buffer].slice(leaf.range).append_to(&mut self.copies),
        });
        let grown = head.grown(COPIES, start, tail.length());
        grown.unwrap_or_else(|| head.join(Rope::new(COPIES, start, tail.length())))
    }

    /// The index of the first symbol at which a rope differs from `symbols`, which are as many.
    pub(super) fn difference(&self, rope: &Rope, symbols: Stretch<'_, S>) -> Option<usize> {
        let (mut at, mut found, mut spelled) = (0, None, Vec::new());
        let mut compare = |made: Stretch<'_, S>| {
            let wanted = symbols.slice(at..at + made.len());
            found = found.or_else(|| Some(at + made.difference(wanted)?));
            at += made.len();
        };
        rope.leaves(|leaf| {
            let made = match leaf.buffer {
                COPIES => self.copies[leaf.range].into(),
                buffer => self.strings[buffer].slice(leaf.range),
            };
            if spelled.len() + made.len() > COMPARED {
                compare(spelled[..].into());
                spelled.clear();
            }
            if made.len() > COMPARED { compare(made) } else { made.append_to(&mut spelled) }
        });
        compare(spelled[..].into());
        found.or((at != symbols.len()).then_some(at))
    }
}
