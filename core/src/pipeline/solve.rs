//! Reads the inputs, solves them, and sums the result up.

use super::advice::Advisor;
use super::annotate::{RecordDigests, add_circles, add_symbols};
use super::gene_content::GeneContent;
use super::marker_maps::{self, Sides};
use super::{Companions, Solved, assemblies, blocks, gene_orders, history, memory};
use crate::blocks::PreparedGenome;
use crate::parallel::{WORTH_A_THREAD, beside};
use crate::report::largest_events;
use crate::script::{Remark, Script};
use crate::sequence::{
    Alphabet, Annotation, Genomes, Input, Limits, Loaded, Markers, Side, Symbol, load, show_symbol,
};
use crate::solver::{Notice, Options, Solution, solve_watched};
use crate::synteny::{GenomeId, INITIAL, Pages, SIDES};
use crate::task::{Failure, Progress, Settings, Summary};

/// `inputs` are the initial set and the targets.
pub fn solve(
    inputs: [Vec<Input<'_>>; 2],
    settings: &Settings,
    limits: Limits,
    watch: &dyn Fn(Progress),
) -> Result<Solved, Failure> {
    solve_with(inputs, Companions::default(), settings, limits, watch)
}

/// The same, with what a comparison or a history takes besides.
pub fn solve_with(
    inputs: [Vec<Input<'_>>; 2],
    companions: Companions<'_>,
    settings: &Settings,
    limits: Limits,
    watch: &dyn Fn(Progress),
) -> Result<Solved, Failure> {
    settings.check()?;
    if settings.history {
        let (summary, history) = history::trace(
            inputs.into_iter().flatten().collect(),
            companions,
            settings,
            limits,
            watch,
        )?;
        return Ok(Solved {
            summary,
            script: Script::default(),
            comparison: None,
            pages: Pages::default(),
            history: Some(history),
        });
    }
    let annotation =
        companions.annotation.map(|input| Annotation::read(input, limits)).transpose()?;
    let settings = &settings.in_force();
    let mut solved = match marker_maps::sniff(inputs, settings, limits)? {
        Sides::Markers(inputs) => {
            marker_maps::compare(inputs, annotation.as_ref(), settings, limits, watch)?
        }
        Sides::Other(inputs) => solve_sides(inputs, annotation.as_ref(), settings, limits, watch)?,
    };
    let Solved { summary, script, comparison, .. } = &mut solved;
    if let Some(comparison) = comparison {
        script.remarks.extend(comparison[INITIAL].is_draft().then_some(Remark::FreeJoins));
        summary.dcj = comparison.dcj();
        summary.events = Some(comparison.event_counts());
        summary.largest_events = largest_events(comparison);
    }
    Ok(solved)
}

fn solve_sides(
    inputs: [Vec<Input<'_>>; 2],
    annotation: Option<&Annotation>,
    settings: &Settings,
    limits: Limits,
    watch: &dyn Fn(Progress),
) -> Result<Solved, Failure> {
    let Loaded { genomes, alphabet, warnings, .. } = load(inputs, settings.reading(), limits)?;
    let mut solved = match genomes {
        Genomes::Bytes(sides) if settings.compare => {
            let genomes = sides.map(PreparedGenome::keeping_samples);
            assemblies::solve(genomes.each_ref(), annotation, settings, watch)?
        }
        Genomes::Bytes(sides) if settings.blocks => {
            blocks::solve(sides.map(PreparedGenome::for_one_pair).each_ref(), settings, watch)?
        }
        Genomes::Bytes(ref sides) if alphabet == Alphabet::Dna => {
            watch(Progress::BlocksWouldNeed(memory::with_blocks(sides.each_ref())));
            solve_symbols(&genomes, alphabet, settings, watch)?
        }
        _ => solve_symbols(&genomes, alphabet, settings, watch)?,
    };
    solved.summary.warnings.splice(..0, warnings);
    Ok(solved)
}

/// Solves the symbols as they were read: bases, letters or markers.
fn solve_symbols(
    genomes: &Genomes,
    alphabet: Alphabet,
    settings: &Settings,
    watch: &dyn Fn(Progress),
) -> Result<Solved, Failure> {
    let reserve = |links| watch(Progress::Needs(memory::to_compare(genomes, links)));
    let watch = &|notice| match notice {
        Notice::Enters(stage) => watch(Progress::Phase(stage.into())),
        Notice::Builds(work) => watch(Progress::Needs(memory::to_solve(genomes, settings, work))),
    };
    let run = SolveRun { settings, options: settings.options(alphabet, false), alphabet, watch };
    let mut comparison = None;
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
        Genomes::Integers(sides, Some(markers)) => {
            let content = GeneContent::new(sides, markers);
            let solved = run.gene_orders(sides, markers, &content)?;
            comparison = Some(gene_orders::compare(sides, markers, &content, settings, reserve));
            (Ok(solved), None)
        }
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
    Ok(Solved { summary, script, comparison, pages: Pages::default(), history: None })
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
        for side in SIDES {
            let records = sides[side].records.non_empty();
            let circles = records.filter(|&(record, ..)| self.is_circle(sides, side, record));
            summary.circles += circles.count() as u64;
        }
        Ok((solution, summary))
    }

    fn gene_orders(
        &self,
        sides: &[Side<u32>; 2],
        markers: &Markers,
        content: &GeneContent<'_>,
    ) -> Result<(Solution, Summary), Failure> {
        let settings = self.settings;
        content.check(settings)?;
        let adds = content.adds_markers(settings);
        let hint =
            |symbol| (!adds && !content.is_shared(symbol)).then(|| content.refusal(settings));
        let solved = self.strings(sides, adds, |it| markers.show(it), hint);
        let (solution, mut summary) = solved.map_err(|failure| content.judge(failure))?;
        summary.warnings.extend(content.warning(settings));
        Ok((solution, summary))
    }

    fn is_circle<S: Symbol>(&self, sides: &[Side<S>; 2], side: GenomeId, record: u64) -> bool {
        self.options.takes_for_circle(side, sides[side].records.is_circle(record))
    }
}

fn is_large<S: Symbol>(sides: &[Side<S>; 2]) -> bool {
    sides.iter().map(|side| side.records.size()).sum::<usize>() > WORTH_A_THREAD
}

/// The summary of a solve on blocks or of a comparison, as a matrix shows it.
pub fn distance(genomes: [&PreparedGenome; 2], settings: &Settings) -> Result<Summary, Failure> {
    let settings = &settings.in_force();
    match settings.compare {
        true => Ok(assemblies::solve(genomes, None, settings, &|_| {})?.summary),
        false => blocks::distance(genomes, settings),
    }
}
