//! The conformance suite: each case runs on both databases, through two nodes' stores.

mod batches;
mod jobs;
mod leases;
mod races;
mod sharing;

use chiasma_core::pipeline;
use chiasma_core::sequence::{Input, Limits};
use chiasma_support::cluster::Cluster;
use chiasma_support::deadline::Deadline;
use sha2::{Digest as _, Sha256};

use super::query::sql;
use super::*;
use crate::job::{
    Content, Digest, Failure, Labels, Outcome, Purpose, Reason, Request, State, Summary, Task,
    Terms,
};

macro_rules! on_both {
    ($($module:ident::$case:ident),+ $(,)?) => {
        mod on_sqlite {
            $(#[tokio::test(flavor = "multi_thread")]
            async fn $case() {
                super::Nodes::sqlite().await.check(super::$module::$case).await;
            })+
        }

        mod on_postgres {
            $(#[tokio::test(flavor = "multi_thread")]
            #[ignore = "needs PostgreSQL: run tests/postgres.sh"]
            async fn $case() {
                super::Nodes::postgres().await.check(super::$module::$case).await;
            })+
        }
    };
}

on_both! {
    batches::each_pair_is_fed_once_and_each_ending_is_read_once,
    batches::a_cancel_leaves_nothing_open_whatever_it_races_with,
    batches::each_row_keeps_one_job_whatever_retries_race_with,
    batches::a_batch_is_kept_whole_until_it_has_expired,
    batches::a_url_is_pinned_once_for_a_whole_batch,
    jobs::text_stays_text_and_owners_stay_apart,
    jobs::a_cached_script_lives_as_long_as_any_of_its_jobs,
    jobs::pages_miss_and_repeat_nothing,
    jobs::uploads_resume_and_stay_while_they_are_named,
    leases::claims_go_by_priority_and_age,
    leases::only_the_latest_lease_can_end_a_job_and_lost_scripts_are_removed,
    leases::a_result_that_a_restore_has_cut_short_is_not_stored,
    leases::a_fault_delays_a_job_and_a_hand_back_does_not,
    sharing::owners_take_turns_by_weight_whatever_their_priorities,
    sharing::long_jobs_do_not_gather_on_every_worker,
    sharing::time_away_saves_up_one_turn,
    sharing::a_job_goes_to_a_worker_that_can_hold_it_or_fails_after_a_wait,
    races::each_job_is_claimed_once,
    races::quotas_and_request_ids_hold_across_nodes,
    races::a_job_is_finished_or_cancelled_and_never_both,
    races::what_a_new_job_names_is_never_removed_under_it,
}

const HOUR: Duration = Duration::from_secs(3600);
const AMPLE: Quota = Quota { open_jobs: u64::MAX, bytes: u64::MAX };
const KEEP: Retention = Retention { jobs: HOUR, uploads: HOUR };
const KEEP_NOTHING: Retention = Retention { jobs: Duration::ZERO, uploads: Duration::ZERO };

struct Nodes {
    stores: [Store; 2],
    cluster: Option<Cluster>,
    _directory: Option<tempfile::TempDir>,
    _deadline: Deadline,
}

impl Nodes {
    async fn sqlite() -> Self {
        let (directory, _deadline) = (tempfile::tempdir().unwrap(), Deadline::start());
        let stores = Self::open(directory.path().join("jobs.db").to_str().unwrap()).await;
        Self { stores, cluster: None, _directory: Some(directory), _deadline }
    }

    async fn postgres() -> Self {
        let (_deadline, cluster) = (Deadline::start(), Cluster::new());
        Self {
            stores: Self::open(&cluster.url).await,
            cluster: Some(cluster),
            _directory: None,
            _deadline,
        }
    }

    /// Both at once, on a database that has no schema yet.
    async fn open(database: &str) -> [Store; 2] {
        let location = Location::parse(database, None).unwrap();
        let open = || Store::open(&location, Role { answers_calls: true, workers: 1 });
        tokio::try_join!(open(), open()).unwrap().into()
    }

    /// After any case, what the triggers have counted must be what is stored.
    async fn check(self, case: impl AsyncFnOnce(&Store, &Store)) {
        let [a, b] = &self.stores;
        case(a, b).await;
        let wrong = sql!(
            "SELECT owner FROM usage
             WHERE open_jobs <> (SELECT count(*) FROM jobs
                                 WHERE owner = usage.owner AND ended_at IS NULL)
                OR bytes <> (SELECT coalesce(sum(bytes), 0) FROM jobs WHERE owner = usage.owner)
                          + (SELECT coalesce(sum(bytes), 0) FROM uploads WHERE owner = usage.owner)
                          + (SELECT coalesce(sum(bytes), 0) FROM scripts WHERE owner = usage.owner)
                          + (SELECT coalesce(sum(bytes), 0) FROM batches WHERE owner = usage.owner)
             UNION SELECT owner FROM batches WHERE (open, succeeded, failed, cancelled) <> (
                 SELECT count(*) FILTER (WHERE ended_at IS NULL),
                        count(*) FILTER (WHERE state = 'succeeded'),
                        count(*) FILTER (WHERE state = 'failed'),
                        count(*) FILTER (WHERE state = 'cancelled')
                 FROM jobs WHERE batch = batches.id AND replaced = 0)
             UNION SELECT owner FROM batches
                 WHERE again <> (SELECT count(*) FROM jobs WHERE batch = batches.id AND replaced = 2)
             UNION SELECT owner FROM jobs
                 WHERE (ended_at IS NULL) = EXISTS (SELECT 1 FROM endings WHERE job = jobs.key)
             UNION SELECT owner FROM endings WHERE job NOT IN (SELECT key FROM jobs)
             UNION SELECT owner FROM usage WHERE (open_jobs > 0) <> EXISTS (
                 SELECT 1 FROM turns WHERE owner = usage.owner AND is_open = 1)
             UNION SELECT owner FROM labels WHERE job NOT IN (SELECT key FROM jobs)
             UNION SELECT owner FROM scripts WHERE draft_job IS NULL
                 AND NOT EXISTS (SELECT 1 FROM jobs WHERE script = scripts.key)"
        );
        assert_eq!(a.database.read(wrong).await.unwrap().rows.len(), 0);
        let log = self.cluster.as_ref().map(Cluster::log).unwrap_or_default();
        assert!(!log.contains("deadlock"), "{log}");
    }
}

/// Only the same `seed` and `uploads` give the same content.
fn submission(owner: &str, seed: usize, uploads: &[&Digest]) -> Submission {
    let uploads = uploads.iter().map(|&digest| Content::Upload(digest.clone()));
    let inputs = uploads.chain([Content::Sequence(seed.to_string())]);
    let inputs = inputs.map(|content| (Purpose::Initial, String::new(), content)).collect();
    Submission {
        owner: owner.into(),
        request_id: None,
        terms: Terms::default(),
        request: PackedRequest::new(Request { task: Task::Solve(Default::default()), inputs })
            .unwrap(),
        quota: AMPLE,
    }
}

async fn accept(store: &Store, submission: Submission) -> Uuid {
    store.submit(submission).await.unwrap().unwrap().id
}

fn up_to(most: u32) -> Demand {
    Demand { term: HOUR, most, memory: 1 << 30 }
}

async fn claim_one(store: &Store) -> Lease {
    store.claim(up_to(1)).await.unwrap()[0].lease
}

/// Open jobs and stored bytes.
async fn used(store: &Store, owner: &str) -> (u64, u64) {
    let usage = store.usage(owner).await.unwrap();
    (usage.open_jobs, usage.bytes)
}

/// Queued and running jobs.
async fn depth(store: &Store) -> (i64, i64) {
    let backlog = store.backlog(0).await.unwrap();
    (backlog.queued, backlog.running)
}

fn digest(seed: usize) -> Digest {
    Sha256::new_with_prefix(seed.to_string()).into()
}

/// A whole upload of one chunk. Returns its key.
async fn upload(store: &Store, digest: &Digest) -> i64 {
    let key = store.begin_upload("lab", digest, 10, AMPLE).await.unwrap().unwrap().key;
    store.add_upload_chunk(key, 0, vec![1], AMPLE).await.unwrap().unwrap();
    store.change_upload(key, Change::Complete).await.unwrap();
    key
}

fn failure(message: &str) -> Outcome {
    Outcome::Error(Failure::new(Reason::Internal, message))
}

fn success(warning: &str) -> Outcome {
    let inputs = [(); 2].map(|()| vec![Input::Sequences(vec![(String::new(), "AC".into())])]);
    let solved = pipeline::solve(inputs, &Default::default(), Limits::DEFAULT, &|_| {});
    Outcome::Summary(Summary { warnings: vec![warning.into()], ..solved.unwrap().summary })
}

/// Ends a job with a script of one chunk. Returns whether the lease held.
async fn succeed(store: &Store, lease: Lease) -> bool {
    let (mut script, chunk) = (
        PendingResult::default(),
        ResultChunk { kind: ChunkKind::Script { last_step: None }, data: vec![7; 9] },
    );
    script.push(chunk);
    store.finish(lease, &success(""), &script).await.unwrap()
}

/// Nothing here polls, so only LISTEN and NOTIFY can wake the other node.
#[tokio::test]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn hints_reach_other_nodes_also_after_a_restart() {
    let Nodes { stores: [a, b], cluster: Some(cluster), .. } = Nodes::postgres().await else {
        unreachable!()
    };
    let rounds = async {
        for seed in [0, 2] {
            let listening = || sql!("SELECT 1 FROM pg_stat_activity WHERE query LIKE 'LISTEN%'");
            while !a.database.read(listening()).await.is_ok_and(|found| found.rows.len() == 2) {}
            let (finished, ()) = tokio::join!(accept(&a, submission("lab", seed, &[])), b.queued());
            let mut changes = a.changes(finished);
            let ends = *changes.borrow();
            let lease = claim_one(&b).await;
            changes.changed().await.unwrap();
            assert!(succeed(&b, lease).await);
            changes.wait_for(|&now| now > ends).await.unwrap();

            let cancelled = accept(&a, submission("lab", seed + 1, &[])).await;
            let mut changes = b.changes(cancelled);
            let ends = *changes.borrow();
            a.cancel("lab", cancelled).await.unwrap();
            changes.wait_for(|&now| now > ends).await.unwrap();
            b.queued().await;

            cluster.stop();
            assert!(matches!(a.ping().await, Err(StoreError::Away(_))));
            cluster.start();
            while a.ping().await.is_err() || b.ping().await.is_err() {}
        }
    };
    tokio::time::timeout(Duration::from_secs(120), rounds).await.expect("a hint never came");
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn a_node_that_freezes_in_a_transaction_loses_its_locks() {
    let nodes = Nodes::postgres().await;
    let [a, b] = &nodes.stores;
    // Several connections, of which all but the first wait for the lock.
    let locked = Arc::new(tokio::sync::Semaphore::new(0));
    let freeze = |_| {
        a.database.transact(locked.clone(), |mut db, locked| {
            Box::pin(async move {
                let _ = quota::lock_usage(&mut db, "lab").await;
                locked.add_permits(1);
                std::future::pending::<Result<()>>().await
            })
        })
    };
    let other_node = async {
        let _ = locked.acquire().await;
        accept(b, submission("lab", 0, &[])).await
    };
    tokio::select! {
        _ = futures_util::future::join_all((0..6).map(freeze)) => panic!("the node is frozen"),
        _ = other_node => {}
    }
    let log = nodes.cluster.as_ref().unwrap().log();
    assert!(
        log.matches("lock timeout").count() >= 5 && log.contains("idle-in-transaction"),
        "{log}"
    );
}

#[tokio::test]
async fn a_writer_that_dies_breaks_the_store_and_sqlite_syncs_fully() {
    let nodes = Nodes::sqlite().await;
    let [a, _] = &nodes.stores;
    let setting = a.database.write(sql!("PRAGMA fullfsync")).await.unwrap();
    assert_eq!(setting.one().unwrap().get::<i64>("fullfsync").unwrap(), 1);
    let mut broken = Box::pin(a.clone().until_broken());
    assert!(futures_util::FutureExt::now_or_never(&mut broken).is_none());
    let panic: query::Work<(), ()> = |_, ()| panic!("in a transaction");
    assert!(a.database.transact((), panic).await.is_err());
    broken.await;
}
