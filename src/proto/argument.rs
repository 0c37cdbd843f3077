//! The argument of a lower bound.

use chiasma_core::script::Argument;

use super::v1::argument::{self, Kind};

impl Kind {
    /// `None` for a kind of argument that the proto file lacks.
    pub(super) fn new(argument: Argument) -> Option<Self> {
        Some(match argument {
            Argument::Targets { count } => Self::Targets(argument::Targets { count }),
            Argument::Length { longest_initial, longest_target } => {
                Self::Length(argument::Length { longest_initial, longest_target })
            }
            Argument::NewKmers { k, count } => Self::NewKmers(argument::NewKmers { k, count }),
            Argument::SpacedWords { count } => Self::SpacedWords(argument::SpacedWords { count }),
            Argument::Search => Self::Search(argument::Search {}),
            Argument::Merges { merges, ends, closed } => {
                Self::Merges(argument::Merges { merges, ends, closed })
            }
            Argument::NewEnds { ends, merges, closed } => {
                Self::NewEnds(argument::NewEnds { ends, merges, closed })
            }
            _ => return None,
        })
    }
}

impl From<Kind> for Argument {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Targets(argument::Targets { count }) => Self::Targets { count },
            Kind::Length(length) => Self::Length {
                longest_initial: length.longest_initial,
                longest_target: length.longest_target,
            },
            Kind::NewKmers(argument::NewKmers { k, count }) => Self::NewKmers { k, count },
            Kind::SpacedWords(argument::SpacedWords { count }) => Self::SpacedWords { count },
            Kind::Search(_) => Self::Search,
            Kind::Merges(argument::Merges { merges, ends, closed }) => {
                Self::Merges { merges, ends, closed }
            }
            Kind::NewEnds(argument::NewEnds { ends, merges, closed }) => {
                Self::NewEnds { ends, merges, closed }
            }
        }
    }
}
