//! Says what was worked out from the files, so that a user can overrule it.

use super::Given;
use super::views::{Parted, Views};
use crate::prose::{count, few, number};
use crate::sequence::short_name;
use crate::synteny::{Fate, Genome, GenomeId, Outcome, SIDES};

/// A sentence for each thing that is not as in a plain file of linear chromosomes.
pub(super) fn list(genomes: &[Genome; 2], views: &[Views<'_>; 2], given: Given) -> Vec<String> {
    let of_side = |side: GenomeId| {
        let (genome, views) = (&genomes[side], &views[side]);
        let sentences = [
            haplotypes(genome, views, side, given.ploidy[side]),
            draft(genome).filter(|_| given.drafts[side].is_none()),
            circles(genome, views).filter(|_| given.circles.is_none()),
            overlaps(genome),
            alternates(genome),
        ];
        sentences.into_iter().flatten()
    };
    SIDES.into_iter().flat_map(of_side).collect()
}

fn haplotypes(
    genome: &Genome,
    views: &Views<'_>,
    side: GenomeId,
    given: Option<u32>,
) -> Option<String> {
    let (name, flag) = (short_name(genome.name()), ["--reference-ploidy", "--ploidy"][side]);
    if let Some(given) = given {
        let found = count(views.ploidy() as u64, "haplotype");
        return (given as usize != views.ploidy())
            .then(|| format!("{name} holds {found} despite {flag} {given}, as its records show."));
    }
    let how = match views.parted {
        Parted::Not => return None,
        Parted::ByName => "by the names of its records",
        Parted::ByCover => "since its records cover the genome that often",
    };
    Some(format!(
        "{name} holds {} haplotypes, {how}; each is compared by itself ({flag} overrules).",
        views.ploidy()
    ))
}

fn draft(genome: &Genome) -> Option<String> {
    let (name, contigs) =
        (short_name(genome.name()), count(genome.records().len() as u64, "contig"));
    genome.is_draft().then(|| {
        format!(
            "{name} is a draft of {contigs}, whose ends are no breakpoints (--finished overrules)."
        )
    })
}

fn circles(genome: &Genome, views: &Views<'_>) -> Option<String> {
    let unmarked = genome
        .records()
        .iter()
        .filter(|it| it.is_circle && !views.records.is_circle(it.id.number()));
    let names = Vec::from_iter(unmarked.map(|record| &record.name));
    let what = if names.len() == 1 { "is a circle" } else { "are circles" };
    let (name, all) = (short_name(genome.name()), few(&names, |it| short_name(it)));
    (!names.is_empty()).then(|| format!("In {name}, {all} {what} (--linear overrules)."))
}

fn overlaps(genome: &Genome) -> Option<String> {
    let trimmed = Vec::from_iter(genome.fates().iter().filter(|it| it.overlap > 0));
    let show = |fate: &&Fate| {
        format!("{} by {} bases", short_name(&genome[fate.record].name), number(fate.overlap))
    };
    let (name, all) = (short_name(genome.name()), few(&trimmed, show));
    (!trimmed.is_empty()).then(|| {
        format!("In {name}, the end of a circle overlaps its start, and is left out: {all}.")
    })
}

fn alternates(genome: &Genome) -> Option<String> {
    let left_out =
        Vec::from_iter(genome.fates().iter().filter(|it| it.outcome == Outcome::Alternate));
    let (name, all) =
        (short_name(genome.name()), few(&left_out, |it| short_name(&genome[it.record].name)));
    (!left_out.is_empty()).then(|| {
        format!(
            "In {name}, alternate contigs repeat parts of longer records, and are left out: {all}."
        )
    })
}
