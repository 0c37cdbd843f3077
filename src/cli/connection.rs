//! The flags that say which server to call, and how.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;

use super::output::note;
use crate::client::Client;

#[derive(Args)]
#[command(next_help_heading = "Connection")]
pub(super) struct Connection {
    /// The server to call
    #[arg(long, env = "CHIASMA_SERVER", value_name = "URL")]
    #[arg(default_value = "http://127.0.0.1:50051")]
    pub(super) server: String,
    #[command(flatten)]
    pub(super) credentials: Credentials,
}

/// For the commands with which an operator may act on another owner's work.
#[derive(Args)]
#[command(next_help_heading = "Connection")]
pub(super) struct OnOwner {
    /// With an operator's token: whose work is meant; '' is that from before --tokens
    #[arg(long, value_name = "NAME")]
    pub(super) owner: Option<String>,
}

#[derive(Args)]
pub(super) struct Credentials {
    /// The bearer token; the variable keeps it out of the process list
    #[arg(long, env = "CHIASMA_TOKEN", hide_env_values = true, allow_hyphen_values = true)]
    pub(super) token: Option<String>,
    /// A PEM certificate to trust for https, in place of the system's
    #[arg(long, env = "CHIASMA_CA", value_name = "FILE")]
    pub(super) ca: Option<PathBuf>,
}

impl Connection {
    pub(super) async fn open(&self) -> Result<Client> {
        self.credentials.open(&self.server).await
    }

    pub(super) async fn open_on(&self, OnOwner { owner }: &OnOwner) -> Result<Client> {
        let Credentials { token, .. } = &self.credentials;
        let authority = self.credentials.authority()?;
        let client =
            Client::connect(&self.server, token.as_deref(), owner.as_deref(), authority).await?;
        if let Some(owner) = owner.as_ref().filter(|_| client.info.stored_bytes == 0) {
            note(format_args!(
                "warning: {owner:?} has nothing stored; `chiasma owners` lists those who have"
            ));
        }
        Ok(client)
    }
}

impl Credentials {
    pub(super) async fn open(&self, server: &str) -> Result<Client> {
        Client::connect(server, self.token.as_deref(), None, self.authority()?).await
    }

    pub(super) fn authority(&self) -> Result<Option<Vec<u8>>> {
        let read = |path| std::fs::read(path).with_context(|| format!("cannot read {path:?}"));
        self.ca.as_ref().map(read).transpose()
    }
}
