//! The history of many genomes, here or as a job on a server.

use std::ffi::{OsStr, OsString};

use anyhow::{Result, bail, ensure};
use chiasma_core::pipeline::{Companions, check_count};
use chiasma_core::sequence::genome_name;

use super::genomes::{names, stored};
use super::history_args::History;
use super::inputs::{input, source, unopened};
use super::output::{WrongArguments, note};
use super::{local, remote};
use crate::client::Stored;
use crate::job::Settings;
use crate::proto::v1;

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
