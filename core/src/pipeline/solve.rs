//! Reads the inputs, solves them, and sums the result up.

use super::advice::Advisor;
use super::annotate::{RecordDigests, add_circles, add_symbols};
use super::gene_content::GeneContent;
use super::{blocks, dcj, memory};
use crate::parallel::{WORTH_A_THREAD, beside};
use crate::report::Map;
use crate::script::{Remark, Script};
use crate::sequence::{
    Alphabet, Genomes, Input, Limits, Loaded, Markers, Side, Symbol, load, show_symbol,
};
use crate::solver::{Notice, Options, Solution, solve_watched};
use crate::task::{Failure, Progress, Reason, Settings, Summary};

/// `inputs` are the initial set and the targets.
pub fn solve(
    inputs: [Vec<Input<'_>>; 2],
    settings: &Settings,
    limits: Limits,
    watch: &dyn Fn(Progress),
) -> Result<(Summary, Script), Failure> {
    settings.check()?;
    let settings = &settings.in_force();
    let Loaded { genomes, alphabet, warnings, .. } = load(inputs, settings.reading(), limits)?;
    let (mut summary, mut script) = match &genomes {
        Genomes::Bytes(sides) if settings.blocks => {
            blocks::solve(sides.each_ref(), None, settings, watch)?
        }
        Genomes::Bytes(sides) if alphabet == Alphabet::Dna => {
            watch(Progress::BlocksWouldNeed(memory::with_blocks(sides.each_ref())));
            solve_symbols(&genomes, alphabet, settings, watch)?
        }
        _ => solve_symbols(&genomes, alphabet, settings, watch)?,
    };
    summary.warnings.splice(..0, warnings);
    if settings.blocks || alphabet == Alphabet::Markers {
        script.remarks.extend(settings.free_joins.then_some(Remark::FreeJoins));
        let map = Map::new(&script, None).map_err(|error| Failure::new(Reason::Internal, error))?;
        (summary.events, summary.largest_events) = (map.event_counts(), map.largest_events());
    }
    Ok((summary, script))
}

/// Solves the symbols as they were read: bases, letters or markers.
fn solve_symbols(
    genomes: &Genomes,
    alphabet: Alphabet,
    settings: &Settings,
    watch: &dyn Fn(Progress),
) -> Result<(Summary, Script), Failure> {
    let watch = &|notice| match notice {
        Notice::Enters(stage) => watch(Progress::Phase(stage.into())),
        Notice::Builds(work) => watch(Progress::Needs(memory::to_solve(genomes, settings, work))),
    };
    let run = SolveRun { settings, options: settings.options(alphabet, false), alphabet, watch };
    let (solved, digests) = match genomes {
        Genomes::Bytes(sides) => beside(
            is_large(sides),
            || run.strings(sides, false, show_symbol, |_| None),
            || Some(RecordDigests::new(sides.each_ref())),
        ),
        Genomes::Integers(sides, None) => {
            let show = |code| format!("{:?}", char::from_u32(code).unwrap_or_default());
            (run.strings(sides, false, show, |_| None), None)
        }
        Genomes::Integers(sides, Some(markers)) => (run.gene_orders(sides, markers), None),
    };
    let (solution, summary) = solved?;

    let mut script = Script { alphabet, ..solution.into_script() };
    script.preparation.initial_genome.clone_from(&settings.initial_genome);
    script.preparation.target_genome.clone_from(&settings.target_genome);
    if let Some(digests) = digests {
        digests.add_to(&mut script);
    }
    add_circles(&mut script, |side, record| match genomes {
        Genomes::Bytes(sides) => run.is_circle(sides, side, record),
        Genomes::Integers(sides, _) => run.is_circle(sides, side, record),
    });
    add_symbols(&mut script, genomes);
    Ok((summary, script))
}

/// What a solve needs besides its two sides.
struct SolveRun<'a> {
    settings: &'a Settings,
    options: Options,
    alphabet: Alphabet,
    watch: &'a dyn Fn(Notice),
}

impl SolveRun<'_> {
    /// `show` spells a symbol as the input does. `hint` may add to the error about a missing one.
    fn strings<S: Symbol>(
        &self,
        sides: &[Side<S>; 2],
        add_markers: bool,
        show: impl Fn(S) -> String,
        hint: impl Fn(S) -> Option<String>,
    ) -> Result<(Solution, Summary), Failure> {
        let Self { settings, alphabet, watch, .. } = *self;
        let options = Options { add_markers, ..self.options.clone() };
        let advisor = Advisor::new(sides, alphabet, settings.strand_flag());
        let (solved, wasted) = beside(
            advisor.has_unused_strand && is_large(sides),
            || solve_watched(&sides[0].records, &sides[1].records, &options, watch),
            || advisor.wasted_steps(),
        );
        let solution = solved.map_err(|error| advisor.explain(error, show, hint))?;
        let warnings = advisor.warnings(&solution, wasted);
        let mut summary = Summary::new(&solution, settings, alphabet, warnings);
        for (index, side) in sides.iter().enumerate() {
            let records = side.records.non_empty();
            let circles = records.filter(|&(record, ..)| self.is_circle(sides, index, record));
            summary.circles += circles.count() as u64;
        }
        Ok((solution, summary))
    }

    fn gene_orders(
        &self,
        sides: &[Side<u32>; 2],
        markers: &Markers,
    ) -> Result<(Solution, Summary), Failure> {
        let (content, settings) = (GeneContent::new(sides, markers), self.settings);
        content.check(settings)?;
        let adds = content.adds_markers(settings);
        let hint =
            |symbol| (!adds && !content.is_shared(symbol)).then(|| content.refusal(settings));
        let (solution, mut summary) = self.strings(sides, adds, |it| markers.show(it), hint)?;
        summary.warnings.extend(content.warning(settings));

        // Free ends are no part of this distance, so a draft keeps the circles that it marks.
        let is_circle = |index: usize, record| {
            sides[index].records.is_circle(record) || self.is_circle(sides, index, record)
        };
        summary.dcj = content.is_one_to_one(settings).then(|| {
            let records = sides.each_ref().map(|side| &side.records);
            dcj::between(records, markers.count(), |it| content.is_shared(it), is_circle)
        });
        Ok((solution, summary))
    }

    /// Whether a record of side `index` is taken for a circle.
    fn is_circle<S: Symbol>(&self, sides: &[Side<S>; 2], index: usize, record: u64) -> bool {
        self.options.takes_for_circle(index, sides[index].records.is_circle(record))
    }
}

fn is_large<S: Symbol>(sides: &[Side<S>; 2]) -> bool {
    sides.iter().map(|side| side.records.size()).sum::<usize>() > WORTH_A_THREAD
}
