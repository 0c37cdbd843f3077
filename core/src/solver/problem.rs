//! The initial set and the targets that are left to make.

use std::collections::HashMap;

use super::codebook::Codebook;
use super::text::{Code, Codes, Text};
use super::{Options, SolveError, Strategy};
use crate::script::{InitialString, Origin};
use crate::sequence::{Sequences, Stretch, Symbol, is_ambiguity_code, show_symbol};

pub(crate) struct Problem<'a, S: Symbol> {
    /// The initial set, as the script declares it.
    pub(super) declared: Vec<InitialString>,
    /// The symbols of each of `declared`. None is empty.
    pub(super) initial: Vec<Stretch<'a, S>>,
    /// The distinct targets that are not initial strings.
    pub(super) targets: Vec<Stretch<'a, S>>,
    /// Each non-empty target record.
    pub(super) records: Vec<TargetRecord<'a>>,
    pub(super) codebook: Codebook,
    pub(super) free_ends: bool,
}

pub(super) struct TargetRecord<'a> {
    pub(super) number: u64,
    pub(super) name: &'a str,
    pub(super) length: usize,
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
        problem.free_ends = options.free_ends;
        let known = problem.codebook.symbols().len() as u32;
        for (record, name, symbols) in targets.non_empty() {
            if S::IS_MARKER && options.add_markers {
                problem.add_markers(record, symbols, known);
            }
            let mut checked = problem.check_symbols(record, name, symbols);
            if checked.is_err() && options.add_ambiguity_codes {
                problem.add_ambiguity_codes(symbols);
                checked = problem.check_symbols(record, name, symbols);
            }
            checked?;
        }

        let mut known = HashMap::new();
        for (string, &symbols) in problem.initial.iter().enumerate() {
            known.entry(symbols).or_insert(string);
        }
        for (number, name, symbols) in targets.non_empty() {
            let string = *known.entry(symbols).or_insert_with(|| {
                problem.targets.push(symbols);
                problem.initial.len() + problem.targets.len() - 1
            });
            problem.records.push(TargetRecord { number, name, length: symbols.len(), string });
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
            codebook: Codebook::new(if S::IS_MARKER { initial.size() } else { 0 }),
            free_ends: false,
        };
        for (record, name, symbols) in initial.non_empty() {
            problem.declare(Origin::Record(record), name, symbols);
        }
        for (record, name, symbols) in initial.non_empty().filter(|_| both_strands) {
            let other = symbols.reversed().map_err(|at| SolveError::NoComplement {
                record,
                name: name.to_owned(),
                position: at as u64 + 1,
                symbol: show_symbol(symbols.at(at)),
            })?;
            problem.declare(Origin::ReverseComplement(record), name, other);
        }
        Ok(problem)
    }

    /// The initial strings, then each target as a string of its own.
    pub(super) fn text<C: Code>(&self) -> Text<C> {
        self.text_in(Codes::plain(), self.targets.chunks(1))
    }

    /// The same, packed for the index for DNA. The codebook must fit bytes.
    pub(super) fn dna_text(&self) -> Text<u8> {
        self.text_in(Codes::packed(self.codebook.bases()), self.targets.chunks(1))
    }

    /// The initial strings, then `targets` as one string.
    pub(super) fn joined_text<C: Code>(&self, targets: &[Stretch<'a, S>]) -> Text<C> {
        self.text_in(Codes::plain(), [targets].into_iter())
    }

    fn text_in<'t, C: Code>(
        &'t self,
        codes: Codes<C>,
        targets: impl Iterator<Item = &'t [Stretch<'a, S>]>,
    ) -> Text<C> {
        let strings: Vec<_> = self.initial.chunks(1).chain(targets).collect();
        Text::new(codes, &self.codebook, &strings, self.initial.len(), self.free_ends)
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
        let a_level = if self.free_ends { 4 * self.targets.len() as u64 + 6 } else { 14 };
        match strategy {
            Strategy::Best => a_level * levels,
            Strategy::Paper => 3 * a_level * levels,
        }
    }

    /// Refuses a target with a symbol that the initial set lacks.
    pub(super) fn check_symbols(
        &self,
        record: u64,
        name: &str,
        symbols: Stretch<'_, S>,
    ) -> Result<(), SolveError> {
        match symbols.position(|s| !self.codebook.contains(s)) {
            Some(at) => Err(SolveError::MissingSymbol {
                record,
                name: name.to_owned(),
                position: at as u64 + 1,
                symbol: show_symbol(symbols.at(at)),
            }),
            None => Ok(()),
        }
    }

    /// Up to the first other symbol that the initial set lacks.
    fn add_ambiguity_codes(&mut self, mut rest: Stretch<'_, S>) {
        while let Some(at) = rest.position(|symbol| !self.codebook.contains(symbol))
            && let Some(letter) = rest.at(at).as_char().filter(|&letter| is_ambiguity_code(letter))
        {
            self.declare(Origin::Symbol(letter), "", Stretch::lone(rest.at(at)));
            rest = rest.split_at(at).1;
        }
    }

    /// Adds the markers that the initial records, whose codes are below `known`, lack with either sign.
    fn add_markers(&mut self, record: u64, symbols: Stretch<'_, S>, known: u32) {
        for (position, symbol) in (1..).zip(symbols.iter()) {
            let is_known =
                |other: S| self.codebook.contains(other) && self.codebook.code(other) < known;
            if !self.codebook.contains(symbol) && !symbol.complement().is_some_and(is_known) {
                let origin = Origin::Marker { record, position, reverse: false };
                self.declare(origin, "", Stretch::lone(symbol));
            }
        }
    }

    fn declare(&mut self, origin: Origin, name: &str, symbols: Stretch<'a, S>) {
        self.codebook.extend(symbols);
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
