//! Follows the endings of jobs, and takes up a broken stream at its cursor.

use anyhow::Result;

use super::{Client, Stub};
use crate::job::Job;
use crate::proto::v1::EventsRequest;

impl Client {
    /// Gives `show` each job with the cursor after it, until the server ends the stream.
    pub(crate) async fn events(
        &self,
        request: EventsRequest,
        mut show: impl FnMut(&str, Job) -> Result<()>,
    ) -> Result<()> {
        let open = async |stub: &mut Stub, request| stub.events(request).await;
        self.follow(request, open, |request, message| {
            for ending in message.endings {
                show(&ending.cursor, ending.job.try_into()?)?;
            }
            request.cursor = message.cursor;
            Ok(())
        })
        .await
    }
}
