//! Reads the genomes of a history, each of which is a file or one of a file's several gene orders.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::blocks::PreparedGenome;
use crate::history::Collection;
use crate::prose::number;
use crate::script::GenomeFile;
use crate::sequence::{Alphabet, GeneMap, Input, Limits, LoneDna, ReadError, Sniffed, condensed};
use crate::task::{Failure, Reason};

/// The tree takes time with the cube of this, and memory with its square.
pub const MOST_GENOMES: usize = 2000;

pub fn check_count(genomes: usize) -> Result<(), Failure> {
    let message = || {
        let [given, most] = [genomes, MOST_GENOMES].map(|it| number(it as u64));
        format!(
            "a history takes at most {most} genomes, and these are {given}; give one for each group of nearly equal ones"
        )
    };
    if genomes > MOST_GENOMES { Err(Failure::new(Reason::TooLarge, message())) } else { Ok(()) }
}

/// One of the two lists is empty.
#[derive(Default)]
pub(super) struct ReadGenomes {
    pub(super) dna: Vec<PreparedGenome>,
    pub(super) maps: Vec<GeneMap>,
    /// For each genome, the index of its input.
    pub(super) inputs: Vec<usize>,
    pub(super) warnings: Vec<String>,
}

impl ReadGenomes {
    pub(super) fn new(
        inputs: Vec<Input<'_>>,
        alphabet: Alphabet,
        limits: Limits,
    ) -> Result<Self, Failure> {
        check_count(inputs.len())?;
        let read = |input: Input<'_>| -> Result<(String, Self), ReadError> {
            let (input, mut own) = (Sniffed::new(input, alphabet, limits)?, Self::default());
            let label = input.label();
            if input.has_markers() {
                (own.maps, own.warnings) = input.gene_maps(limits)?;
            } else {
                let genome = PreparedGenome::from_input(input.input, alphabet, limits)?;
                own.warnings = LoneDna::warnings([&genome.dna; 2]);
                own.dna.push(genome);
            }
            Ok((label, own))
        };
        // The first fault is the same with any threads, and no file after it is read.
        let first_fault = std::sync::atomic::AtomicUsize::new(usize::MAX);
        let read = |(index, input)| {
            use std::sync::atomic::Ordering::Relaxed;
            (index < first_fault.load(Relaxed))
                .then(|| read(input).inspect_err(|_| _ = first_fault.fetch_min(index, Relaxed)))
        };
        let files: Vec<_> = inputs.into_par_iter().with_max_len(1).enumerate().map(read).collect();
        let (mut all, mut labels) = (Self::default(), [None, None]);
        for (index, file) in files.into_iter().flatten().enumerate() {
            let (label, mut own) = file?;
            labels[usize::from(own.dna.is_empty())].get_or_insert(label);
            all.inputs.resize(all.inputs.len() + own.dna.len() + own.maps.len(), index);
            all.dna.append(&mut own.dna);
            all.maps.append(&mut own.maps);
            all.warnings.append(&mut own.warnings);
        }
        if let [Some(dna), Some(markers)] = labels {
            return Err(mixed(&dna, &markers));
        }
        check_count(all.inputs.len())?;
        Ok(Self { warnings: condensed(all.warnings), ..all })
    }

    pub(super) fn collection(&self) -> Collection<'_> {
        if self.maps.is_empty() {
            Collection::Dna(&self.dna)
        } else {
            Collection::Genes(&self.maps)
        }
    }

    pub(super) fn files(&self) -> Vec<GenomeFile<'_>> {
        self.dna
            .iter()
            .map(|it| GenomeFile::Dna(&it.dna.side.records))
            .chain(self.maps.iter().map(GenomeFile::Genes))
            .collect()
    }

    /// `files` has a name for each input. A genome that shares its file goes by its own, unless another has that too.
    pub(super) fn names(&self, files: &[String]) -> Vec<String> {
        let own = |index: usize| self.maps.get(index).and_then(|it| it.name.as_ref());
        let plain = |index: usize| own(index).unwrap_or(&files[self.inputs[index]]);
        let mut uses = HashMap::<_, usize>::new();
        (0..self.inputs.len()).for_each(|it| *uses.entry(plain(it)).or_default() += 1);
        let name = |index: usize| match own(index) {
            Some(own) if uses[own] > 1 => format!("{}/{own}", files[self.inputs[index]]),
            _ => plain(index).clone(),
        };
        (0..self.inputs.len()).map(name).collect()
    }

    /// Puts the genomes in the order of their names.
    pub(super) fn sort(&mut self, names: &mut [String]) {
        fn by_names<T>(items: &mut Vec<T>, names: &[String]) {
            let mut named = Vec::from_iter(names.iter().zip(items.drain(..)));
            named.sort_by_key(|it| it.0);
            items.extend(named.into_iter().map(|it| it.1));
        }
        by_names(&mut self.dna, names);
        by_names(&mut self.maps, names);
        by_names(&mut self.inputs, names);
        names.sort();
    }
}

pub(super) fn mixed(dna: &str, markers: &str) -> Failure {
    let message = format!(
        "{markers} has markers, and {dna} has none: it is DNA, or empty, or of no known format; give files of one kind, or say which with --alphabet"
    );
    Failure::new(Reason::InvalidInput, message)
}
