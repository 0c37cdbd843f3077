//! Maps all genomes on a hub, and leaves out those that do not belong.

use rayon::prelude::*;

use super::cuts::Scale;
use super::distances::Snps;
use super::mapping::{Mapping, close_circles};
use super::{dna, genes};
use crate::blocks::PreparedGenome;
use crate::calling::Given;
use crate::prose::{few, percent};
use crate::sequence::{GeneMap, short_name};
use crate::synteny::{INITIAL, TARGET};

/// A genome does not belong if less than this share of it is like the hub, and less of the hub like it.
const LEAST_SHARED: f64 = 0.2;
/// With less, many events go unseen.
const ENOUGH_SHARED: f64 = 0.7;

/// The genomes of a history, as they were read.
#[derive(Clone, Copy)]
pub(crate) enum Collection<'a> {
    Dna(&'a [PreparedGenome]),
    Genes(&'a [GeneMap]),
}

/// Each list has an item for each genome that belongs.
pub(super) struct Gathered {
    pub(super) mappings: Vec<Mapping>,
    /// Gene orders have none.
    pub(super) snps: Vec<Snps>,
    /// Their indices in the collection.
    pub(super) kept: Vec<usize>,
    pub(super) hub: usize,
    pub(super) scale: Scale,
    pub(super) warnings: Vec<String>,
}

fn belongs(shared: [f64; 2]) -> bool {
    shared[INITIAL].max(shared[TARGET]) >= LEAST_SHARED
}

/// Without a `hub`, it chooses one. Of what is `given` of drafts, the hub's comes first.
pub(super) fn gather(
    collection: Collection<'_>,
    names: &[String],
    hub: Option<usize>,
    given: Given,
) -> Result<Gathered, String> {
    let (mut warnings, mut snps) = (Vec::new(), Vec::new());
    let (hub, scale, mut all): (_, _, Vec<(Mapping, [f64; 2])>) = match collection {
        Collection::Genes(maps) => {
            let hub = hub.unwrap_or_else(|| genes::choose_hub(maps));
            let map = |(index, own): (usize, _)| {
                genes::map(
                    &names[index],
                    [&maps[hub], own],
                    given.drafts[usize::from(index != hub)],
                    given.circles,
                )
            };
            (hub, genes::SCALE, maps.par_iter().enumerate().map(map).collect())
        }
        Collection::Dna(genomes) => {
            let all = Vec::from_iter(genomes);
            let hub = hub.unwrap_or_else(|| dna::choose_hub(&all, None));
            let pairs = dna::map_all(&all, names, hub, given)?;
            let own = dna::of_hub(
                &names[hub],
                &genomes[hub],
                &Vec::from_iter(pairs.iter().filter(|it| belongs(it.shared))),
            );
            let several = pairs.iter().flat_map(|it| {
                [(&names[hub], it.ploidy[INITIAL]), (&it.mapping.name, it.ploidy[TARGET])]
            });
            let several = Vec::from_iter(std::collections::BTreeSet::from_iter(
                several.filter(|it| it.1 > 1).map(|it| it.0),
            ));
            warnings.extend((!several.is_empty()).then(|| {
                format!("only the first haplotype is taken of {}; give a file for each to have them all", few(&several, |it| short_name(it)))
            }));
            let mut all = Vec::new();
            for pair in pairs {
                all.push((pair.mapping, pair.shared));
                snps.push(pair.snps);
            }
            snps.insert(hub, Snps::new(&own.records));
            all.insert(hub, (own, [1.0; 2]));
            (hub, dna::scale(&genomes[hub]), all)
        }
    };
    all[hub].1 = [1.0; 2];
    let is_kept = Vec::from_iter(
        all.iter().map(|(mapping, shared)| belongs(*shared) && !mapping.pieces.is_empty()),
    );
    let show = |(mapping, shared): &&(Mapping, [f64; 2])| {
        format!("{} ({})", short_name(&mapping.name), percent(shared[INITIAL].max(shared[TARGET])))
    };
    for stranger in all.iter().zip(&is_kept).filter(|it| !it.1) {
        warnings.push(format!(
            "{} has too little in common with {}, and is left out",
            show(&stranger.0),
            short_name(&names[hub])
        ));
    }
    let far = Vec::from_iter(
        all.iter().filter(|it| belongs(it.1) && it.1.iter().all(|&share| share < ENOUGH_SHARED)),
    );
    warnings.extend((!far.is_empty()).then(|| {
        format!(
            "events are seen only in what a genome has in common with {}, and that is little of {}",
            short_name(&names[hub]),
            few(&far, show)
        )
    }));

    let kept = Vec::from_iter((0..all.len()).filter(|&it| is_kept[it]));
    let mut mappings =
        Vec::from_iter(all.into_iter().zip(&is_kept).filter(|it| *it.1).map(|it| it.0.0));
    let (snps, hub) = (
        snps.into_iter().zip(&is_kept).filter(|it| *it.1).map(|it| it.0).collect(),
        kept.partition_point(|&it| it < hub),
    );
    if given.circles.is_none() && matches!(collection, Collection::Dna(_)) && hub < mappings.len() {
        close_circles(&mut mappings, hub);
    }
    Ok(Gathered { mappings, snps, kept, hub, scale, warnings })
}
