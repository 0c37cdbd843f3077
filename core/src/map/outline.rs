//! From exact pieces to what is seen at a large scale.

use super::frame::Frame;
use super::junctions::JunctionFinder;
use super::{chain, large};
use crate::cold_sort::ColdSort;
use crate::synteny::{Genome, Junction, Link};

/// The widest gap inside an alignment.
const ALIGNMENT_GAP: u64 = 500;

/// The targets at a large scale. Each list is in their order.
pub(super) struct Outline {
    pub(super) alignments: Vec<Vec<Link>>,
    pub(super) blocks: Vec<Link>,
    pub(super) junctions: Vec<Junction>,
}

impl Outline {
    /// Each frame comes with its pieces, in order.
    pub(super) fn new<'a>(
        genomes: &[Genome; 2],
        frames: impl IntoIterator<Item = (Frame<'a>, Vec<Link>)>,
        min_block: u64,
    ) -> Self {
        let min_block = min_block.clamp(1, 1 << 60);
        let mut finder = JunctionFinder::new(genomes, min_block);
        let (mut written, mut blocks) = (Vec::new(), Vec::new());
        for (frame, pieces) in frames {
            let found = large::blocks(&align(&pieces, min_block), frame.part.length, min_block);
            finder.search(&frame, &found);
            blocks.extend(found.iter().flat_map(|pieces| frame.written_block(pieces)));
            written.extend(pieces.into_iter().flat_map(|piece| frame.written(piece)));
        }
        written.cold_sort_by_key(|piece| piece.target);
        blocks.cold_sort_by_key(|block| block.target);
        // Aligned anew, so that an alignment runs through the place where a circle was opened.
        let records = written.chunk_by(|a, b| a.target.record == b.target.record);
        let alignments = records.flat_map(|pieces| align(pieces, min_block)).collect();
        Self { alignments, blocks, junctions: finder.finish() }
    }
}

/// The pieces of each alignment. `pieces` are of one target, in order.
fn align(pieces: &[Link], min_block: u64) -> Vec<Vec<Link>> {
    let chains = chain::collinear(pieces, ALIGNMENT_GAP.min(min_block / 2));
    chains.into_iter().map(|chain| chain.iter().map(|&n| pieces[n]).collect()).collect()
}
