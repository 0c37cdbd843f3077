//! The summary of a result.

use chiasma_core::Pass;
use chiasma_core::sequence::Alphabet;
use chiasma_core::synteny::{BaseCounts, EventCounts, VariantCounts};
use chiasma_core::task::{Compared, MarkerCounts, SetApart, Traced};

use super::v1::argument::Kind;
use super::{BadField, Mirrored, v1};
use crate::job::{BlockFigures, Saving, Summary};

/// Translates, both ways, a struct whose name and fields are the same on both sides. The fields after a semicolon are such structs
/// themselves, and those after a second one may be missing.
macro_rules! twin {
    ($name:ident: $($field:ident),+ $(; $($inner:ident),+ $(; $($optional:ident),+)?)?) => {
        impl From<$name> for v1::$name {
            fn from($name { $($field,)+ $($($inner,)+ $($($optional,)+)?)? }: $name) -> Self {
                Self { $($field,)+ $($($inner: Some($inner.into()),)+ $($($optional: $optional.map(Into::into),)+)?)? }
            }
        }

        impl From<v1::$name> for $name {
            fn from(v1::$name { $($field,)+ $($($inner,)+ $($($optional,)+)?)? }: v1::$name) -> Self {
                Self { $($field,)+ $($($inner: $inner.unwrap_or_default().into(),)+ $($($optional: $optional.map(Into::into),)+)?)? }
            }
        }
    };
}

twin!(BlockFigures: count, min_block, initial_covered, target_covered);
twin!(SetApart: tip, mobile, gap, assembly, stray);
twin!(VariantCounts: snps, insertions, deletions, replacements);
twin!(BaseCounts: aligned, set_apart, unshared);
twin!(MarkerCounts: reference, sample, shared);
twin!(EventCounts: translocation, inversion, transposition, duplication, fusion, fission, complex);
twin!(Compared: reference, sample, deletions, insertions, identity, draft, assumed;
    set_apart, variants, reference_bases, sample_bases; markers);
twin!(Traced: reference, hub, left_out, dcj_lower_bound, recurrent, uncertain, blocks, least_covered,
    most_covered, tree, assumed; set_apart);

impl From<Summary> for v1::Summary {
    fn from(summary: Summary) -> Self {
        Self {
            steps: summary.steps,
            lower_bound: summary.lower_bound,
            ratio: summary.ratio,
            optimal: summary.optimal,
            factors: summary.factors,
            verified: summary.verified,
            warnings: summary.warnings,
            bound: Some(v1::Argument { kind: summary.bound.and_then(Kind::new) }),
            worst_case_factor: summary.worst_case_factor,
            version: summary.version,
            circles: summary.circles,
            dcj: summary.dcj,
            blocks: summary.blocks.map(Into::into),
            events: summary.events.map(Into::into),
            largest_events: summary.largest_events,
            comparison: summary.comparison.map(Into::into),
            genomes: summary.genomes,
            types: summary.types,
            history: summary.history.map(Into::into),
            alphabet: summary.alphabet.encode(),
            options: Some((&summary.options).into()),
            passes: (summary.passes.iter())
                .map(|saving| v1::PassSaving { pass: saving.pass.encode(), saved: saving.saved })
                .collect(),
        }
    }
}

impl TryFrom<v1::Summary> for Summary {
    type Error = BadField;

    fn try_from(summary: v1::Summary) -> Result<Self, BadField> {
        Ok(Self {
            steps: summary.steps,
            lower_bound: summary.lower_bound,
            ratio: summary.ratio,
            optimal: summary.optimal,
            factors: summary.factors,
            verified: summary.verified,
            warnings: summary.warnings,
            bound: summary.bound.and_then(|bound| bound.kind).map(Kind::into),
            worst_case_factor: summary.worst_case_factor,
            version: summary.version,
            circles: summary.circles,
            dcj: summary.dcj,
            blocks: summary.blocks.map(Into::into),
            events: summary.events.map(Into::into),
            largest_events: summary.largest_events,
            comparison: summary.comparison.map(Into::into),
            genomes: summary.genomes,
            types: summary.types,
            history: summary.history.map(Into::into),
            alphabet: Alphabet::decode(summary.alphabet)?.ok_or(BadField("summary.alphabet"))?,
            options: summary.options.unwrap_or_default().try_into()?,
            passes: (summary.passes.iter())
                .filter_map(|s| Some(Saving { pass: Pass::decode(s.pass).ok()??, saved: s.saved }))
                .collect(),
        })
    }
}
