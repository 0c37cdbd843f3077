//! Chooses, along one target record, the anchors that explain the most of it with the fewest jumps.
//!
//! Going on along the initial set is free, and a jump to another place is not. So where a target
//! has a repeat, the path keeps to the copy that lies between the same neighbours.

use super::align::{Point, Strands};
use super::anchors::{Anchor, are_level};
use super::chain::Chain;
use super::dna::Assembly;
use crate::synteny::{INITIAL, TARGET};

/// What a jump costs, in resolutions. Scores count the bases that anchors vouch for.
const JUMP: f64 = 0.15;
/// What each base costs that a chain passes over, or by which an insertion or a deletion shifts it.
const DRIFT: f64 = 1.0 / 16.0;
/// Bounds the work for an anchor.
const MOST_TIPS: usize = 128;

/// The last anchor of a path that may yet be the best.
#[derive(Clone, Copy)]
struct Tip {
    index: usize,
    anchor: Anchor,
    score: f64,
}

/// How the best path that ends at an anchor gets there.
#[derive(Clone, Copy)]
struct Arrival {
    /// How many anchors back the one before it lies, or 0 if it is the first.
    back: u32,
    /// The bases that the step vouches for. A jump has none.
    support: Option<f32>,
}

/// The stretches of the best path between its jumps, in order.
pub(super) fn best<'a>(
    sides: &[Assembly<'a>; 2],
    record: usize,
    anchors: &[Anchor],
    spacing: u64,
    resolution: i64,
) -> Vec<Chain<'a>> {
    // An anchor vouches for the gap before it, up to this much. So a short stretch that is kept very
    // well, such as a young transposon, counts for its length and no more.
    let most_support = (2.5 * spacing as f64).min(resolution as f64 / 8.0);
    let jump = JUMP * resolution as f64;

    let mut arrivals = Vec::with_capacity(anchors.len());
    let (mut tips, mut best): (Vec<Tip>, Option<Tip>) = (Vec::new(), None);
    for (index, &anchor) in anchors.iter().enumerate() {
        let jumped = best.map_or(0.0, |tip| tip.score) - jump;
        let step_from = |tip: &Tip| (anchor.target - tip.anchor.target) as i64;
        let is_alive = |tip: &Tip| step_from(tip) < resolution && tip.score + most_support > jumped;
        if !tips.iter().all(is_alive) {
            tips.retain(is_alive);
        }
        let back = |tip: &Tip| (index - tip.index) as u32;

        let (record, weight) =
            (sides[INITIAL].record(anchor.initial_record as usize), anchor.weight());
        let mut score = jumped;
        let mut arrival = Arrival { back: best.as_ref().map_or(0, back), support: None };
        let mut replaced = None;
        for (slot, tip) in tips.iter().enumerate() {
            let (last, step) = (tip.anchor, step_from(tip));
            if (last.initial_record, last.is_reverse) != (anchor.initial_record, anchor.is_reverse)
            {
                continue;
            }
            let other = record.nearest(anchor.initial, last.initial + step) - last.initial;
            if step == 0 || !(1..resolution).contains(&other) {
                continue;
            }
            let is_level = are_level([step, other]);
            // A lone anchor off the line is most likely there by chance, and must not pay its way.
            let shift =
                if is_level { 0.0 } else { most_support + DRIFT * (step - other).abs() as f64 };
            let support = (step as f64).min(most_support) * weight;
            let reached = tip.score + support - shift - DRIFT * step as f64;
            if reached > score {
                score = reached;
                arrival = Arrival { back: back(tip), support: Some(support as f32) };
                replaced = is_level.then_some(slot);
            }
        }
        arrivals.push(arrival);

        let tip = Tip { index, anchor, score };
        let weakest = || (0..tips.len()).min_by(|&a, &b| tips[a].score.total_cmp(&tips[b].score));
        match replaced.or_else(|| (tips.len() >= MOST_TIPS).then(weakest).flatten()) {
            Some(slot) => tips[slot] = tip,
            None => tips.push(tip),
        }
        if score > jumped + jump {
            best = Some(tip);
        }
    }

    let before = |&at: &usize| Some(at - arrivals[at].back as usize).filter(|&before| before < at);
    let backwards = std::iter::successors(best.map(|tip| tip.index), before);
    let path: Vec<_> = backwards.collect();
    let mut chains: Vec<Chain<'a>> = Vec::new();
    for &index in path.iter().rev() {
        let anchor = anchors[index];
        let target = (anchor.target - sides[TARGET].start(record)) as i64;
        let point = Point { target, initial: anchor.initial };
        match (arrivals[index].support, chains.last_mut()) {
            (Some(support), Some(chain)) => chain.add_anchor(point, support.into()),
            _ => {
                let strands = Strands {
                    target: sides[TARGET].record(record),
                    initial: anchor.strand(&sides[INITIAL]),
                };
                chains.push(Chain::new(strands, point));
            }
        }
    }
    chains
}
