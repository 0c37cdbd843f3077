//! Which markers each side of a pair of gene orders has, and what follows from that.

use crate::prose::{count, number};
use crate::sequence::{Markers, Side};
use crate::task::{Failure, Reason, Settings};

const MOST_NAMED: usize = 3;

pub(super) struct GeneContent<'a> {
    markers: &'a Markers,
    /// How often the initial set and the targets have each marker, with either sign. It stops at 255.
    copies: Vec<[u8; 2]>,
    /// The distinct markers that only the initial set has, and only the targets.
    unshared: [u64; 2],
    shared: u64,
}

impl<'a> GeneContent<'a> {
    pub(super) fn new(sides: &[Side<u32>; 2], markers: &'a Markers) -> Self {
        let mut copies = vec![[0u8; 2]; markers.count()];
        for (index, side) in sides.iter().enumerate() {
            for symbol in side.records.all().iter() {
                let seen = &mut copies[symbol as usize / 2][index];
                *seen = seen.saturating_add(1);
            }
        }
        let lacking = |side: usize| copies.iter().filter(|seen| seen[side] == 0).count() as u64;
        let unshared = [lacking(1), lacking(0)];
        let shared = copies.len() as u64 - unshared[0] - unshared[1];
        Self { markers, copies, unshared, shared }
    }

    pub(super) fn is_shared(&self, symbol: u32) -> bool {
        !self.copies[symbol as usize / 2].contains(&0)
    }

    /// Whether each marker that counts is once on each side.
    pub(super) fn is_one_to_one(&self, settings: &Settings) -> bool {
        let is_dropped = |seen: &[u8; 2]| settings.shared_markers && seen.contains(&0);
        self.copies.iter().all(|seen| *seen == [1, 1] || is_dropped(seen))
    }

    /// Whether the markers that only the targets have join the initial set.
    pub(super) fn adds_markers(&self, settings: &Settings) -> bool {
        let by_default = !settings.refuse_new_markers && !settings.shared_markers;
        settings.add_new_markers || by_default && !self.shares_few()
    }

    /// Under half of the markers of the side that has fewer.
    fn shares_few(&self) -> bool {
        self.shared < self.unshared[0].min(self.unshared[1])
    }

    /// With nothing left to compare, a distance of 0 would mislead.
    pub(super) fn check(&self, settings: &Settings) -> Result<(), Failure> {
        if settings.shared_markers && self.shared == 0 {
            let message =
                format!("--shared-markers leaves nothing to compare. {}", self.mismatch());
            return Err(Failure {
                unrelated: true,
                ..Failure::new(Reason::MissingSymbol, message)
            });
        }
        Ok(())
    }

    /// Marks the error about a marker that only the targets have, if they share few.
    pub(super) fn judge(&self, failure: Failure) -> Failure {
        let unrelated = failure.reason == Reason::MissingSymbol && self.shares_few();
        Failure { unrelated, ..failure }
    }

    /// What to add to the error about a marker that only the targets have.
    pub(super) fn refusal(&self, settings: &Settings) -> String {
        if settings.refuse_new_markers {
            return "; --refuse-new-markers keeps it from being added".into();
        }
        let or_drop = if self.shared > 0 { ", or --shared-markers to drop them" } else { "" };
        format!(
            ". {}. If the files are right, give --add-new-markers to add the markers that only the \
             targets have{or_drop}",
            self.mismatch()
        )
    }

    fn mismatch(&self) -> String {
        let [initial, targets] = self.unshared.map(|own| own + self.shared);
        format!(
            "The initial set has {} and the targets have {}, but they share {}. That looks like a \
             misread file or a naming mismatch: only the initial set has {}, and only the targets \
             have {}",
            count(initial, "marker"),
            number(targets),
            if self.shared == 0 { "none".into() } else { format!("only {}", number(self.shared)) },
            self.examples(0),
            self.examples(1),
        )
    }

    /// About a solve that has succeeded.
    pub(super) fn warning(&self, settings: &Settings) -> Option<String> {
        let [initial, targets] = self.unshared;
        if settings.shared_markers {
            return (initial + targets > 0).then(|| {
                format!(
                    "--shared-markers dropped {} that only the initial set has and {} that only \
                     the targets have, and kept {}",
                    count(initial, "marker"),
                    number(targets),
                    number(self.shared)
                )
            });
        }
        (targets > 0).then(|| {
            format!(
                "only the targets have {} ({}), added to the initial set as {}; --shared-markers \
                 drops the markers that one side lacks",
                count(targets, "marker"),
                self.examples(1),
                if targets == 1 { "a string of its own" } else { "one string each" }
            )
        })
    }

    /// The first few of the markers that only this side has.
    fn examples(&self, side: usize) -> String {
        let own = (0..).zip(&self.copies).filter(|(_, seen)| seen[1 - side] == 0);
        let mut names: Vec<_> =
            own.take(MOST_NAMED).map(|(marker, _)| self.markers.show(2 * marker)).collect();
        if self.unshared[side] > MOST_NAMED as u64 {
            names.push("…".into());
        }
        names.join(", ")
    }
}
