//! From the prepared strings back to the records as their files give them.
//!
//! This takes two moves. [`Frame::turn`] puts a claim on its target's forward strand. Blocks and
//! junctions are found then, while circles are still open, so that it does not matter where a file
//! starts one. The other methods then give the *written* positions.

use std::ops::Range;

use super::pieces::Tracing;
use super::{MapRecord, MapStretch, Strand};
use crate::script::Part;

/// Where one claim lies in its target.
pub(super) struct Frame<'a> {
    pub(super) sources: &'a [MapRecord],
    pub(super) part: Part,
    /// Of the whole target.
    pub(super) length: u64,
    /// Whether the claim is a whole circle, so that its last symbol is followed by its first.
    pub(super) is_circle: bool,
}

impl Frame<'_> {
    pub(super) fn turn(&self, claim: &mut Tracing) {
        if !self.part.reverse {
            return;
        }
        let length = self.part.length;
        let mirror = |range: &Range<u64>, length: u64| length - range.end..length - range.start;
        claim.pieces.reverse();
        for piece in &mut claim.pieces {
            piece.strand.is_reverse ^= true;
            piece.at = mirror(&piece.at, length);
            piece.from = mirror(&piece.from, self.sources[piece.strand.record].length);
        }
        claim.added.reverse();
        claim.added.iter_mut().for_each(|(at, _)| *at = length - 1 - *at);
        claim.seams.iter_mut().for_each(|seam| seam.at = length - seam.at);
    }

    /// A place between two symbols of the target. At the written end of a circle, it is the end.
    pub(super) fn cut(&self, at: u64) -> u64 {
        let at = self.part.start + at;
        if at > self.length { (at - 1) % self.length + 1 } else { at }
    }

    /// If it runs over the written end of a circle, it starts after it ends.
    pub(super) fn gap(&self, at: Range<u64>) -> Range<u64> {
        let start = self.cut(at.start);
        (if at.is_empty() { start } else { start % self.length })..self.cut(at.end)
    }

    /// How many symbols of a strand of a source the opening has moved to its end.
    fn moved(&self, strand: Strand) -> u64 {
        let source = &self.sources[strand.record];
        match source.opening.unwrap_or(0) {
            start if start > 0 && strand.is_reverse => source.length - start,
            start => start,
        }
    }

    /// A piece in up to three, split at the written ends of its target and its source. Each comes
    /// with whether it lies beyond the one and the other.
    pub(super) fn split(
        &self,
        piece: &MapStretch,
    ) -> impl Iterator<Item = (MapStretch, [bool; 2])> {
        let starts =
            [self.part.start + piece.at.start, self.moved(piece.strand) + piece.from.start];
        let lengths = [self.length, self.sources[piece.strand.record].length];
        let [a, b] =
            [0, 1].map(|side| lengths[side].saturating_sub(starts[side]).min(piece.length()));
        let parts = [0..a.min(b), a.min(b)..a.max(b), a.max(b)..piece.length()];
        parts.into_iter().filter(|part| !part.is_empty()).map(move |part| {
            let [at, from] = [0, 1].map(|side| {
                let start = (starts[side] + part.start) % lengths[side];
                start..start + (part.end - part.start)
            });
            (MapStretch { strand: piece.strand, at, from }, [a, b].map(|end| part.start >= end))
        })
    }

    /// The block that these pieces make, split likewise.
    pub(super) fn split_block(&self, pieces: &[MapStretch]) -> Vec<MapStretch> {
        let mut blocks: Vec<(MapStretch, _)> = Vec::new();
        for (piece, beyond) in pieces.iter().flat_map(|piece| self.split(piece)) {
            match blocks.last_mut().filter(|block| block.1 == beyond) {
                Some((block, _)) => (block.at.end, block.from.end) = (piece.at.end, piece.from.end),
                None => blocks.push((piece, beyond)),
            }
        }
        blocks.into_iter().map(|block| block.0).filter(|block| !block.from.is_empty()).collect()
    }
}
