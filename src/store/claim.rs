//! Which jobs a worker takes next. Owners take turns, and priority orders an owner's own jobs.
//!
//! A job with URLs is claimed twice: to read those, and then to be solved.

use std::cmp::Reverse;
use std::time::Duration;

use super::hints::{Hint, slot};
use super::query::{Row, Session, sql};
use super::{Lease, Result, Store, millis};
use crate::job::Phase;

/// What a claim adds to the turn of an owner of weight 1.
const TURN: i64 = 1_000_000;

/// What a worker asks for.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    /// How long the leases hold.
    pub(crate) term: Duration,
    pub(crate) most: u32,
    /// No job that is known to need more bytes than this.
    pub(crate) memory: u64,
}

/// A demand on one of the two queues.
struct Search {
    demand: Demand,
    to_read: bool,
    /// The owners to pass over.
    but: Vec<String>,
}

/// A job that a worker has taken, with what it needs to start.
pub(crate) struct Claim {
    pub(crate) lease: Lease,
    pub(crate) owner: String,
    priority: i32,
    pub(crate) time_limit: Option<Duration>,
    /// Since it was submitted, if this is its first claim.
    pub(crate) waited: Option<Duration>,
    /// What an outage had kept it from having.
    pub(crate) waits_for: Option<String>,
    /// The request has this many chunks. The first comes along if the request is small.
    pub(crate) chunks: u32,
    pub(crate) first_chunk: Option<Vec<u8>>,
    /// Its URLs count too.
    pub(crate) uploads: u32,
    /// Whether its files were not all known when it was last looked for in the cache.
    pub(crate) may_have_twin: bool,
    pub(crate) threads: Option<usize>,
    /// The bytes that its owner has stored, and any limit of their own on those.
    pub(crate) stored: u64,
    pub(crate) max_stored: Option<u64>,
    /// Whether its owner may run only so many jobs at once.
    pub(crate) is_rationed: bool,
    /// The bytes of memory that it is known to need.
    pub(crate) memory: u64,
}

impl Claim {
    fn from_row(row: &Row, of: &Contender) -> Result<Self> {
        let (lease, uploads) = (Lease::from_row(row)?, row.number("uploads")?);
        let waited = Duration::from_millis(row.number("waited").unwrap_or(0));
        let is_first = lease.fence == row.get::<i64>("created_at")? + 1;
        let has_problem = row.get::<Option<&[u8]>>("problem")?.is_some();
        Ok(Self {
            lease,
            owner: of.owner.clone(),
            priority: row.number("priority")?,
            time_limit: row.optional_number("time_limit")?.map(Duration::from_millis),
            waited: is_first.then_some(waited),
            waits_for: row.get("waits_for")?,
            chunks: row.number("chunks")?,
            first_chunk: row.get("data")?,
            uploads,
            may_have_twin: !is_first && uploads > 0 && has_problem,
            threads: row.optional_number("threads")?,
            stored: of.stored,
            max_stored: of.max_stored,
            is_rationed: of.max_running.is_some(),
            memory: row.number("memory")?,
        })
    }
}

/// An owner who has a job that could start.
struct Contender {
    owner: String,
    weight: i64,
    /// The workers that have their jobs. Brief jobs that were claimed together count as one.
    seats: i64,
    max_running: Option<u32>,
    stored: u64,
    max_stored: Option<u64>,
}

impl Store {
    /// An attempt counts from now, so that a job that kills its worker cannot do so for ever.
    pub(crate) async fn claim(&self, demand: Demand) -> Result<Vec<Claim>> {
        self.search(Search { demand, to_read: false, but: Vec::new() }).await
    }

    /// A job that has URLs to read, of any owner `but` those. It costs its owner no turn.
    pub(crate) async fn claim_unread(
        &self,
        term: Duration,
        but: Vec<String>,
    ) -> Result<Option<Claim>> {
        let demand = Demand { term, most: 1, memory: i64::MAX as u64 };
        Ok(self.search(Search { demand, to_read: true, but }).await?.pop())
    }

    async fn search(&self, search: Search) -> Result<Vec<Claim>> {
        let claims =
            self.database.transact(search, |db, search| Box::pin(claim(db, search))).await?;
        claims.iter().for_each(|claim| self.hints.give(Hint::Changed(slot(claim.lease.id))));
        Ok(claims)
    }
}

async fn claim(mut db: Session<'_>, search: &Search) -> Result<Vec<Claim>> {
    let mut claims = Vec::new();
    for contender in contenders(&mut db, search).await? {
        let mut most = search.demand.most - claims.len() as u32;
        if most == 0 {
            break;
        } else if let Some(limit) = contender.max_running {
            most = most.min(ration(&mut db, &contender.owner, limit).await?);
        }
        let taken = take(&mut db, &contender, search, most).await?;
        if !taken.is_empty() && !search.to_read {
            pass_turn(&mut db, &contender.owner).await?;
        }
        claims.extend(taken);
    }
    Ok(claims)
}

/// The first few by turn, so that a claim costs the same however many owners wait. Those who already
/// have their share of the workers go last, or long jobs would end up on every worker.
async fn contenders(db: &mut Session<'_>, search: &Search) -> Result<Vec<Contender>> {
    let query = sql!(
        "SELECT owner, weight, max_running,
                (SELECT count(DISTINCT started_at) FROM jobs" [sqlite "INDEXED BY jobs_by_state"]
                "WHERE jobs.owner = turns.owner AND state = 'running' AND"
                   [sqlite "min"] [postgres "least"] "(unread, 1) = $2 + 0) AS seats,
                (SELECT bytes FROM usage WHERE usage.owner = turns.owner) AS stored,
                (SELECT max_bytes FROM usage WHERE usage.owner = turns.owner) AS max_stored
         FROM turns" [sqlite "INDEXED BY turns_open"]
        "WHERE is_open = 1 AND (
             SELECT 1 FROM jobs" [sqlite "INDEXED BY jobs_queued"]
            "WHERE jobs.owner = turns.owner AND state = 'queued' AND"
               [sqlite "min"] [postgres "least"] "(unread, 1) = $2 + 0 AND memory <= $1
               AND not_before <= (SELECT now FROM clock)
             ORDER BY priority DESC, key LIMIT 1) IS NOT NULL
           AND (max_running IS NULL OR max_running > (
             SELECT count(*) FROM jobs" [sqlite "INDEXED BY jobs_by_state"]
            "WHERE jobs.owner = turns.owner AND state = 'running'))
         ORDER BY turn LIMIT 16"
    );
    let read = |row: &Row| {
        Ok(Contender {
            owner: row.get("owner")?,
            weight: row.get("weight")?,
            seats: row.get("seats")?,
            max_running: row.optional_number("max_running")?,
            stored: row.number("stored")?,
            max_stored: row.optional_number("max_stored")?,
        })
    };
    let query = query.bind(search.demand.memory as i64).bind(i64::from(search.to_read));
    let mut contenders = db.run(&query).await?.rows.iter().map(read).collect::<Result<Vec<_>>>()?;
    contenders.retain(|it| !search.but.contains(&it.owner));
    let weights: i64 = contenders.iter().map(|it| it.weight).sum();
    let seats = 1 + contenders.iter().map(|it| it.seats).sum::<i64>();
    contenders.sort_by_key(|it| it.seats * weights >= seats * it.weight);
    Ok(contenders)
}

/// How many more jobs an owner may start. The lock keeps other claims from starting any meanwhile.
async fn ration(db: &mut Session<'_>, owner: &str, limit: u32) -> Result<u32> {
    let lock = sql!("SELECT 1 FROM turns WHERE owner = $1" [postgres "FOR UPDATE SKIP LOCKED"]);
    if db.run(&lock.bind(owner)).await?.rows.is_empty() {
        return Ok(0);
    }
    let running = sql!("SELECT count(*) AS count FROM jobs WHERE owner = $1 AND state = 'running'");
    Ok(limit.saturating_sub(db.run(&running.bind(owner)).await?.one()?.number("count")?))
}

async fn take(
    db: &mut Session<'_>,
    of: &Contender,
    search: &Search,
    most: u32,
) -> Result<Vec<Claim>> {
    // PostgreSQL makes the array once; a plain subquery it may run again, and take more rows.
    // With a bare parameter in its index or LIMIT, SQLite would prepare the statement again each time.
    // The answer is kept small, or a frozen worker's full socket would keep its locks.
    // Fences start from the job's own time, since after a restore another job may have its key.
    let query = sql!(
        "UPDATE jobs SET state = 'running', phase = $2, fails_at = NULL,
                         fence = 1 + CASE fence WHEN 0 THEN created_at ELSE fence END,
                         attempts = attempts + 1, started_at = (SELECT now FROM clock),
                         lease_until = (SELECT now FROM clock) + $1
         WHERE key" [sqlite "IN ("] [postgres "= ANY (ARRAY("]
            "SELECT key FROM jobs" [sqlite "INDEXED BY jobs_queued"]
            "WHERE owner = $4" [sqlite "|| ''"] "AND state = 'queued' AND"
               [sqlite "min"] [postgres "least"] "(unread, 1) = $6 + 0 AND memory <= $5
               AND not_before <= (SELECT now FROM clock)
             ORDER BY priority DESC, key LIMIT $3 + 0" [postgres "FOR UPDATE SKIP LOCKED)"] ")
         RETURNING key, id, fence, attempts, priority, time_limit, chunks, uploads, threads, problem,
             memory, waits_for, created_at, started_at - created_at AS waited,
             (SELECT data FROM request_chunks
              WHERE job = key AND number = 0 AND length(data) <= 2048) AS data"
    );
    let Search { demand, to_read, .. } = search;
    let query = query.bind(millis(demand.term)).bind(Phase::Reading.name()).bind(most);
    let query = query.bind(of.owner.as_str()).bind(demand.memory as i64).bind(i64::from(*to_read));
    let rows = db.run(&query).await?.rows;
    let mut claims = rows.iter().map(|row| Claim::from_row(row, of)).collect::<Result<Vec<_>>>()?;
    claims.sort_by_key(|claim| (Reverse(claim.priority), claim.lease.key));
    Ok(claims)
}

/// One claim is one turn, be it of a long job or of several brief ones. An owner who has been away
/// comes first, but has no more than one turn saved up.
async fn pass_turn(db: &mut Session<'_>, owner: &str) -> Result<()> {
    let query = sql!(
        "UPDATE turns SET turn = $2 / weight +" [sqlite "max"] [postgres "greatest"] "(turn,
             coalesce((SELECT max(turn) FROM turns WHERE is_open = 1), 0) - $2)
         WHERE owner =" [sqlite "$1"]
            [postgres "(SELECT owner FROM turns WHERE owner = $1 FOR UPDATE SKIP LOCKED)"]
    );
    db.run(&query.bind(owner).bind(TURN)).await.map(drop)
}
