//! What every call passes through: who is calling, until when, and is there room for it?

mod inbound;
mod outbound;

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::middleware::Next;
use axum::response::Response;
use tokio::time::{Instant, sleep_until};
use tonic::{Code, Status};
use tracing::warn;

use self::inbound::Inbound;
use self::outbound::Outbound;
use super::access::Access;
use super::allowance::{Allowance, Shares};
use super::error::{busy, internal, status};
use super::operator::Identity;
use super::port::PeerLink;
use crate::proto::{MAX_REQUEST, OWNER_HEADER};
use crate::throttle::Throttle;

const MIB: u64 = 1 << 20;
/// The bytes of messages on their way in or out. Each takes about twice its size.
const TRANSFERS: Shares = Shares {
    each: MAX_REQUEST as u64 + 8 * MIB,
    all: MAX_REQUEST as u64 + 24 * MIB,
    modest: 8 * MIB,
};

pub(super) struct Gate {
    access: Access,
    calls: Arc<Allowance>,
    most_calls: u32,
    transfers: Arc<Allowance>,
    /// How long a client may neither send nor read what it should.
    stall_limit: Duration,
    refusals: Throttle,
}

/// An extension of each request that has passed.
#[derive(Clone)]
pub(super) struct Caller {
    /// Whose work the call is on, unless `identity` finds another for an id.
    pub(super) owner: Arc<str>,
    pub(super) identity: Identity,
    pub(super) deadline: Option<Instant>,
}

impl Gate {
    /// `most_calls` is for one owner. All together may have twice as many.
    pub(super) fn new(access: Access, most_calls: u32, stall_limit: Duration) -> Arc<Self> {
        let each = u64::from(most_calls);
        let calls = Allowance::new(Shares { each, all: 2 * each, modest: each.div_ceil(100) });
        let (transfers, refusals) = (Allowance::new(TRANSFERS), Throttle::default());
        Arc::new(Self { access, calls, most_calls, transfers, stall_limit, refusals })
    }

    pub(super) async fn pass(
        State(gate): State<Arc<Self>>,
        request: Request,
        next: Next,
    ) -> Response {
        gate.call(request, next).await.unwrap_or_else(Status::into_http)
    }

    async fn call(&self, mut request: Request, next: Next) -> Result<Response, Status> {
        let link = request.extensions().get::<Arc<PeerLink>>().cloned();
        let link = link.ok_or_else(|| internal("the call has no link"))?;
        let headers = request.headers();
        let header = |name: &str| headers.get(name)?.to_str().ok();
        let Some(grant) = self.access.grant(header("authorization")) else {
            if let Some(count) = self.refusals.pass() {
                warn!(peer = %link.peer, count, "refused a call that had no valid token");
            }
            let message = "this server needs a valid token, as \"authorization: Bearer TOKEN\"";
            return Err(status(Code::Unauthenticated, "TOKEN_REFUSED", message));
        };
        let rpc = request.uri().path().rsplit('/').next().unwrap_or_default();
        let identity = Identity::new(&grant, headers.get(OWNER_HEADER).map(AsRef::as_ref), rpc)?;
        let mut call = self.calls.open(&grant.owner);
        if !call.grow_to(1) {
            let limit = self.most_calls;
            return Err(busy(format!("too many calls are open; an owner may have {limit}")));
        }
        let deadline = header("grpc-timeout").and_then(time_left);
        let deadline = deadline.and_then(|left| Instant::now().checked_add(left));
        let busy = link.busy();

        let owner = identity.owner.clone();
        request.extensions_mut().insert(Caller { owner, identity, deadline });
        let charge = self.transfers.open(&grant.owner);
        // The request is in memory until it has been answered.
        let (request, _charge) = Inbound::meter(request, charge, self.stall_limit);
        let response = tokio::select! {
            response = next.run(request) => response,
            () = grant.withdrawn.cancelled() => return Err(outbound::withdrawn()),
            () = sleep_until(deadline.unwrap_or_else(Instant::now)), if deadline.is_some() => {
                let message = "the call's deadline has passed";
                return Err(status(Code::DeadlineExceeded, "DEADLINE_EXCEEDED", message));
            }
        };
        let (transfers, stall_limit) = (self.transfers.clone(), self.stall_limit);
        Ok(Outbound { grant, transfers, stall_limit, busy, _call: call }.meter(response))
    }
}

/// As gRPC writes it: up to eight digits, and a unit.
fn time_left(header: &str) -> Option<Duration> {
    let (count, unit) = header.split_at_checked(header.len().checked_sub(1)?)?;
    let unit = match unit {
        "H" => Duration::from_hours(1),
        "M" => Duration::from_mins(1),
        "S" => Duration::from_secs(1),
        "m" => Duration::from_millis(1),
        "u" => Duration::from_micros(1),
        "n" => Duration::from_nanos(1),
        _ => return None,
    };
    unit.checked_mul(count.parse().ok()?)
}

/// The caller, and what it sent.
pub(super) fn open<T>(request: tonic::Request<T>) -> Result<(Caller, T), Status> {
    let (_, mut extensions, message) = request.into_parts();
    let caller = extensions.remove::<Caller>();
    Ok((caller.ok_or_else(|| internal("the call has no owner"))?, message))
}
