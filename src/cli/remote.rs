//! The commands that call a server.

use std::io::{self, Write};

use anyhow::{Result, bail, ensure};
use chiasma_core::prose::number;
use serde_json::json;
use uuid::Uuid;

use super::connection::Connection;
use super::inputs::{open_file, source};
use super::progress::Indicator;
use super::results::{Outputs, script_in};
use super::{args, batches, jobs, output, remote_args};
use crate::client::{self, Client, InputSource};
use crate::job::{Job, Outcome, Phase, Settings, State};
use crate::proto::Mirrored;
use crate::proto::v1;

pub(super) async fn health(args: Connection) -> Result<()> {
    client::check_health(&args.server, args.credentials.authority()?).await?;
    output::print("serving")
}

pub(super) async fn submit(mut args: remote_args::Submit) -> Result<()> {
    args.output.spare(&Vec::from_iter(args.inputs.paths().into_iter().chain(&args.pair.gff)))?;
    ensure!(
        args.wait || !args.output.has_files(),
        "output files need --wait; or get them later with `chiasma fetch`"
    );
    let settings = args.inputs.complete(Settings { compare: args.compare, ..args.settings.into() });
    let settings = args.output.fit(args.pair.add_to(settings, args.inputs.first_files())?)?;
    let outputs = args.output.open()?;
    let labels = args.filing.labels()?;
    let [initial, targets] = args.inputs.sources()?;
    let annotation = args.pair.gff.as_deref().map(source).transpose()?;
    let client = args.connection.open().await?;
    let request = v1::SubmitRequest {
        initial: client.inputs(initial).await?,
        target: client.inputs(targets).await?,
        annotation: client.inputs(Vec::from_iter(annotation)).await?.pop(),
        tree: None,
        options: Some(v1::Options::new(&settings, args.threads.asked())),
        request_id: args.filing.request_id(),
        labels,
        priority: args.filing.priority,
        time_limit: args.filing.time_limit()?,
    };
    let id = client.submit(request).await?;
    if args.wait {
        output::note(format_args!("job {id}"));
        result(&client, &id, true, Some(&settings), outputs).await
    } else {
        print_id(&id, args.output.json)
    }
}

pub(super) fn print_id(id: &str, as_json: bool) -> Result<()> {
    if as_json { output::print(json!({ "id": id })) } else { output::print(id) }
}

pub(super) async fn verify(mut args: args::Verify, server: String) -> Result<()> {
    let path = args.script()?;
    let [initial, targets] = args.inputs.sources()?;
    let (name, file) = open_file(script_in(&path).as_os_str())?;
    let client = args.credentials.open(&server).await?;
    let request = v1::VerifyRequest {
        initial: client.inputs(initial).await?,
        target: client.inputs(targets).await?,
        script: client.inputs(vec![InputSource::File { name, file }]).await?.pop(),
        request_id: Uuid::now_v7().to_string(),
        ..args.conditions.conditions(&args.inputs).into()
    };
    let job = job(&client, &client.verify(request).await?, true).await?;
    match job.outcome {
        Some(Outcome::Verdict(verdict)) => output::verdict(&verdict, args.json),
        Some(Outcome::Error(failure)) => Err(failure.into()),
        _ => bail!("job {} is {}", job.id, job.state),
    }
}

pub(super) async fn status(args: remote_args::Status) -> Result<()> {
    let (client, as_json) = (args.asking.connection.open().await?, args.asking.json);
    match args.subject.batch {
        Some(id) => batches::show(&batches::follow(&client, &id, args.wait).await?, as_json),
        None => jobs::show(
            &job(&client, &args.subject.id.unwrap_or_default(), args.wait).await?,
            as_json,
        ),
    }
}

pub(super) async fn watch(args: remote_args::Watch) -> Result<()> {
    let client = args.asking.connection.open().await?;
    client.watch(&args.id, |job| jobs::show_change(&job, args.asking.json)).await
}

pub(super) async fn events(args: remote_args::Events) -> Result<()> {
    let request = v1::EventsRequest {
        batch_id: args.batch.unwrap_or_default(),
        labels: args.filter.labels()?,
        cursor: args.cursor.unwrap_or_default(),
    };
    let client = args.asking.connection.open().await?;
    client.events(request, |cursor, job| jobs::show_ending(cursor, &job, args.asking.json)).await
}

pub(super) async fn retry(args: remote_args::RunAgain) -> Result<()> {
    let client = args.asking.connection.open().await?;
    let show = |id: &str| print_id(id, args.asking.json);
    match args.subject.batch {
        Some(id) => batches::retry(&client, &id, show).await,
        None => show(&client.retry(&args.subject.id.unwrap_or_default(), args.request_id).await?),
    }
}

pub(super) async fn cancel(args: remote_args::Cancel) -> Result<()> {
    let ((job_id, batch_id, labels), all) = (args.selection.fields()?, args.selection.all);
    let client = args.asking.connection.open_on(&args.on).await?;
    let done = client.cancel(v1::CancelRequest { job_id, batch_id, labels, all }).await?;
    if args.selection.is_one() {
        jobs::show(&done.job.try_into()?, args.asking.json)
    } else if args.asking.json {
        output::print(json!({ "count": done.count }))
    } else {
        output::print(format_args!("jobs cancelled: {}", number(done.count)))
    }
}

pub(super) async fn delete(args: remote_args::Delete) -> Result<()> {
    let ((job_id, batch_id, labels), all) = (args.selection.fields()?, args.selection.all);
    let client = args.connection.open_on(&args.on).await?;
    let count = client.delete(v1::DeleteRequest { job_id, batch_id, labels, all }).await?;
    if args.selection.is_one() {
        return Ok(());
    }
    if all && client.info.open_jobs > 0 {
        output::note("what has not ended stays, with its batch and its uploads; cancel it first");
    }
    output::print(format_args!("jobs deleted: {}", number(count)))
}

pub(super) async fn list(args: remote_args::List) -> Result<()> {
    let remote_args::Newest { filter, limit, asking, on } = args.newest;
    let request = v1::ListRequest {
        state: args.state.map_or(0, State::encode),
        labels: filter.labels()?,
        batch_id: args.batch.unwrap_or_default(),
        ..Default::default()
    };
    let found = asking.connection.open_on(&on).await?.list(request, limit).await?;
    note_if_cut(found.len(), limit);
    jobs::show_list(&found, asking.json)
}

pub(super) async fn batches(args: remote_args::Newest) -> Result<()> {
    let request = v1::ListBatchesRequest { labels: args.filter.labels()?, ..Default::default() };
    let found =
        args.asking.connection.open_on(&args.on).await?.batches(request, args.limit).await?;
    note_if_cut(found.len(), args.limit);
    batches::show_list(&found, args.asking.json)
}

fn note_if_cut(found: usize, limit: u32) {
    if found == limit as usize {
        output::note(format_args!("the newest {limit}; --limit shows more"));
    }
}

pub(super) async fn upload(args: remote_args::Upload) -> Result<()> {
    let (name, file) = open_file(&args.file)?;
    output::print(args.connection.open().await?.upload(&name, file).await?)
}

pub(super) async fn uploads(
    remote_args::OfOwner { asking, on }: remote_args::OfOwner,
) -> Result<()> {
    jobs::show_uploads(&asking.connection.open_on(&on).await?.uploads().await?, asking.json)
}

pub(super) async fn owners(args: remote_args::Asking) -> Result<()> {
    jobs::show_owners(&args.connection.open().await?.owners().await?, args.json)
}

pub(super) async fn info(remote_args::OfOwner { asking, on }: remote_args::OfOwner) -> Result<()> {
    jobs::show_info(&asking.connection.open_on(&on).await?.info, asking.json)
}

pub(super) async fn fetch(args: remote_args::Fetch) -> Result<()> {
    let outputs = args.output.open()?;
    result(&args.connection.open().await?, &args.id, args.wait, None, outputs).await
}

/// `asked` has the settings of a job that this command has submitted.
pub(super) async fn result(
    client: &Client,
    id: &str,
    wait: bool,
    asked: Option<&Settings>,
    mut outputs: Outputs<'_>,
) -> Result<()> {
    match job(client, id, wait).await?.outcome {
        Some(Outcome::Error(failure)) => bail!("{failure} ({})", failure.reason),
        Some(Outcome::Summary(summary)) => {
            asked.map_or(Ok(()), |asked| client::check_echo(asked, &summary))?;
            outputs = outputs.suited_to(&summary)?;
        }
        // Fetch says why there is no script.
        _ => {}
    }
    let progress = Indicator::of_phases();
    progress.enter(Phase::Storing);
    progress.show("fetching");
    let solved = client.fetch(id, outputs.wanted()).await?;
    let runtime = tokio::runtime::Handle::current();
    let download = |format, out: &mut dyn Write| {
        runtime.block_on(client.download(id, format, out)).map_err(io::Error::other)?
    };
    tokio::task::block_in_place(|| outputs.write(solved, Some(&download), progress))
}

/// The job as it stands, or with `wait` once it has ended.
async fn job(client: &Client, id: &str, wait: bool) -> Result<Job> {
    let progress = Indicator::of_phases();
    let mut told = None;
    let mut show = |job: &Job| {
        job.phase.map_or_else(|| progress.show(job.state), |phase| progress.enter(phase));
        if let Some(need) = job.waits_for.as_ref().filter(|_| job.waits_for != told) {
            progress.aside(|| output::note(format_args!("the job awaits {need}")));
            told = Some(need.clone());
        }
    };
    if wait && progress.is_shown() {
        let show = |job| {
            show(&job);
            Ok(())
        };
        // Status says what is wrong, and waits as well.
        client.watch(id, show).await.ok();
    }
    match client.status(id, wait, show).await {
        Err(error) if client.is_batch(id).await => Err(error.context(
            "that is a batch's id, for `chiasma status --batch` or `chiasma matrix --join`",
        )),
        job => job,
    }
}
