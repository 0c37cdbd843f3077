//! Reads the inputs, solves them, and sums the result up.

use super::advice::Advisor;
use super::annotate::{RecordDigests, add_symbols};
use super::memory;
use crate::job::{Failure, Progress, Settings, Summary};
use crate::parallel::{WORTH_A_THREAD, beside};
use crate::script::Script;
use crate::sequence::{Alphabet, Genomes, Input, Limits, Loaded, Side, Symbol, load, show_symbol};
use crate::solver::{Notice, Options, Solution, solve_watched};

/// `inputs` are the initial set and the targets.
pub(crate) fn solve(
    inputs: [Vec<Input<'_>>; 2],
    settings: &Settings,
    limits: Limits,
    watch: &dyn Fn(Progress),
) -> Result<(Summary, Script), Failure> {
    let Loaded { genomes, alphabet, mut warnings } =
        load(inputs, settings.alphabet, settings.both_strands, limits)?;

    let watch = &|notice| match notice {
        Notice::Enters(stage) => watch(Progress::Phase(stage.into())),
        Notice::Builds(work) => watch(Progress::Needs(memory::to_solve(&genomes, settings, work))),
    };
    let options = &settings.options(alphabet);
    let (solved, digests) = match &genomes {
        Genomes::Bytes(sides) => beside(
            is_large(sides),
            || solve_sides(sides, alphabet, options, watch, show_symbol),
            || Some(RecordDigests::new(sides)),
        ),
        Genomes::Integers(sides, markers) => {
            let show = |code| match markers {
                Some(markers) => markers.show(code),
                None => format!("{:?}", char::from_u32(code).unwrap_or_default()),
            };
            (solve_sides(sides, alphabet, options, watch, show), None)
        }
    };
    let (solution, advice) = solved?;
    warnings.extend(advice);

    let summary = Summary::new(&solution, settings, alphabet, warnings);
    let mut script = Script { alphabet, ..solution.into_script() };
    if let Some(digests) = digests {
        digests.add_to(&mut script);
    }
    add_symbols(&mut script, &genomes);
    Ok((summary, script))
}

/// The solution and the warnings about it. `show` spells a symbol as the input does.
fn solve_sides<S: Symbol>(
    sides: &[Side<S>; 2],
    alphabet: Alphabet,
    options: &Options,
    watch: &dyn Fn(Notice),
    show: impl Fn(S) -> String,
) -> Result<(Solution, Vec<String>), Failure> {
    let advisor = Advisor::new(sides, alphabet, options.both_strands);
    let (solved, wasted) = beside(
        advisor.has_unused_strand && is_large(sides),
        || solve_watched(&sides[0].records, &sides[1].records, options, watch),
        || advisor.wasted_steps(),
    );
    let solution = solved.map_err(|error| advisor.explain(error, show))?;
    let warnings = advisor.warnings(&solution, wasted);
    Ok((solution, warnings))
}

fn is_large<S: Symbol>(sides: &[Side<S>; 2]) -> bool {
    sides.iter().map(|side| side.records.symbols().len()).sum::<usize>() > WORTH_A_THREAD
}
