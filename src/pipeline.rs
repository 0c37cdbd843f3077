//! One job from its inputs to its result, the same for the command line and for workers.

use std::io::Read;

use crate::named::named_enum;
use crate::report::Summary;
use crate::script::Script;
use crate::sequence::{Sequences, read_fasta};
use crate::solver::{Options, Phase, SolveError, solve_watched};

/// A part of the initial set or of the targets.
pub(crate) enum Input {
    File {
        name: String,
        bytes: Box<dyn Read + Send>,
    },
    /// Records given as name and letters.
    Sequences(Vec<(String, String)>),
}

named_enum! {
    /// The kinds of failure that a program may tell apart.
    pub(crate) enum Reason {
        InvalidInput = "invalid-input",
        MissingSymbol = "missing-symbol",
        TooLarge = "too-large",
        Internal = "internal",
    }
}

/// Why a job has no result.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, thiserror::Error)]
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

pub(crate) fn run(
    initial: Vec<Input>,
    targets: Vec<Input>,
    options: &Options,
    watch: &dyn Fn(Phase),
) -> Result<(Summary, Script), Failure> {
    watch(Phase::Reading);
    let (initial, targets) = (Side::read(initial, "initial")?, Side::read(targets, "target")?);
    let solved = solve_watched(&initial.records, &targets.records, options, watch);
    let solution = solved.map_err(|error| match &error {
        SolveError::MissingSymbol { record, .. } => {
            let file = targets.file_of(*record);
            Failure::new(Reason::MissingSymbol, format!("{file}, {error}"))
        }
        SolveError::NoComplement { record, .. } => {
            let file = initial.file_of(*record);
            Failure::new(Reason::InvalidInput, format!("{file}, {error}"))
        }
        SolveError::TooLarge { .. } => Failure::new(Reason::TooLarge, error),
        SolveError::Internal(_) => Failure::new(Reason::Internal, error),
    })?;
    let summary = Summary::new(&solution, options, Vec::new());
    Ok((summary, solution.into_script()))
}

/// The records of one side, and the inputs that they came from.
pub(crate) struct Side {
    pub(crate) records: Sequences,
    /// Each input's name, and the number of its last record.
    files: Vec<(String, u64)>,
}

impl Side {
    pub(crate) fn read(inputs: Vec<Input>, side: &str) -> Result<Self, Failure> {
        let (mut records, mut files) = (Sequences::new(), Vec::new());
        for input in inputs {
            let mut label = side.to_owned();
            match input {
                Input::File { name, bytes } => {
                    if !name.is_empty() {
                        label = name.escape_debug().to_string();
                    }
                    let read = read_fasta(bytes).map_err(|error| {
                        Failure::new(Reason::InvalidInput, format!("{label}: {error}"))
                    })?;
                    for (name, symbols) in read.iter() {
                        records.push(name, symbols);
                    }
                }
                Input::Sequences(sequences) => {
                    for (name, letters) in sequences {
                        records.push(name, letters.to_ascii_uppercase().as_bytes());
                    }
                }
            }
            files.push((label, records.len() as u64));
        }
        Ok(Self { records, files })
    }

    fn file_of(&self, record: u64) -> &str {
        let file = self.files.iter().find(|(_, last)| record <= *last);
        file.map_or("", |(name, _)| name)
    }
}
