//! From components to events: each is read alone, and then set beside the others.

use std::collections::BTreeMap;

use super::one_to_one::OneToOne;
use super::read::Read;
use super::{Unnumbered, choice, complex, components, nests};
use crate::partition::Partition;
use crate::synteny::genome::BlockEnd;
use crate::synteny::ids::{GenomeId, INITIAL, RecordId, SIDES, TARGET};
use crate::synteny::kind::EventKind;

/// Which of the components that have no name make one complex event.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Complex {
    /// This one alone: it overlaps an inversion, which keeps its own name.
    Component(usize),
    /// All of this group, whose breakpoints alternate along a record.
    Interleaved(usize),
    /// All that have two breakpoints, in these initial records: as when two circles exchange a stretch.
    Exchange(Vec<RecordId>),
}

/// All events but the duplications.
pub(super) fn name(pair: &OneToOne<'_>) -> Vec<Unnumbered> {
    let read = |component| {
        let events =
            choice::events(pair, &component).or_else(|| nests::inversions(pair, &component));
        Read { events, component }
    };
    let mut all: Vec<_> = components::find(pair).into_iter().map(read).collect();
    SIDES.into_iter().for_each(|side| doubt_inversions(pair, side, &mut all));

    let mut groups = interleaving(pair, &all);
    let mut has_inversion = vec![false; all.len()];
    for index in (0..all.len()).filter(|&index| all[index].only_inverts()) {
        has_inversion[groups.find(index)] = true;
    }
    // An inversion has no reading of its own if one that it overlaps has turned a breakpoint round.
    for (index, read) in all.iter_mut().enumerate().filter(|(_, read)| read.events.is_none()) {
        let ends = &read.component.ends;
        if has_inversion[groups.find(index)]
            && read.has_two_breakpoints()
            && pair.sides[TARGET].holds_together(ends)
        {
            read.events =
                Some(vec![Unnumbered::breaking(pair, EventKind::Inversion, ends, [None; 2])]);
        }
    }

    let (mut firsts, mut together) = (BTreeMap::new(), Partition::new(all.len()));
    for (index, read) in all.iter().enumerate().filter(|(_, read)| read.events.is_none()) {
        let (group, ends) = (groups.find(index), &read.component.ends);
        let key = if has_inversion[group] {
            Complex::Component(index)
        } else if read.has_two_breakpoints() && !pair.sides[INITIAL].holds_together(ends) {
            Complex::Exchange(pair.sides[INITIAL].records(ends.iter().copied()))
        } else {
            Complex::Interleaved(group)
        };
        together.merge(*firsts.entry(key).or_insert(index), index);
    }
    let complex = complex::events(pair, &mut all, together);
    all.into_iter().flat_map(|read| read.events).flatten().chain(complex).collect()
}

/// What is an inversion from one side may take two records on the other, but only if another event
/// has brought those together. Otherwise it loses its name.
fn doubt_inversions(pair: &OneToOne<'_>, side: GenomeId, all: &mut [Read]) {
    let side = &pair.sides[side];
    if side.genome.is_draft() || !all.iter().any(Read::only_inverts) {
        return;
    }
    let record = |&end: &BlockEnd| side.genome.rank(side.record(end));
    let mut met = Partition::new(side.genome.records().len());
    for Read { component, .. } in all.iter().filter(|read| !read.only_inverts()) {
        let first = record(&component.ends[0]);
        component.ends.iter().for_each(|end| _ = met.merge(first, record(end)));
    }
    for read in all.iter_mut().filter(|read| read.only_inverts()) {
        let first = met.find(record(&read.component.ends[0]));
        if read.component.ends.iter().any(|end| met.find(record(end)) != first) {
            read.events = None;
        }
    }
}

/// A group of components that has begun along a record, and not yet ended.
struct OpenGroup {
    member: usize,
    ends_to_come: usize,
}

/// Groups the components that are inversions or have no name, and lie in one record, wherever the
/// breakpoints of two alternate along it. In `A B A B C C` that is A with B; in `A B B A` it is none.
fn interleaving(pair: &OneToOne<'_>, all: &[Read]) -> Partition {
    let side = &pair.sides[if pair.is_draft(INITIAL) { TARGET } else { INITIAL }];
    let mut points = Vec::new();
    for (index, read) in all.iter().enumerate() {
        let ends = &read.component.ends;
        if (read.events.is_none() || read.only_inverts()) && side.holds_together(ends) {
            points.extend(ends.iter().map(|&end| (side.place(end), index)));
        }
    }
    points.sort_unstable();
    let (mut groups, mut is_met) = (Partition::new(all.len()), vec![false; all.len()]);
    let mut open: Vec<OpenGroup> = Vec::new();
    for (_, member) in points {
        let mut due = 0;
        if std::mem::replace(&mut is_met[member], true) {
            // All that has begun since its own group, and has not ended, alternates with it.
            while let Some(top) = open.pop() {
                due += top.ends_to_come;
                if !groups.merge(top.member, member) {
                    break;
                }
            }
        } else {
            due = all[member].component.ends.len();
        }
        open.extend((due > 1).then(|| OpenGroup { member, ends_to_come: due - 1 }));
    }
    groups
}
