//! What S3 has said to a request that failed, in words for the job's owner.
//!
//! The crate's own message has the endpoint, which is the operator's business, so it goes to the log alone.

use object_store::Error;

use crate::urls::UrlError;

/// They mend when the server's credentials are renewed, or its clock is set.
const PASSING: [&str; 4] =
    ["ExpiredToken", "RequestTimeTooSkewed", "RequestTimeout", "TokenRefreshRequired"];

/// The HTTP status, and S3's own code.
pub(super) struct Answer(u16, Option<String>);

impl Answer {
    /// `None` if nothing came, or it broke off. The crate keeps the parts of its error private, so they
    /// are read from its text.
    pub(super) fn of(error: &Error) -> Option<Self> {
        let text = error.to_string();
        let Some((_, rest)) = text.split_once("non-2xx status code: ") else {
            return text.contains("Received redirect").then_some(Self(301, None));
        };
        let code = rest.split_once("<Code>").and_then(|(_, rest)| rest.split_once("</Code>"));
        let is_word = |it: &&str| it.len() <= 64 && it.bytes().all(|it| it.is_ascii_alphanumeric());
        let code = code.map(|(code, _)| code).filter(is_word);
        Some(Self(rest.get(..3)?.parse().ok()?, code.map(String::from)))
    }
}

pub(super) fn explain(bucket: &str, error: &Error) -> UrlError {
    let Some(Answer(status, code)) = Answer::of(error) else {
        tracing::warn!(bucket, %error, "S3 does not answer");
        return silence(bucket);
    };
    let said =
        code.as_ref().map_or(format!("HTTP {status}"), |code| format!("HTTP {status}, {code}"));
    let code = code.as_deref().unwrap_or_default();
    if matches!(status, 408 | 429 | 500..) || PASSING.contains(&code) {
        tracing::warn!(bucket, %error, "S3 is away");
        return UrlError::Away(format!("s3://{bucket}, which answers {said}"));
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
