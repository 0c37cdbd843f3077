//! Errors as gRPC statuses, each with a stable reason.

use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

use crate::proto::BadField;
use crate::store::StoreError;

pub(super) fn status(code: Code, reason: &str, message: impl Into<String>) -> Status {
    let details = ErrorDetails::with_error_info(reason, "chiasma", []);
    Status::with_error_details(code, message, details)
}

pub(super) fn invalid(message: impl Into<String>) -> Status {
    status(Code::InvalidArgument, "INVALID_REQUEST", message)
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
            StoreError::Damaged(_) => status(Code::DataLoss, "DATA_DAMAGED", error.to_string()),
            _ => status(
                Code::Unavailable,
                "DATABASE_UNAVAILABLE",
                format!("the database failed: {error}"),
            ),
        }
    }
}

/// Runs CPU work off the async runtime.
pub(super) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Status> + Send + 'static,
) -> Result<T, Status> {
    let done = tokio::task::spawn_blocking(work).await;
    done.map_err(|error| status(Code::Internal, "INTERNAL", error.to_string()))?
}
