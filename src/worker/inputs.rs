//! Reads the URLs of a job. Each file becomes an upload of the job's owner, so every later attempt,
//! and every other pair of a batch, gets the same bytes.

use futures_util::stream::{self, BoxStream};
use futures_util::{StreamExt, TryStreamExt};
use sha2::{Digest as _, Sha256};
use tokio::task::spawn_blocking;
use tokio_util::bytes::{Bytes, BytesMut};

use super::record::End;
use super::{Worker, patiently};
use crate::job::{Digest, Failure, Outcome, Reason};
use crate::store::{CHUNK, Lease, Quota, Refusal, Wait, compress_upload};
use crate::urls::UrlError;

/// The digest comes first, since the owner may have the file already. A file up to this size is kept
/// in memory meanwhile, and a larger one is read again.
const KEPT: u64 = 8 << 20;

impl From<UrlError> for End {
    fn from(error: UrlError) -> Self {
        match error {
            UrlError::Away(what) => Self::Held(Wait::of_one(what), Reason::Internal),
            UrlError::Fault(fault) => Self::Fault(fault),
            _ => Failure::new(Reason::InvalidInput, error).into(),
        }
    }
}

impl From<tokio::task::JoinError> for End {
    fn from(error: tokio::task::JoinError) -> Self {
        Self::Fault(error.to_string())
    }
}

/// For a file of `size` bytes that its owner has no room for. Only one that could never fit fails.
fn no_room(refusal: Refusal, size: u64) -> End {
    match refusal {
        Refusal::StorageFull { limit, .. } if size <= limit => {
            let what = "room for its inputs in its owner's storage; delete jobs or uploads, or have its limit raised";
            End::Held(Wait::of_one(what), Reason::TooLarge)
        }
        _ => Failure::new(Reason::TooLarge, refusal).into(),
    }
}

fn naming(mut end: End, url: &str) -> End {
    let name = |message: &mut String| *message = format!("cannot read {url}: {message}");
    match &mut end {
        End::Fault(message) => name(message),
        End::Done(outcome, ..) => {
            if let Outcome::Error(failure) = &mut **outcome {
                name(&mut failure.message);
            }
        }
        _ => {}
    }
    end
}

fn changed() -> End {
    End::Fault("it changed while it was read".into())
}

/// Pieces of `CHUNK` bytes, but for the last.
type Chunks = BoxStream<'static, Result<Bytes, End>>;

impl Worker {
    /// The error is how the attempt has ended instead.
    pub(super) async fn read_urls(&self, lease: Lease) -> Result<(), End> {
        while let Some(unread) = patiently!(self, self.store.next_unread(lease))? {
            let stored = self.store_file(&unread.owner, &unread.url, unread.digest.as_ref()).await;
            let digest = stored.map_err(|end| naming(end, &unread.url))?;
            patiently!(self, self.store.pin(lease, unread.index, &digest))?;
        }
        Ok(())
    }

    /// Returns the digest of an upload that is complete.
    async fn store_file(
        &self,
        owner: &str,
        url: &str,
        wanted: Option<&Digest>,
    ) -> Result<Digest, End> {
        self.policy.urls.check(owner, url)?;
        if let Some(wanted) = wanted
            && patiently!(self, self.store.upload(owner, wanted))?.is_some_and(|it| it.complete)
        {
            return Ok(wanted.clone());
        }
        let (size, mut chunks) = self.open(owner, url).await?;
        let quota = Quota { open_jobs: 0, bytes: self.policy.max_stored };
        let no_room = |refusal| no_room(refusal, size);
        patiently!(self, self.store.check_room(owner, size, quota))?.map_err(no_room)?;
        let (mut hash, mut kept) = (Sha256::new(), Vec::new());
        while let Some(chunk) = chunks.try_next().await? {
            kept.extend((size <= KEPT).then(|| Ok(chunk.clone())));
            hash = spawn_blocking(move || hash.chain_update(chunk)).await?;
        }
        let digest = Digest::from(hash);
        if let Some(wanted) = wanted.filter(|&wanted| *wanted != digest) {
            let message = format!("its digest is {digest}, and the job asks for {wanted}");
            return Err(UrlError::Unreadable(message).into());
        }

        let upload = patiently!(self, self.store.begin_upload(owner, &digest, size, quota))?
            .map_err(no_room)?;
        if upload.complete {
            return Ok(digest);
        }
        let (again, mut chunks) = match size {
            ..=KEPT => (size, stream::iter(kept).boxed()),
            _ => self.open(owner, url).await?,
        };
        if again != size {
            return Err(changed());
        }
        for offset in (0..size).step_by(CHUNK) {
            let chunk = chunks.try_next().await?.ok_or_else(changed)?;
            if offset >= upload.stored {
                let frame = spawn_blocking(move || compress_upload(&chunk)).await??;
                patiently!(
                    self,
                    self.store.add_upload_chunk(upload.key, offset, frame.clone(), quota)
                )?
                .map_err(no_room)?;
            }
        }
        let found = patiently!(self, self.store.complete_upload(upload, &digest, None))?;
        found.filter(|found| *found == digest).ok_or_else(changed)
    }

    /// The chunks have just that many bytes in all, or end in an error.
    async fn open(&self, owner: &str, url: &str) -> Result<(u64, Chunks), End> {
        let ((size, pieces), limit) =
            (self.policy.urls.open(owner, url).await?, self.policy.limits.bytes);
        if size == 0 {
            return Err(UrlError::Unreadable("it is empty".into()).into());
        } else if size > limit {
            let message = format!("it has {size} bytes, and --max-input-size allows {limit}");
            return Err(Failure::new(Reason::TooLarge, message).into());
        }
        let start = (pieces, BytesMut::new(), size);
        let chunks = stream::try_unfold(start, |(mut pieces, mut buffer, left)| async move {
            let length = left.min(CHUNK as u64) as usize;
            // One byte more, so that a file that has grown shows at its last chunk.
            while buffer.len() <= length
                && left > 0
                && let Some(piece) = pieces.try_next().await?
            {
                buffer.extend_from_slice(&piece);
            }
            if buffer.len() < length || buffer.len() as u64 > left {
                return Err(changed());
            }
            let chunk = buffer.split_to(length).freeze();
            Ok((left > 0).then_some((chunk, (pieces, buffer, left - length as u64))))
        });
        Ok((size, chunks.boxed()))
    }
}
