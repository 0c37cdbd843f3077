//! A listening port, and the connections that it holds.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use axum::Router;
use hyper::server::conn::{http1, http2};
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tonic::codegen::Service;
use tracing::warn;

use super::access::Access;
use crate::throttle::Throttle;

/// How often a client is asked whether it is still there, and how long it may take over TLS.
const KEEPALIVE: Duration = Duration::from_secs(60);
/// For a burst of clients, as after a restart.
const BACKLOG: u32 = 4096;

pub(super) struct Port {
    listener: TcpListener,
    most_connections: usize,
}

#[derive(Clone)]
pub(super) enum Protocol {
    Http1,
    /// With the calls that one connection may have open, and what has the certificate, if any.
    Grpc(u32, Option<Access>),
}

/// One connection. Every request on it has this as an extension.
pub(super) struct PeerLink {
    pub(super) peer: SocketAddr,
    /// Closes the connection at once.
    pub(super) close: CancellationToken,
    activity: Mutex<Activity>,
}

struct Activity {
    open_calls: usize,
    has_had_a_token: bool,
    has_asked: bool,
    since: Instant,
}

/// While this lives, the connection is not idle.
pub(super) struct Busy(pub(super) Arc<PeerLink>);

impl PeerLink {
    fn activity(&self) -> MutexGuard<'_, Activity> {
        self.activity.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// For a caller whose token has been accepted.
    pub(super) fn busy(self: &Arc<Self>) -> Busy {
        let mut activity = self.activity();
        (activity.open_calls, activity.has_had_a_token) = (activity.open_calls + 1, true);
        Busy(self.clone())
    }

    /// Of the idle connections, the one with the lowest value is the first to go.
    fn idleness(&self) -> Option<(bool, Instant)> {
        let activity = self.activity();
        (activity.open_calls == 0).then_some((activity.has_had_a_token, activity.since))
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        let mut activity = self.0.activity();
        (activity.open_calls, activity.since) = (activity.open_calls - 1, Instant::now());
    }
}

impl Port {
    pub(super) fn bind(address: SocketAddr, most_connections: usize) -> Result<Self> {
        let listen = || {
            let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
            socket.set_reuseaddr(true)?;
            socket.bind(address)?;
            socket.listen(BACKLOG)
        };
        let listener = listen().with_context(|| format!("cannot listen on {address}"))?;
        Ok(Self { listener, most_connections })
    }

    pub(super) fn address(&self) -> Option<SocketAddr> {
        self.listener.local_addr().ok()
    }

    /// Serves until `stop`, and then until the open calls have ended. At the limit, a new connection
    /// takes the place of an idle one, whose client connects again when it next calls.
    pub(super) async fn serve(self, routes: Router, protocol: Protocol, stop: CancellationToken) {
        let (mut tasks, mut links) = (JoinSet::new(), HashMap::<_, Arc<PeerLink>>::new());
        let complaints = Throttle::default();
        loop {
            let accepted = tokio::select! {
                biased;
                () = stop.cancelled() => break,
                Some(ended) = tasks.join_next_with_id() => {
                    links.remove(&ended.map_or_else(|error| error.id(), |(id, ())| id));
                    continue;
                }
                // One that has been told to close still has its file descriptor.
                accepted = self.listener.accept(), if links.len() <= self.most_connections => accepted,
            };
            let (socket, peer) = match accepted {
                Ok(accepted) => accepted,
                Err(error) => {
                    complaints.pass().inspect(|_| warn!(%error, "cannot accept a connection"));
                    sleep(Duration::from_millis(20)).await;
                    continue;
                }
            };
            if links.len() >= self.most_connections {
                let idle = links.values().filter_map(|link| Some((link.idleness()?, link)));
                let oldest = idle.min_by_key(|&(idleness, _)| idleness);
                if let Some(count) = complaints.pass() {
                    let limit = self.most_connections;
                    warn!(
                        limit,
                        count, "too many connections: idle ones are closed, or else new ones"
                    );
                }
                let Some((_, oldest)) = oldest else { continue };
                oldest.close.cancel();
            }
            let since = Instant::now();
            let activity =
                Activity { open_calls: 0, has_had_a_token: false, has_asked: false, since };
            let link = Arc::new(PeerLink {
                peer,
                close: CancellationToken::new(),
                activity: activity.into(),
            });
            let conversation =
                Conversation { link: link.clone(), routes: routes.clone(), stop: stop.clone() };
            links.insert(tasks.spawn(conversation.run(socket, protocol.clone())).id(), link);
        }
        drop(self.listener);
        for link in links.values().filter(|link| !link.activity().has_asked) {
            link.close.cancel();
        }
        while tasks.join_next().await.is_some() {}
    }
}

struct Conversation {
    link: Arc<PeerLink>,
    routes: Router,
    stop: CancellationToken,
}

impl Conversation {
    /// How a connection fails is the client's to report.
    async fn run(self, socket: TcpStream, protocol: Protocol) {
        socket.set_nodelay(true).ok();
        let talk = async {
            let tls = match &protocol {
                Protocol::Grpc(_, Some(access)) => access.tls(),
                _ => None,
            };
            match tls {
                None => Box::pin(self.speak(socket, &protocol)).await,
                Some(tls) => {
                    if let Ok(Ok(stream)) = timeout(KEEPALIVE, Box::pin(tls.accept(socket))).await {
                        Box::pin(self.speak(stream, &protocol)).await;
                    }
                }
            }
        };
        self.link.close.run_until_cancelled(talk).await;
    }

    async fn speak(
        &self,
        stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
        protocol: &Protocol,
    ) {
        let service = hyper::service::service_fn(|mut request: hyper::Request<_>| {
            {
                let mut activity = self.link.activity();
                (activity.has_asked, activity.since) = (true, Instant::now());
            }
            request.extensions_mut().insert(self.link.clone());
            self.routes.clone().call(request)
        });
        let stream = TokioIo::new(stream);
        let &Protocol::Grpc(most_calls, _) = protocol else {
            let mut http = http1::Builder::new();
            http.timer(TokioTimer::new()).serve_connection(stream, service).await.ok();
            return;
        };
        let mut http = http2::Builder::new(TokioExecutor::new());
        http.timer(TokioTimer::new()).keep_alive_interval(KEEPALIVE);
        let connection = http.max_concurrent_streams(most_calls).serve_connection(stream, service);
        let mut connection = std::pin::pin!(connection);
        if self.stop.run_until_cancelled(connection.as_mut()).await.is_none() {
            connection.as_mut().graceful_shutdown();
            connection.await.ok();
        }
    }
}

/// Raises this process's limit on open files to `wanted`, or as far as it may. Returns the limit.
pub(super) fn allow_open_files(wanted: u64) -> u64 {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: both calls take a pointer to a whole `rlimit`, and keep none.
    unsafe {
        if libc::getrlimit(libc::RLIMIT_NOFILE, &mut limit) != 0 {
            return wanted;
        }
        let raised =
            libc::rlimit { rlim_cur: wanted.clamp(limit.rlim_cur, limit.rlim_max), ..limit };
        if libc::setrlimit(libc::RLIMIT_NOFILE, &raised) == 0 {
            raised.rlim_cur
        } else {
            limit.rlim_cur
        }
    }
}
