//! The summary of a result.

use chiasma_core::Pass;
use chiasma_core::sequence::Alphabet;
use chiasma_core::synteny::{BaseCounts, EventCounts, VariantCounts};
use chiasma_core::task::{Compared, SetApart};

use super::v1::argument::Kind;
use super::{BadField, Mirrored, v1};
use crate::job::{BlockFigures, Saving, Summary};

/// Translates, both ways, a struct whose name and fields are the same on both sides.
macro_rules! twin {
    ($name:ident: $($field:ident),+) => {
        impl From<$name> for v1::$name {
            fn from($name { $($field),+ }: $name) -> Self {
                Self { $($field),+ }
            }
        }

        impl From<v1::$name> for $name {
            fn from(v1::$name { $($field),+ }: v1::$name) -> Self {
                Self { $($field),+ }
            }
        }
    };
}

twin!(BlockFigures: count, min_block, initial_covered, target_covered);
twin!(SetApart: tip, mobile, gap, assembly);
twin!(VariantCounts: snps, insertions, deletions, replacements);
twin!(BaseCounts: aligned, set_apart, unshared);
twin!(EventCounts: translocation, inversion, transposition, duplication, fusion, fission, complex);

impl From<Compared> for v1::Compared {
    fn from(compared: Compared) -> Self {
        let Compared {
            reference,
            sample,
            deletions,
            insertions,
            set_apart,
            identity,
            draft,
            assumed,
            variants,
            reference_bases,
            sample_bases,
        } = compared;
        Self {
            reference,
            sample,
            deletions,
            insertions,
            set_apart: Some(set_apart.into()),
            identity,
            draft,
            assumed,
            variants: Some(variants.into()),
            reference_bases: Some(reference_bases.into()),
            sample_bases: Some(sample_bases.into()),
        }
    }
}

impl From<v1::Compared> for Compared {
    fn from(compared: v1::Compared) -> Self {
        let v1::Compared {
            reference,
            sample,
            deletions,
            insertions,
            set_apart,
            identity,
            draft,
            assumed,
            variants,
            reference_bases,
            sample_bases,
        } = compared;
        Self {
            reference,
            sample,
            deletions,
            insertions,
            set_apart: set_apart.unwrap_or_default().into(),
            identity,
            draft,
            assumed,
            variants: variants.unwrap_or_default().into(),
            reference_bases: reference_bases.unwrap_or_default().into(),
            sample_bases: sample_bases.unwrap_or_default().into(),
        }
    }
}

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
            alphabet: Alphabet::decode(summary.alphabet)?.ok_or(BadField("summary.alphabet"))?,
            options: summary.options.unwrap_or_default().try_into()?,
            passes: (summary.passes.iter())
                .filter_map(|s| Some(Saving { pass: Pass::decode(s.pass).ok()??, saved: s.saved }))
                .collect(),
        })
    }
}
