//! The commands that need no server.

use anyhow::Result;

use super::inputs::open_file;
use super::{args, output};
use crate::pipeline;

pub(super) fn solve(args: args::Solve) -> Result<()> {
    let settings = args.options.settings(&args.inputs);
    let (summary, script) =
        pipeline::run(args.inputs.open()?, &settings, args.limits.into(), &|_| {})?;
    output::result(&summary, &script, &args.output)
}

pub(super) fn verify(args: args::Verify) -> Result<()> {
    let (name, file) = open_file(args.script.as_os_str())?;
    let (inputs, alphabet) = (args.inputs.open()?, args.inputs.alphabet(false));
    output::verdict(&pipeline::check(inputs, (&name, file), alphabet, args.limits.into(), &|_| {})?)
}
