//! Objects in S3, or in a store that speaks its protocol.

mod answer;
mod setup;

use std::collections::{BTreeSet, HashMap};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;
use futures_util::{StreamExt, TryStreamExt};
use object_store::aws::AmazonS3;
use object_store::path::Path;
use object_store::{GetOptions, ObjectStore};

use self::answer::{explain, is_silence, silence};
use self::setup::LONGEST_SILENCE;
pub(crate) use self::setup::S3Credentials;
use super::{Download, UrlError};

/// How long a bucket that has not answered is left alone.
const REST: Duration = Duration::from_secs(1);

pub(super) struct Buckets(HashMap<String, Bucket>);

struct Bucket {
    client: AmazonS3,
    /// Set while it does not answer. One request at a time then tries it, and the others fail at once.
    next_try: Mutex<Option<Instant>>,
}

impl Bucket {
    fn next_try(&self) -> MutexGuard<'_, Option<Instant>> {
        self.next_try.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn may_try(&self) -> bool {
        let (mut next_try, now) = (self.next_try(), Instant::now());
        let is_due = next_try.is_none_or(|then| then <= now);
        if is_due && next_try.is_some() {
            *next_try = Some(now + LONGEST_SILENCE);
        }
        is_due
    }
}

impl Buckets {
    pub(super) fn new<'a>(
        names: impl Iterator<Item = &'a str>,
        credentials: S3Credentials,
    ) -> Result<Self> {
        let names = BTreeSet::from_iter(names);
        let bucket = |&name: &&str| {
            let client = setup::client(name, names.len() == 1, credentials)?;
            Ok((name.into(), Bucket { client, next_try: Mutex::default() }))
        };
        Ok(Self(names.iter().map(bucket).collect::<Result<_>>()?))
    }

    pub(super) async fn open(&self, name: &str, key: &str) -> Result<Download, UrlError> {
        let bucket = self.0.get(name).ok_or(UrlError::NotAllowed)?;
        let key = Path::parse(key).map_err(|error| UrlError::Unreadable(error.to_string()))?;
        if !bucket.may_try() {
            return Err(silence(name));
        }
        let object = bucket.client.get_opts(&key, GetOptions::default()).await;
        let is_silent = object.as_ref().is_err_and(is_silence);
        *bucket.next_try() = is_silent.then(|| Instant::now() + REST);

        let (object, name) = (object.map_err(|error| explain(name, &error))?, name.to_owned());
        let size = object.meta.size;
        Ok((size, object.into_stream().map_err(move |error| explain(&name, &error)).boxed()))
    }
}
