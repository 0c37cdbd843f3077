//! What the picture draws as one ribbon, and as one line of the dot plot.

use crate::synteny::Link;

/// Blocks less than `near` apart are joined, since they would only show a hairline between them.
pub(super) fn links(blocks: &[Link], near: u64) -> Vec<Link> {
    let goes_on = |a: &Link, b: &Link| {
        (a.strand(), a.target.record) == (b.strand(), b.target.record)
            && a.along().end < b.along().end
            && b.target.start.abs_diff(a.target.end()) < near
            && b.along().start.abs_diff(a.along().end) < near
    };
    blocks.chunk_by(goes_on).map(Link::spanning).collect()
}
