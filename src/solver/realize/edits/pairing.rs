//! Finds a partner for each edit.

use std::collections::{BTreeMap, VecDeque};

use crate::script::Model;
use crate::solver::realize::assemble::Units;
use crate::solver::realize::draft::Draft;

/// The triangles that are tried for each kind of edit, which matters in large alphabets.
const TRIANGLES: usize = 32;

/// The steps that give `edit` its word.
pub(in crate::solver::realize) struct Swap {
    pub(in crate::solver::realize) edit: usize,
    pub(in crate::solver::realize) partner: Partner,
    /// The unit before whose appending they are made.
    pub(in crate::solver::realize) due: usize,
}

#[derive(Clone, Copy)]
pub(in crate::solver::realize) enum Partner {
    /// Two steps copy the word from the initial set.
    None,
    /// Two steps exchange words with this edit, which is in another unit.
    Opposite(usize),
    /// Three steps also make this later edit: each wants the letter beside the other.
    Neighbourly(usize),
}

/// The swaps, in order. A unit with a large share of the edits is split if that pays, because
/// edits in one string cannot be exchanged with each other.
pub(in crate::solver::realize) fn pair(
    units: Units,
    draft: &Draft,
    model: Model,
) -> (Units, Vec<Swap>) {
    let largest = units.of_edit.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0);
    let limits = [2, 3, 4, 8].map(|parts| draft.edits.len().div_ceil(parts));
    let limits = limits.iter().filter(|&&most| most < largest && model == Model::TwoOutput);
    let plan = |units: Units| {
        let swaps = swaps(&units, draft, model);
        (units, swaps)
    };
    let cost = |(units, swaps): &(Units, Vec<Swap>)| {
        let longer = swaps.iter().filter(|swap| matches!(swap.partner, Partner::Neighbourly(_)));
        units.list.len() + 2 * swaps.len() + longer.count()
    };
    let split = limits.map(|&most| plan(units.split(draft, most))).min_by_key(cost);
    split.into_iter().fold(plan(units), |whole, split| std::cmp::min_by_key(whole, split, cost))
}

fn swaps(units: &Units, draft: &Draft, model: Model) -> Vec<Swap> {
    let mut pairing = Pairing { units, swaps: Vec::new(), left: Vec::new() };
    if model == Model::TwoOutput {
        let mut kinds: BTreeMap<(u32, u32), [Vec<usize>; 2]> = BTreeMap::new();
        for (number, edit) in draft.edits.iter().enumerate() {
            let kind = (edit.from.min(edit.to), edit.from.max(edit.to));
            kinds.entry(kind).or_default()[usize::from(edit.from < edit.to)].push(number);
        }
        kinds.into_values().for_each(|sides| pairing.pair_kind(sides));
        pairing.close_triangles(draft);
    } else {
        (0..draft.edits.len()).for_each(|edit| pairing.leave(edit));
    }
    pairing.pair_neighbourly(draft);
    pairing.swaps.sort_by_key(|swap| swap.due);
    pairing.swaps
}

struct Pairing<'a> {
    units: &'a Units,
    swaps: Vec<Swap>,
    /// The edits in initial strings that found no opposite.
    left: Vec<usize>,
}

impl Pairing<'_> {
    fn unit(&self, edit: usize) -> usize {
        self.units.of_edit[edit]
    }

    fn ready(&self, edit: usize) -> usize {
        self.units.list[self.unit(edit)].ready
    }

    /// Both strings must exist when the earlier of the two units is appended.
    fn can_swap(&self, a: usize, b: usize) -> bool {
        let start = self.units.list[self.unit(a.min(b))].start;
        self.unit(a) != self.unit(b) && self.ready(a.max(b)) <= start
    }

    fn swap(&mut self, edit: usize, other: usize) {
        let due = self.unit(edit.min(other));
        self.swaps.push(Swap { edit, partner: Partner::Opposite(other), due });
    }

    fn leave(&mut self, edit: usize) {
        match self.ready(edit) {
            0 => self.left.push(edit),
            _ => self.swaps.push(Swap { edit, partner: Partner::None, due: self.unit(edit) }),
        }
    }

    /// Pairs the edits of one kind, whose two directions are each in order.
    fn pair_kind(&mut self, sides: [Vec<usize>; 2]) {
        let mut free: [Vec<usize>; 2] = Default::default();
        let mut bound = Vec::new();
        for (side, edits) in sides.into_iter().enumerate() {
            for edit in edits {
                match self.ready(edit) {
                    0 => free[side].push(edit),
                    _ => bound.push((edit, side)),
                }
            }
        }

        // An edit in a copy of a target can swap only from when its source is made, so these
        // choose first: the latest of their own sort, or else the last in an initial string.
        bound.sort_unstable();
        let mut waiting: [Vec<usize>; 2] = Default::default();
        for unit in bound.chunk_by(|a, b| self.units.of_edit[a.0] == self.units.of_edit[b.0]) {
            let mut unpaired = Vec::new();
            for &(edit, side) in unit {
                match waiting[1 - side].pop_if(|other| self.can_swap(edit, *other)) {
                    Some(other) => self.swap(edit, other),
                    None => unpaired.push((edit, side)),
                }
            }
            unpaired.into_iter().for_each(|(edit, side)| waiting[side].push(edit));
        }
        for (side, mut edits) in waiting.into_iter().enumerate() {
            edits.sort_by_key(|&edit| self.ready(edit));
            for edit in edits.into_iter().rev() {
                match free[1 - side].pop_if(|other| self.can_swap(edit, *other)) {
                    Some(other) => self.swap(edit, other),
                    None => self.leave(edit),
                }
            }
        }

        // Partners half a turn apart are in different units, unless one unit has half of them.
        free.sort_by_key(Vec::len);
        let [few, many] = free;
        let mut paired = vec![false; many.len()];
        for (rank, &edit) in few.iter().enumerate() {
            let opposite = (rank * many.len() / few.len() + many.len() / 2) % many.len();
            paired[opposite] = self.can_swap(edit, many[opposite]);
            if paired[opposite] {
                self.swap(edit, many[opposite]);
            } else {
                self.left.push(edit);
            }
        }
        self.left.extend(many.iter().zip(paired).filter(|(_, paired)| !paired).map(|(e, _)| e));
    }

    /// a → b, b → c and c → a take two swaps: the first leaves a → c to meet the third.
    fn close_triangles(&mut self, draft: &Draft) {
        self.left.sort_unstable();
        let mut kinds: BTreeMap<(u32, u32), VecDeque<usize>> = BTreeMap::new();
        for edit in self.left.drain(..) {
            kinds
                .entry((draft.edits[edit].from, draft.edits[edit].to))
                .or_default()
                .push_back(edit);
        }
        let keys: Vec<_> = kinds.keys().copied().collect();
        for &(a, b) in &keys {
            let onward = keys[keys.partition_point(|key| key.0 < b)..].iter();
            for &(_, c) in onward.take_while(|key| key.0 == b).take(TRIANGLES) {
                // The middle one comes from the other end, so that it is in another unit.
                while let Some(&first) = kinds[&(a, b)].back()
                    && let Some(&middle) = kinds[&(b, c)].front()
                    && let Some(&last) = kinds.get(&(c, a)).and_then(|edits| edits.back())
                    && self.can_swap(first, middle)
                    && self.can_swap(middle, last)
                {
                    // The second swap needs the first, so both are made at the start, in order.
                    for (edit, other) in [(first, middle), (middle, last)] {
                        self.swaps.push(Swap { edit, partner: Partner::Opposite(other), due: 0 });
                    }
                    kinds.entry((a, b)).or_default().pop_back();
                    kinds.entry((b, c)).or_default().pop_front();
                    kinds.entry((c, a)).or_default().pop_back();
                }
            }
        }
        self.left.extend(kinds.into_values().flatten());
    }

    /// Pairs what is left where the first edit wants the letter after the second, and the second
    /// wants the letter before the first. One junction then brings both their letters.
    fn pair_neighbourly(&mut self, draft: &Draft) {
        self.left.sort_unstable();
        let mut waiting: BTreeMap<(u32, u32), Vec<usize>> = BTreeMap::new();
        for &number in &self.left {
            let edit = draft.edits[number];
            match waiting.get_mut(&(edit.after, edit.to)).and_then(Vec::pop) {
                Some(first) => {
                    let (partner, due) = (Partner::Neighbourly(number), self.units.of_edit[first]);
                    self.swaps.push(Swap { edit: first, partner, due });
                }
                None => waiting.entry((edit.to, edit.before)).or_default().push(number),
            }
        }
        for edit in waiting.into_values().flatten() {
            self.swaps.push(Swap { edit, partner: Partner::None, due: self.unit(edit) });
        }
    }
}
