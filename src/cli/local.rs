//! The commands that need no server.

use std::fs::File;
use std::io::BufReader;

use anyhow::{Context, Result};

use super::{args, output};
use crate::pipeline::{self, Side};
use crate::script::{self, Bound, Origin, Script};

pub(super) fn solve(args: args::Solve) -> Result<()> {
    let (initial, targets) = args.inputs.open()?;
    let (summary, script) = pipeline::run(initial, targets, &args.options.into(), &|_| {})?;
    output::result(&summary, &script, &args.output)
}

pub(super) fn verify(args: args::Verify) -> Result<()> {
    let path = &args.script;
    let file = File::open(path).with_context(|| format!("cannot open {path:?}"))?;
    let script = Script::read(BufReader::new(file)).with_context(|| format!("{path:?}"))?;
    let (initial, targets) = args.inputs.open()?;
    let (initial, targets) = (Side::read(initial, "initial")?, Side::read(targets, "target")?);
    script::verify(&initial.records, &targets.records, &script)
        .with_context(|| format!("{path:?} does not hold"))?;

    let reversed = |origin: Origin| matches!(origin, Origin::ReverseComplement(_));
    let both = script.initial.iter().any(|string| reversed(string.origin));
    output::print(format_args!(
        "The script holds: it produces every target from {}, in the {} model. Steps: {}.",
        if both { "both strands" } else { "one strand" },
        script.model,
        script.steps.len()
    ))?;
    script.bound.map_or(Ok(()), |Bound { steps, argument, .. }| {
        output::print(format_args!("Its lower bound of {steps} holds: {argument}."))
    })
}
