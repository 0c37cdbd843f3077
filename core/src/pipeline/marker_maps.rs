//! A comparison of two gene orders or tables of markers, with the script for the blocks of the events that pass.

use super::assemblies::{figures, given};
use super::blocks::{SharedBlocks, solve_orders};
use super::collection::mixed;
use super::{Solved, memory};
use crate::calling;
use crate::history::{Collection, pair};
use crate::prose::{count, number};
use crate::sequence::{Alphabet, Annotation, GeneMap, Input, Limits, Sniffed, short_name};
use crate::synteny::{Genome, INITIAL, SIDES, TARGET};
use crate::task::{Compared, Failure, MarkerCounts, Phase, Progress, Reason, Settings};

pub(super) enum Sides<'a> {
    Markers([Sniffed<'a>; 2]),
    Other([Vec<Input<'a>>; 2]),
}

/// Looks at the start of each side's first file, if this is a comparison. A pipe is looked at only once the other side has markers.
pub(super) fn sniff<'a>(
    mut inputs: [Vec<Input<'a>>; 2],
    settings: &Settings,
    limits: Limits,
) -> Result<Sides<'a>, Failure> {
    if !settings.compare || inputs.iter().any(Vec::is_empty) {
        return Ok(Sides::Other(inputs));
    }
    let initial = Sniffed::new(inputs[INITIAL].remove(0), settings.alphabet, limits)?;
    let may_wait = matches!(inputs[TARGET][0], Input::Pipe { .. }) && !initial.has_markers();
    let target = Sniffed::new(
        inputs[TARGET].remove(0),
        if may_wait { Alphabet::Dna } else { settings.alphabet },
        limits,
    )?;
    match (initial.has_markers(), target.has_markers()) {
        (true, true) if inputs.iter().all(Vec::is_empty) => Ok(Sides::Markers([initial, target])),
        (true, true) => Err(Failure::new(
            Reason::InvalidInput,
            "a comparison of markers takes one file for each genome",
        )),
        (false, true) => Err(mixed(&initial.label(), &target.label())),
        (true, false) => Err(mixed(&target.label(), &initial.label())),
        (false, false) => {
            inputs[INITIAL].insert(0, initial.input);
            inputs[TARGET].insert(0, target.input);
            Ok(Sides::Other(inputs))
        }
    }
}

/// The initial genome and the target, with the warnings. `picked` names each in a file of several.
pub(super) fn read(
    inputs: [Sniffed<'_>; 2],
    picked: [Option<&str>; 2],
    limits: Limits,
) -> Result<([GeneMap; 2], Vec<String>), Failure> {
    let [initial, target] = inputs;
    let (initial, mut warnings) = initial.gene_map(picked[INITIAL], "--initial-genome", limits)?;
    let (target, more) = target.gene_map(picked[TARGET], "--target-genome", limits)?;
    warnings.extend(more);
    warnings.dedup();
    Ok(([initial, target], warnings))
}

pub(super) fn compare(
    inputs: [Sniffed<'_>; 2],
    annotation: Option<&Annotation>,
    settings: &Settings,
    limits: Limits,
    watch: &dyn Fn(Progress),
) -> Result<Solved, Failure> {
    let (maps, mut warnings) = read(inputs, settings.genomes(), limits)?;
    let names = SIDES.map(|side| {
        maps[side].name.as_deref().or(settings.name(side)).unwrap_or(["reference", "sample"][side])
    });
    let counts = maps.each_ref().map(|it| it.genes().count() as u64);
    let needed = memory::to_trace(Collection::Genes(&maps), 4 * counts[INITIAL]);
    watch(Progress::Needs(needed));
    watch(Progress::Phase(Phase::FindingBlocks));
    let Some((mut comparison, table, shared)) = pair::compare(&maps, names, given(settings)) else {
        let [initial, target] = SIDES.map(|side| {
            format!("the {} of {}", count(counts[side], "marker"), short_name(names[side]))
        });
        let message = format!(
            "too few of {initial} are among {target}; do both files have the same names for them?"
        );
        return Err(Failure::of_unrelated(message));
    };
    if let Some(annotation) = annotation {
        warnings.extend(
            calling::annotate(&mut comparison, annotation)
                .map_err(|fault| Failure::new(Reason::InvalidInput, fault))?,
        );
    }
    comparison.learn_bases(|_, _| Some('N'));
    let [free_joins, free_ends] = comparison.genomes.each_ref().map(Genome::is_draft);
    let prepared = Settings { circular: false, free_joins, free_ends, ..settings.clone() };
    let blocks = SharedBlocks { table, warnings };
    let (mut summary, mut script) = solve_orders(&blocks, &prepared, needed, watch)?;
    (script.alphabet, script.table, script.preparation.circular) =
        (Alphabet::Markers, Some(blocks.table), settings.circular);
    [script.preparation.initial_genome, script.preparation.target_genome] =
        maps.each_ref().map(|it| it.name.clone());

    let assumed = SIDES.into_iter().flat_map(|side| {
        let (name, map) = (short_name(names[side]), &maps[side]);
        let is_guessed = comparison[side].is_draft() && !settings.drafts()[side];
        [
            is_guessed.then(|| format!("{name} is a draft, whose contigs' ends are no breakpoints (--finished overrules).")),
            (map.repeated > 0).then(|| format!("The markers that {name} has more than once are left out: {}.", number(map.repeated))),
            (!map.has_strands).then(|| format!("{name} has no strands, so a marker that is out of place and alone is left out.")),
        ]
    });
    let markers = Some(MarkerCounts { reference: counts[INITIAL], sample: counts[TARGET], shared });
    summary.comparison =
        Some(Compared { assumed: assumed.flatten().collect(), markers, ..figures(&comparison) });
    (summary.alphabet, summary.options) = (Alphabet::Markers, settings.clone());
    Ok(Solved {
        summary,
        script,
        comparison: Some(comparison),
        pages: Default::default(),
        history: None,
    })
}
