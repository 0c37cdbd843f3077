//! Every genome against every other, here or as a batch on a server.

mod local;
mod members;
mod names;
mod outputs;
mod pairs;
mod remote;
mod table;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use chiasma_core::sequence::{Alphabet, printable};
use clap::{ArgGroup, Args};

use self::local::LocalMatrix;
use self::outputs::TableFlags;
use self::table::PairTable;
use super::comparing::ShapeFlags;
use super::connection::Credentials;
use super::filing::{FilingFlags, OF_NEW_WORK, REMOTE};
use super::genomes::{GenomeFlags, stored};
use super::inputs::LimitFlags;
use super::output::{note, print};
use super::settings::SettingFlags;
use super::threads::ThreadFlag;
use super::values::length;
use super::values::one_of;
use crate::client::Stored;
use crate::job::Settings;
use crate::proto::v1;

#[derive(Args)]
#[command(group = ArgGroup::new("new_batch").args(OF_NEW_WORK).multiple(true).requires("server"))]
#[command(mut_arg("files", |it| it.required_unless_present_any(["list", "join"]).help(
    "A file for each genome, which is named after it; or gene-order files of several genomes. A server also takes sha256:…, \
     s3:// and file://. --initial-genome and --target-genome keep only the pairs from one genome, and to one"
)))]
pub(super) struct Matrix {
    #[command(flatten)]
    genomes: GenomeFlags,
    /// Solve only these pairs: on each line the names of the initial genome and of the target
    #[arg(long, value_name = "FILE", conflicts_with_all = ["initial_genome", "target_genome"])]
    pairs: Option<PathBuf>,
    #[command(flatten)]
    outputs: TableFlags,
    /// What the symbols are
    #[arg(long, default_value_t, value_parser = one_of::<Alphabet>(Alphabet::NAMES))]
    alphabet: Alphabet,
    #[command(flatten)]
    settings: SettingFlags,
    /// Compare each pair as `chiasma compare` does; the steps are then for the events that pass
    #[arg(long)]
    compare: bool,
    #[command(flatten)]
    shapes: ShapeFlags,
    /// The resolution of --blocks, such as 50k [default: by the size of each pair]
    #[arg(long, value_name = "N", value_parser = length)]
    min_block: Option<u64>,
    #[command(flatten)]
    threads: ThreadFlag,
    /// Have this server solve the pairs, as a batch that goes on if the command ends
    #[arg(long, value_name = "URL", help_heading = REMOTE)]
    server: Option<String>,
    /// Print the batch's id, and do not wait for it
    #[arg(long, conflicts_with_all = ["tsv", "phylip", "phylip_strict"], help_heading = REMOTE)]
    detach: bool,
    /// Wait for this batch, and write its tables
    #[arg(long, value_name = "ID", requires = "server", help_heading = REMOTE)]
    #[arg(conflicts_with_all = ["files", "list", "pairs", "new_batch"])]
    #[arg(conflicts_with_all = ["alphabet", "SettingFlags", "compare", "ShapeFlags", "min_block", "threads"])]
    join: Option<String>,
    /// With --join, do not wait: pairs that have no result yet get NA
    #[arg(long, requires = "join", help_heading = REMOTE)]
    #[arg(conflicts_with_all = ["files", "list", "phylip", "phylip_strict"])]
    partial: bool,
    #[command(flatten, next_help_heading = REMOTE)]
    filing: FilingFlags,
    #[command(flatten)]
    credentials: Credentials,
    #[command(flatten)]
    limits: LimitFlags,
}

pub(super) async fn matrix(args: Matrix) -> Result<()> {
    if let (Some(id), Some(server)) = (&args.join, &args.server) {
        let outputs = args.outputs.open(&[])?;
        let client = args.credentials.open(server).await?;
        let table = remote::table(&client, id, !args.partial).await?;
        return if args.partial { outputs.write_rows(&table) } else { outputs.write(&table) };
    }

    let Matrix { alphabet, min_block, compare, .. } = args;
    let mut settings = args.shapes.add_to(Settings {
        alphabet,
        min_block,
        compare,
        ..args.settings.clone().into()
    });
    // In a matrix, these two choose the pairs.
    let chosen = [settings.initial_genome.take(), settings.target_genome.take()];
    let (settings, limits) = (&settings, args.limits.into());
    settings.check()?;
    let files = args.genomes.files(limits)?;
    if let Some(stored) = files.iter().find_map(stored).filter(|_| args.server.is_none()) {
        return Err(Stored::is_not_here(&stored).context("this matrix needs --server"));
    }
    let members = members::find(&files, args.alphabet, limits)?;
    let names: Vec<_> = members.iter().map(|member| member.name.clone()).collect();
    let pairs = match &args.pairs {
        Some(path) => pairs::listed(path, &names, limits)?,
        None => pairs::crossed(&names, chosen)?,
    };
    ensure!(
        !args.outputs.has_matrix() || pairs.count() == pairs::all(names.len()),
        "--phylip needs every pair; drop it, or drop --initial-genome, --target-genome and --pairs"
    );
    let inputs: Vec<_> =
        files.iter().map(|it| &it.path).chain(&args.genomes.list).chain(&args.pairs).collect();
    let outputs = args.outputs.open(&inputs)?;

    let Some(server) = &args.server else {
        args.threads.apply()?;
        let mut table = PairTable::new(names, pairs.list(), settings.has_blocks());
        let solved =
            LocalMatrix { files: &files, members: &members, settings, limits }.solve(&mut table);
        // Whatever has been solved is kept.
        let written =
            if solved.is_ok() || table.has_any() { outputs.write(&table) } else { Ok(()) };
        return solved.and(written);
    };

    let (request_id, mut labels) = (args.filing.request_id(), args.filing.labels()?);
    let label = printable(labels.entry("matrix".into()).or_insert_with(|| request_id.clone()));
    let request = v1::SubmitBatchRequest {
        options: Some(v1::Options::new(settings, args.threads.asked())),
        request_id,
        labels,
        priority: args.filing.priority,
        time_limit: args.filing.time_limit()?,
        ..pairs.into()
    };
    let client = args.credentials.open(server).await?;
    let id = remote::submit(&client, &files, members, settings, request).await?;
    if args.detach {
        return print(id);
    }
    note(format_args!(
        "batch {id}, which --join takes up again; its jobs have the label matrix={label}"
    ));
    outputs.write(&remote::table(&client, &id, true).await?)
}
