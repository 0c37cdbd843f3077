//! The tokens and the certificate of a server, which can be read again while it runs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use anyhow::{Context, Result, anyhow, ensure};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{ServerConfig, crypto};

use super::auth::{Grant, Tokens};
use crate::certificate::advice;
use crate::store::Share;

#[derive(Clone)]
pub(crate) struct AccessFiles {
    pub(crate) tokens: Option<PathBuf>,
    /// The certificate chain and its key.
    pub(crate) tls: Option<(PathBuf, PathBuf)>,
}

#[derive(Clone)]
pub(crate) struct Access {
    files: Arc<AccessFiles>,
    current: Arc<RwLock<Secrets>>,
}

struct Secrets {
    tokens: Option<Tokens>,
    tls: Option<TlsAcceptor>,
}

/// A secret that is given in place of its path must not reach the message.
fn read(flag: &str, path: &Path) -> Result<String> {
    std::fs::read_to_string(path).with_context(|| format!("cannot read the file of {flag}"))
}

fn acceptor(chain: &str, key: &str) -> Result<TlsAcceptor> {
    let chain = CertificateDer::pem_slice_iter(chain.as_bytes()).collect::<Result<Vec<_>, _>>();
    let chain = chain.unwrap_or_default();
    ensure!(!chain.is_empty(), "the file of --tls-cert has no PEM certificate");
    let key = PrivateKeyDer::from_pem_slice(key.as_bytes()).ok();
    let key = key.context("the file of --tls-key has no PEM key that needs no passphrase")?;
    #[allow(deprecated, reason = "tonic and sqlx use ring, and a second provider is a large build")]
    let provider = Arc::new(crypto::ring::default_provider());
    let builder = ServerConfig::builder_with_provider(provider);
    let builder = builder.with_safe_default_protocol_versions()?.with_no_client_auth();
    let mut config = builder.with_single_cert(chain, key).map_err(|error| {
        let error = error.to_string();
        anyhow!(advice(&error, "--ca").unwrap_or(error))
    })?;
    config.alpn_protocols = vec![b"h2".into()];
    Ok(Arc::new(config).into())
}

impl Secrets {
    fn read(files: &AccessFiles) -> Result<Self> {
        let tokens = files
            .tokens
            .as_ref()
            .map(|path| Tokens::parse(&read("--tokens", path)?).context("the file of --tokens"));
        let tls = files.tls.as_ref().map(|(chain, key)| {
            acceptor(&read("--tls-cert", chain)?, &read("--tls-key", key)?)
                .context("the TLS certificate or key is unusable")
        });
        Ok(Self { tokens: tokens.transpose()?, tls: tls.transpose()? })
    }
}

impl Access {
    pub(crate) fn load(files: AccessFiles) -> Result<Self> {
        Ok(Self { current: Arc::new(RwLock::new(Secrets::read(&files)?)), files: Arc::new(files) })
    }

    /// If any file is bad, all stays as it was.
    pub(super) fn reload(&self) -> Result<()> {
        let mut new = Secrets::read(&self.files)?;
        let mut current = self.current.write().unwrap_or_else(PoisonError::into_inner);
        if let (Some(new), Some(old)) = (&mut new.tokens, &current.tokens) {
            new.succeed(old);
        }
        *current = new;
        Ok(())
    }

    fn current(&self) -> RwLockReadGuard<'_, Secrets> {
        self.current.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn tls(&self) -> Option<TlsAcceptor> {
        self.current().tls.clone()
    }

    /// `None` on a server with no tokens, which has no say in them.
    pub(super) fn shares(&self) -> Option<BTreeMap<String, Share>> {
        Some(self.current().tokens.as_ref()?.shares.clone())
    }

    /// For a call with this `authorization` header.
    pub(super) fn grant(&self, header: Option<&str>) -> Option<Grant> {
        match &self.current().tokens {
            Some(tokens) => tokens.grant(header?),
            None => Some(Grant::default()),
        }
    }
}
