//! The arguments that name the input, and the limits on it.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;

use anyhow::{Context, Result, anyhow, ensure};
use bytesize::ByteSize;
use chiasma_core::sequence::{Alphabet, Input, Limits};
use clap::Args;

use super::values::one_of;
use crate::client::{InputSource, Stored};
use crate::job::Settings;

#[derive(Args)]
pub(super) struct Inputs {
    /// The initial set, such as a reference genome: FASTA, FASTQ, GenBank, EMBL, GFF3, GFA or 2bit,
    /// plain or compressed; - reads standard input. A server also takes the sha256:… of an upload,
    /// and an s3:// or file:// URL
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
    /// --alphabet or a flag for strands says otherwise
    #[arg(long)]
    strings: bool,
    /// What the symbols are
    #[arg(long, default_value_t, value_parser = one_of::<Alphabet>(Alphabet::NAMES))]
    alphabet: Alphabet,
}

impl Inputs {
    pub(super) fn asked_alphabet(&self) -> Alphabet {
        self.alphabet
    }

    /// The same, or the one that `--strings` implies.
    pub(super) fn alphabet(&self, both_strands: bool) -> Alphabet {
        match self.alphabet {
            Alphabet::Auto if self.strings && !both_strands => Alphabet::Text,
            asked => asked,
        }
    }

    /// The other flags' settings, with the alphabet filled in.
    pub(super) fn complete(&self, settings: Settings) -> Settings {
        Settings { alphabet: self.alphabet(settings.strand_flag().is_some()), ..settings }
    }

    pub(super) fn paths(&self) -> Vec<&OsString> {
        let all = [&self.initial, &self.target].into_iter().chain(&self.more_initial);
        all.chain(&self.more_targets).filter(|_| !self.strings).collect()
    }

    /// Adds further arguments to the targets, and takes the last of all off again. A lone input then stands on both sides.
    pub(super) fn take_last(&mut self, mut further: Vec<OsString>) -> OsString {
        let last = further
            .pop()
            .unwrap_or_else(|| std::mem::replace(&mut self.target, self.initial.clone()));
        self.more_targets.append(&mut further);
        last
    }

    /// The initial set and the targets, for a server.
    pub(super) fn sources(&self) -> Result<[Vec<InputSource>; 2]> {
        self.sides(|argument| self.source(argument))
    }

    /// The initial set and the targets, for this process.
    pub(super) fn open(&self) -> Result<[Vec<Input<'static>>; 2]> {
        self.sides(|argument| self.input(argument))
    }

    fn sides<T>(&self, open: impl Fn(&OsStr) -> Result<T>) -> Result<[Vec<T>; 2]> {
        let sides = [(&self.initial, &self.more_initial), (&self.target, &self.more_targets)]
            .map(|(first, more)| std::iter::once(first).chain(more));
        let piped = sides.clone().into_iter().flatten().filter(|&name| name == "-").count();
        ensure!(piped < 2 || self.strings, "only one input can be -, which is standard input");
        let [initial, targets] = sides.map(|side| side.map(|name| open(name)));
        Ok([initial.collect::<Result<_>>()?, targets.collect::<Result<_>>()?])
    }

    /// The arguments for the first file of each side, unless they are strings.
    pub(super) fn first_files(&self) -> Option<[&OsStr; 2]> {
        (!self.strings).then_some([&self.initial, &self.target].map(OsString::as_os_str))
    }

    fn input(&self, argument: &OsStr) -> Result<Input<'static>> {
        match self.strings {
            true => {
                Ok(Input::Sequences(strings(argument)?.map(|it| (String::new(), it)).collect()))
            }
            false => unopened(argument).map_err(|error| with_hint(error, argument)),
        }
    }

    fn source(&self, argument: &OsStr) -> Result<InputSource> {
        match self.strings {
            true => Ok(InputSource::Strings(strings(argument)?.collect())),
            false => source(argument).map_err(|error| with_hint(error, argument)),
        }
    }
}

fn strings(argument: &OsStr) -> Result<impl Iterator<Item = String>> {
    Ok(argument.to_str().context("a string is not UTF-8")?.split(',').map(str::to_owned))
}

fn with_hint(error: anyhow::Error, argument: &OsStr) -> anyhow::Error {
    let looks_like_strings =
        argument.to_string_lossy().chars().all(|c| c.is_alphabetic() || c == ',');
    if looks_like_strings {
        anyhow!("{error:#}; to give strings directly, add --strings")
    } else {
        error
    }
}

/// The file that an argument names, for this process.
pub(super) fn input(argument: &OsStr) -> Result<Input<'static>> {
    if fs::metadata(argument).is_ok_and(|found| found.file_type().is_fifo()) {
        let bytes = Box::new(Unopened { path: argument.into(), file: None });
        return Ok(Input::Pipe { name: argument.to_string_lossy().into_owned(), bytes });
    }
    if let Some(stored) = Stored::parse(&argument.to_string_lossy()) {
        return Err(stored.is_not_here());
    }
    let (name, file) = open_file(argument)?;
    Ok(match file.metadata().is_ok_and(|it| it.is_file()) {
        true => Input::File { name, bytes: Box::new(file) },
        false => Input::Pipe { name, bytes: Box::new(file) },
    })
}

/// The same for one of many, which is closed again until it is read.
pub(super) fn unopened(argument: &OsStr) -> Result<Input<'static>> {
    Ok(match input(argument)? {
        Input::File { name, .. } if argument != "-" => {
            Input::File { name, bytes: Box::new(Unopened { path: argument.into(), file: None }) }
        }
        other => other,
    })
}

/// The same for a server.
pub(super) fn source(argument: &OsStr) -> Result<InputSource> {
    match Stored::parse(&argument.to_string_lossy()) {
        Some(stored) => Ok(InputSource::Stored(stored)),
        None => open_file(argument).map(|(name, file)| InputSource::File { name, file }),
    }
}

/// It is opened when it is read. A pipe would wait for its writer, and a process may hold only so many files.
struct Unopened {
    path: OsString,
    file: Option<File>,
}

impl Read for Unopened {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.file {
            Some(file) => file.read(buffer),
            None => self.file.insert(File::open(&self.path)?).read(buffer),
        }
    }
}

/// A file, or standard input for `-`, with its name.
pub(super) fn open_file(argument: &OsStr) -> Result<(String, File)> {
    if argument == "-" {
        return Ok(("standard input".into(), io::stdin().as_fd().try_clone_to_owned()?.into()));
    }
    let name = argument.to_string_lossy().into_owned();
    let file = File::open(argument).with_context(|| format!("cannot open {name:?}"))?;
    Ok((name, file))
}

#[derive(Args, Clone, Copy)]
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
