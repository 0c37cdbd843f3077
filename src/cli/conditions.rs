//! The flags by which `verify` holds a script to what its caller meant.

use chiasma_core::script::{Freedom, Model};
use chiasma_core::sequence::Alphabet;
use clap::Args;
use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser};

use super::inputs::Inputs;
use super::values::length;
use super::values::one_of;
use crate::job::Conditions;

#[derive(Args)]
#[command(next_help_heading = "What the script is held to (by default, what it says of itself)")]
pub(super) struct ConditionFlags {
    /// The only freedoms that it may take, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',', conflicts_with = "SolveFlags")]
    #[arg(value_parser = PossibleValuesParser::new([&["none"], Freedom::NAMES].concat()))]
    allow: Option<Vec<String>>,
    /// Its model
    #[arg(long, value_parser = one_of::<Model>(Model::NAMES))]
    model: Option<Model>,
    /// The genome that is its initial set, in a gene-order file of several
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    initial_genome: Option<String>,
    /// The genome that it makes
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    target_genome: Option<String>,
    /// The resolution of its blocks
    #[arg(long, value_name = "N", value_parser = length)]
    min_block: Option<u64>,
    #[command(flatten)]
    as_solved: SolveFlags,
}

#[derive(Args, Default, PartialEq)]
#[command(
    next_help_heading = "Flags of solve (with any, the script may take only the freedoms that solve could)"
)]
struct SolveFlags {
    /// Allow it to be about blocks of DNA, on either strand
    #[arg(long)]
    blocks: bool,
    /// Allow reverse complements in the initial set
    #[arg(long)]
    both_strands: bool,
    /// Allow those, and targets on either strand
    #[arg(long)]
    either_strand: bool,
    /// Allow any record to be a circle
    #[arg(long)]
    circular: bool,
    /// Allow a target to lie within a longer string
    #[arg(long)]
    free_ends: bool,
    /// Allow a target to be cut where it joins two initial records
    #[arg(long)]
    free_joins: bool,
    /// Allow unshared markers to be dropped, and none to be added
    #[arg(long)]
    shared_markers: bool,
    /// Rule out added ambiguity codes
    #[arg(long)]
    refuse_ambiguity: bool,
    /// Rule out added markers
    #[arg(long, conflicts_with = "shared_markers")]
    refuse_new_markers: bool,
    /// Allow added markers
    #[arg(long, conflicts_with_all = ["shared_markers", "refuse_new_markers"])]
    add_new_markers: bool,
}

impl ConditionFlags {
    pub(super) fn conditions(&self, inputs: &Inputs) -> Conditions {
        let flags = &self.as_solved;
        // The one word that is no freedom is "none".
        let listed = |names: &Vec<String>| names.iter().flat_map(|name| name.parse()).collect();
        let alphabet = inputs.asked_alphabet();
        let has_two_strands = flags.both_strands || flags.either_strand || flags.blocks;
        Conditions {
            alphabet,
            // What `--strings` implies must not bind: a solve with both strands read them as DNA.
            default_alphabet: match alphabet {
                Alphabet::Auto => inputs.alphabet(has_two_strands),
                _ => Alphabet::Auto,
            },
            model: self.model,
            allow: self.allow.as_ref().map(listed).or_else(|| flags.freedoms()),
            initial_genome: self.initial_genome.clone(),
            target_genome: self.target_genome.clone(),
            min_block: self.min_block,
        }
    }
}

impl SolveFlags {
    /// Those that a solve could take, if any flag is given.
    fn freedoms(&self) -> Option<Vec<Freedom>> {
        let freedoms = [
            (Freedom::BothStrands, self.both_strands),
            (Freedom::AmbiguityCodes, !self.refuse_ambiguity),
            (Freedom::AddedMarkers, !self.refuse_new_markers && !self.shared_markers),
            (Freedom::EitherStrand, self.either_strand),
            (Freedom::Circular, self.circular),
            (Freedom::FreeEnds, self.free_ends),
            (Freedom::FreeJoins, self.free_joins),
            (Freedom::SharedMarkers, self.shared_markers),
            (Freedom::Blocks, self.blocks),
        ];
        let allowed = freedoms.into_iter().filter(|&(_, is_allowed)| is_allowed);
        (*self != Self::default()).then(|| allowed.map(|(freedom, _)| freedom).collect())
    }
}
