//! Judges a caller's own script.

use super::memory;
use crate::script::{Script, verify};
use crate::sequence::{Genomes, Input, Limits, Reading, load, printable};
use crate::task::{Conditions, Failure, Phase, Progress, Verdict};

/// `inputs` are the initial set and the targets.
pub fn check(
    inputs: [Vec<Input<'_>>; 2],
    (name, file): (&str, impl std::io::Read),
    conditions: &Conditions,
    limits: Limits,
    watch: &dyn Fn(Progress),
) -> Result<Verdict, Failure> {
    let label = if name.is_empty() { "script".into() } else { printable(name) };
    let mut script = Script::read(file).map_err(|error| error.at(&label))?;
    if let Err(reason) = conditions.impose(&mut script) {
        return Ok(Verdict::new(&script, Err(reason), Vec::new()));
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
    watch(Progress::Needs(memory::to_verify(&loaded.genomes, &script) + copies.sum::<u64>()));
    watch(Progress::Phase(Phase::Verifying));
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
    Ok(Verdict::new(&script, verified.map_err(|error| error.to_string()), loaded.warnings))
}
