//! Why an event is set apart.

use crate::named_enum;

named_enum! {
    /// Whether an event counts. One that does not is real or may be, but is seldom what was asked about.
    #[derive(Default, PartialOrd, Ord)]
    #[non_exhaustive]
    pub enum Filter {
        /// It counts.
        #[default]
        Pass = "PASS",
        /// Turnover among the repeats at chromosomes' ends.
        Tip = "tip",
        /// What moved or was copied is a transposon, a prophage or a like repeat.
        Mobile = "mobile",
        /// A breakpoint lies in a run of N or between contigs, so the assembler may have made it.
        Gap = "gap",
        /// The file's own doing: an untrimmed overlap, a doubled circle, an alternate contig.
        Assembly = "assembly",
        /// A single marker lies elsewhere than its neighbours do.
        Stray = "stray",
    }
}
