//! The letters that strings are made of.

use std::fmt::Debug;
use std::hash::Hash;

/// A letter of a string: a byte (`u8`) or an integer (`u32`).
///
/// On the other strand, a byte is the IUPAC complement of a nucleotide code. An integer is a
/// signed marker: `2n` and `2n + 1` are the two orientations of marker `n`.
///
/// ```
/// use chiasma::{Options, Sequences, Symbol, solve};
///
/// fn is_the_other_strand<S: Symbol>(a: &[S], b: &[S]) -> bool {
///     let mut options = Options::default();
///     options.both_strands = true;
///     let [a, b] = [a, b].map(|string| Sequences::<S>::from_iter([string]));
///     solve(&a, &b, &options).is_ok_and(|solution| solution.steps() == 0)
/// }
/// assert!(is_the_other_strand(b"AAC", b"GTT"));
/// assert!(is_the_other_strand::<u32>(&[2, 4], &[5, 3]));
/// ```
pub trait Symbol: sealed::Letter {}

impl Symbol for u8 {}
impl Symbol for u32 {}

mod sealed {
    use super::{Debug, Hash};

    pub trait Letter:
        Copy + Ord + Hash + Debug + Send + Sync + From<u8> + Into<u32> + 'static
    {
        /// Whether symbols of this type are signed markers, unless an alphabet says otherwise.
        const IS_MARKER: bool;

        fn complement(self) -> Option<Self>;

        /// The symbol as a printable character, where it is one.
        fn as_char(self) -> Option<char>;
    }

    impl Letter for u8 {
        const IS_MARKER: bool = false;

        fn complement(self) -> Option<Self> {
            const COMPLEMENT: [u8; 256] = {
                let (from, to) = (b"ACGTRYKMBVDHSWN", b"TGCAYRMKVBHDSWN");
                let mut table = [0; 256];
                let mut n = 0;
                while n < from.len() {
                    table[from[n] as usize] = to[n];
                    table[from[n].to_ascii_lowercase() as usize] = to[n].to_ascii_lowercase();
                    n += 1;
                }
                table
            };
            Some(COMPLEMENT[usize::from(self)]).filter(|&code| code != 0)
        }

        fn as_char(self) -> Option<char> {
            (self.is_ascii_graphic() || self == b' ').then_some(char::from(self))
        }
    }

    impl Letter for u32 {
        const IS_MARKER: bool = true;

        fn complement(self) -> Option<Self> {
            Some(self ^ 1)
        }

        fn as_char(self) -> Option<char> {
            None
        }
    }
}

/// The string on the other strand, or the index of the first symbol that has no complement.
pub(crate) fn reverse_complement<S: Symbol>(string: &[S]) -> Result<Vec<S>, usize> {
    let mut other = Vec::with_capacity(string.len());
    for (index, symbol) in string.iter().enumerate() {
        other.push(symbol.complement().ok_or(index)?);
    }
    other.reverse();
    Ok(other)
}

/// Whether `letter` is an IUPAC code for more than one nucleotide.
pub(crate) fn is_ambiguity_code(letter: char) -> bool {
    "NRYKMSWBDHV".contains(letter)
}

/// A symbol as a message shows it.
pub(crate) fn show_symbol<S: Symbol>(symbol: S) -> String {
    match symbol.as_char() {
        Some(letter) => format!("{letter:?}"),
        None => Into::<u32>::into(symbol).to_string(),
    }
}
