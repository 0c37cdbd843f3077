//! How many events there are of each kind.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::kind::EventKind;
use crate::prose::{count, list};

/// Shown as in "5 translocations and 2 inversions", or as "no rearrangement".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[allow(missing_docs, reason = "each field is a kind")]
pub struct EventCounts {
    pub translocation: u64,
    pub inversion: u64,
    pub transposition: u64,
    pub duplication: u64,
    pub fusion: u64,
    pub fission: u64,
    pub complex: u64,
}

impl EventCounts {
    fn nouns(&self) -> [(u64, &'static str); 7] {
        [
            (self.translocation, "translocation"),
            (self.inversion, "inversion"),
            (self.transposition, "transposition"),
            (self.duplication, "duplication"),
            (self.fusion, "fusion"),
            (self.fission, "fission"),
            (self.complex, "complex event"),
        ]
    }

    pub(crate) fn total(&self) -> u64 {
        self.nouns().iter().fold(0, |sum, noun| sum.saturating_add(noun.0))
    }
}

impl FromIterator<EventKind> for EventCounts {
    fn from_iter<I: IntoIterator<Item = EventKind>>(kinds: I) -> Self {
        let mut counts = Self::default();
        for kind in kinds {
            *match kind {
                EventKind::Translocation => &mut counts.translocation,
                EventKind::Inversion => &mut counts.inversion,
                EventKind::Transposition => &mut counts.transposition,
                EventKind::Duplication => &mut counts.duplication,
                EventKind::Fusion => &mut counts.fusion,
                EventKind::Fission => &mut counts.fission,
                EventKind::Complex => &mut counts.complex,
                EventKind::Deletion | EventKind::Insertion => continue,
            } += 1;
        }
        counts
    }
}

impl fmt::Display for EventCounts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.total() == 0 {
            return out.write_str("no rearrangement");
        }
        let found = self.nouns().into_iter().filter(|noun| noun.0 > 0);
        out.write_str(&list(found.map(|(number, noun)| count(number, noun))))
    }
}
