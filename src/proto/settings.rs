//! The options of a solve. Both forms are taken apart whole, so neither can gain a field alone.

use chiasma_core::script::Model;
use chiasma_core::sequence::Alphabet;
use chiasma_core::{Pass, Strategy};

use super::{BadField, Mirrored, if_given, mirror, v1};
use crate::job::Settings;

mirror!(Strategy, Strategy, "options.strategy": Best, Paper);
mirror!(Model, Model, "options.model": TwoOutput, OneOutput);
mirror!(Pass, Pass, "options.skip_passes": Cycles, Ends, Edits, Exact, Copies);
mirror!(Alphabet, Alphabet, "alphabet": Auto, Dna, Protein, Text, Markers);

impl From<&Settings> for v1::Options {
    fn from(settings: &Settings) -> Self {
        let Settings {
            strategy,
            model,
            both_strands,
            skip_passes,
            alphabet,
            refuse_ambiguity,
            either_strand,
            circular,
            free_ends,
            free_joins,
            shared_markers,
            refuse_new_markers,
            add_new_markers,
            initial_genome,
            target_genome,
            blocks,
            min_block,
            compare,
            linear,
            finished,
            ploidy,
            reference_ploidy,
            reference_name,
            sample_name,
            no_small_variants,
            history,
            names,
            outgroup,
        } = settings.clone();
        Self {
            strategy: strategy.encode(),
            model: model.encode(),
            both_strands,
            skip_passes: skip_passes.into_iter().map(Pass::encode).collect(),
            alphabet: alphabet.encode(),
            refuse_ambiguity,
            either_strand,
            circular,
            free_ends,
            free_joins,
            shared_markers,
            refuse_new_markers,
            add_new_markers,
            initial_genome: initial_genome.unwrap_or_default(),
            target_genome: target_genome.unwrap_or_default(),
            blocks,
            min_block: min_block.unwrap_or(0),
            compare,
            linear,
            finished,
            ploidy: ploidy.unwrap_or(0),
            reference_ploidy: reference_ploidy.unwrap_or(0),
            reference_name: reference_name.unwrap_or_default(),
            sample_name: sample_name.unwrap_or_default(),
            no_small_variants,
            history,
            names,
            outgroup: outgroup.unwrap_or_default(),
            threads: 0,
        }
    }
}

impl v1::Options {
    /// The threads do not bear on the result, so they are no part of the settings.
    pub(crate) fn new(settings: &Settings, threads: Option<u32>) -> Self {
        Self { threads: threads.unwrap_or(0), ..settings.into() }
    }

    pub(crate) fn most_threads(&self) -> Option<u32> {
        Some(self.threads).filter(|&count| count > 0)
    }
}

impl TryFrom<v1::Options> for Settings {
    type Error = BadField;

    fn try_from(options: v1::Options) -> Result<Self, BadField> {
        let v1::Options {
            strategy,
            model,
            both_strands,
            skip_passes,
            alphabet,
            refuse_ambiguity,
            either_strand,
            circular,
            free_ends,
            free_joins,
            shared_markers,
            refuse_new_markers,
            add_new_markers,
            initial_genome,
            target_genome,
            blocks,
            min_block,
            compare,
            linear,
            finished,
            ploidy,
            reference_ploidy,
            reference_name,
            sample_name,
            no_small_variants,
            history,
            names,
            outgroup,
            threads: _,
        } = options;
        let pass = |value| Pass::decode(value)?.ok_or(BadField("options.skip_passes"));
        Ok(Self {
            strategy: Strategy::decode(strategy)?.unwrap_or_default(),
            model: Model::decode(model)?.unwrap_or_default(),
            both_strands,
            alphabet: Alphabet::decode(alphabet)?.unwrap_or_default(),
            skip_passes: skip_passes.into_iter().map(pass).collect::<Result<_, _>>()?,
            refuse_ambiguity,
            either_strand,
            circular,
            free_ends,
            free_joins,
            shared_markers,
            refuse_new_markers,
            add_new_markers,
            initial_genome: if_given(initial_genome),
            target_genome: if_given(target_genome),
            blocks,
            min_block: Some(min_block).filter(|&size| size > 0),
            compare,
            linear,
            finished,
            ploidy: Some(ploidy).filter(|&it| it > 0),
            reference_ploidy: Some(reference_ploidy).filter(|&it| it > 0),
            reference_name: if_given(reference_name),
            sample_name: if_given(sample_name),
            no_small_variants,
            history,
            names,
            outgroup: if_given(outgroup),
        })
    }
}
