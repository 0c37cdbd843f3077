//! Files in, named symbol strings out. `docs/input.md` says what is accepted.

mod alphabet;
mod annotation;
mod circle;
mod concrete;
mod error;
mod input;
mod limits;
pub mod list;
mod load;
mod markers;
mod packed;
mod reader;
mod refget;
mod residues;
mod set;
mod side;
mod storage;
mod strand;
mod stretch;
mod symbol;
#[cfg(test)]
mod tests;

pub use alphabet::Alphabet;
pub use annotation::Annotation;
pub(crate) use annotation::{Feature, Role};
pub(crate) use circle::least_rotation;
pub(crate) use concrete::Concrete;
pub use error::ReadError;
pub(crate) use error::place;
pub use input::{Input, genome_name, printable, stem};
pub(crate) use input::{LONGEST_GENOME_NAME, short_name};
pub use limits::Limits;
pub(crate) use load::{Genomes, Loaded, LoneDna};
pub use load::{Reading, genome_names, load, read_dna};
pub(crate) use markers::Markers;
pub(crate) use packed::{BASES, BaseWord, IN_WORD, Packed, PackedSlice};
pub use reader::{Lines, list_names};
pub(crate) use refget::refget;
pub use set::Sequences;
pub(crate) use side::Side;
pub(crate) use strand::steps_on_other_strand;
pub(crate) use stretch::Stretch;
pub use symbol::Symbol;
pub(crate) use symbol::{is_ambiguity_code, reverse_complement, show_symbol};
