//! The flags that choose a solve's settings. `--alphabet` stands with the inputs and `--min-block`
//! with the outputs, since other commands take those too. `comparing` has those of a comparison.

use chiasma_core::{Alphabet, Model, Pass, Strategy};
use clap::Args;
use clap::builder::NonEmptyStringValueParser;

use super::values::one_of;
use crate::job::Settings;

const PREPARING: &str = "Strands, circles and drafts";
const GENE_ORDERS: &str = "Gene orders (with --alphabet markers)";

#[derive(Args, Clone)]
pub(super) struct SettingFlags {
    /// Count rearrangements, not point mutations: find the blocks of DNA that the two sides share,
    /// and solve on those; implies --either-strand
    #[arg(long)]
    blocks: bool,
    /// How the script is planned: as short as chiasma can, or as in the paper
    #[arg(long, default_value_t, value_parser = one_of::<Strategy>(Strategy::NAMES))]
    strategy: Strategy,
    /// How many outputs of a step may be used
    #[arg(long, default_value_t, value_parser = one_of::<Model>(Model::NAMES))]
    model: Model,
    /// Add the reverse complement of each initial record to the initial set
    #[arg(long, help_heading = PREPARING)]
    both_strands: bool,
    /// Leave out passes of the best strategy
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    #[arg(value_parser = one_of::<Pass>(Pass::NAMES))]
    skip_passes: Vec<Pass>,
    /// Fail if only the targets have an ambiguity code such as N, in place of adding it
    #[arg(long)]
    refuse_ambiguity: bool,
    /// Let each target be made on either strand; implies --both-strands
    #[arg(long, help_heading = PREPARING)]
    either_strand: bool,
    /// Take every record for a circle, but for those of a draft
    #[arg(long, help_heading = PREPARING)]
    circular: bool,
    /// The targets are a draft: each need only lie within a string that the script makes
    #[arg(long, help_heading = PREPARING)]
    free_ends: bool,
    /// The initial set is a draft: joining the ends of two of its records costs no step
    #[arg(long, help_heading = PREPARING)]
    free_joins: bool,
    /// Take this genome from a file of several, as the initial set
    #[arg(long, help_heading = GENE_ORDERS, value_name = "NAME")]
    #[arg(value_parser = NonEmptyStringValueParser::new())]
    initial_genome: Option<String>,
    /// Take this genome from a file of several, as the targets
    #[arg(long, help_heading = GENE_ORDERS, value_name = "NAME")]
    #[arg(value_parser = NonEmptyStringValueParser::new())]
    target_genome: Option<String>,
    /// Drop the markers that only one side has
    #[arg(long, help_heading = GENE_ORDERS, group = "unshared")]
    shared_markers: bool,
    /// Fail if only the targets have a marker, in place of adding it to the initial set
    #[arg(long, help_heading = GENE_ORDERS, group = "unshared")]
    refuse_new_markers: bool,
    /// Add such markers even if the sides share so few that a file looks misread
    #[arg(long, help_heading = GENE_ORDERS, group = "unshared")]
    add_new_markers: bool,
}

impl From<SettingFlags> for Settings {
    fn from(flags: SettingFlags) -> Self {
        Self {
            blocks: flags.blocks,
            strategy: flags.strategy,
            model: flags.model,
            both_strands: flags.both_strands,
            skip_passes: flags.skip_passes,
            refuse_ambiguity: flags.refuse_ambiguity,
            either_strand: flags.either_strand,
            circular: flags.circular,
            free_ends: flags.free_ends,
            free_joins: flags.free_joins,
            initial_genome: flags.initial_genome,
            target_genome: flags.target_genome,
            shared_markers: flags.shared_markers,
            refuse_new_markers: flags.refuse_new_markers,
            add_new_markers: flags.add_new_markers,
            alphabet: Alphabet::Auto,
            min_block: None,
            compare: false,
            linear: false,
            finished: false,
            ploidy: None,
            reference_ploidy: None,
            no_small_variants: false,
            reference_name: None,
            sample_name: None,
            history: false,
            names: Vec::new(),
            outgroup: None,
        }
    }
}
