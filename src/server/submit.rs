//! Checks a Submit or a Verify request, and makes it a job.

use std::collections::HashMap;
use std::time::Duration;

use tonic::Status;
use uuid::Uuid;

use super::error::{blocking, invalid};
use super::service::Service;
use super::upload::digest;
use crate::job::{Content, Labels, Purpose, Request, Settings, Task, Terms};
use crate::proto::v1::{self, input};
use crate::store::{Packed, Submission};

const MOST_FILES: usize = 10_000;
const MOST_LABELS: usize = 16;
/// A smaller request is packed where it is, which is quicker than handing it to a thread.
const WORTH_A_THREAD: usize = 16 << 10;

/// What the two requests have in common.
pub(super) struct NewJob {
    task: Task,
    inputs: Vec<(Purpose, Vec<v1::Input>)>,
    request_id: String,
    labels: HashMap<String, String>,
    priority: i32,
    time_limit: Option<prost_types::Duration>,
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
        } = request;
        let settings = Settings::try_from(options.unwrap_or_default())?;
        settings.check().map_err(|failure| invalid(failure.message))?;
        let task = Task::Solve(settings);
        let inputs = vec![(Purpose::Initial, initial), (Purpose::Target, target)];
        Ok(Self { task, inputs, request_id, labels, priority, time_limit })
    }
}

impl TryFrom<v1::VerifyRequest> for NewJob {
    type Error = Status;

    fn try_from(request: v1::VerifyRequest) -> Result<Self, Status> {
        let task = Task::Verify((&request).try_into()?);
        let v1::VerifyRequest { request_id, labels, priority, time_limit, .. } = request;
        let is_file =
            |script: &v1::Input| !matches!(script.content, Some(input::Content::Sequence(_)));
        let script = request
            .script
            .filter(is_file)
            .ok_or_else(|| invalid("script needs a file or an upload"))?;
        let inputs = vec![
            (Purpose::Initial, request.initial),
            (Purpose::Target, request.target),
            (Purpose::Script, vec![script]),
        ];
        Ok(Self { task, inputs, request_id, labels, priority, time_limit })
    }
}

impl Service {
    pub(super) async fn accept(&self, owner: &str, new: NewJob) -> Result<Uuid, Status> {
        at_most("request_id", new.request_id.len(), "bytes", 128)?;
        if new.request_id.contains('\0') {
            return Err(invalid("request_id may hold no NUL"));
        }
        for name in new.task.genomes().into_iter().flatten() {
            at_most("a genome's name", name.len(), "bytes", self.policy.limits.name.into())?;
        }
        let terms = Terms {
            labels: labels(new.labels)?,
            priority: new.priority,
            time_limit: new.time_limit.map(|limit| self.time_limit(limit)).transpose()?,
        };

        let (mut inputs, mut bytes) = (Vec::new(), 0);
        for (purpose, given) in new.inputs {
            bytes += given.iter().map(prost::Message::encoded_len).sum::<usize>();
            inputs.extend(check(purpose, given, self.policy.limits.name.into())?);
        }
        let pack = move || Ok(Packed::new(Request { task: new.task, inputs })?);
        let submission = Submission {
            owner: owner.into(),
            request_id: Some(new.request_id).filter(|id| !id.is_empty()),
            terms,
            request: if bytes < WORTH_A_THREAD { pack()? } else { blocking(pack).await? },
            quota: self.quota,
        };
        let accepted = self.store.submit(submission).await??;
        if accepted.cached {
            self.metrics.count("cached");
        }
        tracing::info!(job_id = %accepted.id, cached = accepted.cached, "accepted");
        Ok(accepted.id)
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

fn at_most(
    what: impl std::fmt::Display,
    count: usize,
    unit: &str,
    limit: usize,
) -> Result<(), Status> {
    if count > limit {
        return Err(invalid(format!("{what} has {count} {unit}, and the limit is {limit}")));
    }
    Ok(())
}

fn check(
    purpose: Purpose,
    given: Vec<v1::Input>,
    longest_name: usize,
) -> Result<Vec<(Purpose, String, Content)>, Status> {
    let mut inputs = Vec::new();
    let (mut files, mut has_letters) = (0, false);
    for (index, v1::Input { name, content }) in given.into_iter().enumerate() {
        at_most(format_args!("the name of {purpose}[{index}]"), name.len(), "bytes", longest_name)?;
        let content = match content {
            None => return Err(invalid(format!("{purpose}[{index}] has no content"))),
            Some(input::Content::File(bytes)) if bytes.is_empty() => {
                return Err(invalid(format!("{purpose}[{index}] is an empty file")));
            }
            Some(input::Content::File(bytes)) => Content::File(bytes),
            Some(input::Content::Upload(text)) => Content::Upload(digest(&text)?),
            Some(input::Content::Sequence(letters)) => Content::Sequence(letters),
        };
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
