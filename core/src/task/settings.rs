//! The options of a solve. Each field is a key of the JSON, and means what its flag does.
//!
//! Whatever must handle every option takes `Settings` apart with no `..`, so that the compiler
//! points at each such place when one is added. `docs/architecture.md` lists the steps.

use std::ops::Not;

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

use super::{Failure, Reason};
use crate::script::Model;
use crate::sequence::{Alphabet, LONGEST_GENOME_NAME, Reading};
use crate::solver::{Options, Pass, Strategy};
use crate::synteny::{GenomeId, MOST_PLOIDY};

/// A shorter stretch holds too few words to be told from a chance likeness.
const FINEST_RESOLUTION: u64 = 100;

// The JSON is hashed to tell identical requests. So the order of the fields is fixed, the first
// release's fields are always written, and later ones only when they are set.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    #[serde(skip_serializing_if = "Not::not")]
    pub blocks: bool,
    /// The resolution of `blocks`, in bases. Without it, the genomes' size decides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_block: Option<u64>,
    pub strategy: Strategy,
    pub model: Model,
    pub both_strands: bool,
    pub skip_passes: Vec<Pass>,
    pub alphabet: Alphabet,
    pub refuse_ambiguity: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pub either_strand: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pub circular: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pub free_ends: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pub free_joins: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub initial_genome: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_genome: Option<String>,
    #[serde(skip_serializing_if = "Not::not")]
    pub shared_markers: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pub refuse_new_markers: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pub add_new_markers: bool,
    /// Finds the events of every scale, and works out from the files what is not given.
    #[serde(skip_serializing_if = "Not::not")]
    pub compare: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pub linear: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pub finished: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ploidy: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference_ploidy: Option<u32>,
    /// What the results of a comparison call the two genomes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference_name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sample_name: Option<String>,
    /// Keeps no alignments of a comparison, and so nothing that is made from them.
    #[serde(skip_serializing_if = "Not::not")]
    pub no_small_variants: bool,
    /// Takes each input for a genome, and traces the history of all. `reference_name` then picks one.
    #[serde(skip_serializing_if = "Not::not")]
    pub history: bool,
    /// Of the inputs of a history.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outgroup: Option<String>,
}

impl Settings {
    /// Refuses options that do not fit the alphabet or each other.
    pub fn check(&self) -> Result<(), Failure> {
        let misfit = match self.history {
            true => self.misfit_of_histories(),
            false if !self.names.is_empty() || self.outgroup.is_some() => {
                Some("only a history has an outgroup, or names for its files".into())
            }
            false => (self.rival_flags())
                .or_else(|| self.misfit_of_comparisons())
                .or_else(|| self.misfit_of_blocks())
                .or_else(|| self.misfit_of_gene_orders()),
        };
        misfit.map_or(Ok(()), |message| Err(Failure::new(Reason::InvalidInput, message)))
    }

    fn misfit_of_histories(&self) -> Option<String> {
        let Self { alphabet, circular, linear, finished, names, reference_name, outgroup, .. } =
            self.clone();
        let own = Self {
            history: true,
            alphabet,
            circular,
            linear,
            finished,
            names,
            reference_name,
            outgroup,
            ..Self::default()
        };
        let mut names = own.names.iter().chain(&own.reference_name).chain(&own.outgroup);
        if own != *self {
            Some("a history takes no options but the alphabet, circular, linear, finished, the names, the reference's name and the outgroup".into())
        } else if names.any(|it| it.is_empty() || it.len() > LONGEST_GENOME_NAME) {
            Some(format!("a genome's name has from 1 to {LONGEST_GENOME_NAME} bytes"))
        } else {
            self.misfit_of_genomes()
        }
    }

    /// Of what a comparison and a history both take.
    fn misfit_of_genomes(&self) -> Option<String> {
        if !matches!(self.alphabet, Alphabet::Auto | Alphabet::Dna | Alphabet::Markers) {
            return Some(format!(
                "genomes are compared by their DNA or their markers, and --alphabet says {}",
                self.alphabet
            ));
        }
        (self.linear && self.circular)
            .then(|| "--linear and --circular rule each other out; drop one".into())
    }

    /// The flags that are given of those that say what becomes of markers which one side lacks.
    fn flags_for_unshared_markers(&self) -> impl Iterator<Item = &'static str> {
        let flags = [
            self.shared_markers.then_some("--shared-markers"),
            self.refuse_new_markers.then_some("--refuse-new-markers"),
            self.add_new_markers.then_some("--add-new-markers"),
        ];
        flags.into_iter().flatten()
    }

    fn rival_flags(&self) -> Option<String> {
        let mut flags = self.flags_for_unshared_markers();
        let (one, other) = (flags.next()?, flags.next()?);
        Some(format!("{one} and {other} rule each other out; drop one"))
    }

    fn misfit_of_gene_orders(&self) -> Option<String> {
        let flag = self.flags_for_unshared_markers().next();
        if self.compare {
            return flag.map(|flag| {
                format!("a comparison is of the markers that both sides have; drop {flag}")
            });
        }
        let flag = flag
            .or(self.initial_genome.is_some().then_some("--initial-genome"))
            .or(self.target_genome.is_some().then_some("--target-genome"))?;
        (self.alphabet != Alphabet::Markers)
            .then(|| format!("{flag} is for gene orders; give --alphabet markers, or drop it"))
    }

    fn misfit_of_comparisons(&self) -> Option<String> {
        let ploidies = [("--ploidy", self.ploidy), ("--reference-ploidy", self.reference_ploidy)];
        let names =
            [("--reference-name", &self.reference_name), ("--sample-name", &self.sample_name)];
        if !self.compare {
            let flags = [
                ("--linear", self.linear),
                ("--finished", self.finished),
                ("--no-small-variants", self.no_small_variants),
            ]
            .into_iter();
            let flags = flags.chain(ploidies.map(|it| (it.0, it.1.is_some())));
            let (flag, _) = flags.chain(names.map(|it| (it.0, it.1.is_some()))).find(|it| it.1)?;
            return Some(format!("{flag} is for a comparison; give --compare, or drop it"));
        }
        Some(if let Some(misfit) = self.misfit_of_genomes() {
            misfit
        } else if self.min_block.is_some() {
            "a comparison finds events of every size, so it has no resolution; drop --min-block"
                .into()
        } else if let Some((flag, _)) = ploidies
            .iter()
            .find(|it| it.1.is_some_and(|it| !(1..=MOST_PLOIDY).contains(&(it as usize))))
        {
            format!("{flag} is from 1 to {MOST_PLOIDY}")
        } else {
            let is_unfit = |name: &String| name.is_empty() || name.len() > LONGEST_GENOME_NAME;
            let (flag, _) = names.iter().find(|it| it.1.as_ref().is_some_and(is_unfit))?;
            format!("{flag} has from 1 to {LONGEST_GENOME_NAME} bytes")
        })
    }

    fn misfit_of_blocks(&self) -> Option<String> {
        let Self { blocks, min_block, alphabet, .. } = *self;
        Some(match min_block {
            _ if self.compare => return None,
            _ if blocks && alphabet == Alphabet::Markers => {
                "--blocks is for DNA, and gene orders are blocks already; drop it".into()
            }
            _ if blocks && !matches!(alphabet, Alphabet::Auto | Alphabet::Dna) => {
                format!("--blocks is for DNA, and --alphabet says {alphabet}; drop one of them")
            }
            Some(_) if !blocks => {
                "--min-block is the resolution of --blocks here; give --blocks, or drop it".into()
            }
            Some(size @ ..FINEST_RESOLUTION) => format!(
                "--min-block is {size}, and blocks that short cannot be told from chance; \
                 give {FINEST_RESOLUTION} or more"
            ),
            _ => return None,
        })
    }

    /// The flag that asks for the second strand, if any does.
    pub fn strand_flag(&self) -> Option<&'static str> {
        let both = self.both_strands.then_some("--both-strands");
        let either = self.either_strand.then_some("--either-strand");
        let blocks = self.blocks.then_some("--blocks");
        self.compare.then_some("--compare").or(blocks).or(either).or(both)
    }

    /// Whether the script is about blocks of DNA.
    pub fn has_blocks(&self) -> bool {
        self.blocks || self.compare
    }

    /// What a comparison is told to call a genome.
    pub(crate) fn name(&self, side: GenomeId) -> Option<&str> {
        [&self.reference_name, &self.sample_name][side].as_deref()
    }

    /// The same, with what an option implies set too.
    pub(crate) fn in_force(&self) -> Self {
        Self {
            both_strands: self.strand_flag().is_some(),
            either_strand: self.either_strand || self.has_blocks(),
            blocks: self.has_blocks(),
            ..self.clone()
        }
    }

    /// The names of the genomes that are picked from files of several.
    pub fn genomes(&self) -> [Option<&str>; 2] {
        [self.initial_genome.as_deref(), self.target_genome.as_deref()]
    }

    /// Whether the initial set is a draft, and whether the targets are.
    pub(crate) fn drafts(&self) -> [bool; 2] {
        [self.free_joins, self.free_ends]
    }

    pub(crate) fn reading(&self) -> Reading<'_> {
        Reading {
            alphabet: self.alphabet,
            strand_flag: self.strand_flag(),
            genomes: self.genomes(),
            keeps_circles: self.has_blocks(),
            marks_loosely: false,
            keeps_genes: self.compare,
            serves_old_script: false,
        }
    }

    /// The solver's options, for input that was `read_as` this alphabet. Whether new markers are
    /// added depends on how many there are, so the caller says.
    pub(crate) fn options(&self, read_as: Alphabet, add_markers: bool) -> Options {
        let Self {
            strategy,
            model,
            both_strands,
            skip_passes,
            alphabet: _,
            refuse_ambiguity,
            either_strand,
            circular,
            free_ends,
            free_joins,
            initial_genome: _,
            target_genome: _,
            shared_markers,
            refuse_new_markers: _,
            add_new_markers: _,
            blocks: _,
            min_block: _,
            compare: _,
            linear: _,
            finished: _,
            ploidy: _,
            reference_ploidy: _,
            reference_name: _,
            sample_name: _,
            no_small_variants: _,
            history: _,
            names: _,
            outgroup: _,
        } = self.in_force();
        Options {
            strategy,
            model,
            both_strands,
            add_ambiguity_codes: read_as == Alphabet::Dna && !refuse_ambiguity,
            skip_passes,
            either_strand,
            circular,
            free_ends,
            free_joins,
            shared_markers,
            add_markers,
            alphabet: read_as,
        }
    }

    /// Writes every key, set or not, so that a program that reads a summary need not test for one.
    pub(super) fn serialize_whole<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        macro_rules! entries {
            ($($field:ident),+) => {{
                let Self { $($field),+ } = self;
                let mut map = out.serialize_map(None)?;
                $(map.serialize_entry(stringify!($field), $field)?;)+
                map.end()
            }};
        }
        entries! {
            strategy, model, both_strands, skip_passes, alphabet, refuse_ambiguity, either_strand,
            circular, free_ends, free_joins, initial_genome, target_genome, shared_markers,
            refuse_new_markers, add_new_markers, blocks, min_block, compare, linear, finished,
            ploidy, reference_ploidy, reference_name, sample_name, no_small_variants, history, names,
            outgroup
        }
    }

    /// Each option and its value, as the report page lists them.
    pub(crate) fn rows(&self, read_as: Alphabet) -> Vec<(&'static str, String)> {
        let Self {
            strategy,
            model,
            both_strands,
            skip_passes,
            alphabet: _,
            refuse_ambiguity,
            either_strand,
            circular,
            free_ends,
            free_joins,
            initial_genome,
            target_genome,
            shared_markers,
            refuse_new_markers,
            add_new_markers: _,
            blocks,
            min_block: _,
            compare: _,
            linear,
            finished,
            ploidy,
            reference_ploidy,
            reference_name: _,
            sample_name: _,
            no_small_variants,
            history: _,
            names: _,
            outgroup: _,
        } = self;
        let skipped: Vec<_> = skip_passes.iter().map(|pass| pass.name()).collect();
        let fate = |is_refused: bool| if is_refused { "refused" } else { "added" };
        let mut rows = vec![
            ("Alphabet", read_as.to_string()),
            ("Strands", if *both_strands { "both" } else { "one" }.into()),
            ("Strategy", strategy.to_string()),
            ("Model", model.to_string()),
            (
                "Passes left out",
                if skipped.is_empty() { "none".into() } else { skipped.join(", ") },
            ),
            ("Ambiguity codes of the targets alone", fate(*refuse_ambiguity).into()),
        ];
        let new_markers = if *shared_markers { "dropped" } else { fate(*refuse_new_markers) };
        let ploidies = [ploidy, reference_ploidy].map(|it| it.map(|number| number.to_string()));
        let where_they_apply = [
            ("Solved on", blocks.then_some("shared blocks")),
            ("Initial genome", initial_genome.as_deref()),
            ("Target genome", target_genome.as_deref()),
            ("Markers of the targets alone", (read_as == Alphabet::Markers).then_some(new_markers)),
            ("Strand of each target", either_strand.then_some("either")),
            ("Records", circular.then_some("circles").or(linear.then_some("linear"))),
            ("Assemblies", finished.then_some("finished")),
            ("Haplotypes of the sample", ploidies[0].as_deref()),
            ("Haplotypes of the reference", ploidies[1].as_deref()),
            ("Small variants", no_small_variants.then_some("left out")),
            ("Ends of the targets", free_ends.then_some("free")),
            ("Joins of initial records", free_joins.then_some("free")),
        ];
        rows.extend(where_they_apply.iter().filter_map(|&(key, value)| Some((key, value?.into()))));
        rows
    }
}
