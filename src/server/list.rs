//! Pages of jobs, of batches, of uploads and of owners.

use prost::Message;
use tonic::Status;

use super::error::invalid;
use super::paging::{Seal, those_that_fit};
use super::service::Service;
use super::submit::labels;
use crate::job::{Digest, State};
use crate::proto::Mirrored;
use crate::proto::v1;
use crate::store::{Filter, Page};

fn page_size(asked: u32) -> u32 {
    if asked == 0 { 50 } else { asked.min(1000) }
}

/// The key to go on below.
fn start(seal: &Seal, token: &str) -> Result<i64, Status> {
    let below = if token.is_empty() { Some(i64::MAX) } else { seal.read(token) };
    below.ok_or_else(|| invalid("page_token is not from a List with these filters"))
}

/// As much of a page as fits in a message, and the token for the rest.
fn fit<T, M: Message + From<T>>(page: Page<T>, seal: &Seal) -> (Vec<M>, String) {
    let keys: Vec<_> = page.items.iter().map(|&(key, _)| key).collect();
    let messages = those_that_fit(page.items.into_iter().map(|(_, item)| M::from(item)));
    let next = if messages.len() < keys.len() { Some(keys[messages.len() - 1]) } else { page.next };
    (messages, next.map(|key| seal.write(key)).unwrap_or_default())
}

impl Service {
    pub(super) async fn page(
        &self,
        owner: &str,
        request: v1::ListRequest,
    ) -> Result<v1::ListResponse, Status> {
        let (state, labels) = (State::decode(request.state)?, labels(request.labels)?);
        let batch = self.batch_if_named(owner, &request.batch_id).await?.map(|batch| batch.id);
        // Without a batch it is as in the first release, whose tokens so stay good.
        let seal = match batch {
            None => Seal::new((owner, request.state, &labels)),
            Some(batch) => Seal::new((owner, request.state, &labels, batch)),
        };
        let (filter, below) = (Filter { state, labels, batch }, start(&seal, &request.page_token)?);
        let mut page = self.store.list(owner, &filter, below, page_size(request.page_size)).await?;
        page.items.iter_mut().for_each(|(_, job)| self.note_full_disk(job));
        let (jobs, next_page_token) = fit(page, &seal);
        Ok(v1::ListResponse { jobs, next_page_token })
    }

    pub(super) async fn page_of_batches(
        &self,
        owner: &str,
        request: v1::ListBatchesRequest,
    ) -> Result<v1::ListBatchesResponse, Status> {
        let labels = labels(request.labels)?;
        let seal = Seal::new((owner, &labels));
        let below = start(&seal, &request.page_token)?;
        let mut page =
            self.store.batches(owner, &labels, below, page_size(request.page_size)).await?;
        self.note_full_storage(
            owner,
            page.items.iter_mut().map(|(_, batch)| batch).collect::<Vec<_>>(),
        )
        .await?;
        let (batches, next_page_token) = fit(page, &seal);
        Ok(v1::ListBatchesResponse { batches, next_page_token })
    }

    pub(super) async fn page_of_uploads(
        &self,
        owner: &str,
        request: v1::ListUploadsRequest,
    ) -> Result<v1::ListUploadsResponse, Status> {
        let (after, size) = (&request.page_token, page_size(request.page_size));
        if !after.is_empty() && Digest::parse(after).is_none() {
            return Err(invalid("page_token is not from a ListUploads"));
        }
        let mut found = self.store.uploads(owner, after, size + 1).await?;
        let has_more = found.len() > size as usize;
        found.truncate(size as usize);
        let last = found.last().filter(|_| has_more);
        let next_page_token = last.map(|(digest, ..)| digest.clone()).unwrap_or_default();
        let uploads = found.into_iter().map(|(digest, upload, used)| v1::UploadedFile {
            digest,
            size: upload.size,
            stored: upload.stored,
            complete: upload.complete,
            use_time: Some(used.into()),
        });
        Ok(v1::ListUploadsResponse { uploads: uploads.collect(), next_page_token })
    }

    /// A token is the name that its page starts with, in hex.
    pub(super) async fn page_of_owners(
        &self,
        request: v1::ListOwnersRequest,
    ) -> Result<v1::ListOwnersResponse, Status> {
        let from = hex::decode(&request.page_token).ok().and_then(|it| String::from_utf8(it).ok());
        let from = from.filter(|name| !name.contains('\0'));
        let from = from.ok_or_else(|| invalid("page_token is not from a ListOwners"))?;
        let size = page_size(request.page_size);
        let mut found = self.store.owners(&from, size + 1).await?;
        let next = (found.len() > size as usize).then(|| found.pop()).flatten();
        let owners = found.into_iter().map(|it| v1::OwnerUsage {
            owner: it.owner,
            open_jobs: it.open_jobs,
            stored_bytes: it.bytes,
            open_pairs: it.open_pairs,
        });
        let next_page_token = next.map(|it| hex::encode(it.owner)).unwrap_or_default();
        Ok(v1::ListOwnersResponse { owners: owners.collect(), next_page_token })
    }
}
