use super::*;
use crate::job::Phase;
use crate::store::results::COMMIT_BYTES;

pub(super) async fn claims_go_by_priority_and_age(a: &Store, b: &Store) {
    let mut ids = Vec::new();
    for (seed, priority) in [0, 5, -1, 5, 0].into_iter().enumerate() {
        let mut new = submission("lab", seed, &[]);
        new.terms.priority = priority;
        ids.push(accept(a, new).await);
    }
    for (most, expected) in [(1, &[1][..]), (3, &[3, 0, 4]), (3, &[2]), (3, &[])] {
        let claims = b.claim(up_to(most)).await.unwrap();
        let claimed: Vec<_> = claims.iter().map(|claim| claim.lease.id).collect();
        assert_eq!(claimed, expected.iter().map(|&index| ids[index]).collect::<Vec<_>>());
        for claim in claims {
            assert_eq!(claim.first_chunk, Some(a.request_chunk(claim.lease, 0).await.unwrap()));
        }
    }
    assert_eq!(depth(a).await, (0, 5));
    assert!(a.lapsed().await.unwrap().is_empty());
}

pub(super) async fn only_the_latest_lease_can_end_a_job_and_lost_scripts_are_removed(
    a: &Store,
    b: &Store,
) {
    let id = accept(a, submission("lab", 0, &[])).await;
    let (_, stored) = used(a, "lab").await;
    let lost = claim_one(a).await;
    let mut script = PendingResult::default();
    for _ in 0..2 {
        let chunk = ResultChunk {
            kind: ChunkKind::Script { last_step: None },
            data: vec![0; COMMIT_BYTES],
        };
        script.push(chunk);
        a.flush(lost, &mut script).await.unwrap();
    }
    // A write is repeated if its answer is lost.
    script.push(ResultChunk {
        kind: ChunkKind::Script { last_step: None },
        data: vec![0; COMMIT_BYTES],
    });
    a.flush(lost, &mut script.clone()).await.unwrap();
    a.flush(lost, &mut script).await.unwrap();
    b.remove_expired(KEEP).await.unwrap();
    assert_eq!(used(b, "lab").await, (1, stored + 3 * COMMIT_BYTES as u64));

    assert!(a.renew(lost, Duration::ZERO, Phase::Storing).await.unwrap());
    let lapsed = loop {
        if let Some(lease) = b.lapsed().await.unwrap().pop() {
            break lease;
        }
    };
    assert!(a.renew(lost, HOUR, Phase::Storing).await.unwrap());
    for attempts in [1, 2] {
        let retry = Retry { attempts, delay: Duration::ZERO };
        assert_eq!(b.fault(lapsed, retry, "renewed since").await.unwrap(), None);
    }

    let retry = Retry { attempts: 2, delay: Duration::ZERO };
    assert_eq!(b.fault(lost, retry, "lapsed").await.unwrap(), Some(true));
    let current = claim_one(b).await;
    assert!(!a.holds(lost).await.unwrap() && b.holds(current).await.unwrap());
    assert!(!a.renew(lost, HOUR, Phase::Storing).await.unwrap());
    assert!(!a.hand_back(lost, None).await.unwrap());
    assert!(!a.finish(lost, &success("late"), &script).await.unwrap());
    assert!(!succeed(a, lost).await);
    assert!(b.finish(current, &failure("first"), &PendingResult::default()).await.unwrap());
    assert!(!b.finish(current, &failure("again"), &PendingResult::default()).await.unwrap());
    let job = a.job("lab", id).await.unwrap().unwrap();
    assert_eq!((job.attempts, job.outcome), (2, Some(failure("first"))));
    b.remove_expired(KEEP).await.unwrap();
    assert_eq!(used(a, "lab").await, (0, stored));

    let again = a.database.write(sql!("UPDATE jobs SET ended_at = 1")).await;
    assert!(again.err().unwrap().to_string().contains("a job ends only once"));
}

pub(super) async fn a_fault_delays_a_job_and_a_hand_back_does_not(a: &Store, b: &Store) {
    let id = accept(a, submission("lab", 0, &[])).await;
    let first = a.claim(up_to(1)).await.unwrap().remove(0);
    assert!(a.hand_back(first.lease, None).await.unwrap());
    let job = b.job("lab", id).await.unwrap().unwrap();
    assert_eq!((job.state, job.attempts, job.started), (State::Queued, 0, None));

    let second = b.claim(up_to(1)).await.unwrap().remove(0);
    assert!(first.waited.is_some() && second.waited.is_none());
    let retry = Retry { attempts: 2, delay: HOUR };
    assert_eq!(b.fault(second.lease, retry, "why").await.unwrap(), Some(true));
    assert!(a.claim(up_to(1)).await.unwrap().is_empty());
    let job = a.job("lab", id).await.unwrap().unwrap();
    assert_eq!((job.state, job.last_fault.as_deref()), (State::Queued, Some("why")));
}

pub(super) async fn a_result_that_a_restore_has_cut_short_is_not_stored(a: &Store, b: &Store) {
    accept(a, submission("lab", 0, &[])).await;
    let (lease, mut script) = (claim_one(a).await, PendingResult::default());
    for part in 0..4 {
        let kind = ChunkKind::Script { last_step: None };
        script.push(ResultChunk { kind, data: vec![0; COMMIT_BYTES] });
        a.flush(lease, &mut script).await.unwrap();
        if part == 1 {
            b.database.write(sql!("DELETE FROM script_chunks WHERE number = 1")).await.unwrap();
            b.database.write(sql!("UPDATE scripts SET bytes = bytes / 2")).await.unwrap();
        }
    }
    assert!(!a.finish(lease, &success(""), &script).await.unwrap());
}
