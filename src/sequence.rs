//! Files in, named symbol strings out.

mod reader;
mod set;
mod symbol;

pub use reader::{ReadError, read_fasta};
pub use set::Sequences;
pub use symbol::Symbol;
pub(crate) use symbol::{is_ambiguity_code, reverse_complement, show_symbol};
