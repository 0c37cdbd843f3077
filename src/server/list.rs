//! Pages of jobs, and their tokens.

use prost::Message;
use sha2::{Digest, Sha256};
use tonic::Status;

use super::error::invalid;
use super::service::Service;
use super::submit::labels;
use crate::job::State;
use crate::proto::v1;
use crate::store::Filter;

/// Leaves room under 1 MiB for the job that crosses it.
const PAGE_BYTES: usize = 768 << 10;

impl Service {
    pub(super) async fn page(
        &self,
        owner: &str,
        request: v1::ListRequest,
    ) -> Result<v1::ListResponse, Status> {
        let filter =
            Filter { state: State::decode(request.state)?, labels: labels(request.labels)? };
        // A token is where to go on, and a mark of the filter that it belongs to.
        let mark = Sha256::digest(format!("{:?}", (owner, request.state, &filter.labels)));
        let mark = hex::encode(&mark[..4]);
        let below = match request.page_token.as_str() {
            "" => i64::MAX,
            token => (token.strip_prefix(&mark).and_then(|key| i64::from_str_radix(key, 16).ok()))
                .ok_or_else(|| invalid("page_token is not from a List with these filters"))?,
        };
        let size = if request.page_size == 0 { 50 } else { request.page_size.min(1000) };
        let page = self.store.list(owner, &filter, below, size).await?;

        let (mut jobs, mut bytes, mut next) = (Vec::new(), 0, page.next);
        for (key, job) in page.jobs {
            let job = v1::Job::from(job);
            bytes += job.encoded_len();
            jobs.push(job);
            if bytes > PAGE_BYTES {
                next = Some(key);
                break;
            }
        }
        let next_page_token = next.map(|key| format!("{mark}{key:x}")).unwrap_or_default();
        Ok(v1::ListResponse { jobs, next_page_token })
    }
}
