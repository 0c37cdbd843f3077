//! What goes around every call: the caller's credentials on the way out, and on the way back the
//! answers of a proxy, which are no gRPC.

use std::task::{Context, Poll};

use anyhow::{Context as _, Result};
use hyper::header::{AUTHORIZATION, HeaderMap, HeaderValue};
use hyper::{Request, Response, StatusCode};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use tonic::Status;
use tonic::body::Body;
use tonic::codegen::{BoxFuture, Service};
use tonic::transport::{Channel, Error};

use crate::proto::OWNER_HEADER;

#[derive(Clone)]
pub(super) struct Line {
    channel: Channel,
    headers: HeaderMap,
}

/// `owner` is whom an operator acts on.
pub(super) fn headers(token: Option<&str>, owner: Option<&str>) -> Result<HeaderMap> {
    let mut headers = HeaderMap::new();
    if let Some(token) = token {
        let header = HeaderValue::try_from(format!("Bearer {}", token.trim())).ok();
        let header = header.filter(|header| header.to_str().is_ok());
        let mut header = header.context("the token has characters that no token has")?;
        header.set_sensitive(true);
        headers.insert(AUTHORIZATION, header);
    }
    if let Some(owner) = owner {
        let name = utf8_percent_encode(owner, NON_ALPHANUMERIC).to_string();
        headers.insert(OWNER_HEADER, name.try_into()?);
    }
    Ok(headers)
}

impl Line {
    pub(super) fn new(channel: Channel, headers: HeaderMap) -> Self {
        Self { channel, headers }
    }
}

impl Service<Request<Body>> for Line {
    type Response = Response<Body>;
    type Error = Error;
    type Future = BoxFuture<Self::Response, Error>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.channel.poll_ready(context)
    }

    fn call(&mut self, mut request: Request<Body>) -> Self::Future {
        request.headers_mut().extend(self.headers.clone());
        let response = self.channel.call(request);
        Box::pin(async move {
            let response = response.await?;
            // tonic would read a proxy's page as messages, and complain of those.
            let is_grpc =
                response.status().is_success() || response.headers().contains_key("grpc-status");
            Ok(if is_grpc { response } else { of_proxy(response.status()).into_http() })
        })
    }
}

fn of_proxy(status: StatusCode) -> Status {
    match status.as_u16() {
        413 => Status::resource_exhausted(
            "a proxy before the server refuses a request of this size (HTTP 413); in nginx, set \
             client_max_body_size 0",
        ),
        408 | 429 | 502..=504 => Status::unavailable(format!("a proxy answers HTTP {status}")),
        _ => Status::unknown(format!("the answer is HTTP {status}, from a proxy or no chiasma")),
    }
}
