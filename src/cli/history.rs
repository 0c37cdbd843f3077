//! The history of many genomes, here or as a job on a server.

use std::ffi::{OsStr, OsString};

use anyhow::{Result, bail, ensure};
use chiasma_core::pipeline::{Companions, check_count};
use chiasma_core::sequence::{Alphabet, genome_name};
use clap::builder::NonEmptyStringValueParser;
use clap::{ArgGroup, Args};

use super::comparing::OVERRULING;
use super::connection::Credentials;
use super::filing::{FilingFlags, OF_NEW_WORK, REMOTE};
use super::genomes::{GenomeFlags, names, stored};
use super::inputs::{LimitFlags, input, source, unopened};
use super::output::{WrongArguments, note};
use super::results::OutputFlags;
use super::threads::ThreadFlag;
use super::values::one_of;
use super::{local, remote};
use crate::client::Stored;
use crate::job::Settings;
use crate::proto::v1;

#[derive(Args)]
#[command(group = ArgGroup::new("new_job").args(OF_NEW_WORK).multiple(true).requires("server"))]
#[command(mut_arg("files", |it| it.required_unless_present("list").help(
    "A file for each genome, which is named after it: DNA, a BUSCO table or another table of markers; or gene-order files of \
     several genomes. A server also takes sha256:…, s3:// and file://"
)))]
#[command(mut_arg("out", |it| it.help("Write all files into this directory")))]
#[command(mut_arg("events", |it| it.help("Write the events, as TSV")), mut_arg("vcf", |it| it.help("Write them as VCF")))]
#[command(mut_arg("orders", |it| it.help("Write the block orders of the genomes and their ancestors, in UniMoG's format")))]
#[command(mut_arg("paf", |it| it.hide(true)), mut_arg("bedpe", |it| it.hide(true)), mut_arg("min_block", |it| it.hide(true)))]
pub(super) struct History {
    #[command(flatten)]
    genomes: GenomeFlags,
    /// The genome that positions are given in [default: the first]
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    reference: Option<String>,
    /// Their tree, as Newick [default: one is built from the genomes]
    #[arg(long, value_name = "FILE")]
    tree: Option<OsString>,
    /// The genome that roots the tree [default: the root of a rooted tree, or else the midpoint]
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    outgroup: Option<String>,
    /// The reference's annotation, as GFF3 or GTF; events then name their genes [default: that of a GenBank reference]
    #[arg(long, value_name = "FILE")]
    gff: Option<OsString>,
    #[command(flatten)]
    threads: ThreadFlag,
    /// Whether the files have DNA or markers
    #[arg(long, help_heading = OVERRULING, default_value_t, value_parser = one_of::<Alphabet>(&["auto", "dna", "markers"]))]
    alphabet: Alphabet,
    /// Take every record for a circle, but for those of a draft
    #[arg(long, help_heading = OVERRULING)]
    circular: bool,
    /// Take no record for a circle
    #[arg(long, help_heading = OVERRULING, conflicts_with = "circular")]
    linear: bool,
    /// Take no genome for a draft
    #[arg(long, help_heading = OVERRULING)]
    finished: bool,
    #[command(flatten)]
    output: OutputFlags,
    /// Have this server do it, as a job that goes on if the command ends
    #[arg(long, value_name = "URL", help_heading = REMOTE)]
    pub(super) server: Option<String>,
    /// Print the job's id, and do not wait for it
    #[arg(long, help_heading = REMOTE)]
    detach: bool,
    #[command(flatten, next_help_heading = REMOTE)]
    filing: FilingFlags,
    #[command(flatten)]
    credentials: Credentials,
    #[command(flatten)]
    limits: LimitFlags,
}

impl History {
    /// With the arguments that name the genomes' files. All that can be refused without reading those is refused here.
    fn settle(&mut self) -> Result<(Settings, Vec<OsString>)> {
        let files = self.genomes.files(self.limits.into())?;
        check_count(files.len())?;
        if let Some(stored) = files.iter().find_map(stored).filter(|_| self.server.is_none()) {
            return Err(Stored::is_not_here(&stored).context("this history needs --server"));
        }
        let Self { alphabet, circular, linear, finished, .. } = *self;
        let names = names(&files)
            .iter()
            .map(|it| genome_name(it).unwrap_or_else(|| "genome".into()))
            .collect();
        let (reference_name, outgroup) = (self.reference.clone(), self.outgroup.clone());
        let settings = Settings {
            history: true,
            alphabet,
            circular,
            linear,
            finished,
            names,
            reference_name,
            outgroup,
            ..Settings::default()
        };
        let paths = Vec::from_iter(files.into_iter().map(|it| it.path.into_os_string()));
        let all = paths.iter().chain(&self.tree).chain(&self.gff).map(OsString::as_os_str);
        let all: Vec<&OsStr> = all.chain(self.genomes.list.as_deref().map(AsRef::as_ref)).collect();
        if all.iter().filter(|&&it| it == "-").count() > 1 {
            bail!(WrongArguments("only one input can be -, which is standard input".into()));
        }
        let settings = self.output.fit(settings)?;
        self.output.spare(&all)?;
        Ok((settings, paths))
    }
}

pub(super) fn here(mut args: History) -> Result<()> {
    args.threads.apply()?;
    let (settings, paths) = args.settle()?;
    let genomes = paths.iter().map(|it| unopened(it)).collect::<Result<_>>()?;
    let [annotation, tree] = [&args.gff, &args.tree].map(|it| it.as_deref().map(input).transpose());
    local::run(
        [genomes, Vec::new()],
        Companions { annotation: annotation?, tree: tree? },
        &settings,
        args.limits,
        &args.output,
    )
}

pub(super) async fn on_server(mut args: History, server: String) -> Result<()> {
    let (settings, paths) = args.settle()?;
    ensure!(
        !args.detach || !args.output.has_files(),
        "--detach writes no files; get them later with `chiasma fetch`"
    );
    let (outputs, labels) = (args.output.open()?, args.filing.labels()?);
    let client = args.credentials.open(&server).await?;
    client.check_has_histories()?;
    let (mut genomes, mut others) =
        (client.uploaded(paths.iter().map(|it| source(it))).await?, [None, None]);
    for (sent, path) in others.iter_mut().zip([&args.gff, &args.tree]) {
        *sent = client.uploaded(path.iter().map(|it| source(it))).await?.pop();
    }
    let ([annotation, tree], target) = (others, genomes.split_off(1));
    let request = v1::SubmitRequest {
        initial: genomes,
        target,
        annotation,
        tree,
        options: Some(v1::Options::new(&settings, args.threads.asked())),
        request_id: args.filing.request_id(),
        labels,
        priority: args.filing.priority,
        time_limit: args.filing.time_limit()?,
    };
    let id = client.submit(request).await?;
    if args.detach {
        return remote::print_id(&id, args.output.json);
    }
    note(format_args!("job {id}"));
    remote::result(&client, &id, true, Some(&settings), outputs).await
}
