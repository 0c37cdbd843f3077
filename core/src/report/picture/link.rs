//! What the picture draws as one ribbon, and as one line of the dot plot.

use crate::report::events::Extent;
use crate::report::map::{Map, MapStretch};

/// A block, or a run of blocks that go on from each other.
pub(super) struct BlockLink {
    /// In the initial set and in the targets, along the forward strands.
    pub(super) ends: [Extent; 2],
    pub(super) is_reverse: bool,
}

impl BlockLink {
    pub(super) fn length(&self) -> u64 {
        self.ends[1].length
    }
}

/// Blocks less than `near` apart are joined, since they would only show a hairline between them.
pub(super) fn links(map: &Map, near: u64) -> Vec<BlockLink> {
    let goes_on = |a: &MapStretch, b: &MapStretch| {
        a.strand == b.strand
            && a.from.end < b.from.end
            && b.at.start.abs_diff(a.at.end) < near
            && b.from.start.abs_diff(a.from.end) < near
    };
    let mut links = Vec::new();
    for (record, target) in map.targets.iter().enumerate() {
        for run in target.blocks.chunk_by(goes_on).map(MapStretch::spanning) {
            let ends = [(run.strand.record, map.forward(&run)), (record, run.at)]
                .map(|(record, it)| Extent { record, start: it.start, length: it.end - it.start });
            links.push(BlockLink { ends, is_reverse: run.strand.is_reverse });
        }
    }
    links
}
