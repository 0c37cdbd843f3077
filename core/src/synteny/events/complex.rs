//! The complex events: which components make one, and what it is made of.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::one_to_one::OneToOne;
use super::read::Read;
use super::strips::{Row, Strips};
use super::{Unnumbered, scenario};
use crate::partition::Partition;
use crate::synteny::genome::BlockEnd;
use crate::synteny::genome::Direction::{Left, Right};
use crate::synteny::ids::{INITIAL, TARGET};
use crate::synteny::kind::EventKind;

/// An event with more ends is given by its breakpoints alone. Nobody would read its parts.
const MOST_ENDS: usize = 200;
/// Bounds on the search for the components that an event cannot do without.
const MOST_ROUNDS: usize = 4;
const MOST_BLOCKS: usize = 4096;

/// `together` says which of the components that have no events belong to one. Others may join them, and
/// then lose their own.
pub(super) fn events(
    pair: &OneToOne<'_>,
    all: &mut [Read],
    mut together: Partition,
) -> Vec<Unnumbered> {
    let (mut groups, mut owners) = (groups(all, &mut together), FxHashMap::default());
    for _ in 0..MOST_ROUNDS {
        let mut has_grown = false;
        for (&group, ends) in groups.iter().filter(|(_, ends)| ends.len() <= MOST_ENDS) {
            let strips = Strips::new(pair, ends);
            for circle in strips.rows().iter().filter(|row| is_stray(&strips, row)) {
                if owners.is_empty() {
                    let owned = all.iter().enumerate();
                    owners.extend(
                        owned.flat_map(|(at, it)| {
                            it.component.ends.iter().map(move |&end| (end, at))
                        }),
                    );
                }
                for other in crossing(&strips, circle, all, &owners, ends) {
                    all[other].events = None;
                    has_grown |= together.merge(group, other);
                }
            }
        }
        if !has_grown {
            break;
        }
        groups = self::groups(all, &mut together);
    }
    let event = |ends: Vec<BlockEnd>| {
        let mut event = Unnumbered::breaking(pair, EventKind::Complex, &ends, [None; 2]);
        if ends.len() <= MOST_ENDS {
            let strips = Strips::new(pair, &ends);
            event.layouts = strips.rows().iter().map(|row| strips.layout(row)).collect();
            event.layouts.sort_unstable();
            event.steps = scenario::steps(&strips);
        }
        event
    };
    groups.into_values().map(event).collect()
}

/// The ends of each, by its first component.
fn groups(all: &[Read], together: &mut Partition) -> BTreeMap<usize, Vec<BlockEnd>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (index, read) in all.iter().enumerate().filter(|(_, read)| read.events.is_none()) {
        groups.entry(together.find(index)).or_default().extend(&read.component.ends);
    }
    // There may be millions, which are then looked up in the order of the initial genome.
    groups.values_mut().for_each(|ends| ends.sort_unstable());
    groups
}

/// Whether the event, taken alone, makes a circle that the target does not have.
fn is_stray(strips: &Strips<'_>, row: &Row) -> bool {
    let target = &strips.pair.sides[TARGET];
    let records = Vec::from_iter(row.nodes.iter().map(|&node| target.record(strips.ends[node])));
    let is_elsewhere = |strip: &usize| row.nodes.iter().all(|node| node / 2 != *strip);
    let shares = |strip: usize| {
        [2 * strip, 2 * strip + 1]
            .iter()
            .any(|&node| records.contains(&target.record(strips.ends[node])))
    };
    row.is_circle
        && (records.iter().any(|&record| !target.is_closed(record))
            || (0..strips.spans.len()).filter(is_elsewhere).any(shares))
}

/// The smallest other components that break both within a circle and outside it, and so open it again.
fn crossing(
    strips: &Strips<'_>,
    circle: &Row,
    all: &[Read],
    owners: &FxHashMap<BlockEnd, usize>,
    own: &[BlockEnd],
) -> Vec<usize> {
    let initial = &strips.pair.sides[INITIAL];
    let spans = || circle.nodes.iter().map(|node| strips.spans[node / 2]);
    let within = spans().flat_map(|span| initial.occurrences_in(span)).take(MOST_BLOCKS);
    let ends = within.flat_map(|it| [it.end(Left), it.end(Right)]);
    let others =
        ends.filter(|end| own.binary_search(end).is_err()).filter_map(|end| owners.get(&end));
    let leaves = |&&other: &&usize| {
        let ends = &all[other].component.ends;
        ends.len() <= MOST_ENDS
            && ends.iter().any(|&end| !spans().any(|span| initial.holds(span, end)))
    };
    let mut crossing = Vec::from_iter(others.filter(leaves).copied());
    let size = |&other: &usize| all[other].component.ends.len();
    let least = crossing.iter().map(size).min();
    crossing.retain(|other| Some(size(other)) == least);
    crossing
}
