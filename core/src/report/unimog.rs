//! Both block orders, in the format of UniMoG, which chiasma reads too.

use std::collections::BTreeMap;
use std::fmt::{self, Formatter};

use rustc_hash::FxHashMap;

use crate::synteny::{Comparison, INITIAL, RecordId, SIDES, TARGET};

/// One side's numbers, with a minus sign where they are reversed, by where they start.
type Numbers = BTreeMap<(RecordId, u64), i64>;

fn signed(number: usize, is_reverse: bool) -> i64 {
    if is_reverse { -(number as i64) } else { number as i64 }
}

pub(super) fn orders(comparison: &Comparison, out: &mut Formatter<'_>) -> fmt::Result {
    let mut sides = comparison.genomes.each_ref().map(|genome| {
        let numbers = genome.occurrences().iter().map(|it| {
            ((it.region.record, it.region.start), signed(it.block.index() + 1, it.is_reverse))
        });
        Numbers::from_iter(numbers)
    });
    if comparison.resolution().is_none() && !comparison.is_compared() {
        add_unshared(comparison, &mut sides);
    }
    for (side, name) in SIDES.into_iter().zip(["initial", "targets"]) {
        writeln!(out, ">{name}")?;
        for record in comparison[side].records() {
            let mut own = sides[side].range((record.id, 0)..=(record.id, u64::MAX)).peekable();
            if own.peek().is_some() {
                own.try_for_each(|(_, number)| write!(out, "{number} "))?;
                writeln!(out, "{}", if record.is_circle { ')' } else { '|' })?;
            }
        }
    }
    Ok(())
}

/// In gene orders, what only one side has costs steps. It is numbered after the blocks.
fn add_unshared(comparison: &Comparison, sides: &mut [Numbers; 2]) {
    let mut last = comparison[INITIAL].occurrences().len();
    for lost in comparison.one_sided().iter().filter_map(|event| event.initial.stretch) {
        last += 1;
        sides[INITIAL].insert((lost.record, lost.start), signed(last, false));
    }
    let mut numbers = FxHashMap::default();
    for marker in &comparison[TARGET].markers {
        let next = last + numbers.len() + 1;
        let number = *numbers.entry(&marker.name.name).or_insert(next);
        sides[TARGET]
            .insert((marker.record, marker.position), signed(number, marker.name.is_reverse));
    }
}
