//! Judges a caller's own script.

use std::fmt::Display;

use super::collection::ReadGenomes;
use super::marker_maps::{self, Sides};
use super::memory;
use crate::audit::{Results, audit};
use crate::history::Collection;
use crate::script::file::ScriptFile;
use crate::script::{
    Freedom, Script, TreeScript, verify, verify_genes, verify_tree, verify_unsampled,
};
use crate::sequence::{Alphabet, Genomes, Input, Limits, Reading, load, printable};
use crate::task::{Conditions, Failure, Held, Phase, Progress, Reason, Settings, Verdict};

const ONLY_SAMPLED: &str = "this script is of a comparison, and its blocks can only be sampled without the alignments; \
    for a check of every base, run `chiasma verify` locally on the whole directory of a comparison that has small variants";

/// `inputs` are the initial set and the targets. With the `results` of a comparison, those are checked in full in
/// place of samples.
pub fn check(
    inputs: [Vec<Input<'_>>; 2],
    (name, file): (&str, impl std::io::Read),
    results: Option<Results<'_>>,
    conditions: &Conditions,
    limits: Limits,
    watch: &dyn Fn(Progress),
) -> Result<Verdict, Failure> {
    let label = if name.is_empty() { "script".into() } else { printable(name) };
    let mut script = match ScriptFile::read(file).map_err(|error| error.at(&label))? {
        ScriptFile::Pair(script) => *script,
        ScriptFile::History(script) => {
            return of_history(
                inputs.into_iter().flatten().collect(),
                &script,
                conditions,
                limits,
                watch,
            );
        }
    };
    if inputs.iter().any(Vec::is_empty) {
        return Err(Failure::new(
            Reason::InvalidInput,
            format!(
                "{label} is the script of a pair; give the initial set and the targets before it"
            ),
        ));
    }
    if let Err(reason) = conditions.impose(&mut script) {
        return Ok(Verdict::new(&script, Err(refusal(reason)), Vec::new()));
    }
    if script.alphabet == Alphabet::Markers && script.table.is_some() {
        return of_marker_maps(inputs, &script, limits, watch);
    }
    let has_strands = script.uses_both_strands() && script.alphabet.has_strands();
    let genomes = [&script.preparation.initial_genome, &script.preparation.target_genome];
    let reading = Reading {
        alphabet: script.alphabet,
        strand_flag: has_strands.then_some("the script's revcomp lines"),
        genomes: genomes.map(Option::as_deref),
        keeps_circles: script.table.is_some(),
        marks_loosely: script.version() == 2,
        keeps_genes: false,
        serves_old_script: script.version() == 1,
    };
    let mut loaded = load(inputs, reading, limits)?;
    script.alphabet = loaded.alphabet;
    let copies = loaded.as_first_released.iter().flatten().map(|it| it.size() as u64);
    let of_comparison = script.table.as_ref().filter(|table| table.shortest_block.is_some());
    let needed = memory::to_verify(&loaded.genomes, &script) + copies.sum::<u64>();
    let audited = of_comparison.filter(|_| results.is_some()).map_or(0, memory::to_audit);
    watch(Progress::Needs(needed.saturating_add(audited)));
    watch(Progress::Phase(Phase::Verifying));
    let has_circles = has_circles(&script, &loaded.genomes);
    if let (Some(results), Some(table), Genomes::Bytes(sides)) =
        (results, of_comparison, &loaded.genomes)
    {
        let sides = sides.each_ref().map(|side| &side.records);
        let verified = verify_unsampled(sides, &script, table).map_err(refusal).and_then(|()| {
            audit(results, sides, table).map_err(|why| format!("the results do not hold: {why}"))
        });
        let held = verified.map(|audit| Held { has_circles, audit: Some(audit) });
        return Ok(Verdict::new(&script, held, loaded.warnings));
    }
    if of_comparison.is_some() {
        loaded.warnings.push(ONLY_SAMPLED.into());
    }
    let mut verified = match &loaded.genomes {
        Genomes::Bytes([initial, targets]) => verify(&initial.records, &targets.records, &script),
        Genomes::Integers([initial, targets], _) => {
            verify(&initial.records, &targets.records, &script)
        }
    };
    if let (Err(_), Some([initial, targets])) = (&verified, &loaded.as_first_released)
        && verify(initial, targets, &script).is_ok()
    {
        verified = Ok(());
        loaded.warnings.push(
            "the script and its bound hold only with X and '*' as letters of their own, as version \
             0.1 read them; a solve now reads them as N and as a gap"
                .into(),
        );
    }
    let held = verified.map(|()| Held { has_circles, audit: None }).map_err(refusal);
    Ok(Verdict::new(&script, held, loaded.warnings))
}

fn of_marker_maps(
    inputs: [Vec<Input<'_>>; 2],
    script: &Script,
    limits: Limits,
    watch: &dyn Fn(Progress),
) -> Result<Verdict, Failure> {
    let settings = Settings { compare: true, alphabet: Alphabet::Markers, ..Settings::default() };
    let (Sides::Markers(inputs), Some(table)) =
        (marker_maps::sniff(inputs, &settings, limits)?, &script.table)
    else {
        return Err(Failure::new(Reason::Internal, "the script is not of markers"));
    };
    let picked = [&script.preparation.initial_genome, &script.preparation.target_genome]
        .map(Option::as_deref);
    let (maps, warnings) = marker_maps::read(inputs, picked, limits)?;
    watch(Progress::Needs(memory::to_trace(
        Collection::Genes(&maps),
        4 * (table.copies.len() + script.steps.len()) as u64,
    )));
    watch(Progress::Phase(Phase::Verifying));
    let held =
        Held { has_circles: table.records.iter().flatten().any(|it| it.is_circle), audit: None };
    Ok(Verdict::new(
        script,
        verify_genes(&maps, script, table).map(|()| held).map_err(refusal),
        warnings,
    ))
}

/// Each input has one genome or more, in any order.
fn of_history(
    inputs: Vec<Input<'_>>,
    script: &TreeScript,
    conditions: &Conditions,
    limits: Limits,
    watch: &dyn Fn(Progress),
) -> Result<Verdict, Failure> {
    let genomes = ReadGenomes::new(inputs, script.alphabet, limits)?;
    watch(Progress::Needs(memory::to_trace(
        genomes.collection(),
        (script.nodes.len() * script.blocks.len()) as u64,
    )));
    watch(Progress::Phase(Phase::Verifying));
    let verified = verify_tree(script, &genomes.files());
    let audit = verified.as_ref().ok();
    let freedoms = [
        (Freedom::BothStrands, true),
        (Freedom::EitherStrand, true),
        (Freedom::Circular, audit.is_some_and(|it| it.adds_circles)),
        (Freedom::FreeEnds, audit.is_some_and(|it| it.unknown_ends > 0)),
        (Freedom::Blocks, true),
    ];
    let freedoms = Vec::from_iter(freedoms.into_iter().filter(|it| it.1).map(|it| it.0));
    let verified = conditions.check_history(script, &freedoms).and(verified).map_err(refusal);
    Ok(Verdict::of_history(script, freedoms, verified, genomes.warnings))
}

fn refusal(reason: impl Display) -> String {
    format!("the script does not hold: {reason}")
}

fn has_circles(script: &Script, genomes: &Genomes) -> bool {
    match (&script.table, genomes) {
        (Some(table), _) => table.records.iter().flatten().any(|record| record.is_circle),
        _ if script.preparation.circular => true,
        (None, Genomes::Bytes(sides)) => sides.iter().any(|side| side.records.has_circles()),
        (None, Genomes::Integers(sides, _)) => sides.iter().any(|side| side.records.has_circles()),
    }
}
