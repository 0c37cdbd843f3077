//! Errors as gRPC statuses, each with a stable reason.

use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

use crate::proto::BadField;
use crate::store::{Refusal, StoreError};

pub(super) fn status(code: Code, reason: &str, message: impl Into<String>) -> Status {
    // The message travels in headers, of which clients accept little.
    let message: String = message.into().chars().take(600).collect();
    let details = ErrorDetails::with_error_info(reason, "chiasma", []);
    Status::with_error_details(code, message, details)
}

pub(super) fn invalid(message: impl Into<String>) -> Status {
    status(Code::InvalidArgument, "INVALID_REQUEST", message)
}

pub(super) fn busy(why: impl std::fmt::Display) -> Status {
    status(Code::Unavailable, "BUSY", format!("{why}; call again"))
}

/// With a reason, or a client would take it for a proxy's and call again.
pub(super) fn internal(error: impl ToString) -> Status {
    status(Code::Internal, "INTERNAL", error.to_string())
}

pub(super) fn stopping() -> Status {
    status(Code::Unavailable, "STOPPING", "the server is stopping")
}

impl From<BadField> for Status {
    fn from(error: BadField) -> Self {
        invalid(error.to_string())
    }
}

impl From<StoreError> for Status {
    fn from(error: StoreError) -> Self {
        tracing::error!(%error, "a call failed in the database");
        match error {
            StoreError::Full => status(Code::ResourceExhausted, "DISK_FULL", error.to_string()),
            StoreError::Damaged(_) => status(Code::DataLoss, "DATA_DAMAGED", error.to_string()),
            // The cause may name hosts and users, which are the operator's business.
            _ => status(
                Code::Unavailable,
                "DATABASE_UNAVAILABLE",
                "the server's database is away, or has failed; its log has the cause",
            ),
        }
    }
}

impl From<Refusal> for Status {
    fn from(refusal: Refusal) -> Self {
        let (code, reason) = match refusal {
            Refusal::RequestIdTaken(..) => (Code::AlreadyExists, "REQUEST_ID_REUSED"),
            Refusal::NoUpload(_) => (Code::FailedPrecondition, "UPLOAD_MISSING"),
            Refusal::NoJob(_) => (Code::NotFound, "JOB_NOT_FOUND"),
            Refusal::NotRetriable(..) => (Code::FailedPrecondition, "JOB_NOT_RETRIABLE"),
            Refusal::QueueFull { .. }
            | Refusal::TooManyBatches { .. }
            | Refusal::TooManyPairs { .. } => (Code::ResourceExhausted, "QUEUE_FULL"),
            Refusal::StorageFull { .. } => (Code::ResourceExhausted, "STORAGE_FULL"),
        };
        status(code, reason, refusal.to_string())
    }
}

/// Runs CPU work off the async runtime.
pub(super) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Status> + Send + 'static,
) -> Result<T, Status> {
    let done = tokio::task::spawn_blocking(work).await;
    done.map_err(internal)?
}
