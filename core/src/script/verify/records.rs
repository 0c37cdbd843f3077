//! The records of both sides, as a script's options and openings leave them.

use rustc_hash::FxHashSet;

use crate::script::{Opening, Script, VerifyError};
use crate::sequence::{Alphabet, Sequences, Stretch, Symbol};

/// Symbols of the input, or a changed copy of them.
pub(super) enum HeldSymbols<'a, S> {
    Given(Stretch<'a, S>),
    Copied(Vec<S>),
}

impl<S: Symbol> HeldSymbols<'_, S> {
    pub(super) fn stretch(&self) -> Stretch<'_, S> {
        match self {
            Self::Given(symbols) => *symbols,
            Self::Copied(symbols) => symbols[..].into(),
        }
    }

    /// A copy of two stretches, one after the other.
    pub(super) fn joined(parts: [Stretch<'_, S>; 2]) -> Self {
        let mut symbols = Vec::new();
        parts.iter().for_each(|part| part.append_to(&mut symbols));
        Self::Copied(symbols)
    }
}

/// The records of one side, empty ones too. Only those that change are copied.
pub(super) struct PreparedRecords<'a, S: Symbol>(Vec<HeldSymbols<'a, S>>);

impl<'a, S: Symbol> PreparedRecords<'a, S> {
    /// The initial records and the targets.
    pub(super) fn of(
        initial: &'a Sequences<S>,
        targets: &'a Sequences<S>,
        script: &Script,
    ) -> Result<[Self; 2], VerifyError> {
        let wrong = |reason: String| VerifyError::Preparation { reason };
        let mut sides = if !script.preparation.shared_markers {
            [initial, targets]
                .map(|side| Self(side.records().map(|it| HeldSymbols::Given(it.2)).collect()))
        } else if are_markers::<S>(script.alphabet) {
            [Self::shared(initial, targets), Self::shared(targets, initial)]
        } else {
            return Err(wrong("only gene orders have shared markers".into()));
        };
        let mut opened = FxHashSet::default();
        for &opening in &script.preparation.openings {
            let record = opening.record;
            if !opened.insert(record) {
                return Err(wrong(format!("initial record {record} is opened twice")));
            }
            let is_circle = script.preparation.circular || initial.is_circle(record);
            sides[0].open(opening, is_circle).map_err(wrong)?;
        }
        Ok(sides)
    }

    fn shared(side: &Sequences<S>, other: &Sequences<S>) -> Self {
        let known: FxHashSet<_> = other.all().iter().map(unsigned).collect();
        let is_shared = |symbol: &S| known.contains(&unsigned(*symbol));
        let kept = |symbols: Stretch<'_, S>| symbols.iter().filter(is_shared).collect();
        Self(side.records().map(|(_, _, symbols)| HeldSymbols::Copied(kept(symbols))).collect())
    }

    fn open(&mut self, Opening { record, start }: Opening, is_circle: bool) -> Result<(), String> {
        let length = self.initial(record)?.len();
        if !is_circle {
            return Err(format!("initial record {record} is opened, and is no circle"));
        }
        if start >= length as u64 {
            return Err(format!(
                "initial record {record} is opened after {start} symbols, and has {length}"
            ));
        }
        let (head, tail) = self.initial(record)?.split_at(start as usize);
        self.0[record as usize - 1] = HeldSymbols::joined([tail, head]);
        Ok(())
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    /// The record with this number, which counts from 1.
    pub(super) fn get(&self, record: u64) -> Option<Stretch<'_, S>> {
        let index = usize::try_from(record.checked_sub(1)?).ok()?;
        self.0.get(index).map(HeldSymbols::stretch)
    }

    /// The same, with the message for an initial record that is not there.
    pub(super) fn initial(&self, record: u64) -> Result<Stretch<'_, S>, String> {
        self.get(record).ok_or_else(|| {
            format!("there is no record {record} among the {} initial records", self.count())
        })
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Stretch<'_, S>> {
        self.0.iter().map(HeldSymbols::stretch)
    }

    /// The records that have symbols, each with its number.
    pub(super) fn non_empty(&self) -> impl Iterator<Item = (u64, Stretch<'_, S>)> {
        (1..).zip(self.iter()).filter(|(_, symbols)| !symbols.is_empty())
    }

    pub(super) fn has(&self, symbol: S) -> bool {
        self.iter().any(|symbols| symbols.contains(symbol))
    }
}

pub(super) fn are_markers<S: Symbol>(alphabet: Alphabet) -> bool {
    S::IS_MARKER && matches!(alphabet, Alphabet::Auto | Alphabet::Markers)
}

/// The same for both signs of a marker.
pub(super) fn unsigned<S: Symbol>(marker: S) -> u32 {
    Into::<u32>::into(marker) / 2
}
