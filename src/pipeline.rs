//! One job from its inputs to its result, the same for the command line and for workers.

pub(crate) mod memory;

use crate::job::Phase;
use crate::named::named_enum;
use crate::parallel::{WORTH_A_THREAD, beside};
use crate::report::{Settings, Summary, Verdict};
use crate::script::{Origin, Script, verify};
use crate::sequence::{
    Alphabet, Genomes, Input, Limits, Loaded, ReadError, Side, Symbol, load, printable, refget,
    reverse_complement, show_symbol, steps_on_other_strand,
};
use crate::solver::{Notice, Solution, SolveError, solve_watched};

const MOST_SPELLED: usize = 500;

named_enum! {
    /// The kinds of failure that a program may tell apart.
    pub(crate) enum Reason {
        InvalidInput = "invalid-input",
        MissingSymbol = "missing-symbol",
        TooLarge = "too-large",
        TimeLimit = "time-limit",
        OutOfMemory = "out-of-memory",
        Internal = "internal",
    }
}

/// Why a job has no result.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Failure {
    pub(crate) reason: Reason,
    pub(crate) message: String,
}

impl Failure {
    pub(crate) fn new(reason: Reason, message: impl ToString) -> Self {
        Self { reason, message: message.to_string() }
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::new(if error.is_too_large() { Reason::TooLarge } else { Reason::InvalidInput }, error)
    }
}

/// What a job tells its supervisor as it goes.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub(crate) enum Progress {
    Phase(Phase),
    /// The job is about to need this many bytes in all. A later figure may be higher.
    Needs(u64),
}

/// `inputs` are the initial set and the targets.
pub(crate) fn run(
    inputs: [Vec<Input<'_>>; 2],
    settings: &Settings,
    limits: Limits,
    watch: &dyn Fn(Progress),
) -> Result<(Summary, Script), Failure> {
    let Loaded { genomes, alphabet, warnings } =
        load(inputs, settings.alphabet, settings.both_strands, limits)?;

    let watch = &|event| match event {
        Notice::Enters(stage) => watch(Progress::Phase(stage.into())),
        Notice::Builds(work) => watch(Progress::Needs(memory::to_solve(&genomes, settings, work))),
    };
    let mut job = Job { settings, alphabet, watch, warnings };
    let mut digests = None;
    let solution = match &genomes {
        Genomes::Bytes(sides) => {
            let solve = || job.solve(sides, show_symbol);
            let (solution, of_sides) =
                beside(is_large(sides), solve, || sides.each_ref().map(digests_of));
            digests = Some(of_sides);
            solution
        }
        Genomes::Integers(sides, Some(markers)) => job.solve(sides, |code| markers.show(code)),
        Genomes::Integers(sides, None) => {
            job.solve(sides, |code| format!("{:?}", char::from_u32(code).unwrap_or_default()))
        }
    }?;
    let summary = Summary::new(&solution, settings, alphabet, job.warnings);
    let mut script = Script { alphabet, ..solution.into_script() };
    digests.into_iter().for_each(|digests| add_digests(&mut script, digests));
    let letter = |code: u32| char::from_u32(code).unwrap_or_default().to_string();
    match &genomes {
        Genomes::Bytes([initial, _]) => {
            add_symbols(&mut script, initial, "", |byte| letter(byte.into()));
        }
        Genomes::Integers([initial, _], Some(markers)) => {
            add_symbols(&mut script, initial, " ", |code| markers.spell(code));
        }
        Genomes::Integers([initial, _], None) => add_symbols(&mut script, initial, "", letter),
    }
    Ok((summary, script))
}

fn is_large<S: Symbol>(sides: &[Side<S>; 2]) -> bool {
    sides.iter().map(|side| side.records.symbols().len()).sum::<usize>() > WORTH_A_THREAD
}

fn digests_of(side: &Side<u8>) -> Vec<String> {
    side.records.iter().map(|(_, symbols)| refget(symbols)).collect()
}

fn add_digests(script: &mut Script, [mut initial, mut targets]: [Vec<String>; 2]) {
    for string in &mut script.initial {
        if let Origin::Record(record) = string.origin {
            string.digest = std::mem::take(&mut initial[record as usize - 1]);
        }
    }
    for target in &mut script.targets {
        target.digest = std::mem::take(&mut targets[target.record as usize - 1]);
    }
}

/// Puts a small initial set into its script, so that `explain` can spell the strings out.
fn add_symbols<S: Symbol>(
    script: &mut Script,
    initial: &Side<S>,
    between: &str,
    spell: impl Fn(S) -> String,
) {
    if initial.records.symbols().len() > MOST_SPELLED {
        return;
    }
    let record = |number: u64| initial.records.numbered(number).map_or(&[][..], |record| record.1);
    for string in &mut script.initial {
        let symbols = match string.origin {
            Origin::Record(number) => record(number).to_vec(),
            Origin::ReverseComplement(number) => {
                reverse_complement(record(number)).unwrap_or_default()
            }
            Origin::Symbol(letter) => vec![S::from(letter as u8)],
        };
        let text = symbols.into_iter().map(&spell).collect::<Vec<_>>().join(between);
        // Long names of markers must not make a line too long for a message.
        if text.len() <= 16 * MOST_SPELLED {
            string.symbols = text;
        }
    }
}

/// Judges a caller's script. `alphabet` applies if the script records none.
pub(crate) fn check(
    inputs: [Vec<Input<'_>>; 2],
    (name, file): (&str, impl std::io::Read),
    alphabet: Alphabet,
    limits: Limits,
    watch: &dyn Fn(Progress),
) -> Result<Verdict, Failure> {
    let label = if name.is_empty() { "script".into() } else { printable(name) };
    let mut script = Script::read(file).map_err(|error| error.at(&label))?;
    let alphabet = if script.alphabet == Alphabet::Auto { alphabet } else { script.alphabet };
    let loaded =
        load(inputs, alphabet, script.uses_both_strands() && alphabet.has_strands(), limits)?;
    script.alphabet = loaded.alphabet;
    watch(Progress::Needs(memory::to_verify(&loaded.genomes, &script)));
    watch(Progress::Phase(Phase::Verifying));
    let verified = match &loaded.genomes {
        Genomes::Bytes([initial, targets]) => verify(&initial.records, &targets.records, &script),
        Genomes::Integers([initial, targets], _) => {
            verify(&initial.records, &targets.records, &script)
        }
    };
    Ok(Verdict::new(&script, verified, loaded.warnings))
}

struct Job<'a> {
    settings: &'a Settings,
    alphabet: Alphabet,
    watch: &'a dyn Fn(Notice),
    warnings: Vec<String>,
}

impl Job<'_> {
    fn solve<S: Symbol>(
        &mut self,
        sides: &[Side<S>; 2],
        show: impl Fn(S) -> String,
    ) -> Result<Solution, Failure> {
        let [initial, targets] = [&sides[0].records, &sides[1].records];
        let options = self.settings.options(self.alphabet);
        let letters = if self.alphabet == Alphabet::Dna { 4 } else { u32::MAX.into() };
        let is_asked = self.could_use_other_strand();
        let (solution, wasted) = beside(
            is_asked && is_large(sides),
            || solve_watched(initial, targets, &options, self.watch),
            || is_asked.then(|| steps_on_other_strand(initial, targets, letters)),
        );
        let solution = solution.map_err(|error| self.explain(error, sides, show))?;

        for string in &solution.script().initial {
            if let Origin::Symbol(letter) = string.origin {
                let is_it = |&&symbol: &&S| symbol == S::from(letter as u8);
                self.warnings.push(format!(
                    "only the targets have '{letter}' (count: {}), so it was added as a one-letter \
                     initial string; --refuse-ambiguity makes this an error",
                    targets.symbols().iter().filter(is_it).count()
                ));
            }
        }
        // With few steps there is little to gain, and the estimate is too coarse to tell.
        if solution.steps() >= 8 && wasted.is_some_and(|wasted| 4 * wasted >= solution.factors()) {
            self.warnings.push(
                "much of the targets matches the initial set only on its other strand; \
                 --both-strands should give a far shorter script"
                    .into(),
            );
        }
        Ok(solution)
    }

    fn could_use_other_strand(&self) -> bool {
        self.alphabet.has_strands() && !self.settings.both_strands
    }

    /// Adds what only this level knows: the file, and how the input spells its symbols.
    fn explain<S: Symbol>(
        &self,
        mut error: SolveError,
        [initial, targets]: &[Side<S>; 2],
        show: impl Fn(S) -> String,
    ) -> Failure {
        match &mut error {
            SolveError::MissingSymbol { record, position, symbol, .. } => {
                let file = targets.file_of(*record);
                let mut hint = "";
                if let Some((_, symbols)) = targets.records.numbered(*record) {
                    let missing = symbols[*position as usize - 1];
                    *symbol = show(missing);
                    let is_initial = |other: S| initial.records.symbols().contains(&other);
                    if self.could_use_other_strand() && missing.complement().is_some_and(is_initial)
                    {
                        hint = "; the other strand has it, and --both-strands adds that";
                    }
                }
                Failure::new(Reason::MissingSymbol, format!("{file}, {error}{hint}"))
            }
            SolveError::NoComplement { record, .. } => {
                let file = initial.file_of(*record);
                Failure::new(
                    Reason::InvalidInput,
                    format!("{file}, {error}; mend it, or drop --both-strands"),
                )
            }
            SolveError::TooLarge { .. } => Failure::new(Reason::TooLarge, error),
            SolveError::Internal(_) => Failure::new(Reason::Internal, error),
        }
    }
}
