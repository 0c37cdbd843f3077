//! The names of events.

use crate::named_enum;

named_enum! {
    /// What happened.
    #[derive(PartialOrd, Ord)]
    #[non_exhaustive]
    pub enum EventKind {
        /// Two records have exchanged their ends.
        Translocation = "translocation",
        /// A stretch is turned round in its place.
        Inversion = "inversion",
        /// A stretch has moved, within its record or to another.
        Transposition = "transposition",
        /// A stretch has a new copy.
        Duplication = "duplication",
        /// Two records have become one.
        Fusion = "fusion",
        /// One record has become two.
        Fission = "fission",
        /// Breakpoints that belong together, and have no one simplest reading.
        Complex = "complex",
        /// A stretch that only the initial genome has.
        Deletion = "deletion",
        /// A stretch that only the target has.
        Insertion = "insertion",
    }
}
