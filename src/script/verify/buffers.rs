//! The symbols that the verifier's ropes point into.

use std::borrow::Cow;

use crate::script::rope::Rope;
use crate::sequence::Symbol;

/// A tail this short is copied behind the one before, so that a string that grows by many small
/// pieces stays one leaf.
const SHORT: u128 = 128;

/// The buffer of a leaf that lies in the copies.
const COPIES: usize = usize::MAX;

pub(super) struct Buffers<'a, S: Symbol> {
    strings: &'a [Cow<'a, [S]>],
    copies: Vec<S>,
}

impl<'a, S: Symbol> Buffers<'a, S> {
    pub(super) fn new(strings: &'a [Cow<'a, [S]>]) -> Self {
        Self { strings, copies: Vec::new() }
    }

    pub(super) fn join(&mut self, head: Rope, tail: Rope) -> Rope {
        if head.length() == 0 || !(1..=SHORT).contains(&tail.length()) {
            return head.join(tail);
        }
        let start = self.copies.len();
        tail.leaves(|leaf| match leaf.buffer {
            COPIES => self.copies.extend_from_within(leaf.range),
            buffer => self.copies.extend_from_slice(&self.strings[buffer][leaf.range]),
        });
        let grown = head.grown(COPIES, start, tail.length());
        grown.unwrap_or_else(|| head.join(Rope::new(COPIES, start, tail.length())))
    }

    /// The index of the first symbol at which a rope differs from `symbols`, which are as many.
    pub(super) fn difference(&self, rope: &Rope, symbols: &[S]) -> Option<usize> {
        let (mut at, mut found) = (0, None);
        rope.leaves(|leaf| {
            let made = match leaf.buffer {
                COPIES => &self.copies[leaf.range],
                buffer => &self.strings[buffer][leaf.range],
            };
            let wanted = &symbols[at..at + made.len()];
            if found.is_none() && made != wanted {
                found = Some(at + made.iter().zip(wanted).take_while(|(a, b)| a == b).count());
            }
            at += made.len();
        });
        found.or((at != symbols.len()).then_some(at))
    }
}
