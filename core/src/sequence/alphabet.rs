//! What the symbols of the input are, and how `auto` tells.

use super::{ReadError, Stretch};
use crate::named_enum;

named_enum! {
    /// How input is turned into symbols.
    ///
    /// ```
    /// use chiasma::{Alphabet, Script};
    ///
    /// let script = Script::read("H\tchiasma-script\t1\nO\talphabet\tmarkers\n".as_bytes())?;
    /// assert_eq!(script.alphabet, Alphabet::Markers);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Alphabet {
        /// DNA or protein, whichever the letters look like.
        #[default]
        Auto = "auto",
        /// Nucleotides. Case is folded, U is read as T, and X and `?` as N.
        Dna = "dna",
        /// Amino acids. Case is folded.
        Protein = "protein",
        /// One string a line, of exact Unicode characters.
        Text = "text",
        /// Gene orders, such as those of GRIMM and UniMoG.
        Markers = "markers",
    }
}

impl Alphabet {
    pub(crate) fn has_strands(self) -> bool {
        !matches!(self, Self::Protein | Self::Text)
    }
}

/// How often each byte stands in one file's sequences. C, G and T count as A.
pub(super) struct Composition([u64; 256]);

impl Composition {
    pub(super) fn new(symbols: Stretch<'_, u8>) -> Self {
        let mut counts = [0; 256];
        symbols.others(|symbol, count| counts[usize::from(symbol)] += count as u64);
        counts[usize::from(b'A')] = symbols.len() as u64 - counts.iter().sum::<u64>();
        Self(counts)
    }

    pub(super) fn count(&self, bytes: &[u8]) -> u64 {
        bytes.iter().map(|&byte| self.0[usize::from(byte)]).sum()
    }

    /// The letters that DNA has no code for. X is left out, as it masks DNA and protein alike.
    pub(super) fn foreign(&self) -> u64 {
        self.count(b"EFIJLOPQZ")
    }

    /// The bases, and all letters but X.
    fn bases(&self) -> (u64, u64) {
        let bases = self.count(b"ACGTUN");
        (bases, bases + self.count(b"RYKMSWBDHV") + self.foreign())
    }

    pub(super) fn is_mostly_bases(&self) -> bool {
        let (bases, total) = self.bases();
        4 * bases >= 3 * total
    }

    /// DNA, protein, or `None` if the letters leave it open.
    fn looks_like(&self) -> Option<Alphabet> {
        let ((bases, total), foreign) = (self.bases(), self.foreign());
        if self.is_mostly_bases() || (foreign == 0 && 2 * bases >= total) {
            Some(Alphabet::Dna)
        } else {
            (20 * foreign >= total).then_some(Alphabet::Protein)
        }
    }
}

/// Settles `asked`, which is `auto`, `dna` or `protein`, from the letters of each named file.
pub(super) fn choose(
    asked: Alphabet,
    both_strands: bool,
    files: &[(&str, &Composition)],
) -> Result<Alphabet, ReadError> {
    let first = |alphabet: Alphabet| {
        let found = files.iter().find(|(_, letters)| letters.looks_like() == Some(alphabet));
        found.map(|(name, _)| name)
    };
    match (asked, first(Alphabet::Dna), first(Alphabet::Protein)) {
        (Alphabet::Auto, Some(dna), Some(protein)) => Err(ReadError::new(format!(
            "{dna} looks like DNA and {protein} like protein; if both are protein, give \
             --alphabet protein"
        ))),
        (Alphabet::Dna, _, Some(protein)) => {
            Err(ReadError::new(format!("{protein} looks like protein, and the alphabet is dna")))
        }
        (Alphabet::Auto, _, Some(_)) => Ok(Alphabet::Protein),
        (Alphabet::Auto, None, None) if !both_strands => Ok(Alphabet::Protein),
        (Alphabet::Auto, _, None) => Ok(Alphabet::Dna),
        _ => Ok(asked),
    }
}
