//! Checks a Submit, a Verify or a Retry request, and makes it a job.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;
use std::time::Duration;

use chiasma_core::pipeline::check_count;
use tonic::{Code, Status};
use uuid::Uuid;

use super::error::{blocking, invalid, status};
use super::service::Service;
use super::upload::digest;
use crate::job::{Content, Labels, MOST_LISTED, Purpose, Request, Settings, Task, Terms, names};
use crate::proto::v1::{self, input};
use crate::store::{PackedRequest, Submission};
use crate::urls::{UrlError, path_of};

const MOST_FILES: usize = 10_000;
const MOST_LABELS: usize = 16;
/// A smaller request is packed where it is, which is quicker than handing it to a thread.
const WORTH_A_THREAD: usize = 16 << 10;

/// What the two requests have in common.
pub(super) struct NewJob {
    task: Task,
    inputs: Vec<(Purpose, Vec<v1::Input>)>,
    filing: Filing,
}

/// The fields that say how a job or a batch is filed and scheduled, as they came.
pub(super) struct Filing {
    pub(super) request_id: String,
    pub(super) labels: HashMap<String, String>,
    pub(super) priority: i32,
    pub(super) time_limit: Option<prost_types::Duration>,
    pub(super) threads: Option<u32>,
}

/// With the threads that are asked for.
pub(super) fn settings(options: Option<v1::Options>) -> Result<(Settings, Option<u32>), Status> {
    let options = options.unwrap_or_default();
    let (threads, settings) = (options.most_threads(), Settings::try_from(options)?);
    settings.check().map_err(|failure| invalid(failure.message))?;
    Ok((settings, threads))
}

impl TryFrom<v1::SubmitRequest> for NewJob {
    type Error = Status;

    fn try_from(request: v1::SubmitRequest) -> Result<Self, Status> {
        let v1::SubmitRequest {
            initial,
            target,
            options,
            request_id,
            labels,
            priority,
            time_limit,
            annotation,
            tree,
        } = request;
        let (settings, threads) = settings(options)?;
        if settings.history {
            check_genomes(&initial, &target, &settings)?;
        }
        let mut inputs = vec![(Purpose::Initial, initial), (Purpose::Target, target)];
        inputs.retain(|(purpose, given)| {
            !(settings.history && *purpose == Purpose::Target && given.is_empty())
        });
        if annotation.is_some() {
            if !settings.compare && !settings.history {
                return Err(invalid(
                    "annotation is for a comparison; set options.compare, or drop it",
                ));
            }
            inputs.push(one_file(Purpose::Annotation, annotation)?);
        }
        if tree.is_some() {
            if !settings.history {
                return Err(invalid("tree is for a history; set options.history, or drop it"));
            }
            inputs.push(one_file(Purpose::Tree, tree)?);
        }
        let filing = Filing { request_id, labels, priority, time_limit, threads };
        Ok(Self { task: Task::Solve(settings), inputs, filing })
    }
}

impl TryFrom<v1::VerifyRequest> for NewJob {
    type Error = Status;

    fn try_from(request: v1::VerifyRequest) -> Result<Self, Status> {
        let task = Task::Verify((&request).try_into()?);
        let v1::VerifyRequest { request_id, labels, priority, time_limit, .. } = request;
        let inputs = vec![
            (Purpose::Initial, request.initial),
            (Purpose::Target, request.target),
            one_file(Purpose::Script, request.script)?,
        ];
        let filing = Filing { request_id, labels, priority, time_limit, threads: None };
        Ok(Self { task, inputs, filing })
    }
}

/// Of a history.
fn check_genomes(
    initial: &[v1::Input],
    target: &[v1::Input],
    settings: &Settings,
) -> Result<(), Status> {
    let (count, names) = (initial.len() + target.len(), settings.names.len());
    check_count(count).map_err(|failure| invalid(failure.message))?;
    if initial
        .iter()
        .chain(target)
        .any(|it| matches!(it.content, Some(input::Content::Sequence(_))))
    {
        return Err(invalid("each genome of a history needs a file, an upload or a URL"));
    } else if ![0, count].contains(&names) {
        return Err(invalid(format!(
            "options.names has {names} names, and there are {count} inputs"
        )));
    }
    Ok(())
}

fn one_file(
    purpose: Purpose,
    input: Option<v1::Input>,
) -> Result<(Purpose, Vec<v1::Input>), Status> {
    match input.filter(|input| !matches!(input.content, Some(input::Content::Sequence(_)))) {
        Some(file) => Ok((purpose, vec![file])),
        None => Err(invalid(format!("{purpose} needs a file, an upload or a URL"))),
    }
}

impl Service {
    pub(super) async fn accept(&self, owner: &str, mut new: NewJob) -> Result<Uuid, Status> {
        let (request_id, terms) = self.check_filing(new.filing)?;
        for name in new.task.genomes().into_iter().flatten() {
            self.check_name("a genome's name", name)?;
        }
        let has_url = |side: &[v1::Input]| {
            side.iter().any(|input| matches!(input.content, Some(input::Content::Url(_))))
        };
        let has_url = !new.task.is_history() && new.inputs.iter().any(|(_, side)| has_url(side));
        let (mut inputs, mut bytes) = (Vec::new(), 0);
        for (purpose, given) in new.inputs {
            if has_url {
                let what = format_args!("{purpose}, in a job with a URL,");
                at_most(what, given.len(), "inputs", MOST_LISTED)?;
            }
            bytes += given.iter().map(prost::Message::encoded_len).sum::<usize>();
            inputs.extend(self.check_side(owner, purpose, given)?);
        }
        if let Task::Solve(settings) = &mut new.task {
            let file = |side| inputs.iter().find(|it| it.0 == side).map(|it| Path::new(&it.1));
            names::fill_in(settings, [Purpose::Initial, Purpose::Target].map(file));
            let genomes =
                inputs.iter().filter(|it| matches!(it.0, Purpose::Initial | Purpose::Target));
            names::fill_in_all(settings, &Vec::from_iter(genomes.map(|it| Path::new(&it.1))));
        }
        let pack = move || Ok(PackedRequest::new(Request { task: new.task, inputs })?);
        let request = if bytes < WORTH_A_THREAD { pack()? } else { blocking(pack).await? };
        let submission =
            Submission { owner: owner.into(), request_id, terms, request, quota: self.quota };
        let accepted = self.store.submit(submission).await??;
        if accepted.cached {
            self.metrics.count("cached");
        }
        tracing::info!(job_id = %accepted.id, ?owner, cached = accepted.cached, "accepted");
        Ok(accepted.id)
    }

    pub(super) async fn run_again(
        &self,
        owner: &str,
        id: Uuid,
        request: String,
    ) -> Result<Uuid, Status> {
        let accepted = self.store.retry(owner, id, request_id(request)?, self.quota).await??;
        tracing::info!(job_id = %accepted.id, ?owner, retry_of = %id, "accepted");
        Ok(accepted.id)
    }

    pub(super) fn check_filing(&self, filing: Filing) -> Result<(Option<String>, Terms), Status> {
        let terms = Terms {
            labels: labels(filing.labels)?,
            priority: filing.priority,
            time_limit: filing.time_limit.map(|limit| self.time_limit(limit)).transpose()?,
            threads: filing.threads,
        };
        Ok((request_id(filing.request_id)?, terms))
    }

    pub(super) fn check_name(&self, what: impl Display, name: &str) -> Result<(), Status> {
        at_most(what, name.len(), "bytes", self.policy.limits.name.into())
    }

    fn check_side(
        &self,
        owner: &str,
        purpose: Purpose,
        given: Vec<v1::Input>,
    ) -> Result<Vec<(Purpose, String, Content)>, Status> {
        let mut inputs = Vec::new();
        let (mut files, mut has_letters) = (0, false);
        for (index, input) in given.into_iter().enumerate() {
            let (name, content) =
                self.check_input(owner, &format_args!("{purpose}[{index}]"), input)?;
            match &content {
                Content::Sequence(letters) => has_letters |= !letters.is_empty(),
                _ => files += 1,
            }
            inputs.push((purpose, name, content));
        }
        at_most(purpose, files, "files", MOST_FILES)?;
        if files == 0 && !has_letters {
            return Err(invalid(format!("{purpose} needs a file or a non-empty sequence")));
        }
        Ok(inputs)
    }

    /// `field` is where in the request it stands.
    pub(super) fn check_input(
        &self,
        owner: &str,
        field: &dyn Display,
        v1::Input { mut name, content }: v1::Input,
    ) -> Result<(String, Content), Status> {
        self.check_name(format_args!("the name of {field}"), &name)?;
        let content = match content {
            None => return Err(invalid(format!("{field} has no content"))),
            Some(input::Content::File(bytes)) if bytes.is_empty() => {
                return Err(invalid(format!("{field} is an empty file")));
            }
            Some(input::Content::File(bytes)) => Content::File(bytes),
            Some(input::Content::Upload(text)) => Content::Upload(digest(&text)?),
            Some(input::Content::Sequence(letters)) => Content::Sequence(letters),
            Some(input::Content::Url(mut url)) => {
                let pin = url.rfind("#sha256:").map(|at| url.split_off(at));
                // A malformed one is not repeated, as it could hold a key.
                self.policy.urls.check(owner, &url).map_err(|error| match error {
                    UrlError::Malformed(why) => invalid(format!("{field}: {why}")),
                    _ => {
                        let message = format!("cannot read {url}: {error}");
                        status(Code::PermissionDenied, "URL_NOT_ALLOWED", message)
                    }
                })?;
                if name.is_empty()
                    && let Some(path) = path_of(&url)
                {
                    name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
                }
                Content::Url { url, digest: pin.map(|pin| digest(&pin[1..])).transpose()? }
            }
        };
        Ok((name, content))
    }

    fn time_limit(&self, given: prost_types::Duration) -> Result<Duration, Status> {
        let longest = self.policy.time_limit;
        let limit = Duration::try_from(given)
            .ok()
            .filter(|limit| limit.as_millis() > 0 && *limit <= longest);
        let longest = humantime::format_duration(longest);
        let limit =
            limit.ok_or_else(|| invalid(format!("time_limit must be from 1ms to {longest}")))?;
        Ok(Duration::new(limit.as_secs(), limit.subsec_millis() * 1_000_000))
    }
}

pub(super) fn labels(given: HashMap<String, String>) -> Result<Labels, Status> {
    at_most("labels", given.len(), "entries", MOST_LABELS)?;
    for (name, value) in &given {
        if name.is_empty() || name.contains('\0') || value.contains('\0') {
            return Err(invalid("a label needs a key, and may hold no NUL"));
        }
        at_most("a label's key", name.len(), "bytes", 64)?;
        at_most("a label's value", value.len(), "bytes", 256)?;
    }
    Ok(given.into_iter().collect())
}

pub(super) fn at_most(
    what: impl Display,
    count: usize,
    unit: &str,
    limit: usize,
) -> Result<(), Status> {
    if count > limit {
        return Err(invalid(format!("{what} has {count} {unit}, and the limit is {limit}")));
    }
    Ok(())
}

fn request_id(given: String) -> Result<Option<String>, Status> {
    at_most("request_id", given.len(), "bytes", 128)?;
    if given.contains('\0') {
        return Err(invalid("request_id may hold no NUL"));
    }
    Ok(Some(given).filter(|id| !id.is_empty()))
}
