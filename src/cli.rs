//! Flags, terminal output, and what each command does.

mod allocator;
mod args;
mod batches;
mod comparing;
mod conditions;
mod connection;
mod demo;
mod file;
mod filing;
mod genomes;
mod history;
mod history_args;
mod inputs;
mod jobs;
mod local;
mod matrix;
mod need;
mod node;
mod output;
mod progress;
mod remote;
mod remote_args;
mod results;
mod serve;
mod settings;
mod signals;
mod threads;
mod usage;
mod values;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

pub use self::allocator::Allocator;
use self::args::Command;
use crate::worker::child;

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    allocator::return_memory_soon();
    // Not among the parser's commands, since completions would offer even a hidden one.
    if std::env::args_os().nth(1).is_some_and(|command| command == child::COMMAND) {
        child::main();
        return ExitCode::SUCCESS;
    }
    let command = Command::try_parse().unwrap_or_else(|error| usage::without_secrets(error).exit());
    let database = match &command {
        Command::Serve(args) => Some(&args.node.database),
        Command::Worker(args) => Some(&args.database),
        Command::Import(args) => Some(&args.database),
        _ => None,
    };
    if let Some(database) = database {
        // SAFETY: no runtime has been started yet, nor any other thread.
        unsafe { serve::trust_only_named_roots(database) };
    }
    let done = match command {
        Command::Compare(args) => local::compare(args),
        Command::History(args) => match args.server.clone() {
            Some(server) => block_on(history::on_server(*args, server)),
            None => history::here(*args),
        },
        Command::Solve(args) => local::solve(args),
        Command::Verify(mut args) => match args.server.take() {
            Some(server) => block_on(remote::verify(args, server)),
            None => local::verify(args),
        },
        Command::Explain(args) => local::explain(args),
        Command::Matrix(args) => block_on(matrix::matrix(*args)),
        Command::Serve(args) => block_on(serve::serve(*args)),
        Command::Worker(args) => block_on(serve::work(*args)),
        Command::Import(args) => block_on(serve::import(args)),
        Command::Backup(args) => block_on(serve::backup(args)),
        Command::Health(args) => block_on(remote::health(args)),
        Command::Submit(args) => block_on(remote::submit(*args)),
        Command::Status(args) => block_on(remote::status(args)),
        Command::Fetch(args) => block_on(remote::fetch(args)),
        Command::Watch(args) => block_on(remote::watch(args)),
        Command::Events(args) => block_on(remote::events(args)),
        Command::Retry(args) => block_on(remote::retry(args)),
        Command::Batches(args) => block_on(remote::batches(args)),
        Command::Cancel(args) => block_on(remote::cancel(args)),
        Command::List(args) => block_on(remote::list(args)),
        Command::Delete(args) => block_on(remote::delete(args)),
        Command::Upload(args) => block_on(remote::upload(args)),
        Command::Uploads(args) => block_on(remote::uploads(args)),
        Command::Owners(args) => block_on(remote::owners(args)),
        Command::Info(args) => block_on(remote::info(args)),
        Command::Demo(output) => block_on(demo::demo(output)),
        Command::Completions(args) => local::completions(args),
    };
    signals::end_if_caught();
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<output::Closed>() => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {error:#}"));
            ExitCode::from(match error {
                _ if error.is::<output::WrongArguments>() => 2,
                _ if error.is::<output::DoesNotHold>() => 3,
                _ => 1,
            })
        }
    }
}

fn block_on(command: impl Future<Output = Result<()>>) -> Result<()> {
    let runtime = tokio::runtime::Runtime::new()?;
    let done = runtime.block_on(command);
    // Work that is left over from a call that was cut off must not hold up the exit.
    runtime.shutdown_background();
    done
}
