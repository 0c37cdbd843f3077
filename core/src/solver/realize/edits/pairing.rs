//! Finds a partner for each edit: an opposite, a triangle, or a neighbourly one, in that order.

use std::collections::{BTreeMap, VecDeque};
use std::fmt;

use super::opposites;
use super::repair::{Partner, Repair, Repairs};
use crate::script::Model;
use crate::solver::realize::plan::{EditId, Plan, WordId};
use crate::solver::realize::units::{UnitId, Units};
use crate::solver::text::Code;

/// The triangles that are tried for each kind of edit, which matters in large alphabets.
const TRIANGLES: usize = 32;

/// A plan's units, and the repairs that make all of its edits, in order.
pub(crate) struct Pairing {
    pub(crate) units: Units,
    pub(crate) repairs: Vec<Repair>,
}

impl Pairing {
    /// A unit with a large share of the edits is split if that pays, because edits in one string
    /// cannot be exchanged with each other.
    pub(crate) fn best<C: Code>(plan: &Plan<'_, C>, model: Model) -> Self {
        let units = Units::new(plan);
        let largest = units.of_edit.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0);
        let limits = [2, 3, 4, 8].map(|parts| plan.edits.len().div_ceil(parts));
        let limits = limits.into_iter().filter(|&most| most < largest && model == Model::TwoOutput);
        let splits = limits.map(|most| Self::new(plan, units.split(plan, most), model));
        let split = splits.min_by_key(Self::steps);
        let whole = Self::new(plan, units, model);
        split.filter(|split| split.steps() < whole.steps()).unwrap_or(whole)
    }

    fn new<C>(plan: &Plan<'_, C>, units: Units, model: Model) -> Self {
        let mut repairs = Repairs { units: &units, assigned: Vec::new(), unpaired: Vec::new() };
        // An exchange uses both outputs of its steps.
        if model == Model::TwoOutput {
            opposites::pair(plan, &mut repairs);
            close_triangles(plan, &mut repairs);
        } else {
            plan.edits.ids().for_each(|edit| repairs.leave(edit));
        }
        pair_neighbourly(plan, &mut repairs);
        let mut repairs = repairs.assigned;
        repairs.sort_by_key(|repair| repair.due);
        Self { units, repairs }
    }

    /// Up to a number that is the same for all pairings of a plan.
    fn steps(&self) -> usize {
        self.units.list.len() + self.repairs.iter().map(Repair::steps).sum::<usize>()
    }
}

/// A line for each unit and each repair.
impl fmt::Debug for Pairing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (id, unit) in self.units.list.with_ids() {
            writeln!(out, "{id:?}: starts at {:?}, in the string of {:?}", unit.start, unit.piece)?;
        }
        self.repairs.iter().try_for_each(|Repair { edit, partner, due }| {
            write!(out, "before {due:?}: {edit:?} ")?;
            match partner {
                Partner::None => writeln!(out, "alone"),
                Partner::Opposite(other) => writeln!(out, "with its opposite, {other:?}"),
                Partner::Neighbourly(other) => writeln!(out, "with the neighbourly {other:?}"),
            }
        })
    }
}

/// a → b, b → c and c → a take two exchanges: the first leaves a → c to meet the third.
fn close_triangles<C>(plan: &Plan<'_, C>, repairs: &mut Repairs<'_>) {
    repairs.unpaired.sort_unstable();
    let mut kinds: BTreeMap<(WordId, WordId), VecDeque<EditId>> = BTreeMap::new();
    for edit in repairs.unpaired.drain(..) {
        kinds.entry((plan.edits[edit].from, plan.edits[edit].to)).or_default().push_back(edit);
    }
    let keys: Vec<_> = kinds.keys().copied().collect();
    for &(a, b) in &keys {
        let onward = keys[keys.partition_point(|key| key.0 < b)..].iter();
        for &(_, c) in onward.take_while(|key| key.0 == b).take(TRIANGLES) {
            // The middle one comes from the other end, so that it is in another unit.
            while let Some(&first) = kinds[&(a, b)].back()
                && let Some(&middle) = kinds[&(b, c)].front()
                && let Some(&last) = kinds.get(&(c, a)).and_then(|edits| edits.back())
                && repairs.can_exchange(first, middle)
                && repairs.can_exchange(middle, last)
            {
                // The second exchange needs the first, so both are made at the start, in order.
                for (edit, other) in [(first, middle), (middle, last)] {
                    let (partner, due) = (Partner::Opposite(other), UnitId::default());
                    repairs.assigned.push(Repair { edit, partner, due });
                }
                kinds.entry((a, b)).or_default().pop_back();
                kinds.entry((b, c)).or_default().pop_front();
                kinds.entry((c, a)).or_default().pop_back();
            }
        }
    }
    repairs.unpaired.extend(kinds.into_values().flatten());
}

/// Pairs what is left where the first edit wants the letter after the second, and the second wants
/// the letter before the first. One seam then brings both their letters. The rest go alone.
fn pair_neighbourly<C>(plan: &Plan<'_, C>, repairs: &mut Repairs<'_>) {
    let mut unpaired = std::mem::take(&mut repairs.unpaired);
    unpaired.sort_unstable();
    let mut waiting: BTreeMap<(WordId, WordId), Vec<EditId>> = BTreeMap::new();
    for id in unpaired {
        let edit = plan.edits[id];
        match waiting.get_mut(&(edit.after, edit.to)).and_then(Vec::pop) {
            Some(first) => repairs.assign(first, Partner::Neighbourly(id)),
            None => waiting.entry((edit.to, edit.before)).or_default().push(id),
        }
    }
    waiting.into_values().flatten().for_each(|edit| repairs.assign(edit, Partner::None));
}
