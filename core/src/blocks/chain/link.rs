//! Joins the chains of a target that go on from one another, across anything too short to count.

use super::Chain;
use crate::blocks::align::Point;

/// `chains` are those of one target record, in order. So are the results, but in a circle the last
/// may run on past the record's end, up to the start of the first.
pub(in crate::blocks) fn link(chains: Vec<Chain<'_>>, resolution: i64) -> Vec<Chain<'_>> {
    let mut linked = Vec::new();
    chains.into_iter().for_each(|chain| append(&mut linked, chain, resolution));
    if let Some(first) = linked.first().filter(|chain| chain.strands.target.is_circle) {
        let near = first.first().target + resolution;
        for _ in 0..linked.iter().take_while(|chain| chain.first().target < near).count() {
            if linked.len() > 1 {
                let mut chain = linked.remove(0);
                chain.add_lap();
                append(&mut linked, chain, resolution);
            }
        }
    }
    linked
}

/// Makes `next` part of an earlier chain if it can, and then drops the chains between the two.
fn append<'a>(chains: &mut Vec<Chain<'a>>, next: Chain<'a>, resolution: i64) {
    let is_near = |&index: &usize| next.first().target - chains[index].last().target < resolution;
    let near = (0..chains.len()).rev().take_while(is_near);
    let going_on =
        near.filter_map(|index| Some((index, chains[index].laps_to(&next, resolution)?)));
    let Some((index, laps)) = going_on.last() else { return chains.push(next) };
    chains.truncate(index + 1);
    let chain = &mut chains[index];
    chain.add_rising(next.points.iter().map(|it| Point { initial: it.initial + laps, ..*it }));
    chain.core.end = next.core.end;
    chain.support += next.support;
}

impl Chain<'_> {
    /// If `next` goes on from this chain, what to add to its positions in the initial set. It may go
    /// over some of this chain's end again, as a short tandem repeat makes it.
    fn laps_to(&self, next: &Self, resolution: i64) -> Option<i64> {
        if !self.strands.initial.is(next.strands.initial) {
            return None;
        }
        let (end, laps) = (self.last(), self.onward(next.first()).initial - next.first().initial);
        let start = next.points.iter().find(|point| point.initial + laps >= end.initial)?;
        let steps = [start.target - end.target, start.initial + laps - end.initial];
        steps.iter().all(|&step| step < resolution).then_some(laps)
    }
}
