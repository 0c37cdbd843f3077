//! A solve's errors and warnings, in the caller's terms: files, flags and spellings.

use crate::script::Origin;
use crate::sequence::{Alphabet, Side, Symbol, steps_on_other_strand};
use crate::solver::{Solution, SolveError};
use crate::task::{Failure, Reason};

/// Shorter DNA is hardly a genome, and has no room for blocks.
const SMALLEST_GENOME: usize = 5000;

pub(super) struct Advisor<'a, S> {
    initial: &'a Side<S>,
    targets: &'a Side<S>,
    alphabet: Alphabet,
    /// The flag that asked for the second strand, if any did.
    strand_flag: Option<&'a str>,
    /// Whether `--both-strands` could be given, and was not.
    pub(super) has_unused_strand: bool,
}

impl<'a, S: Symbol> Advisor<'a, S> {
    pub(super) fn new(
        [initial, targets]: &'a [Side<S>; 2],
        alphabet: Alphabet,
        strand_flag: Option<&'a str>,
    ) -> Self {
        let has_unused_strand = alphabet.has_strands() && strand_flag.is_none();
        Self { initial, targets, alphabet, strand_flag, has_unused_strand }
    }

    /// About how many steps `--both-strands` would save. It needs no solution, so it can be worked
    /// out beside the solve.
    pub(super) fn wasted_steps(&self) -> Option<u64> {
        let letters = if self.alphabet == Alphabet::Dna { 4 } else { u32::MAX.into() };
        let estimate =
            || steps_on_other_strand(&self.initial.records, &self.targets.records, letters);
        self.has_unused_strand.then(estimate)
    }

    pub(super) fn warnings(&self, solution: &Solution, wasted: Option<u64>) -> Vec<String> {
        let mut warnings = Vec::new();
        for string in &solution.script().initial {
            if let Origin::Symbol(letter) = string.origin {
                warnings.push(format!(
                    "only the targets have '{letter}' (count: {}), so it was added as a one-letter \
                     initial string; --refuse-ambiguity makes this an error",
                    self.targets.records.all().count_other(S::from(letter as u8))
                ));
            }
        }
        // With few steps there is little to gain, and the estimate is too coarse to tell.
        if solution.steps() >= 8 && wasted.is_some_and(|wasted| 4 * wasted >= solution.factors()) {
            warnings.push(
                "much of the targets matches the initial set only on its other strand; \
                 --both-strands should give a far shorter script"
                    .into(),
            );
        }
        if self.counts_point_mutations(solution) {
            warnings.push(
                "most of these steps make point mutations or new DNA, and not rearrangements; \
                 --blocks counts and names the rearrangements alone"
                    .into(),
            );
        }
        warnings
    }

    /// A point mutation gives a long factor and a short one, and a junction gives one long factor.
    fn counts_point_mutations(&self, solution: &Solution) -> bool {
        let (short, size) = (solution.short_factors(), self.targets.records.size());
        let has_blocks = self.alphabet == Alphabet::Dna && size >= SMALLEST_GENOME;
        has_blocks && short >= 10 && 3 * short >= solution.factors()
    }

    /// Adds what the solver does not know: the file, and how the input spells its symbols. `hint`
    /// may say more about a symbol that the initial set has on neither strand.
    pub(super) fn explain(
        &self,
        mut error: SolveError,
        show: impl Fn(S) -> String,
        hint: impl Fn(S) -> Option<String>,
    ) -> Failure {
        let Self { initial, targets, .. } = self;
        match &mut error {
            SolveError::MissingSymbol { record, position, symbol, .. } => {
                let file = targets.file_of(*record);
                let mut more = String::new();
                if let Some((_, symbols)) = targets.records.numbered(*record) {
                    let missing = symbols.at(*position as usize - 1);
                    *symbol = show(missing);
                    let is_initial = |other: S| initial.records.all().contains(other);
                    if self.has_unused_strand && missing.complement().is_some_and(is_initial) {
                        more = "; the other strand has it, and --both-strands adds that".into();
                    } else {
                        more = hint(missing).unwrap_or_default();
                    }
                }
                Failure::new(Reason::MissingSymbol, format!("{file}, {error}{more}"))
            }
            SolveError::NoComplement { record, .. } => {
                let (file, flag) = (initial.file_of(*record), self.strand_flag.unwrap_or_default());
                Failure::new(
                    Reason::InvalidInput,
                    format!("{file}, {error}; mend it, or drop {flag}"),
                )
            }
            SolveError::TooLarge { .. } => Failure::new(Reason::TooLarge, error),
            SolveError::Internal(_) => Failure::new(Reason::Internal, error),
        }
    }
}
