//! The components that call for events: breakpoints that only together are an account of anything.

use rustc_hash::FxHashMap;

use super::one_to_one::OneToOne;
use crate::synteny::adjacency::Component;
use crate::synteny::ids::{GenomeId, RecordId, SIDES};

/// A path between the two ends of one record.
struct Closing {
    /// The side on which they are telomeres.
    side: GenomeId,
    /// The one record that they lie in, on each side.
    records: [RecordId; 2],
}

fn closing(pair: &OneToOne<'_>, component: &Component) -> Option<Closing> {
    let [first, last] = component.telomeres[..] else { return None };
    let records = |end| pair.sides.each_ref().map(|side| side.record(end));
    (first.side == last.side && records(first.end) == records(last.end))
        .then(|| Closing { side: first.side, records: records(first.end) })
}

/// Whether it is only the end of a contig, or a contig that runs round the end of a record.
fn is_free(pair: &OneToOne<'_>, component: &Component) -> bool {
    let closes = closing(pair, component).is_some_and(|it| pair.is_draft(it.side.other()));
    let is_break = component.telomeres.first().is_some_and(|it| pair.is_draft(it.side));
    component.ends.len() == 2 && (is_break || closes)
}

pub(super) fn find(pair: &OneToOne<'_>) -> Vec<Component> {
    let mut found = pair.graph.components();
    found.retain(|component| !is_free(pair, component));
    if SIDES.into_iter().any(|side| pair.is_draft(side)) {
        found
    } else {
        join_rotations(pair, found)
    }
}

/// A linear record that starts elsewhere gives two paths: its old ends are joined, and its new ends
/// were. They are one transposition, and not a fusion and a fission. So they become one component,
/// with two telomeres on each side.
fn join_rotations(pair: &OneToOne<'_>, components: Vec<Component>) -> Vec<Component> {
    let (mut joined, mut waiting) = (Vec::<Component>::new(), FxHashMap::default());
    for component in components {
        if let Some(Closing { records, .. }) = closing(pair, &component) {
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
