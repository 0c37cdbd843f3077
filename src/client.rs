//! The command line's side of the gRPC API.

mod age;
mod batches;
mod channel;
mod events;
mod jobs;
mod line;
mod results;
mod upload;

use std::error::Error;
use std::io::Write;
use std::time::Duration;

pub(crate) use age::{check_batch_echo, check_echo};
use anyhow::{Result, anyhow, ensure};
pub(crate) use channel::check_health;
pub(crate) use results::Wanted;
use tonic::{Code, Status, Streaming};
use tonic_types::StatusExt;
pub(crate) use upload::{InputSource, Stored};

use self::line::Line;
use crate::proto::v1;
use crate::proto::v1::chiasma_service_client::ChiasmaServiceClient;

/// How long a server that has answered once may be away, as for a restart.
const PATIENCE: Duration = Duration::from_secs(60);
const MOST_TRIES: u32 = 20;
const PAUSE: Duration = Duration::from_millis(500);

type Stub = ChiasmaServiceClient<Line>;

pub(crate) struct Client {
    stub: Stub,
    pub(crate) info: v1::InfoResponse,
}

impl Client {
    /// `owner` is whom an operator acts on.
    pub(crate) async fn connect(
        server: &str,
        token: Option<&str>,
        owner: Option<&str>,
        authority: Option<Vec<u8>>,
    ) -> Result<Self> {
        let headers = line::headers(token, owner)?;
        let stub = Stub::new(Line::new(channel::connect(server, authority).await?, headers));
        let mut this = Self { stub, info: Default::default() };
        // A wrong scheme or token shows here, before anything is retried or uploaded.
        let info = match this.stub.info(v1::InfoRequest {}).await {
            Ok(info) => info,
            Err(status) if status.source().is_some() => {
                return Err(channel::unreachable(server, status.into()));
            }
            Err(status) if status.code() != Code::Unavailable => return Err(refusal(status)),
            Err(_) => this.call(async |stub| stub.info(v1::InfoRequest {}).await).await?,
        };
        this.info = info.into_inner();
        ensure!(
            owner.is_none_or(|owner| owner == this.info.owner),
            "the server has passed over --owner, and would act on your own work; upgrade it"
        );
        Ok(this)
    }

    /// Makes a call that is safe to repeat, and again each time that the server has been away.
    async fn call<T>(
        &self,
        mut call: impl AsyncFnMut(&mut Stub) -> Result<T, Status>,
    ) -> Result<T> {
        let mut tries = 0;
        loop {
            let status = match call(&mut self.stub.clone()).await {
                Ok(answer) => return Ok(answer),
                Err(status) => status,
            };
            tries += 1;
            if !is_away(&status) || tries == MOST_TRIES {
                return Err(refusal(status));
            }
            writeln!(std::io::stderr(), "waiting for the server: {}", status.message()).ok();
            let back = async {
                // A server that is there, but busy, gets longer each time.
                tokio::time::sleep(PAUSE * tries).await;
                while self.stub.clone().info(v1::InfoRequest {}).await.is_err() {
                    tokio::time::sleep(PAUSE).await;
                }
            };
            tokio::time::timeout(PATIENCE, back).await.map_err(|_| refusal(status))?;
        }
    }

    /// Gives `take` each message of a stream that may last for months, until either ends it. `take` keeps
    /// the `request` up to date, with which a broken stream is opened again.
    async fn follow<R: Clone, M>(
        &self,
        mut request: R,
        open: impl AsyncFn(&mut Stub, R) -> Result<tonic::Response<Streaming<M>>, Status>,
        mut take: impl FnMut(&mut R, M) -> Result<()>,
    ) -> Result<()> {
        loop {
            // Each stream that has worked gets its own count of tries.
            let ended = self.call(async |stub| {
                let (mut messages, mut has_worked) =
                    (open(stub, request.clone()).await?.into_inner(), false);
                loop {
                    match messages.message().await {
                        Ok(Some(message)) => match take(&mut request, message) {
                            Ok(()) => has_worked = true,
                            failed => return Ok(Some(failed)),
                        },
                        Ok(None) => return Ok(Some(Ok(()))),
                        Err(status) if has_worked && is_away(&status) => return Ok(None),
                        Err(status) => return Err(status),
                    }
                }
            });
            match ended.await? {
                Some(ended) => return ended,
                None => tokio::time::sleep(PAUSE / 10).await,
            }
        }
    }

    /// Up to `limit` items, from as many pages as that takes. `fetch` gets a page's size and token,
    /// and gives its items and the next token.
    async fn pages<T>(
        &self,
        limit: u32,
        fetch: impl AsyncFn(&mut Stub, u32, String) -> Result<(Vec<T>, String), Status>,
    ) -> Result<Vec<T>> {
        let (mut items, mut token) = (Vec::new(), String::new());
        while items.len() < limit as usize {
            let size = limit - items.len() as u32;
            let (page, next) =
                self.call(async |stub| fetch(stub, size, token.clone()).await).await?;
            items.extend(page);
            if next.is_empty() {
                break;
            }
            token = next;
        }
        Ok(items)
    }
}

fn is_away(status: &Status) -> bool {
    // The server's own INTERNAL has a reason. That of a proxy which cuts a stream has none.
    let is_cut = status.code() == Code::Internal && status.get_details_error_info().is_none();
    matches!(status.code(), Code::Unavailable | Code::Aborted)
        || is_cut
        || status.source().is_some()
}

fn refusal(status: Status) -> anyhow::Error {
    if status.code() == Code::Unimplemented {
        return anyhow!("the server does not know this call: it is no chiasma, or an older one");
    }
    let reason = status.get_details_error_info().map(|info| info.reason);
    anyhow!("{} ({})", status.message(), reason.unwrap_or_else(|| format!("{:?}", status.code())))
}
