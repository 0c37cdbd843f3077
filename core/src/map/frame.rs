//! From strings whose circles are open back to the records as their files give them.
//!
//! Blocks and junctions are found while circles are open, so that it does not matter where a file
//! starts one. A frame then gives the *written* positions.

use std::ops::Range;

use crate::script::Part;
use crate::synteny::{Genome, INITIAL, Link, RecordId, Region, TARGET};

/// A part of a target, or all of it. Its links count from the part's start in the target, and from
/// the opening of any circle in the initial set.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub(super) genomes: &'a [Genome; 2],
    /// By the rank of an initial record, how many of its symbols come before its opening.
    pub(super) openings: &'a [u64],
    pub(super) target: RecordId,
    pub(super) part: Part,
    /// Whether it may join contigs of a draft. A script cuts its targets at such joins.
    pub(super) has_free_joins: bool,
}

impl Frame<'_> {
    /// Whether it is a whole circle, so that its last symbol is followed by its first.
    pub(super) fn is_circle(&self) -> bool {
        let record = &self.genomes[TARGET][self.target];
        record.is_circle && self.part.length == record.length
    }

    /// A place between two symbols of the target. At the written end of a circle, it is the end.
    pub(super) fn cut(&self, at: u64) -> u64 {
        let (at, lap) = (self.part.start + at, self.genomes[TARGET][self.target].length);
        if at > lap { (at - 1) % lap + 1 } else { at }
    }

    pub(super) fn gap(&self, at: Range<u64>) -> Region {
        let (start, lap) = (self.cut(at.start), self.genomes[TARGET][self.target].length);
        let start = if at.is_empty() { start } else { start % lap };
        Region { record: self.target, start, length: at.end - at.start }
    }

    /// The same link, counted from the written starts. It may then start past a circle's end.
    pub(super) fn shifted(&self, mut link: Link) -> Link {
        link.initial.start += self.openings[self.genomes[INITIAL].rank(link.initial.record)];
        link.target.start += self.part.start;
        link
    }

    /// A piece in up to three, cut at the written ends of its target and its source.
    pub(super) fn written(self, piece: Link) -> impl Iterator<Item = Link> {
        self.shifted(piece).cut_at_ends(self.genomes).map(move |part| part.wrapped(self.genomes))
    }

    /// The block that these pieces make, cut likewise.
    pub(super) fn written_block(&self, pieces: &[Link]) -> Vec<Link> {
        let genomes = self.genomes;
        let parts = pieces.iter().flat_map(|&piece| self.shifted(piece).cut_at_ends(genomes));
        let parts: Vec<_> = parts.collect();
        let blocks = parts.chunk_by(|a, b| a.is_past_end(genomes) == b.is_past_end(genomes));
        let blocks = blocks.map(|parts| Link::spanning(parts).wrapped(genomes));
        blocks.filter(|block| block.initial.length > 0).collect()
    }
}
