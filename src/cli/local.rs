//! The commands that need no server.

use std::fs::File;
use std::io::BufReader;

use anyhow::{Context, Result};

use super::{args, output};
use crate::pipeline;
use crate::script::{Bound, Script};
use crate::sequence::Alphabet;

pub(super) fn solve(args: args::Solve) -> Result<()> {
    let settings = args.options.settings(&args.inputs);
    let (summary, script) =
        pipeline::run(args.inputs.open()?, &settings, args.limits.into(), &|_| {})?;
    output::result(&summary, &script, &args.output)
}

pub(super) fn verify(args: args::Verify) -> Result<()> {
    let path = &args.script;
    let file = File::open(path).with_context(|| format!("cannot open {path:?}"))?;
    let mut script = Script::read(BufReader::new(file)).with_context(|| format!("{path:?}"))?;
    let both = script.uses_both_strands();
    if script.alphabet == Alphabet::Auto || args.inputs.alphabet != Alphabet::Auto {
        script.alphabet = args.inputs.alphabet(both);
    }
    let (verdict, warnings) =
        pipeline::check(args.inputs.open()?, &mut script, args.limits.into())?;
    output::warnings(&warnings);
    verdict.with_context(|| format!("{path:?} does not hold"))?;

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
