//! The client of one bucket, from the usual `AWS_` variables.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use object_store::aws::{AmazonS3, AmazonS3Builder, AmazonS3ConfigKey as Key};
use object_store::{Certificate, ClientOptions, RetryConfig};
use reqwest::Url;

use crate::certificate::SYSTEM_ROOTS;

/// A large object may take any time, as long as its bytes keep coming.
pub(super) const LONGEST_SILENCE: Duration = Duration::from_secs(20);

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum S3Credentials {
    /// AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY
    Keys,
    /// None, for public buckets
    None,
    /// Those of the pod or the machine, which may be asked of the cloud's metadata service
    Machine,
}

/// `is_alone` says that no other bucket is read.
pub(super) fn client(bucket: &str, is_alone: bool, credentials: S3Credentials) -> Result<AmazonS3> {
    let mut builder = from_variables()?;
    let setting = |key| builder.get_config_value(&key);
    // Without keys the crate would ask a cloud's metadata address for some.
    ensure!(
        credentials != S3Credentials::Keys
            || setting(Key::AccessKeyId).is_some() && setting(Key::SecretAccessKey).is_some(),
        "--allow-url has an s3:// prefix, so set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or \
         give --s3-credentials"
    );
    let is_http = match setting(Key::S3Endpoint).or_else(|| setting(Key::Endpoint)) {
        Some(text) => {
            let endpoint = endpoint(&text)?;
            if setting(Key::VirtualHostedStyleRequest).is_some_and(|value| is_true(&value)) {
                builder = with_own_host(builder, endpoint.clone(), bucket, is_alone)?;
            }
            endpoint.scheme() == "http"
        }
        None => {
            // It becomes a part of the host's name.
            let is_plain = |it: u8| it.is_ascii_alphanumeric() || b"-._".contains(&it);
            ensure!(
                setting(Key::Region).is_none_or(|region| region.bytes().all(is_plain)),
                "AWS_REGION must be a name like eu-west-1"
            );
            false
        }
    };

    // The HTTP client takes its cryptography from here. It is an error only if it is there already.
    #[allow(
        deprecated,
        reason = "tonic and sqlx use ring, and a second provider is a large build"
    )]
    tokio_rustls::rustls::crypto::ring::default_provider().install_default().ok();
    let client = (ClientOptions::new().with_timeout_disabled().with_read_timeout(LONGEST_SILENCE))
        .with_allow_http(is_http)
        .with_no_system_certificates(true);
    let roots = SYSTEM_ROOTS.iter().flat_map(|root| Certificate::from_der(root));
    // A few quick tries here; for a longer fault, the job goes back to the queue.
    let retry_timeout = LONGEST_SILENCE / 2;
    let built = (builder.with_bucket_name(bucket))
        .with_client_options(roots.fold(client, ClientOptions::with_root_certificate))
        .with_skip_signature(credentials == S3Credentials::None)
        .with_retry(RetryConfig { max_retries: 3, retry_timeout, ..RetryConfig::default() })
        .build();
    built.with_context(|| format!("cannot set up s3://{bucket}"))
}

/// The crate's own reading takes each value as it is, and panics later on one that no header can hold.
/// A secret from a file often ends in a newline, and a template leaves what it lacks empty.
fn from_variables() -> Result<AmazonS3Builder> {
    let mut builder = AmazonS3Builder::new();
    for (name, value) in std::env::vars_os() {
        let Some(name) = name.to_str().filter(|name| name.starts_with("AWS_")) else { continue };
        let Ok(key) = name.to_ascii_lowercase().parse::<Key>() else { continue };
        let value = value.to_str().map(str::trim).filter(|it| !it.contains(char::is_control));
        match value.with_context(|| format!("{name} must be one line of text"))? {
            "" => {}
            value => builder = builder.with_config(key, value),
        }
    }
    Ok(builder)
}

/// As the crate reads it.
fn is_true(value: &str) -> bool {
    ["1", "true", "on", "yes", "y"].contains(&value.to_ascii_lowercase().as_str())
}

/// The crate puts it through both of these parsers.
fn endpoint(text: &str) -> Result<Url> {
    let scheme = text.parse::<hyper::Uri>().unwrap_or_default().scheme_str().map(String::from);
    let url = text.parse::<Url>().ok().filter(|url| url.query().or(url.fragment()).is_none());
    url.filter(|_| matches!(scheme.as_deref(), Some("http" | "https")))
        .context("AWS_ENDPOINT_URL must be a URL that starts with https:// or http://")
}

/// In the virtual-hosted style, the crate takes an endpoint to name the bucket already.
fn with_own_host(
    builder: AmazonS3Builder,
    mut endpoint: Url,
    bucket: &str,
    is_alone: bool,
) -> Result<AmazonS3Builder> {
    // No name can go before an IP address, so AWS's own tools then put the bucket in the path too.
    let Some(domain) = endpoint.domain() else {
        return Ok(builder.with_virtual_hosted_style_request(false));
    };
    if domain.starts_with(&format!("{bucket}.")) {
        ensure!(
            is_alone,
            "AWS_ENDPOINT_URL names the bucket {bucket}, and --allow-url has others; take it out of \
             the host, or unset AWS_VIRTUAL_HOSTED_STYLE_REQUEST"
        );
    } else {
        // Names that differ only in case would be one host.
        ensure!(
            !bucket.contains(|it: char| it.is_ascii_uppercase())
                && endpoint.set_host(Some(&format!("{bucket}.{domain}"))).is_ok(),
            "no host can be named after s3://{bucket}; unset AWS_VIRTUAL_HOSTED_STYLE_REQUEST"
        );
    }
    Ok(builder.with_config(Key::S3Endpoint, endpoint.as_str().trim_end_matches('/')))
}
