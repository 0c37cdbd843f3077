//! Names every released public item, as a program that was written against it could. The test is
//! that this compiles. A release adds to it, and nothing is ever changed or taken out.

// The types are spelled out on purpose, and most functions are never called.
#![allow(dead_code, clippy::type_complexity)]

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Read, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use chiasma::{
    Alphabet, Argument, Bound, Factor, Freedom, InitialString, Model, Opening, Options, Origin,
    Part, Pass, Preparation, ReadError, Script, Sequences, Solution, SolveError, Source, Step,
    Strategy, StringId, Symbol, Target, UnknownName, VerifyError, Word, factorize, read_dna, solve,
    verify,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// `implements!([A, B]: Bounds)` compiles only if each type meets the bounds.
macro_rules! implements {
    ([$($type:ty),+]: $($bounds:tt)+) => {
        const _: fn() = || {
            fn check<T: $($bounds)+>() {}
            $(check::<$type>();)+
        };
    };
}

trait Plain: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}
impl<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Plain for T {}

implements!([u8, u32]: Symbol);
implements!([Sequences<u8>, Sequences<u32>, Options, Script]: Plain + Clone + Eq + Default);
implements!([Bound, InitialString, Solution, Target]: Plain + Clone + Eq);
implements!([Argument, Factor, Source, Step, Word]: Plain + Copy + Eq);
implements!([Alphabet, Model, Origin, Pass, Strategy, StringId]: Plain + Copy + Eq + Hash);
implements!([Alphabet, Model, Pass, Strategy]: FromStr<Err = UnknownName>);
implements!([Alphabet, Argument, Model, Pass, Strategy]: Display + Serialize + DeserializeOwned);
implements!([Alphabet, Model, Strategy]: Default);
implements!([StringId]: Display);
implements!([ReadError, SolveError, VerifyError]: Plain + Error + Clone + Eq);
implements!([UnknownName]: Plain + Error);
implements!([ReadError]: From<io::Error>);
implements!([io::Error]: From<ReadError>);

/// These are generic, so a bound that is added to an item fails them.
fn symbols<S: Symbol>() {
    fn gives<S: Copy + Ord + Hash + Debug + Send + Sync + From<u8> + Into<u32>>() {}
    gives::<S>();
    let _: fn(&Sequences<S>, &Sequences<S>, &Options) -> Result<Solution, SolveError> = solve::<S>;
    let _: fn(&Sequences<S>, &Sequences<S>, &Script) -> Result<(), VerifyError> = verify::<S>;
    let _: fn(&Sequences<S>, &[S]) -> Result<Vec<Factor>, SolveError> = factorize::<S>;
}

fn sequences<S: Symbol, N: Into<String>, T: AsRef<[S]>>() {
    let _: [fn() -> Sequences<S>; 2] = [Sequences::new, Sequences::default];
    let _: fn(Vec<T>) -> Sequences<S> = Sequences::from_iter;
    let _: fn(&mut Sequences<S>, N, &[S]) = Sequences::push;
    let _: fn(&Sequences<S>) -> usize = Sequences::len;
    let _: fn(&Sequences<S>) -> bool = Sequences::is_empty;
    let _: fn(&Sequences<S>, usize) -> Option<(&str, &[S])> = Sequences::get;
}

fn records<S: Symbol>(
    set: &Sequences<S>,
) -> impl ExactSizeIterator<Item = (&str, &[S])> + Clone + Send + Sync {
    set.iter()
}

fn files<R: Read, W: Write, Sent: Read + Send>() {
    let _: fn(Sent) -> Result<(Sequences<u8>, Vec<String>), ReadError> = read_dna;
    let _: fn(R) -> Result<Script, ReadError> = Script::read;
    let _: fn(&Script, W) -> io::Result<()> = Script::write;
}

fn methods() {
    let _: fn() -> Sequences = Sequences::<u8>::new;
    let _: fn(&ReadError) -> bool = ReadError::is_too_large;
    let _: fn(&Solution) -> &Script = Solution::script;
    let _: fn(Solution) -> Script = Solution::into_script;
    let _: fn(&Solution) -> u64 = Solution::steps;
    let _: fn(&Solution) -> u64 = Solution::lower_bound;
    let _: fn(&Solution) -> f64 = Solution::ratio;
    let _: fn(&Solution) -> bool = Solution::is_optimal;
    let _: fn(&Solution) -> u64 = Solution::factors;
    let _: fn(&Solution) -> u64 = Solution::worst_case_factor;
    let _: fn(Alphabet) -> &'static str = Alphabet::name;
    let _: fn(Model) -> &'static str = Model::name;
    let _: fn(Pass) -> &'static str = Pass::name;
    let _: fn(Strategy) -> &'static str = Strategy::name;
}

// Structs that may gain fields.

fn options(it: Options) -> (Strategy, Model, bool, bool, Vec<Pass>) {
    (it.strategy, it.model, it.both_strands, it.add_ambiguity_codes, it.skip_passes)
}

fn script(
    it: Script,
) -> (Model, Alphabet, Vec<InitialString>, Vec<Step>, Vec<Target>, Option<Bound>) {
    (it.model, it.alphabet, it.initial, it.steps, it.targets, it.bound)
}

fn initial_string(it: InitialString) -> (u32, Origin, String, String, Option<u64>, String) {
    (it.number, it.origin, it.name, it.digest, it.length, it.symbols)
}

fn target(it: Target) -> (u64, StringId, String, String) {
    (it.record, it.string, it.name, it.digest)
}

fn bound(it: Bound) -> (u64, Argument, Vec<Word>) {
    (it.steps, it.argument, it.words)
}

fn factor(it: Factor) -> (usize, Source) {
    (it.length, it.source)
}

// Structs and variants that a caller can build, and that therefore may gain no field.

fn step(x: StringId, i: u64, y: StringId, j: u64) -> Step {
    Step { x, i, y, j }
}

fn word(record: u64, first: u64, split: u64, last: u64) -> Word {
    Word { record, first, split, last }
}

fn string_ids(number: u32) -> [StringId; 3] {
    [StringId::Initial(number), StringId::U(number), StringId::V(number)]
}

fn sources(origin: Origin, offset: u64) -> [Source; 2] {
    [Source::Initial { origin, offset }, Source::Target { offset }]
}

fn origins(record: u64, letter: char) -> [Origin; 3] {
    [Origin::Record(record), Origin::ReverseComplement(record), Origin::Symbol(letter)]
}

fn arguments(count: u64, k: u64, longest_initial: u64, longest_target: u64) -> [Argument; 5] {
    [
        Argument::Targets { count },
        Argument::Length { longest_initial, longest_target },
        Argument::NewKmers { k, count },
        Argument::SpacedWords { count },
        Argument::Search,
    ]
}

fn verify_errors(string: u32, number: u64, record: u64, reason: String) -> [VerifyError; 4] {
    [
        VerifyError::Initial { number: string, reason: reason.clone() },
        VerifyError::Step { number, reason: reason.clone() },
        VerifyError::Target { record, reason: reason.clone() },
        VerifyError::Bound { reason },
    ]
}

fn solve_error(error: SolveError) -> SolveError {
    match error {
        SolveError::MissingSymbol { record, name, position, symbol, .. }
        | SolveError::NoComplement { record, name, position, symbol, .. } => {
            let _: (u64, String, u64, String) = (record, name, position, symbol);
        }
        SolveError::TooLarge { symbols, limit, .. } => {
            let _: (u64, u64) = (symbols, limit);
        }
        _ => {}
    }
    SolveError::Internal(String::new())
}

/// Enums that a caller can match in full, and that therefore may gain no variant.
fn closed_enums(id: StringId, source: Source) {
    let (StringId::Initial(_) | StringId::U(_) | StringId::V(_)) = id;
    let (Source::Initial { .. } | Source::Target { .. }) = source;
}

fn assert_named<T>(variants: &[T], names: &[&str])
where
    T: Display + FromStr<Err = UnknownName> + Serialize + PartialEq + Debug,
{
    assert_eq!(variants.iter().map(T::to_string).collect::<Vec<_>>(), names);
    for (variant, name) in variants.iter().zip(names) {
        assert_eq!(name.parse::<T>().unwrap(), *variant);
        assert_eq!(serde_json::to_value(variant).unwrap(), *name);
    }
}

#[test]
fn names_and_defaults_stay() {
    use Alphabet::{Auto, Dna, Markers, Protein, Text};
    let alphabets = ["auto", "dna", "protein", "text", "markers"];
    assert_named(&[Auto, Dna, Protein, Text, Markers], &alphabets);
    assert_named(&[Model::TwoOutput, Model::OneOutput], &["two-output", "one-output"]);
    assert_named(&[Strategy::Best, Strategy::Paper], &["best", "paper"]);
    let passes = [Pass::Cycles, Pass::Ends, Pass::Edits, Pass::Exact];
    assert_named(&passes, &["cycles", "ends", "edits", "exact"]);
    assert_eq!(string_ids(7).map(|id| id.to_string()), ["a7", "u7", "v7"]);

    let defaults = (Strategy::Best, Model::TwoOutput, false, false, vec![]);
    assert_eq!(options(Options::default()), defaults);
    assert_eq!(script(Script::default()), (Model::TwoOutput, Auto, vec![], vec![], vec![], None));
}

// What 0.2.2 added.

implements!([Preparation]: Plain + Clone + Eq + Default);
implements!([Opening, Part]: Plain + Copy + Eq);
implements!([Freedom]: Plain + Copy + Eq + Hash + FromStr<Err = UnknownName>);
implements!([Freedom]: Display + Serialize + DeserializeOwned);

fn circles<S: Symbol, N: Into<String>>() {
    let _: fn(&mut Sequences<S>, N, &[S]) = Sequences::push_circle;
}

fn freedoms() {
    let _: fn(&Script) -> Vec<Freedom> = Script::freedoms;
    let _: fn(&Script, &[Freedom]) -> Result<(), VerifyError> = Script::check_freedoms;
    let _: fn(Freedom) -> &'static str = Freedom::name;
}

fn preparing_options(it: Options) -> [bool; 6] {
    [it.either_strand, it.circular, it.free_ends, it.free_joins, it.shared_markers, it.add_markers]
}

fn preparation(script: Script) -> ([bool; 3], [Option<String>; 2], Vec<Opening>) {
    let it: Preparation = script.preparation;
    let genomes = [it.initial_genome, it.target_genome];
    ([it.circular, it.free_ends, it.shared_markers], genomes, it.openings)
}

fn opening(it: Opening) -> (u64, u64) {
    (it.record, it.start)
}

fn part(target: Target) -> Option<(u64, u64, bool, u64)> {
    target.part.map(|it: Part| (it.start, it.length, it.reverse, it.offset))
}

fn added_marker(record: u64, position: u64, reverse: bool) -> Origin {
    Origin::Marker { record, position, reverse }
}

fn merge_arguments(merges: u64, ends: u64, closed: u64) -> [Argument; 2] {
    [Argument::Merges { merges, ends, closed }, Argument::NewEnds { ends, merges, closed }]
}

fn preparation_errors(freedom: Freedom, reason: String) -> [VerifyError; 3] {
    [
        VerifyError::Freedom { freedom },
        VerifyError::Table { reason: reason.clone() },
        VerifyError::Preparation { reason },
    ]
}

#[test]
fn the_names_of_freedoms_stay_and_none_is_taken_by_default() {
    for (freedom, name) in [
        (Freedom::BothStrands, "both-strands"),
        (Freedom::AmbiguityCodes, "ambiguity-codes"),
        (Freedom::AddedMarkers, "added-markers"),
        (Freedom::EitherStrand, "either-strand"),
        (Freedom::Circular, "circular"),
        (Freedom::FreeEnds, "free-ends"),
        (Freedom::FreeJoins, "free-joins"),
        (Freedom::SharedMarkers, "shared-markers"),
        (Freedom::Blocks, "blocks"),
    ] {
        assert_named(&[freedom], &[name]);
    }
    assert_named(&[Pass::Copies], &["copies"]);
    assert_eq!(preparing_options(Options::default()), [false; 6]);
    assert_eq!(preparation(Script::default()), ([false; 3], [None, None], vec![]));
}
