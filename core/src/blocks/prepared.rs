//! A genome that is ready to be compared.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use rayon::prelude::*;

use super::anchors::words::{self, WordShape};
use super::anchors::{SampleCache, first_rate};
use super::dna::Assembly;
use super::resolution::default_resolution;
use crate::sequence::{
    Alphabet, Annotation, Input, Limits, LoneDna, ReadError, Side, genome_name, printable, stem,
};

const SKETCH: u64 = 5000;

/// DNA that is read once, to be either side of any number of [comparisons](crate::compare). It keeps
/// the k-mers that one has sampled, for the next.
///
/// ```
/// use chiasma::PreparedGenome;
///
/// let error = PreparedGenome::read("genes.fa", ">p53\nMEEPQSDPSVEPPLSQ\n".as_bytes()).unwrap_err();
/// assert!(error.to_string().starts_with("genes.fa"));
/// ```
pub struct PreparedGenome {
    /// What a comparison calls it.
    pub(crate) name: Option<String>,
    pub(crate) dna: LoneDna,
    pub(super) samples: SampleCache,
}

impl PreparedGenome {
    /// Reads a file in any format that [`read_dna`](crate::read_dna) takes. A record is a circle if the
    /// file says so.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let name = path.as_ref().to_string_lossy();
        let file =
            File::open(&path).map_err(|error| ReadError::from(error).at(&printable(&name)))?;
        Self::read(&name, file)
    }

    /// The same from any reader. Messages call it `name`.
    pub fn read(name: &str, bytes: impl Read + Send) -> Result<Self, ReadError> {
        let input = Input::File { name: name.into(), bytes: Box::new(bytes) };
        Self::from_input(input, Alphabet::Auto, Limits::DEFAULT)
    }

    /// Reads its genes and repeats from GFF3 or GTF, in place of any that its own file has. When it is the
    /// initial genome, events then name them. Messages call the file `name`.
    pub fn annotate(&mut self, name: &str, bytes: impl Read + Send) -> Result<(), ReadError> {
        let input = Input::File { name: name.into(), bytes: Box::new(bytes) };
        self.dna.side.annotation = Annotation::read(input, Limits::DEFAULT)?;
        Ok(())
    }

    #[doc(hidden)]
    pub fn from_input(
        input: Input<'_>,
        asked: Alphabet,
        limits: Limits,
    ) -> Result<Self, ReadError> {
        let name = match &input {
            Input::File { name, .. } | Input::Pipe { name, .. } => {
                genome_name(&stem(Path::new(name)))
            }
            Input::Sequences(_) => None,
        };
        Ok(Self { name, dna: LoneDna::read(input, asked, limits)?, samples: SampleCache::new() })
    }

    /// One that keeps no samples, and so frees them as soon as its anchors are found.
    pub(crate) fn for_one_pair(side: Side<u8>) -> Self {
        Self { name: None, dna: side.into(), samples: SampleCache::keeping_none() }
    }

    /// One that is sampled for more than its anchors.
    pub(crate) fn keeping_samples(side: Side<u8>) -> Self {
        Self { name: None, dna: side.into(), samples: SampleCache::new() }
    }

    /// In order, some thousand of its words, each once. Genomes that are sketched for one `size` keep the same ones.
    pub(crate) fn sketch(&self, size: u64) -> Vec<u64> {
        let (genome, rate) =
            (Assembly::new(&self.dna.side.records, |_| false), (size / SKETCH).max(1));
        let words = words::in_chunks(&genome, WordShape::new(size), rate, |_| true);
        let mut sketch: Vec<_> =
            words.flat_map_iter(|it| it.into_iter().map(|word| word.hash)).collect();
        sketch.sort_unstable();
        sketch.dedup();
        sketch
    }

    pub(crate) fn forget_samples(&self) {
        self.samples.clear();
    }

    /// About the memory that it takes once it has been sampled, beside genomes of its own size.
    #[doc(hidden)]
    pub fn bytes(&self, resolution: Option<u64>) -> u64 {
        let size = self.dna.side.records.size() as u64;
        let rate = first_rate([size; 2], resolution.unwrap_or_else(|| default_resolution(size)));
        2 * self.dna.side.records.bytes() + self.samples.most_bytes(size, rate)
    }
}

impl std::fmt::Debug for PreparedGenome {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let name = self.dna.side.file_of(1);
        out.debug_struct("PreparedGenome").field("name", &name).finish_non_exhaustive()
    }
}
