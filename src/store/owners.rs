//! What an operator sets for each owner, and sees of them.

use std::collections::{BTreeMap, HashSet};

use uuid::Uuid;

use super::query::{Row, Session, sql};
use super::quota::lock_usage;
use super::{Result, Store};

pub(crate) const GREATEST_WEIGHT: u32 = 1000;

/// An owner's part of the service, as far as it is their own. It is stored, since a worker node has no
/// tokens to read it from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Share {
    pub(crate) weight: Option<i64>,
    pub(crate) bytes: Option<i64>,
    pub(crate) open_jobs: Option<i64>,
    pub(crate) running_jobs: Option<i64>,
    pub(crate) open_pairs: Option<i64>,
}

pub(crate) struct OwnerUsage {
    pub(crate) owner: String,
    pub(crate) open_jobs: u64,
    pub(crate) open_pairs: u64,
    pub(crate) bytes: u64,
}

impl Store {
    /// An owner who is not named keeps theirs, or to withdraw a token would lift the limits on its work.
    pub(crate) async fn set_shares(&self, shares: &BTreeMap<String, Share>) -> Result<()> {
        let old = self.database.read(sql!(
            "SELECT owner FROM turns WHERE weight <> 1 OR max_running IS NOT NULL UNION
             SELECT owner FROM usage WHERE coalesce(max_bytes, max_open_jobs, max_pairs) IS NOT NULL"
        ));
        let old = old
            .await?
            .rows
            .iter()
            .map(|row| row.get("owner"))
            .collect::<Result<HashSet<String>>>()?;
        let changes = shares
            .iter()
            .filter(|&(owner, share)| *share != Share::default() || old.contains(owner));
        for (owner, &share) in changes {
            let owned = (owner.clone(), share);
            self.database.transact(owned, |db, (owner, it)| Box::pin(set(db, owner, *it))).await?;
        }
        Ok(())
    }

    pub(crate) async fn max_running(&self, owner: &str) -> Result<Option<u64>> {
        let query = sql!("SELECT max_running FROM turns WHERE owner = $1").bind(owner);
        let found = self.database.read(query).await?;
        Ok(found.first(|row| row.optional_number("max_running"))?.flatten())
    }

    /// Of a job or a batch.
    pub(crate) async fn owner_of(&self, id: Uuid) -> Result<Option<String>> {
        let query = sql!(
            "SELECT owner FROM jobs WHERE id = $1 UNION ALL SELECT owner FROM batches WHERE id = $1"
        );
        self.database.read(query.bind(id.to_string())).await?.first(|row| row.get("owner"))
    }

    /// Those who have anything stored, from the name `from` on.
    pub(crate) async fn owners(&self, from: &str, most: u32) -> Result<Vec<OwnerUsage>> {
        let query = sql!(
            "SELECT owner, open_jobs, bytes,
                    (SELECT CAST(coalesce(sum(due - fed + again + open), 0) AS BIGINT) FROM batches
                     WHERE batches.owner = usage.owner) AS open_pairs
             FROM usage WHERE owner >= $1 AND (bytes > 0 OR open_jobs > 0) ORDER BY owner LIMIT $2"
        );
        let read = |row: &Row| {
            Ok(OwnerUsage {
                owner: row.get("owner")?,
                open_jobs: row.number("open_jobs")?,
                open_pairs: row.number("open_pairs")?,
                bytes: row.number("bytes")?,
            })
        };
        self.database.read(query.bind(from).bind(most)).await?.rows.iter().map(read).collect()
    }
}

async fn set(mut db: Session<'_>, owner: &str, share: Share) -> Result<()> {
    lock_usage(&mut db, owner).await?;
    let limits = sql!(
        "UPDATE usage SET max_bytes = $2, max_open_jobs = $3, max_pairs = $4 WHERE owner = $1"
    );
    db.run(&limits.bind(owner).bind(share.bytes).bind(share.open_jobs).bind(share.open_pairs))
        .await?;
    let turns = sql!(
        "INSERT INTO turns (owner, weight, max_running) VALUES ($1, $2, $3)
         ON CONFLICT (owner) DO UPDATE SET weight = $2, max_running = $3"
    );
    db.run(&turns.bind(owner).bind(share.weight.unwrap_or(1)).bind(share.running_jobs))
        .await
        .map(drop)
}
