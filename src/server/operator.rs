//! What an operator's token may do to other owners' work: list, cancel and delete it, but read no result.

use std::sync::Arc;

use percent_encoding::percent_decode;
use tonic::{Code, Status};
use tracing::{info, warn};

use super::auth::Grant;
use super::error::{invalid, status};
use crate::store::Store;

const CALLS: [&str; 10] = [
    "Info",
    "Status",
    "BatchStatus",
    "List",
    "ListBatches",
    "ListUploads",
    "ListOwners",
    "Cancel",
    "Delete",
    "DeleteUpload",
];

/// Who calls, and on whose work.
#[derive(Clone)]
pub(super) struct Identity {
    pub(super) owner: Arc<str>,
    /// The caller's own name, if their token is an operator's.
    operator: Option<Arc<str>>,
    /// Whether the call has named its `owner`.
    is_named: bool,
}

fn denied(message: impl Into<String>) -> Status {
    status(Code::PermissionDenied, "NOT_PERMITTED", message)
}

impl Identity {
    /// `named` is the call's header for an owner, and `call` the name of its RPC.
    pub(super) fn new(grant: &Grant, named: Option<&[u8]>, call: &str) -> Result<Self, Status> {
        let operator = grant.is_operator.then(|| grant.owner.clone());
        let own = Self { owner: grant.owner.clone(), operator, is_named: named.is_some() };
        let Some(named) = named else { return Ok(own) };
        let owner = percent_decode(named).decode_utf8().ok().filter(|it| !it.contains('\0'));
        let owner: Arc<str> =
            owner.ok_or_else(|| invalid("chiasma-owner is no owner's name"))?.into();
        if owner == own.owner {
            return Ok(own);
        }
        own.operator()?;
        if !CALLS.contains(&call) {
            return Err(denied(
                "an operator may only list, cancel and delete another owner's work",
            ));
        }
        info!(operator = ?grant.owner, ?owner, call, "an operator calls");
        Ok(Self { owner, ..own })
    }

    /// Their name. Any other caller is refused.
    pub(super) fn operator(&self) -> Result<&str, Status> {
        let message = "this needs a token that the server's --tokens marks as an operator's";
        self.operator.as_deref().ok_or_else(|| denied(message))
    }

    /// For a call that has the `id` of a job or a batch. An operator need not know whose that is.
    pub(super) async fn for_id(mut self, store: &Store, id: &str) -> Result<Self, Status> {
        if let (Some(operator), false, Ok(id)) = (&self.operator, self.is_named, id.parse())
            && let Some(owner) = store.owner_of(id).await?.filter(|it| **it != **operator)
        {
            info!(?operator, ?owner, %id, "an operator names another's job or batch");
            self.owner = owner.into();
        }
        Ok(self)
    }

    /// Call it before the act, which may break off halfway.
    pub(super) fn log_act(&self, act: &str, subject: impl std::fmt::Display) {
        if let Some(operator) = self.operator.as_ref().filter(|&it| *it != self.owner) {
            warn!(?operator, owner = ?self.owner, "an operator asks to {act} {subject}");
        }
    }
}
