//! The figures that a comparison of assemblies adds to a summary.

use serde::{Deserialize, Serialize};

use crate::prose::{count, list, number, percent};
use crate::sequence::short_name;
use crate::synteny::{BaseCounts, Filter, VariantCounts};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Compared {
    /// The names of the two genomes.
    pub reference: String,
    pub sample: String,
    /// Those that pass.
    pub deletions: u64,
    pub insertions: u64,
    pub set_apart: SetApart,
    /// Of the aligned bases, the share that are equal.
    pub identity: f64,
    /// Whether the sample is taken for a draft.
    pub draft: bool,
    /// What was worked out from the files, a sentence each.
    pub assumed: Vec<String>,
    pub variants: VariantCounts,
    pub reference_bases: BaseCounts,
    pub sample_bases: BaseCounts,
    /// Set for gene orders and tables of markers, which have no variants, bases or identity.
    pub markers: Option<MarkerCounts>,
}

/// The markers that each genome has just once, and those of both that lie in blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct MarkerCounts {
    pub reference: u64,
    pub sample: u64,
    pub shared: u64,
}

/// How many events have each filter, deletions and insertions too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct SetApart {
    pub tip: u64,
    pub mobile: u64,
    pub gap: u64,
    pub assembly: u64,
    pub stray: u64,
}

impl FromIterator<Filter> for SetApart {
    fn from_iter<I: IntoIterator<Item = Filter>>(filters: I) -> Self {
        let mut counts = Self::default();
        for filter in filters {
            *match filter {
                Filter::Pass => continue,
                Filter::Tip => &mut counts.tip,
                Filter::Mobile => &mut counts.mobile,
                Filter::Gap => &mut counts.gap,
                Filter::Assembly => &mut counts.assembly,
                Filter::Stray => &mut counts.stray,
            } += 1;
        }
        counts
    }
}

impl SetApart {
    pub(super) fn sentence(self) -> Option<String> {
        let Self { tip, mobile, gap, assembly, stray } = self;
        let all = [
            (tip, "at chromosome tips"),
            (mobile, "of mobile elements"),
            (gap, "at gaps"),
            (assembly, "of the assembly's own making"),
            (stray, "of single stray genes"),
        ];
        let some = Vec::from_iter(
            all.iter()
                .filter(|it| it.0 > 0)
                .map(|(events, what)| format!("{} {what}", number(*events))),
        );
        (!some.is_empty()).then(|| format!("Events set apart: {}.", list(some)))
    }
}

impl Compared {
    pub(crate) fn title(&self) -> String {
        format!("{} against {}", short_name(&self.sample), short_name(&self.reference))
    }

    /// What is listed besides the rearrangements that pass.
    pub(crate) fn the_rest(&self) -> impl Iterator<Item = String> {
        let some = |all: &[(u64, String)]| {
            Vec::from_iter(all.iter().filter(|it| it.0 > 0).map(|it| it.1.clone()))
        };
        let indels = [(self.deletions, "deletion"), (self.insertions, "insertion")];
        let indels = some(&indels.map(|(number, noun)| (number, count(number, noun))));
        let VariantCounts { snps, insertions, deletions, replacements } = self.variants;
        let small = [
            (snps, "SNP"),
            (deletions, "deletion"),
            (insertions, "insertion"),
            (replacements, "replacement"),
        ];
        let small = some(&small.map(|(number, noun)| (number, count(number, noun))));
        let sentences = [
            (!indels.is_empty()).then(|| format!("Indels of 50 bases or more: {}.", list(indels))),
            self.markers.is_none().then(|| {
                format!(
                    "Small variants: {}.",
                    if small.is_empty() { "none".into() } else { list(small) }
                )
            }),
            self.set_apart.sentence(),
        ];
        sentences.into_iter().flatten()
    }

    /// What became of the bases of each genome, and how alike the aligned ones are.
    pub(crate) fn accounts(&self) -> Vec<String> {
        if let Some(MarkerCounts { reference, sample, shared }) = self.markers {
            let [names, counts] = [
                [&self.reference, &self.sample].map(|it| short_name(it)),
                [reference, sample].map(number),
            ];
            return vec![format!(
                "Markers in blocks: {}, of {} in {} and {} in {}.",
                number(shared),
                counts[0],
                names[0],
                counts[1],
                names[1]
            )];
        }
        let of = |name: &str, bases: BaseCounts| {
            let BaseCounts { aligned, set_apart, unshared } = bases;
            format!(
                "Bases of {}: {} aligned ({}), {} set apart and {} unshared.",
                short_name(name),
                number(aligned),
                percent(bases.aligned_share()),
                number(set_apart),
                number(unshared)
            )
        };
        vec![
            of(&self.reference, self.reference_bases),
            of(&self.sample, self.sample_bases),
            format!("Of the aligned bases, {} are equal.", percent(self.identity)),
        ]
    }
}
