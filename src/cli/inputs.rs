//! The arguments that name the input, and the limits on it.

use std::ffi::{OsStr, OsString};
use std::fs::File;

use anyhow::{Context, Result, ensure};
use bytesize::ByteSize;
use clap::Args;

use super::args::named;
use crate::sequence::{Alphabet, Input, Limits};

#[derive(Args)]
pub(super) struct Inputs {
    /// The initial set, such as a reference genome: FASTA, FASTQ, GenBank or EMBL, plain or
    /// compressed; - reads standard input
    initial: OsString,
    /// The strings to produce
    target: OsString,
    /// A further file of the initial set; may be repeated
    #[arg(long = "initial", value_name = "FILE")]
    more_initial: Vec<OsString>,
    /// A further file of targets; may be repeated
    #[arg(long = "target", value_name = "FILE")]
    more_targets: Vec<OsString>,
    /// Take the inputs as strings separated by commas, not as files; they are exact text, unless
    /// --alphabet or --both-strands says otherwise
    #[arg(long)]
    strings: bool,
    /// What the symbols are
    #[arg(long, default_value_t, value_parser = named::<Alphabet>(Alphabet::NAMES))]
    pub(super) alphabet: Alphabet,
}

impl Inputs {
    pub(super) fn alphabet(&self, both_strands: bool) -> Alphabet {
        match self.alphabet {
            Alphabet::Auto if self.strings && !both_strands => Alphabet::Text,
            asked => asked,
        }
    }

    /// The initial set and the targets.
    pub(super) fn open(&self) -> Result<[Vec<Input<'static>>; 2]> {
        let sides = [(&self.initial, &self.more_initial), (&self.target, &self.more_targets)]
            .map(|(first, more)| std::iter::once(first).chain(more));
        let piped = sides.clone().into_iter().flatten().filter(|&name| name == "-").count();
        ensure!(piped < 2 || self.strings, "only one input can be -, which is standard input");
        let [initial, targets] =
            sides.map(|side| side.map(|name| self.one(name)).collect::<Result<_>>());
        Ok([initial?, targets?])
    }

    fn one(&self, argument: &OsStr) -> Result<Input<'static>> {
        if self.strings {
            let text = argument.to_str().context("a string is not UTF-8")?;
            let strings = text.split(',').map(|string| (String::new(), string.into()));
            return Ok(Input::Sequences(strings.collect()));
        }
        let name = argument.to_string_lossy().into_owned();
        if name == "-" {
            let bytes = Box::new(std::io::stdin());
            return Ok(Input::File { name: "standard input".into(), bytes });
        }
        let looks_like_strings = name.chars().all(|c| c.is_alphabetic() || c == ',');
        let hint =
            if looks_like_strings { " (to give strings directly, add --strings)" } else { "" };
        let file = File::open(argument).with_context(|| format!("cannot open {name:?}{hint}"))?;
        Ok(Input::File { name, bytes: Box::new(file) })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits on input")]
pub(super) struct LimitFlags {
    /// The decompressed size of one side
    #[arg(long, env = "CHIASMA_MAX_INPUT_SIZE", value_name = "SIZE")]
    #[arg(default_value_t = ByteSize(Limits::DEFAULT.bytes))]
    max_input_size: ByteSize,
    /// The records of one side
    #[arg(long, env = "CHIASMA_MAX_RECORDS", value_name = "N")]
    #[arg(default_value_t = Limits::DEFAULT.records)]
    max_records: u64,
    /// The bytes of a name, up to 65535
    #[arg(long, env = "CHIASMA_MAX_NAME_LENGTH", value_name = "N")]
    #[arg(default_value_t = Limits::DEFAULT.name)]
    max_name_length: u16,
    /// How many times its size an archive may expand to, beyond its first 256 MiB
    #[arg(long, env = "CHIASMA_MAX_EXPANSION", value_name = "N")]
    #[arg(default_value_t = Limits::DEFAULT.expansion, value_parser = clap::value_parser!(u64).range(1..))]
    max_expansion: u64,
}

impl From<LimitFlags> for Limits {
    fn from(flags: LimitFlags) -> Self {
        Self {
            bytes: flags.max_input_size.0,
            records: flags.max_records,
            name: flags.max_name_length,
            expansion: flags.max_expansion,
        }
    }
}
