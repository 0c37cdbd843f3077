//! Makes one list of the events of all pairings, in which each is listed once.

use super::pairing::Pairing;
use super::views::Views;
use crate::blocks::segments::{SHORTEST_BLOCK, SHORTEST_INDEL};
use crate::cold_sort::ColdSort;
use crate::synteny::{
    Detail, Event, EventKind, Filter, INITIAL, JunctionId, Named, Region, TARGET,
};

/// Of the events that start near one, those that are tried as the same in another haplotype.
const MOST_TRIED: usize = 64;

/// Takes the events and junctions out of the pairings.
pub(super) fn merge(pairings: &mut [Pairing<'_>], views: &[Views<'_>; 2]) -> Named {
    let (mut all, ploidy) = (Named::default(), views[TARGET].ploidy());
    for pairing in pairings {
        let Named { mut events, junctions } = std::mem::take(&mut pairing.named);
        join_arrays(&mut events);
        let haplotypes =
            Vec::from_iter((ploidy > 1).then_some(pairing.haplotypes[TARGET] as u32 + 1));
        events.iter_mut().for_each(|event| event.haplotypes.clone_from(&haplotypes));
        let earlier = all.junctions.len();
        let mut more = Named { events, junctions };
        renumber(&mut more, |id| JunctionId::at(earlier + id.index()));
        all.events.append(&mut more.events);
        all.junctions.append(&mut more.junctions);
    }
    let mut order: Vec<_> = (0..all.junctions.len()).collect();
    order.cold_sort_by_key(|&index| all.junctions[index].gap);
    let mut ranks = vec![0; order.len()];
    order.into_iter().enumerate().for_each(|(rank, index)| ranks[index] = rank);
    all.junctions.cold_sort_by_key(|junction| junction.gap);
    renumber(&mut all, |id| JunctionId::at(ranks[id.index()]));
    if ploidy > 1 {
        join_haplotypes(&mut all.events);
    }
    // A file of several haplotypes has its organelles once, and perhaps an X in one and a Y in another.
    for event in all.events.iter_mut().filter(|it| it.detail == Some(Detail::Record) && it.passes())
    {
        let is_in_some =
            event.kind == EventKind::Deletion && (1..ploidy).contains(&event.haplotypes.len());
        if is_in_some || event.kind == EventKind::Insertion && views[INITIAL].ploidy() > 1 {
            event.filter = Filter::Assembly;
        }
    }
    all
}

fn renumber(named: &mut Named, new: impl Fn(JunctionId) -> JunctionId) {
    let of_events = named.events.iter_mut().flat_map(|event| &mut event.junctions);
    let reciprocals = named.junctions.iter_mut().flat_map(|junction| &mut junction.reciprocal);
    of_events.chain(reciprocals).for_each(|id| *id = new(*id));
}

/// Makes one event of the new copies that lie in a row in one tandem array.
fn join_arrays(events: &mut Vec<Event>) {
    let is_copy =
        |it: &mut Event| it.kind == EventKind::Duplication && it.is_tandem && !it.is_inverted;
    let mut copies: Vec<_> = events.extract_if(.., is_copy).collect();
    copies.cold_sort_by_key(|event| event.target.stretch);
    copies.dedup_by(|next, last| {
        let stretches = |it: &Event| it.initial.stretch.zip(it.target.stretch);
        let Some(((source, copy), (next_source, next_copy))) = stretches(last).zip(stretches(next))
        else {
            return false;
        };
        // The original may lie between two of them.
        let is_next = next_copy.record == copy.record
            && next_copy.start
                < copy.end() + source.length.max(next_source.length) + SHORTEST_BLOCK;
        if !is_next || last.filter != next.filter || !meet(source, next_source, 0) {
            return false;
        }
        let gain = last.length().unwrap_or(0) + next_source.length;
        last.initial.stretch = Some(Region::of(
            source.record,
            source.start.min(next_source.start)..source.end().max(next_source.end()),
        ));
        last.target.stretch = Some(Region {
            length: (copy.length + next_copy.length).min(next_copy.end() - copy.start),
            ..copy
        });
        last.gain = Some(gain);
        last.junctions.append(&mut next.junctions);
        last.target.breakpoints.append(&mut next.target.breakpoints);
        true
    });
    events.append(&mut copies);
}

fn meet(a: Region, b: Region, slack: u64) -> bool {
    a.record == b.record && a.start < b.end() + slack && b.start < a.end() + slack
}

/// Makes one event of those that several haplotypes have. It keeps the stretch of the first.
fn join_haplotypes(events: &mut Vec<Event>) {
    events.cold_sort_by_key(|event| (event.kind, event.filter, event.initial.start()));
    let mut groups: Vec<Vec<Event>> = Vec::new();
    for event in std::mem::take(events) {
        let is_its = |group: &&mut Vec<Event>| {
            group.iter().all(|it| it.haplotypes != event.haplotypes) && is_same(&group[0], &event)
        };
        match groups.iter_mut().rev().take(MOST_TRIED).find(is_its) {
            Some(group) => {
                group.insert(group.partition_point(|it| it.haplotypes < event.haplotypes), event);
            }
            None => groups.push(vec![event]),
        }
    }
    events.extend(groups.into_iter().filter_map(|group| group.into_iter().reduce(joined)));
}

fn joined(mut first: Event, mut next: Event) -> Event {
    first.haplotypes.append(&mut next.haplotypes);
    first.junctions.append(&mut next.junctions);
    first.junctions.sort_unstable();
    first.gaps.append(&mut next.gaps);
    // Nothing else would say where this haplotype has it.
    let stretch = next.target.stretch.filter(|_| next.target.breakpoints.is_empty());
    first.target.breakpoints.extend(next.target.breakpoints.into_iter().chain(stretch));
    first.target.breakpoints.sort_unstable();
    first
}

fn is_same(a: &Event, b: &Event) -> bool {
    let lengths = [a, b].map(|it| it.length().unwrap_or(0));
    let [own, others] = [a, b].map(|it| &it.initial.breakpoints);
    let doubt: u64 = own.iter().chain(others).map(|it| it.length).sum();
    let allowed = if a.is_one_sided() { 10 } else { SHORTEST_INDEL + doubt } + lengths[0] / 50;
    (a.kind, a.filter, a.is_inverted, own.len()) == (b.kind, b.filter, b.is_inverted, others.len())
        && a.gaps.is_empty() == b.gaps.is_empty()
        && a.initial.start().is_some()
        && lengths[0].abs_diff(lengths[1]) <= allowed
        && own.iter().zip(others).all(|(&a, &b)| meet(a, b, SHORTEST_INDEL))
        && a.initial.stretch.zip(b.initial.stretch).is_none_or(|(own, other)| {
            // One with no junction stands for the other's bases too.
            meet(own, other, doubt)
                && (!a.junctions.is_empty() || own.start.abs_diff(other.start) <= allowed)
        })
}
