//! A comparison of two assemblies at every scale, with the script for the blocks of the events that pass.

use super::annotate::RecordDigests;
use super::blocks::{self, ENOUGH_COVERED, LEAST_COVERED, SharedBlocks};
use super::{Solved, memory};
use crate::blocks::PreparedGenome;
use crate::calling::{self, Called, Given};
use crate::parallel::{WORTH_A_THREAD, beside};
use crate::prose::percent;
use crate::report::changed_names;
use crate::script::Remark;
use crate::sequence::{Annotation, LoneDna, Side, short_name};
use crate::synteny::{
    BaseCounts, Comparison, EventKind, GenomeId, INITIAL, Pages, SIDES, TARGET, VariantCounts,
};
use crate::task::{Compared, Failure, Phase, Progress, Reason, Settings};

/// With less, much goes unseen.
const ENOUGH_IDENTITY: f64 = 0.77;

/// With the warnings. Without an annotation, it takes any that the initial genome's file has.
pub(super) fn call(
    genomes: [&PreparedGenome; 2],
    annotation: Option<&Annotation>,
    settings: &Settings,
    watch: &dyn Fn(Progress),
) -> Result<(Called, Vec<String>), Failure> {
    let sides = genomes.map(|genome| &genome.dna.side);
    let names = SIDES.map(|side| {
        settings
            .name(side)
            .or(genomes[side].name.as_deref())
            .unwrap_or(["reference", "sample"][side])
    });
    watch(Progress::Phase(Phase::FindingBlocks));
    let reserve = |words| watch(Progress::Needs(memory::to_compare_assemblies(sides, words)));
    let (called, digests) = beside(
        sides.iter().map(|side| side.records.size()).sum::<usize>() > WORTH_A_THREAD,
        || calling::call(genomes, names, given(settings), &reserve),
        || RecordDigests::new(sides),
    );
    let mut called = called.map_err(|message| Failure::new(Reason::InvalidInput, message))?;
    if called.table.blocks.is_empty() || called.shared.iter().all(|&share| share <= LEAST_COVERED) {
        return Err(too_little_shared(sides, called.shared));
    }
    digests.add_to_table(&mut called.table);
    called.comparison.add_digests(&called.table.records);
    let mut warnings = LoneDna::warnings(genomes.map(|genome| &genome.dna));
    warnings.extend(too_distant(&called).into_iter().chain(changed_names(&called.comparison)));
    match calling::annotate(
        &mut called.comparison,
        annotation.unwrap_or(&sides[INITIAL].annotation),
    ) {
        Ok(more) => warnings.extend(more),
        // Nobody asked for the genes of the genome's own file, so a fault in them is no reason to stop.
        Err(fault) if annotation.is_none() => warnings.push(fault),
        Err(fault) => return Err(Failure::new(Reason::InvalidInput, fault)),
    }
    Ok((called, warnings))
}

pub(super) fn solve(
    genomes: [&PreparedGenome; 2],
    annotation: Option<&Annotation>,
    settings: &Settings,
    watch: &dyn Fn(Progress),
) -> Result<Solved, Failure> {
    let (Called { comparison, table, assumed, bases, pages, .. }, warnings) =
        call(genomes, annotation, settings, watch)?;
    let sides = genomes.map(|genome| &genome.dna.side);
    let variants = VariantCounts::of(&comparison, &pages)
        .map_err(|error| Failure::new(Reason::Internal, error))?;

    // The script takes the freedoms that the files were found to need.
    let is_unmarked = |side: GenomeId| {
        let mut circles = table.records[side].iter().filter(|record| record.is_circle);
        circles.any(|record| !sides[side].records.is_circle(record.id.number()))
    };
    let prepared = Settings {
        circular: false,
        free_joins: comparison[INITIAL].is_draft(),
        free_ends: comparison[TARGET].is_draft() || !table.breaks.is_empty(),
        ..settings.clone()
    };
    let circular = SIDES.into_iter().any(is_unmarked);
    let shared = SharedBlocks { table, warnings };
    let (mut summary, mut script) =
        blocks::solve_orders(&shared, &prepared, shared.needs(sides), watch)?;
    script.preparation.circular = circular;
    script.remarks.extend(SIDES.map(|side| Remark::Genome {
        is_target: side == TARGET,
        name: comparison[side].name().into(),
    }));
    script.table = Some(shared.table);

    summary.options = settings.clone();
    if let Some(blocks) = &mut summary.blocks {
        blocks.min_block = comparison.resolution().unwrap_or(blocks.min_block);
        [blocks.initial_covered, blocks.target_covered] = bases.map(BaseCounts::aligned_share);
    }
    summary.comparison = Some(Compared {
        assumed,
        variants,
        identity: comparison.identity(),
        reference_bases: bases[INITIAL],
        sample_bases: bases[TARGET],
        ..figures(&comparison)
    });
    let pages = if settings.no_small_variants { Pages::default() } else { pages };
    Ok(Solved { summary, script, comparison: Some(comparison), pages, history: None })
}

pub(super) fn given(settings: &Settings) -> Given {
    let unless = |is_so: bool, is_not: bool| (is_so || is_not).then_some(is_so);
    Given {
        circles: unless(settings.circular, settings.linear),
        drafts: settings.drafts().map(|is_draft| unless(is_draft, settings.finished)),
        ploidy: [settings.reference_ploidy, settings.ploidy],
    }
}

pub(super) fn figures(comparison: &Comparison) -> Compared {
    let all = || comparison.events().iter().chain(comparison.one_sided());
    let passing = |kind| all().filter(|it| it.passes() && it.kind == kind).count() as u64;
    Compared {
        reference: comparison[INITIAL].name().into(),
        sample: comparison[TARGET].name().into(),
        deletions: passing(EventKind::Deletion),
        insertions: passing(EventKind::Insertion),
        set_apart: all().map(|it| it.filter).collect(),
        draft: comparison[TARGET].is_draft(),
        ..Compared::default()
    }
}

fn too_little_shared(sides: [&Side<u8>; 2], aligned: [f64; 2]) -> Failure {
    let (files, shares) = (sides.map(|side| side.file_of(1)), aligned.map(percent));
    let finding =
        format!("only {} of {} aligns with {} of {}", shares[0], files[0], shares[1], files[1]);
    let advice = "BUSCO's tables or gene orders can be compared in their place";
    blocks::unmatched(&finding, blocks::mostly_unknown(sides), advice)
}

fn too_distant(Called { comparison, shared: aligned, .. }: &Called) -> Option<String> {
    let names = comparison.genomes().iter().map(|genome| short_name(genome.name()));
    let (names, identity) = (Vec::from_iter(names).join(" and "), comparison.identity());
    if aligned.iter().all(|&share| share < ENOUGH_COVERED) {
        let most = percent(aligned[INITIAL].max(aligned[TARGET]));
        return Some(format!(
            "{names} have at most {most} in common, and events in the rest are not seen"
        ));
    }
    (identity < ENOUGH_IDENTITY)
        .then(|| format!("{names} are so distant that small events may be missed or misnamed"))
}
