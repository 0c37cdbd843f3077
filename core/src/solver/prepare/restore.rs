//! Prepared strings, and the way back from a script for them to one for the records as given.

use super::excerpt::{Excerpt, Provenance};
use crate::cold_sort::ColdSort;
use crate::script::{Opening, Origin, Part, Script, StringId};
use crate::sequence::{Sequences, Symbol};

pub(crate) struct Prepared<S> {
    pub(crate) initial: Sequences<S>,
    pub(crate) targets: Sequences<S>,
    /// Of each record of those two.
    provenances: [Vec<Provenance>; 2],
    /// Whether a record was rotated that is no circle by its input.
    needs_circular: bool,
    has_dropped_markers: bool,
}

impl<S: Symbol> Prepared<S> {
    pub(super) fn new(
        given: [&Sequences<S>; 2],
        initial: &[Excerpt<S>],
        targets: &[Excerpt<S>],
    ) -> Self {
        let excerpts = [initial, targets];
        let is_unmarked = |side: usize| {
            excerpts[side]
                .iter()
                .any(|it| it.from.is_rotated && !given[side].is_circle(it.from.record))
        };
        let [initial, targets] =
            excerpts.map(|side| side.iter().map(|it| &it.symbols).collect::<Sequences<S>>());
        let kept = initial.size() + targets.size();
        Self {
            needs_circular: is_unmarked(0) || is_unmarked(1),
            has_dropped_markers: kept < given[0].size() + given[1].size(),
            provenances: excerpts.map(|side| side.iter().map(|it| it.from).collect()),
            initial,
            targets,
        }
    }

    /// How many strings are not as they were given. The initial set has both strands if it has any
    /// that is turned.
    pub(super) fn changes(&self) -> usize {
        let [initial, targets] = &self.provenances;
        let opened = initial.iter().filter(|it| it.start > 0);
        opened.count() + targets.iter().filter(|it| it.is_rotated || it.is_reverse).count()
    }

    /// Rewrites a script that has no bound. Returns, for each prepared target, what a word of the
    /// bound calls it.
    pub(crate) fn restore(&self, given: [&Sequences<S>; 2], script: &mut Script) -> Vec<u64> {
        let opened = self.provenances[0].iter().filter(|it| it.start > 0);
        let preparation = &mut script.preparation;
        preparation.openings =
            opened.map(|it| Opening { record: it.record, start: it.start as u64 }).collect();
        preparation.openings.cold_sort_by_key(|opening| opening.record);
        preparation.circular = self.needs_circular;
        preparation.shared_markers = self.has_dropped_markers;
        self.restore_initial(given[0], script);
        self.restore_targets(given[1], script)
    }

    fn target(&self, record: u64) -> (Provenance, usize) {
        let length = self.targets.numbered(record).map_or(0, |(_, symbols)| symbols.len());
        (self.provenances[1][record as usize - 1], length)
    }

    /// Also numbers the strings in the order of the records.
    fn restore_initial(&self, given: &Sequences<S>, script: &mut Script) {
        for string in &mut script.initial {
            let (record, is_reverse) = match &mut string.origin {
                Origin::Record(record) => (*record, false),
                Origin::ReverseComplement(record) => (*record, true),
                Origin::Symbol(_) => continue,
                Origin::Marker { record, position, reverse } => {
                    let (from, length) = self.target(*record);
                    let at = if from.is_reverse {
                        length - *position as usize
                    } else {
                        *position as usize - 1
                    };
                    *position = ((from.start + at) % from.record_length + 1) as u64;
                    (*record, *reverse) = (from.record, from.is_reverse);
                    continue;
                }
            };
            let from = self.provenances[0][record as usize - 1];
            let origin = if is_reverse == from.is_reverse {
                Origin::Record
            } else {
                Origin::ReverseComplement
            };
            string.origin = origin(from.record);
            string.name = name(given, from.record);
        }
        script.initial.cold_sort_by_key(|string| match string.origin {
            Origin::Record(record) => (0, record, 0),
            Origin::ReverseComplement(record) => (1, record, 0),
            Origin::Symbol(_) => (2, 0, 0),
            Origin::Marker { record, position, .. } => (3, record, position),
        });
        let mut numbers = vec![0; script.initial.len() + 1];
        for (number, string) in (1..).zip(&mut script.initial) {
            numbers[std::mem::replace(&mut string.number, number) as usize] = number;
        }
        let inputs = script.steps.iter_mut().flat_map(|step| [&mut step.x, &mut step.y]);
        for id in inputs.chain(script.targets.iter_mut().map(|target| &mut target.string)) {
            if let StringId::Initial(number) = id {
                *number = numbers[*number as usize];
            }
        }
    }

    fn restore_targets(&self, given: &Sequences<S>, script: &mut Script) -> Vec<u64> {
        let from = |record: u64| self.target(record).0;
        script
            .targets
            .cold_sort_by_key(|claim| (from(claim.record).record, from(claim.record).start));
        let mut names = vec![(0, 0); script.targets.len()];
        for (number, claim) in (1..).zip(&mut script.targets) {
            let (from, length) = self.target(claim.record);
            names[claim.record as usize - 1] = (number, from.record);
            (claim.record, claim.name) = (from.record, name(given, from.record));
            if claim.part.is_some()
                || from.start > 0
                || from.is_reverse
                || length < from.record_length
            {
                let (start, offset) = (from.start as u64, claim.part.map_or(0, |part| part.offset));
                claim.part =
                    Some(Part { start, length: length as u64, reverse: from.is_reverse, offset });
            }
        }
        let has_parts = script.has_parts();
        names.into_iter().map(|(claim, record)| if has_parts { claim } else { record }).collect()
    }
}

fn name<S: Symbol>(side: &Sequences<S>, record: u64) -> String {
    side.numbered(record).map_or("", |(name, _)| name).to_owned()
}
