use futures_util::future::join_all;

use super::*;
use crate::job::{Batch, BatchGenome, Crossing, Pairs};

/// All against all.
async fn batch_of(store: &Store, contents: impl Iterator<Item = Content>) -> Uuid {
    let genome =
        |content| BatchGenome { name: "g".into(), input_name: "g".into(), content, pick: None };
    let genomes: Vec<_> = contents.map(genome).collect();
    let crossing = Crossing { genomes: genomes.len() as u32, initial: None, target: None };
    let request = PackedBatch::new(genomes, Pairs::Crossed(crossing), Default::default()).unwrap();
    let (owner, terms) = ("lab".into(), Terms::default());
    let new = Submission { owner, request_id: None, terms, request, quota: AMPLE };
    store.submit_batch(new).await.unwrap().unwrap()
}

fn sequences(seeds: std::ops::Range<usize>) -> impl Iterator<Item = Content> {
    seeds.map(|seed| Content::Sequence(seed.to_string()))
}

async fn now(store: &Store, id: Uuid) -> Batch {
    store.batch("lab", id).await.unwrap().unwrap()
}

/// Feeds a batch and runs its jobs, of which every third fails, until it has ended.
async fn work_on(store: &Store, id: Uuid, quota: Quota) {
    while now(store, id).await.ended.is_none() {
        store.feed("lab", id, quota).await.unwrap();
        assert!(used(store, "lab").await.0 <= quota.open_jobs.div_ceil(2));
        for Claim { lease, .. } in store.claim(up_to(3)).await.unwrap() {
            let outcome = if lease.key % 3 == 0 { failure("") } else { success("") };
            store.finish(lease, &outcome, &PendingResult::default()).await.unwrap();
        }
    }
}

pub(super) async fn each_pair_is_fed_once_and_each_ending_is_read_once(a: &Store, b: &Store) {
    let (id, quota) = (batch_of(a, sequences(0..15)).await, Quota { open_jobs: 40, ..AMPLE });
    let listen = async |batch| {
        let (filter, mut after, mut rows) =
            (Filter { batch, ..Filter::default() }, Cursor::default(), Vec::new());
        loop {
            let had_ended = now(b, id).await.ended.is_some();
            let found = b.endings("lab", &filter, after).await.unwrap();
            rows.extend(found.jobs.iter().map(|(_, job)| job.place.unwrap().1));
            after = found.reached;
            if had_ended && !found.has_more {
                rows.sort();
                return rows;
            }
        }
    };
    let work = join_all([a, b].repeat(4).into_iter().map(|store| work_on(store, id, quota)));
    let (_, of_owner, of_batch) = tokio::join!(work, listen(None), listen(Some(id)));
    assert_eq!(of_owner, (0..15 * 14).collect::<Vec<_>>());
    assert_eq!(of_batch, of_owner);
    let counts = now(a, id).await.counts;
    assert!(counts.failed > 0 && counts.failed + counts.succeeded == 15 * 14, "{counts:?}");
}

pub(super) async fn a_cancel_leaves_nothing_open_whatever_it_races_with(a: &Store, b: &Store) {
    for round in 0..6 {
        let id = batch_of(a, sequences(100 * round..100 * round + 40)).await;
        let filter = Filter { batch: Some(id), ..Filter::default() };
        let cancel = async |store: &Store| {
            while now(store, id).await.counts.ended() < 4 * round as u64 {}
            let (jobs, pairs) = store.cancel_all("lab", &filter).await.unwrap();
            assert!(now(store, id).await.ended.is_some());
            jobs + pairs
        };
        let work = join_all([a, b].repeat(2).into_iter().map(|it| work_on(it, id, AMPLE)));
        let (_, first, second) = tokio::join!(work, cancel(a), cancel(b));
        let counts = now(a, id).await.counts;
        assert_eq!((counts.cancelled, counts.deleted), (first + second, 0));
        assert_eq!(counts.cancelled + counts.failed + counts.succeeded, 40 * 39);
        let deleted = tokio::try_join!(a.delete_all("lab", &filter), b.delete_all("lab", &filter));
        deleted.unwrap();
        assert_eq!(used(a, "lab").await, (0, 0));
    }
}

pub(super) async fn a_batch_is_kept_whole_until_it_has_expired(a: &Store, b: &Store) {
    upload(a, &digest(0)).await;
    let id = batch_of(a, sequences(0..2).chain([Content::Upload(digest(0))])).await;
    a.feed("lab", id, Quota { open_jobs: 2, ..AMPLE }).await.unwrap();
    let lease = claim_one(b).await;
    assert!(succeed(b, lease).await);
    tokio::time::sleep(Duration::from_millis(5)).await;
    b.remove_expired(KEEP_NOTHING).await.unwrap();
    assert!(a.job("lab", lease.id).await.unwrap().is_some());
    assert!(a.upload("lab", &digest(0)).await.unwrap().is_some());

    work_on(a, id, AMPLE).await;
    b.remove_expired(KEEP).await.unwrap();
    assert_eq!(now(a, id).await.counts.deleted, 0);
    while used(a, "lab").await != (0, 0) {
        b.remove_expired(KEEP_NOTHING).await.unwrap();
    }
    assert!(a.batch("lab", id).await.unwrap().is_none());
}

pub(super) async fn a_url_is_pinned_once_for_a_whole_batch(a: &Store, b: &Store) {
    let url = Content::Url { url: "s3://lab/a.fa".into(), digest: None };
    let id = batch_of(a, sequences(0..1).chain([url])).await;
    a.feed("lab", id, AMPLE).await.unwrap();
    // Each job has read other content.
    let mut readers = Vec::new();
    for (seed, store) in [a, b].into_iter().enumerate() {
        let lease = store.claim_unread(HOUR, Vec::new()).await.unwrap().unwrap().lease;
        let unread = store.next_unread(lease).await.unwrap().unwrap();
        assert_eq!(unread.digest, None);
        upload(store, &digest(seed)).await;
        readers.push((store, lease, unread.index, digest(seed)));
    }
    join_all(readers.iter().map(|(store, lease, index, read)| store.pin(*lease, *index, read)))
        .await;

    let (mut winners, mut asked) = (Vec::new(), Vec::new());
    for (store, lease, _, read) in readers {
        match store.next_unread(lease).await.unwrap() {
            None => winners.push(Some(read)),
            Some(unread) => asked.push(unread.digest),
        }
    }
    assert_eq!((winners.len(), winners), (1, asked));
}

pub(super) async fn each_row_keeps_one_job_whatever_retries_race_with(a: &Store, b: &Store) {
    let (id, quota) = (batch_of(a, sequences(0..8)).await, Quota { open_jobs: 12, ..AMPLE });
    let filter = Filter { batch: Some(id), ..Filter::default() };
    work_on(a, id, quota).await;
    for round in 0..8 {
        let jobs = a.list("lab", &filter, i64::MAX, 1000).await.unwrap().items;
        let mut failed =
            jobs.iter().map(|(_, job)| job).filter(|job| job.state != State::Succeeded);
        let gone = failed.next_back().map(|job| job.id);
        let one_by_one = join_all(failed.step_by(3).map(|job| b.retry("lab", job.id, None, quota)));
        let others = async {
            b.delete("lab", gone.unwrap_or_default()).await.unwrap();
            if round % 2 == 0 {
                b.cancel_all("lab", &filter).await.unwrap();
            }
        };
        let (retried, first, second, (), fed) = tokio::join!(
            one_by_one,
            a.retry_batch("lab", id),
            b.retry_batch("lab", id),
            others,
            a.feed("lab", id, quota)
        );
        assert!(
            retried.iter().all(Result::is_ok) && first.is_ok() && second.is_ok() && fed.is_ok()
        );
        if round % 3 > 0 {
            a.cancel_all("lab", &filter).await.unwrap();
        }
        work_on(b, id, AMPLE).await;
        let doubled = sql!(
            "SELECT 1 FROM jobs WHERE replaced <> 1 GROUP BY batch, batch_row
             HAVING count(*) > 1 OR batch IS NULL"
        );
        assert!(a.database.read(doubled).await.unwrap().rows.is_empty());
    }
}
