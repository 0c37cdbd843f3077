//! Jobs, uploads and servers, as lines of text or as JSON.

use std::time::SystemTime;

use anyhow::Result;
use bytesize::ByteSize;
use chiasma_core::prose::{count, number};
use chiasma_core::sequence::printable;
use serde_json::{Value, json};

use super::output::{print, warnings};
use crate::job::{InputFacts, Job, Outcome, Purpose, Settings, Task, Terms};
use crate::proto::v1::{InfoResponse, OwnerUsage, UploadedFile};

/// Marks, in a list, what waits for more than its turn.
pub(super) const HELD: &str = "(held up; see `chiasma status`)";

pub(super) fn time(time: SystemTime) -> String {
    humantime::format_rfc3339_millis(time).to_string()
}

fn to_json(job: &Job) -> Value {
    let (outcome, task) = (json!(job.outcome), job.outline.as_ref().map(|it| &it.task));
    let side = |purpose| {
        let facts = |InputFacts { name, digest, size, url, .. }: &InputFacts| json!({ "name": name, "digest": digest, "size": size, "url": url });
        Value::from_iter(inputs(job, purpose).map(facts))
    };
    json!({
        "id": job.id.to_string(),
        "state": job.state,
        "phase": job.phase,
        "attempts": job.attempts,
        "create_time": time(job.created),
        "start_time": job.started.map(time),
        "end_time": job.ended.map(time),
        "request_id": job.request_id,
        "labels": job.terms.labels,
        "priority": job.terms.priority,
        "time_limit_seconds": job.terms.time_limit.map(|limit| limit.as_secs_f64()),
        "cached": job.cached,
        "last_fault": job.last_fault,
        "waits_for": job.waits_for,
        "initial": side(Purpose::Initial),
        "target": side(Purpose::Target),
        "script": side(Purpose::Script)[0],
        "annotation": side(Purpose::Annotation)[0],
        "tree": side(Purpose::Tree)[0],
        "further_inputs": job.outline.as_ref().map_or(0, |it| it.further),
        "options": json!(task)["solve"],
        "conditions": task.and_then(|task| match task {
            Task::Verify(conditions) => Some(conditions),
            Task::Solve(_) => None,
        }),
        "threads": job.terms.threads,
        "batch_id": job.place.map(|(batch, _)| batch.to_string()),
        "row": job.place.map(|(_, row)| row),
        "summary": outcome["summary"],
        "verdict": outcome["verdict"],
        "error": outcome["error"],
    })
}

fn inputs(job: &Job, purpose: Purpose) -> impl Iterator<Item = &InputFacts> {
    job.outline.iter().flat_map(|it| &it.inputs).filter(move |input| input.purpose == purpose)
}

/// The first input of each side, as in `a.fa to b.fa`.
fn compared(job: &Job) -> Option<String> {
    let name = |purpose| {
        let mut names = inputs(job, purpose).map(|input| &input.name);
        let first = printable(names.next().filter(|name| !name.is_empty())?);
        Some(if names.next().is_some() { first + ", …" } else { first })
    };
    Some(format!("{} to {}", name(Purpose::Initial)?, name(Purpose::Target)?))
}

fn input_in_words(InputFacts { name, digest, size, url, .. }: &InputFacts) -> String {
    let digest = digest.as_ref().map(ToString::to_string);
    let name =
        url.as_ref().or(Some(name).filter(|&it| !it.is_empty() && Some(it) != digest.as_ref()));
    let parts =
        [name.map(|it| printable(it)), size.map(|it| format!("{} bytes", number(it))), digest];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// Quoted, so that a label cannot break the line or steer the terminal.
pub(super) fn labels(terms: &Terms) -> Option<String> {
    let labels = terms.labels.iter().map(|(name, value)| format!("{name:?}={value:?}"));
    labels.reduce(|all, label| all + " " + &label)
}

/// Those that are not the default.
pub(super) fn options(settings: &Settings) -> Option<String> {
    let (asked, default) = (json!(settings), json!(Settings::default()));
    // The names of a history's genomes may be thousands.
    let changed =
        asked.as_object()?.iter().filter(|&(key, value)| default[key] != *value && key != "names");
    let changed = changed.map(|(key, value)| match value {
        Value::Bool(true) => key.replace('_', "-"),
        _ => format!("{}={}", key.replace('_', "-"), printable(&value.to_string())),
    });
    changed.reduce(|all, option| all + " " + &option)
}

/// Leaves out the rows that have no value.
pub(super) fn print_rows<'a>(
    rows: impl IntoIterator<Item = (&'a str, Option<String>)>,
) -> Result<()> {
    let mut rows = rows.into_iter().filter_map(|(label, value)| Some((label, value?)));
    rows.try_for_each(|(label, value)| print(format_args!("{label:8} {value}")))
}

pub(super) fn show(job: &Job, as_json: bool) -> Result<()> {
    if as_json {
        return print(format_args!("{:#}", to_json(job)));
    }
    let cached = if job.cached { ", from the result of an identical job" } else { "" };
    print_rows([
        ("job", Some(job.id.to_string())),
        ("state", Some(format!("{}{cached}", job.state))),
        ("phase", job.phase.map(|phase| phase.to_string())),
        ("awaits", job.waits_for.clone()),
        ("batch", job.place.map(|(batch, row)| format!("{batch}, row {row}"))),
    ])?;
    if let Some(outline) = &job.outline {
        print_rows(outline.inputs.iter().map(|it| (it.purpose.name(), Some(input_in_words(it)))))?;
        let further =
            (outline.further > 0).then(|| format!("{} more inputs", number(outline.further)));
        let settings =
            if let Task::Solve(settings) = &outline.task { options(settings) } else { None };
        print_rows([("and", further), ("options", settings)])?;
    }
    print_rows([
        ("labels", labels(&job.terms)),
        ("created", Some(time(job.created))),
        ("started", job.started.map(time)),
        ("ended", job.ended.map(time)),
        ("retried", job.last_fault.clone()),
    ])?;
    show_outcome(job)
}

fn show_outcome(job: &Job) -> Result<()> {
    match &job.outcome {
        Some(Outcome::Summary(summary)) => {
            warnings(&summary.warnings);
            print(summary)
        }
        Some(Outcome::Verdict(verdict)) => {
            warnings(&verdict.warnings);
            print(&verdict.message)
        }
        Some(Outcome::Error(failure)) => print(format_args!("{:8} {failure}", "error")),
        None => Ok(()),
    }
}

/// One line for each change.
pub(super) fn show_change(job: &Job, as_json: bool) -> Result<()> {
    if as_json {
        return print(to_json(job));
    }
    let phase = job.phase.map(|phase| format!(": {phase}")).unwrap_or_default();
    let need =
        job.waits_for.as_ref().map(|need| format!(", and awaits {need}")).unwrap_or_default();
    print(format_args!("{} {}{phase}{need}", time(SystemTime::now()), job.state))?;
    show_outcome(job)
}

/// `when` is a time of the job's.
fn line(job: &Job, when: SystemTime) -> String {
    let held = job.waits_for.as_ref().map(|_| HELD.into());
    let rest = [compared(job), labels(&job.terms), held].into_iter().flatten();
    rest.fold(format!("{}  {:9}  {}", job.id, job.state, time(when)), |line, part| {
        line + "  " + &part
    })
}

pub(super) fn show_ending(cursor: &str, job: &Job, as_json: bool) -> Result<()> {
    if as_json {
        return print(json!({ "cursor": cursor, "job": to_json(job) }));
    }
    print(format_args!("{cursor}  {}", line(job, job.ended.unwrap_or(job.created))))
}

pub(super) fn show_list(jobs: &[Job], as_json: bool) -> Result<()> {
    if as_json {
        return print(format_args!("{:#}", Value::from_iter(jobs.iter().map(to_json))));
    }
    jobs.iter().try_for_each(|job| print(line(job, job.created)))
}

pub(super) fn show_uploads(uploads: &[UploadedFile], as_json: bool) -> Result<()> {
    let used = |upload: &UploadedFile| upload.use_time?.try_into().ok().map(time);
    if as_json {
        let rows = uploads.iter().map(|upload| {
            let UploadedFile { digest, size, stored, complete, .. } = upload;
            json!({
                "digest": digest, "size": size, "stored": stored, "complete": complete,
                "use_time": used(upload),
            })
        });
        return print(format_args!("{:#}", Value::from_iter(rows)));
    }
    uploads.iter().try_for_each(|upload| {
        let UploadedFile { digest, size, stored, complete, .. } = upload;
        let part = if *complete { String::new() } else { format!("unfinished: {stored} of ") };
        print(format_args!("{digest}  {}  {part}{size} bytes", used(upload).unwrap_or_default()))
    })
}

pub(super) fn show_owners(owners: &[OwnerUsage], as_json: bool) -> Result<()> {
    if as_json {
        let rows =
            owners.iter().map(|OwnerUsage { owner, open_jobs, stored_bytes, open_pairs }| {
                json!({
                    "owner": owner, "open_jobs": open_jobs, "open_pairs": open_pairs,
                    "stored_bytes": stored_bytes,
                })
            });
        return print(format_args!("{:#}", Value::from_iter(rows)));
    }
    owners.iter().try_for_each(|it| {
        let (jobs, pairs) = (count(it.open_jobs, "open job"), count(it.open_pairs, "open pair"));
        print(format_args!("{:?}  {jobs}, {pairs}, {} stored", it.owner, ByteSize(it.stored_bytes)))
    })
}

pub(super) fn show_info(info: &InfoResponse, as_json: bool) -> Result<()> {
    let limits = info.limits.clone().unwrap_or_default();
    let seconds =
        |duration: Option<prost_types::Duration>| duration.map(|duration| duration.seconds);
    let rows = [
        ("version", json!(info.version)),
        ("owner", json!(info.owner)),
        ("open_jobs", json!(info.open_jobs)),
        ("stored_bytes", json!(info.stored_bytes)),
        ("max_open_jobs", json!(limits.open_jobs)),
        ("max_running_jobs", json!(limits.running_jobs)),
        ("max_open_pairs", json!(limits.open_pairs)),
        ("max_stored_bytes", json!(limits.stored_bytes)),
        ("max_request_bytes", json!(limits.request_bytes)),
        ("max_input_bytes", json!(limits.input_bytes)),
        ("max_records", json!(limits.records)),
        ("max_name_bytes", json!(limits.name_bytes)),
        ("memory_bytes", json!(limits.memory_bytes)),
        ("max_time_limit_seconds", json!(seconds(limits.time_limit))),
        ("keep_jobs_seconds", json!(seconds(limits.keep_jobs))),
        ("keep_uploads_seconds", json!(seconds(limits.keep_uploads))),
        ("url_prefixes", json!(limits.url_prefixes)),
    ];
    if as_json {
        return print(format_args!("{:#}", Value::from_iter(rows)));
    }
    rows.iter().try_for_each(|(key, value)| print(format_args!("{key:23} {value}")))
}
