//! Gene orders at a larger scale than the single marker.

use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::outline::Outline;
use crate::cold_sort::ColdSort;
use crate::script::Part;
use crate::synteny::{Comparison, INITIAL, Junction, JunctionId, Link, Region, TARGET};

/// The comparison takes the junctions of that scale for its own. Its events stay.
pub(super) fn view(comparison: &mut Comparison, min_block: u64) -> Outline {
    let (genomes, fine) = (&comparison.genomes, comparison.junctions());
    // A circle is opened at a junction, where no run of markers is cut in two.
    let mut openings = vec![0; genomes[INITIAL].records().len()];
    let mut starts = FxHashMap::default();
    for Junction { gap, ends, .. } in fine {
        starts.insert(gap.record, gap.end());
        for end in ends.iter().filter(|end| genomes[INITIAL][end.record].is_circle) {
            openings[genomes[INITIAL].rank(end.record)] = end.cut();
        }
    }

    let links: Vec<_> = comparison.links().collect();
    let frames = genomes[TARGET].rows().map(|(record, row)| {
        let start = starts.get(&record.id).filter(|_| record.is_circle).map_or(0, |&it| it);
        let part = Part::new(start % record.length, record.length, false, 0);
        let opened = links[row].iter().map(|&(mut link): &Link| {
            let source = &genomes[INITIAL][link.initial.record];
            let opening = openings[genomes[INITIAL].rank(source.id)];
            link.initial.start = (link.initial.start + source.length - opening) % source.length;
            link.target.start = (link.target.start + record.length - part.start) % record.length;
            link
        });
        let mut pieces: Vec<_> = opened.collect();
        pieces.cold_sort_by_key(|piece| piece.target);
        let has_free_joins = genomes[INITIAL].is_draft();
        (Frame { genomes, openings: &openings, target: record.id, part, has_free_joins }, pieces)
    });
    let mut outline = Outline::new(genomes, frames, min_block);

    let place = |gap: Region| (gap.record, gap.start % genomes[TARGET][gap.record].length);
    let ids = (0..).map(JunctionId::at);
    let coarse: FxHashMap<_, _> =
        outline.junctions.iter().map(|it| place(it.gap)).zip(ids).collect();
    let same: Vec<_> = fine.iter().map(|it| coarse.get(&place(it.gap)).copied()).collect();
    comparison.replace_junctions(std::mem::take(&mut outline.junctions), |old| same[old.index()]);
    outline
}
