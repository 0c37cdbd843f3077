//! Pairs each edit w → w′ with an edit w′ → w.

use std::collections::BTreeMap;

use super::repair::Repairs;
use crate::solver::realize::plan::{EditId, Plan, WordId};

/// The edits between two words, in order: those of one direction, and those of the other.
type Directions = [Vec<EditId>; 2];

pub(super) fn pair<C>(plan: &Plan<'_, C>, repairs: &mut Repairs<'_>) {
    let mut kinds: BTreeMap<(WordId, WordId), Directions> = BTreeMap::new();
    for (id, edit) in plan.edits.with_ids() {
        let kind = (edit.from.min(edit.to), edit.from.max(edit.to));
        kinds.entry(kind).or_default()[usize::from(edit.from < edit.to)].push(id);
    }
    for mut edits in kinds.into_values() {
        // An edit in a copy of a target must wait until its source is made, so it has fewer
        // partners to choose from. These *deferred* ones choose first.
        let deferred = edits.each_mut().map(|edits| {
            edits.extract_if(.., |&mut edit| !repairs.is_in_initial_string(edit)).collect()
        });
        let deferred = pair_deferred(deferred, repairs);
        pair_deferred_with_initial(deferred, &mut edits, repairs);
        pair_initial(edits, repairs);
    }
}

/// Each takes the latest opposite in an earlier unit. Returns those that are left.
fn pair_deferred([one, other]: Directions, repairs: &mut Repairs<'_>) -> Directions {
    let mut edits: Vec<_> = one.into_iter().map(|edit| (edit, 0)).collect();
    edits.extend(other.into_iter().map(|edit| (edit, 1)));
    edits.sort_unstable();
    let (mut waiting, unit_of) = (Directions::default(), &repairs.units.of_edit);
    for in_one_unit in edits.chunk_by(|a, b| unit_of[a.0] == unit_of[b.0]) {
        let mut unpaired = Vec::new();
        for &(edit, direction) in in_one_unit {
            match waiting[1 - direction].pop_if(|other| repairs.can_exchange(edit, *other)) {
                Some(other) => repairs.exchange(edit, other),
                None => unpaired.push((edit, direction)),
            }
        }
        unpaired.into_iter().for_each(|(edit, direction)| waiting[direction].push(edit));
    }
    waiting
}

/// The one that is ready last takes the last opposite in an initial string, and so on.
fn pair_deferred_with_initial(
    deferred: Directions,
    initial: &mut Directions,
    repairs: &mut Repairs<'_>,
) {
    for (direction, mut edits) in deferred.into_iter().enumerate() {
        edits.sort_by_key(|&edit| repairs.ready(edit));
        for edit in edits.into_iter().rev() {
            match initial[1 - direction].pop_if(|other| repairs.can_exchange(edit, *other)) {
                Some(other) => repairs.exchange(edit, other),
                None => repairs.leave(edit),
            }
        }
    }
}

/// The shorter list is stretched over the longer, so that no two take the same opposite, and turned
/// by half its length. Partners are then in different units, unless one unit has half of the edits.
fn pair_initial(mut edits: Directions, repairs: &mut Repairs<'_>) {
    edits.sort_by_key(Vec::len);
    let [few, many] = edits;
    let mut is_paired = vec![false; many.len()];
    for (rank, &edit) in few.iter().enumerate() {
        let opposite = (rank * many.len() / few.len() + many.len() / 2) % many.len();
        is_paired[opposite] = repairs.can_exchange(edit, many[opposite]);
        if is_paired[opposite] {
            repairs.exchange(edit, many[opposite]);
        } else {
            repairs.leave(edit);
        }
    }
    let rest = many.into_iter().zip(is_paired).filter(|&(_, is_paired)| !is_paired);
    rest.for_each(|(edit, _)| repairs.leave(edit));
}
