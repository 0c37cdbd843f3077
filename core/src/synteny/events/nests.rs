//! Names any number of inversions that share breakpoints, if each lies beside or within another.
//!
//! Neighbouring strips of the target that are neighbours in the initial genome too are merged, until one
//! is left. Each part that runs against what it is merged into was inverted (Bérard and others, 2007).
//!
//! ```text
//! 0 -1 3 -2 4     3 and -2 merge backwards, so 3 is inverted;  -1 and that whole are, within 0 … 4
//! ```

use super::Unnumbered;
use super::one_to_one::OneToOne;
use super::strips::Strips;
use crate::synteny::adjacency::Component;
use crate::synteny::ids::INITIAL;

/// Strips that are neighbours on both sides.
#[derive(Clone, Copy)]
struct Nest {
    /// The ranks of the first and the last in the initial genome, and their places in the target's row.
    ranks: [usize; 2],
    places: [usize; 2],
    is_backwards: bool,
}

/// `None` unless such inversions are a shortest reading.
pub(super) fn inversions(pair: &OneToOne<'_>, component: &Component) -> Option<Vec<Unnumbered>> {
    if !pair.sides[INITIAL].holds_together(&component.ends) {
        return None;
    }
    let strips = Strips::new(pair, &component.ends);
    let (count, [mut row]) = (strips.spans.len(), strips.rows().try_into().ok()?);
    // On a circle, the longest strip is the one that stands still.
    let mut first = 0;
    if row.is_circle {
        first = (0..count).max_by_key(|&strip| strips.region(strip).length)?;
        if !row.nodes.contains(&(2 * first)) {
            row.turn();
        }
        let place = row.nodes.iter().position(|node| node / 2 == first)?;
        row.nodes.rotate_left(place);
    }

    let (mut open, mut inverted) = (Vec::<Nest>::new(), Vec::new());
    for (place, node) in row.nodes.iter().enumerate() {
        let rank = (node / 2 + count - first) % count;
        let mut nest = Nest { ranks: [rank; 2], places: [place; 2], is_backwards: node % 2 == 1 };
        let meets = |last: &mut Nest, nest: Nest| {
            last.ranks[1] + 1 == nest.ranks[0] || nest.ranks[1] + 1 == last.ranks[0]
        };
        while let Some(last) = open.pop_if(|last| meets(last, nest)) {
            let is_backwards = nest.ranks < last.ranks;
            inverted.extend([last, nest].into_iter().filter(|it| it.is_backwards != is_backwards));
            let ranks = [last.ranks[0].min(nest.ranks[0]), last.ranks[1].max(nest.ranks[1])];
            nest = Nest { ranks, places: [last.places[0], place], is_backwards };
        }
        open.push(nest);
    }
    let event = |Nest { ranks, places, .. }: &Nest| {
        let [low, high] = ranks.map(|rank| (rank + first) % count);
        let nodes = [[2 * low, 2 * high + 1], [row.nodes[places[0]], row.nodes[places[1]] ^ 1]];
        Unnumbered::inversion(pair, nodes.map(|tips| tips.map(|node| strips.ends[node])))
    };
    (open.len() == 1 && inverted.len() == component.distance())
        .then(|| inverted.iter().map(event).collect())
}
