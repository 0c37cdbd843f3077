//! The command line's side of the gRPC API.

use std::io::Read;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use prost::Message;
use tonic::transport::{Channel, Endpoint};

use crate::proto::MAX_REQUEST;
use crate::proto::v1::chiasma_service_client::ChiasmaServiceClient;
use crate::proto::v1::{self, input::Content};
use crate::report::Settings;
use crate::report::Summary;
use crate::script::{Bound, Script};
use crate::sequence::Input;
use crate::store::Job;

/// One long poll: short enough for the proxies that cut idle calls.
const WAIT: prost_types::Duration = prost_types::Duration { seconds: 30, nanos: 0 };

pub(crate) struct Client(ChiasmaServiceClient<Channel>);

impl Client {
    /// `server` is a URL, or a bare `host:port`.
    pub(crate) async fn connect(server: &str) -> Result<Self> {
        let scheme = if server.contains("://") { "" } else { "http://" };
        let endpoint = Endpoint::from_shared(format!("{scheme}{server}"))
            .map_err(|_| anyhow!("{server:?} is not a URL like http://127.0.0.1:50051"))?
            .connect_timeout(Duration::from_secs(10));
        let channel = endpoint.connect().await.map_err(|error| {
            let cause = anyhow::Error::from(error).root_cause().to_string();
            anyhow!("cannot reach {server}: {cause}; is `chiasma serve` running there?")
        })?;
        Ok(Self(ChiasmaServiceClient::new(channel)))
    }

    pub(crate) async fn submit(
        &mut self,
        [initial, targets]: [Vec<Input<'_>>; 2],
        options: &Settings,
    ) -> Result<String> {
        let request = v1::SubmitRequest {
            initial: inline(initial)?,
            target: inline(targets)?,
            options: Some(options.into()),
        };
        ensure!(
            request.encoded_len() <= MAX_REQUEST,
            "the inputs exceed the {} MiB that a request may have; gzip them",
            MAX_REQUEST >> 20
        );
        let response = self.0.submit(request).await.map_err(refusal)?;
        Ok(response.into_inner().job_id)
    }

    /// The job as it stands, or with `wait` once it has ended.
    pub(crate) async fn status(&mut self, id: &str, wait: bool) -> Result<Job> {
        loop {
            let request = v1::StatusRequest { job_id: id.to_owned(), wait: wait.then_some(WAIT) };
            let response = self.0.status(request).await.map_err(refusal)?;
            let job = Job::try_from(response.into_inner().job.unwrap_or_default())?;
            if !wait || job.state.has_ended() {
                return Ok(job);
            }
        }
    }

    /// The summary, and the script if it is wanted.
    pub(crate) async fn fetch(&mut self, id: &str, whole: bool) -> Result<(Summary, Script)> {
        let request = v1::FetchRequest { job_id: id.to_owned(), step_offset: 0 };
        let mut parts = self.0.fetch(request).await.map_err(refusal)?.into_inner();
        let first = parts.message().await.map_err(refusal)?;
        let summary = first.and_then(|part| part.summary);
        let summary = Summary::try_from(summary.context("the server sent no summary")?)?;
        let mut script = Script {
            model: summary.options.model,
            alphabet: summary.alphabet,
            bound: summary.bound.map(|argument| Bound::new(summary.lower_bound, argument)),
            ..Script::default()
        };
        if whole {
            while let Some(part) = parts.message().await.map_err(refusal)? {
                for line in part.into_lines() {
                    script.add(line?).map_err(anyhow::Error::msg)?;
                }
            }
            let complete = script.steps.len() as u64 == summary.steps;
            ensure!(complete, "the server sent only part of the script");
        }
        Ok((summary, script))
    }
}

fn inline(inputs: Vec<Input<'_>>) -> Result<Vec<v1::Input>> {
    let mut inlined = Vec::new();
    let mut push = |name: String, content: Content| {
        let content = Some(content);
        inlined.push(v1::Input { name, content });
    };
    for input in inputs {
        match input {
            Input::File { name, bytes } => {
                let mut content = Vec::new();
                let read = bytes.take(MAX_REQUEST as u64).read_to_end(&mut content);
                read.with_context(|| format!("cannot read {name}"))?;
                push(name, Content::File(content));
            }
            Input::Sequences(sequences) => {
                for (name, letters) in sequences {
                    push(name, Content::Sequence(letters));
                }
            }
        }
    }
    Ok(inlined)
}

fn refusal(status: tonic::Status) -> anyhow::Error {
    anyhow!("{} ({:?})", status.message(), status.code())
}
