//! What S3 has said to a request that failed, in words for the job's owner.
//!
//! The crate's own message has the endpoint, which is the operator's business, so it goes to the log alone.

use std::sync::LazyLock;

use object_store::Error;
use object_store::client::HttpError;

use crate::throttle::Throttle;
use crate::urls::UrlError;

/// They mend when the server's credentials are renewed, or its clock is set.
const PASSING: [&str; 4] =
    ["ExpiredToken", "RequestTimeTooSkewed", "RequestTimeout", "TokenRefreshRequired"];

/// The error and its causes. Its own text has the key as the owner wrote it, so nothing is read from that.
fn causes(error: &Error) -> impl Iterator<Item = &(dyn std::error::Error + 'static)> {
    std::iter::successors(std::error::Error::source(error), |cause| cause.source())
}

/// Whether nothing came, or it broke off.
pub(super) fn is_silence(error: &Error) -> bool {
    causes(error).any(|cause| cause.is::<HttpError>())
}

/// The HTTP status, and S3's own code. The crate keeps these private, so they are read from its text.
fn answer(error: &Error) -> Option<(u16, Option<String>)> {
    let text = causes(error).last()?.to_string();
    let Some(rest) = text.strip_prefix("Server returned non-2xx status code: ") else {
        return text.starts_with("Received redirect").then_some((301, None));
    };
    let code = rest.split_once("<Code>").and_then(|(_, rest)| rest.split_once("</Code>"));
    let is_word = |it: &&str| it.len() <= 64 && it.bytes().all(|it| it.is_ascii_alphanumeric());
    Some((
        rest.get(..3)?.parse().ok()?,
        code.map(|(code, _)| code).filter(is_word).map(String::from),
    ))
}

fn log(bucket: &str, error: &Error) {
    static LINES: LazyLock<Throttle> = LazyLock::new(Throttle::default);
    if let Some(count) = LINES.pass() {
        let cause = causes(error).last().map(tracing::field::display);
        tracing::warn!(bucket, %error, cause, count, "cannot read from S3");
    }
}

pub(super) fn explain(bucket: &str, error: &Error) -> UrlError {
    let Some((status, code)) = answer(error) else {
        log(bucket, error);
        return match is_silence(error) {
            true => silence(bucket),
            false => {
                UrlError::Fault("S3's answer is not understood; the server's log has it".into())
            }
        };
    };
    let said =
        code.as_ref().map_or(format!("HTTP {status}"), |code| format!("HTTP {status}, {code}"));
    let code = code.as_deref().unwrap_or_default();
    if matches!(status, 408 | 429 | 500..) || PASSING.contains(&code) {
        log(bucket, error);
        return UrlError::Away(format!("s3://{bucket}, which answers {said}"));
    }
    // The bucket's own refusals have variants of their own.
    if matches!((error, status), (Error::Generic { .. }, 401 | 403 | 404)) {
        log(bucket, error);
        return UrlError::Away(format!("the server's credentials for s3://{bucket}"));
    }
    let why = match (status, code) {
        (_, "InvalidObjectState") => "it is archived, and must be restored first",
        (_, "NoSuchBucket") => "there is no such bucket",
        (404, _) => "there is no such object",
        // S3 answers so for a missing object too, to keys that may not list the bucket.
        (401 | 403, _) => "S3 refuses the server's credentials for it, or there is no such object",
        (300..=399, _) => "its bucket is in another region than the server is set to",
        _ => "S3 refuses the request",
    };
    UrlError::Unreadable(format!("{why} ({said})"))
}

pub(super) fn silence(bucket: &str) -> UrlError {
    UrlError::Away(format!("s3://{bucket}, which does not answer"))
}
