//! The initial set and the targets that are left to make.

use std::borrow::Cow;
use std::collections::HashMap;

use super::text::Alphabet;
use super::{Options, SolveError, Strategy};
use crate::script::{InitialString, Origin};
use crate::sequence::{Sequences, Symbol, is_ambiguity_code, reverse_complement, show_symbol};

pub(super) struct Problem<'a, S: Symbol> {
    /// The initial set, as the script declares it.
    pub(super) declared: Vec<InitialString>,
    /// The symbols of each of `declared`. None is empty.
    pub(super) initial: Vec<Cow<'a, [S]>>,
    /// The distinct targets that are not initial strings.
    pub(super) targets: Vec<&'a [S]>,
    /// Each non-empty target record.
    pub(super) records: Vec<Record<'a>>,
    pub(super) alphabet: Alphabet,
}

pub(super) struct Record<'a> {
    pub(super) number: u64,
    pub(super) name: &'a str,
    /// Its index among the initial strings followed by the targets.
    pub(super) string: usize,
}

impl<'a, S: Symbol> Problem<'a, S> {
    pub(super) fn new(
        initial: &'a Sequences<S>,
        targets: &'a Sequences<S>,
        options: &Options,
    ) -> Result<Self, SolveError> {
        let mut problem = Self::with_initial(initial, options.both_strands)?;
        for (record, name, symbols) in targets.non_empty() {
            let mut checked = problem.check_symbols(record, name, symbols);
            if checked.is_err() && options.add_ambiguity_codes {
                problem.add_ambiguity_codes(symbols);
                checked = problem.check_symbols(record, name, symbols);
            }
            checked?;
        }

        let mut known = HashMap::new();
        for (string, symbols) in problem.initial.iter().enumerate() {
            known.entry(symbols.as_ref()).or_insert(string);
        }
        for (number, name, symbols) in targets.non_empty() {
            let string = *known.entry(symbols).or_insert_with(|| {
                problem.targets.push(symbols);
                problem.initial.len() + problem.targets.len() - 1
            });
            problem.records.push(Record { number, name, string });
        }
        Ok(problem)
    }

    /// A problem with no targets yet.
    pub(super) fn with_initial(
        initial: &'a Sequences<S>,
        both_strands: bool,
    ) -> Result<Self, SolveError> {
        let mut problem = Self {
            declared: Vec::new(),
            initial: Vec::new(),
            targets: Vec::new(),
            records: Vec::new(),
            alphabet: Alphabet::new(),
        };
        for (record, name, symbols) in initial.non_empty() {
            problem.declare(Origin::Record(record), name, Cow::Borrowed(symbols));
        }
        for (record, name, symbols) in initial.non_empty().filter(|_| both_strands) {
            let other = reverse_complement(symbols).map_err(|at| SolveError::NoComplement {
                record,
                name: name.to_owned(),
                position: at as u64 + 1,
                symbol: show_symbol(symbols[at]),
            })?;
            problem.declare(Origin::ReverseComplement(record), name, Cow::Owned(other));
        }
        Ok(problem)
    }

    /// The first record of each of `targets`.
    pub(super) fn target_records(&self) -> Vec<u64> {
        let mut numbers = Vec::new();
        for record in &self.records {
            if record.string == self.declared.len() + numbers.len() {
                numbers.push(record.number);
            }
        }
        numbers
    }

    /// `docs/bounds.md` proves these.
    pub(super) fn worst_case_factor(&self, strategy: Strategy) -> u64 {
        let longest = self.targets.iter().map(|target| target.len()).max();
        let levels = u64::from(longest.unwrap_or(1).ilog2()) + 1;
        match strategy {
            Strategy::Best => 14 * levels,
            Strategy::Paper => 42 * levels,
        }
    }

    /// Refuses a target with a symbol that the initial set lacks.
    pub(super) fn check_symbols(
        &self,
        record: u64,
        name: &str,
        symbols: &[S],
    ) -> Result<(), SolveError> {
        match symbols.iter().position(|&s| !self.alphabet.contains(s)) {
            Some(at) => Err(SolveError::MissingSymbol {
                record,
                name: name.to_owned(),
                position: at as u64 + 1,
                symbol: show_symbol(symbols[at]),
            }),
            None => Ok(()),
        }
    }

    fn add_ambiguity_codes(&mut self, symbols: &[S]) {
        for &symbol in symbols {
            if !self.alphabet.contains(symbol)
                && let Some(letter) = symbol.as_char().filter(|&letter| is_ambiguity_code(letter))
            {
                self.declare(Origin::Symbol(letter), "", Cow::Owned(vec![symbol]));
            }
        }
    }

    fn declare(&mut self, origin: Origin, name: &str, symbols: Cow<'a, [S]>) {
        self.alphabet.extend(&symbols);
        self.declared.push(InitialString {
            number: self.initial.len() as u32 + 1,
            origin,
            name: name.to_owned(),
            digest: String::new(),
            length: Some(symbols.len() as u64),
            symbols: String::new(),
        });
        self.initial.push(symbols);
    }
}
