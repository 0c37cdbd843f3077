//! The commands that need no server.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;

use anyhow::{Context, Result};
use chiasma_core::pipeline::{self, Companions};
use chiasma_core::report::Explanation;
use chiasma_core::script::Script;
use chiasma_core::sequence::{Input, printable};
use clap::CommandFactory;

use super::file::Destination;
use super::inputs::{LimitFlags, input, open_file};
use super::need::MemoryWatch;
use super::progress::Indicator;
use super::results::{OutputFlags, alignments_beside, script_in};
use super::{args, output};
use crate::job::{Phase, Settings};

pub(super) fn compare(mut args: args::Compare) -> Result<()> {
    args.threads.apply()?;
    let (args::Compare { circular, free_ends, free_joins, .. }, gff) =
        (&args, args.pair.gff.as_deref());
    let settings = Settings {
        compare: true,
        circular: *circular,
        free_ends: *free_ends,
        free_joins: *free_joins,
        alphabet: args.alphabet,
        initial_genome: args.initial_genome.clone(),
        target_genome: args.target_genome.clone(),
        ..Settings::default()
    };
    let files = [&args.reference, &args.sample].map(OsString::as_os_str);
    args.output.spare(&Vec::from_iter(files.into_iter().chain(gff)))?;
    let settings = args.output.fit(args.pair.add_to(settings, Some(files))?)?;
    let inputs = [vec![input(files[0])?], vec![input(files[1])?]];
    run(
        inputs,
        Companions { annotation: gff.map(input).transpose()?, tree: None },
        &settings,
        args.limits,
        &args.output,
    )
}

pub(super) fn solve(mut args: args::Solve) -> Result<()> {
    args.threads.apply()?;
    args.output.spare(&args.inputs.paths())?;
    let settings = args.output.fit(args.inputs.complete(args.settings.into()))?;
    run(args.inputs.open()?, Companions::default(), &settings, args.limits, &args.output)
}

pub(super) fn run(
    inputs: [Vec<Input<'_>>; 2],
    companions: Companions<'_>,
    settings: &Settings,
    limits: LimitFlags,
    output: &OutputFlags,
) -> Result<()> {
    let (outputs, progress) = (output.open()?, Indicator::of_phases());
    progress.enter(Phase::Reading);
    let memory = MemoryWatch::start();
    let watch = |step| memory.follow(step, &progress);
    let solved = pipeline::solve_with(inputs, companions, settings, limits.into(), &watch)?;
    outputs.write(solved, None, progress)
}

pub(super) fn verify(mut args: args::Verify) -> Result<()> {
    args.threads.apply()?;
    let path = args.script()?;
    let (name, file) = open_file(script_in(&path).as_os_str())?;
    let open = alignments_beside(&path).map(|directory| {
        move |name: &str| Ok(Box::new(File::open(directory.join(name))?) as Box<dyn Read + Send>)
    });
    let results = open.as_ref().map(|open| open as pipeline::Results<'_>);
    let (inputs, conditions) = (args.inputs.open()?, args.conditions.conditions(&args.inputs));
    let progress = Indicator::of_phases();
    progress.enter(Phase::Reading);
    let memory = MemoryWatch::start();
    let watch = |step| memory.follow(step, &progress);
    let verdict =
        pipeline::check(inputs, (&name, file), results, &conditions, args.limits.into(), &watch)?;
    drop(progress);
    output::verdict(&verdict, args.json)
}

pub(super) fn explain(args: args::Explain) -> Result<()> {
    let (name, file) = open_file(&args.script)?;
    let name = printable(&name);
    let script = Script::read(file).map_err(|error| error.at(&name))?;
    Destination::Stdout.write(Explanation::new(&script).context(name)?)
}

pub(super) fn completions(args: args::Completions) -> Result<()> {
    // The generator would panic on a closed pipe.
    let mut text = Vec::new();
    clap_complete::generate(args.shell, &mut args::Command::command(), "chiasma", &mut text);
    Destination::Stdout.write(String::from_utf8(text)?)
}
