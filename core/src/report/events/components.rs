//! The components of the adjacency graph: breakpoints that only together are an account of anything.

use rustc_hash::FxHashMap;

use super::graph::AdjacencyGraph;
use super::order::BlockEnd;

pub(super) struct Component {
    pub(super) ends: Vec<BlockEnd>,
    /// Each with its side. A cycle has none, a path two, and a rotated record two on each side.
    pub(super) telomeres: Vec<(usize, BlockEnd)>,
}

impl Component {
    /// Those of one side, in order.
    pub(super) fn records(&self, graph: &AdjacencyGraph<'_>, side: usize) -> Vec<usize> {
        let mut records: Vec<_> =
            self.ends.iter().map(|&end| graph.sides[side].record(end)).collect();
        records.sort_unstable();
        records.dedup();
        records
    }

    /// If its telomeres are both ends of one record: their side, and the records of both sides in
    /// which they lie, if that is one each.
    fn closing(&self, graph: &AdjacencyGraph<'_>) -> Option<(usize, [usize; 2])> {
        let [(side, first), (other, last)] = self.telomeres[..] else { return None };
        let records = |end| graph.sides.each_ref().map(|side| side.record(end));
        (side == other && records(first) == records(last)).then(|| (side, records(first)))
    }

    /// Whether it is only the end of a contig, or a contig that runs round the end of a record.
    fn is_free(&self, graph: &AdjacencyGraph<'_>) -> bool {
        let is_draft = |side: usize| graph.sides[side].order.is_draft;
        let closes = self.closing(graph).is_some_and(|(side, _)| is_draft(1 - side));
        let is_break = self.telomeres.first().is_some_and(|&(side, _)| is_draft(side));
        self.ends.len() == 2 && (is_break || closes)
    }
}

/// Those in which the two sides differ.
pub(super) fn find(graph: &AdjacencyGraph<'_>) -> Vec<Component> {
    let partner = |side: usize, end| graph.sides[side].partner(end);
    let blocks = graph.whole[0].occurrences.len();
    let differs = |&end: &BlockEnd| partner(0, end) != partner(1, end);
    let changed: Vec<_> = BlockEnd::all(blocks).filter(differs).collect();
    let (mut found, mut is_seen) = (Vec::new(), vec![false; 2 * blocks]);

    let path = |first| {
        let side = (0..2).find(|&side| partner(side, first).is_none())?;
        let (ends, last_side) = graph.path(side, first);
        Some(Component { telomeres: vec![(side, first), (last_side, ends[ends.len() - 1])], ends })
    };
    let cycle = |first| {
        let mut ends = vec![first];
        while let Some(end) =
            partner(ends.len() % 2, ends[ends.len() - 1]).filter(|&it| it != first)
        {
            ends.push(end);
        }
        Some(Component { ends, telomeres: Vec::new() })
    };
    // What the paths leave lies on cycles.
    for follow in [&path as &dyn Fn(BlockEnd) -> Option<Component>, &cycle] {
        for &end in &changed {
            if !is_seen[end.index()]
                && let Some(component) = follow(end)
            {
                component.ends.iter().for_each(|end| is_seen[end.index()] = true);
                found.push(component);
            }
        }
    }
    found.retain(|component| !component.is_free(graph));
    join_rotations(graph, found)
}

/// A linear record that starts elsewhere gives two paths: its old ends are joined, and its new ends
/// were. They are one transposition, and not a fusion and a fission.
fn join_rotations(graph: &AdjacencyGraph<'_>, components: Vec<Component>) -> Vec<Component> {
    if graph.sides.iter().any(|side| side.order.is_draft) {
        return components;
    }
    let (mut joined, mut waiting) = (Vec::<Component>::new(), FxHashMap::default());
    for component in components {
        if let Some((_, records)) = component.closing(graph) {
            // A record has two ends, so the other path is of the other side.
            let index = *waiting.entry(records).or_insert(joined.len());
            if let Some(other) = joined.get_mut(index) {
                other.ends.extend(component.ends);
                other.telomeres.extend(component.telomeres);
                continue;
            }
        }
        joined.push(component);
    }
    joined
}
