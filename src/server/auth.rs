//! Bearer tokens, and the owner that each stands for.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use sha2::{Digest, Sha256};
use tonic::service::Interceptor;
use tonic::{Code, Request, Status};

use super::error::status;

const SHORTEST_TOKEN: usize = 16;
/// It is a part of index entries, whose size PostgreSQL limits.
const LONGEST_OWNER: usize = 256;

/// Owners by the hash of a token: how long a look-up takes then tells nothing of any token.
/// With none, every caller is the owner "".
#[derive(Clone, Default)]
pub(crate) struct Tokens(Arc<HashMap<[u8; 32], Owner>>);

#[derive(Clone, Default)]
pub(super) struct Owner(Arc<str>);

impl Tokens {
    /// Lines of an owner and a token. An error gives the line's number and nothing of its text.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let mut owners = HashMap::new();
        for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            let words: Vec<_> =
                line.split_whitespace().take_while(|w| !w.starts_with('#')).collect();
            let (owner, token) = match words[..] {
                [] => continue,
                [owner, token] => (owner, token),
                _ => bail!("line {number} is not an owner and a token with a space between"),
            };
            ensure!(
                token.len() >= SHORTEST_TOKEN && token.bytes().all(|byte| byte.is_ascii_graphic()),
                "line {number}: a token needs {SHORTEST_TOKEN} or more printable ASCII characters"
            );
            ensure!(
                owner.len() <= LONGEST_OWNER && !owner.contains('\0'),
                "line {number}: an owner has up to {LONGEST_OWNER} bytes, and no NUL"
            );
            let earlier = owners.insert(Sha256::digest(token).into(), Owner(owner.into()));
            ensure!(earlier.is_none(), "line {number} repeats a token");
        }
        ensure!(!owners.is_empty(), "it has no token");
        Ok(Self(Arc::new(owners)))
    }

    fn owner(&self, header: &str) -> Option<Owner> {
        let (_, token) =
            header.split_once(' ').filter(|(kind, _)| kind.eq_ignore_ascii_case("bearer"))?;
        self.0.get(&<[u8; 32]>::from(Sha256::digest(token.trim()))).cloned()
    }
}

impl Interceptor for Tokens {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        let header = request.metadata().get("authorization").and_then(|value| value.to_str().ok());
        let owner = if self.0.is_empty() {
            Some(Owner::default())
        } else {
            header.and_then(|h| self.owner(h))
        };
        let message = "this server needs a valid token, as \"authorization: Bearer TOKEN\"";
        let owner = owner.ok_or_else(|| status(Code::Unauthenticated, "TOKEN_REFUSED", message))?;
        request.extensions_mut().insert(owner);
        Ok(request)
    }
}

/// The caller, and what it sent.
pub(super) fn open<T>(request: Request<T>) -> Result<(Arc<str>, T), Status> {
    let (_, mut extensions, message) = request.into_parts();
    let owner = extensions.remove::<Owner>();
    let owner = owner.ok_or_else(|| status(Code::Internal, "INTERNAL", "the call has no owner"))?;
    Ok((owner.0, message))
}
