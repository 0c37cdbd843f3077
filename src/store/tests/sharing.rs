use std::collections::HashMap;

use super::*;

/// The owner of each job.
#[derive(Default)]
struct Backlog(HashMap<Uuid, &'static str>);

impl Backlog {
    async fn add(&mut self, store: &Store, owner: &'static str, count: usize, priority: i32) {
        for _ in 0..count {
            let mut new = submission(owner, self.0.len(), &[]);
            new.terms.priority = priority;
            self.0.insert(accept(store, new).await, owner);
        }
    }

    /// The owners of the next jobs, as one worker runs them.
    async fn run(&self, store: &Store, count: usize) -> String {
        let mut owners = String::new();
        for _ in 0..count {
            let lease = claim_one(store).await;
            owners += self.0[&lease.id];
            assert!(succeed(store, lease).await);
        }
        owners
    }
}

pub(super) async fn owners_take_turns_by_weight_whatever_their_priorities(a: &Store, b: &Store) {
    let mut backlog = Backlog::default();
    backlog.add(a, "x", 40, i32::MAX).await;
    assert_eq!(backlog.run(b, 3).await, "xxx");
    backlog.add(a, "y", 40, i32::MIN).await;
    let owners = backlog.run(b, 10).await;
    assert!(owners.starts_with('y') && (5..=6).contains(&owners.matches('y').count()), "{owners}");

    a.set_shares(&[("y".into(), Share { weight: Some(4), ..Share::default() })].into())
        .await
        .unwrap();
    let owners = backlog.run(b, 25).await;
    assert!((19..=21).contains(&owners.matches('y').count()), "{owners}");
    a.set_shares(&[("y".into(), Share::default())].into()).await.unwrap();
    let owners = backlog.run(b, 10).await;
    assert!((4..=6).contains(&owners.matches('y').count()), "{owners}");
}

pub(super) async fn long_jobs_do_not_gather_on_every_worker(a: &Store, b: &Store) {
    let mut backlog = Backlog::default();
    backlog.add(a, "x", 10, 0).await;
    claim_one(a).await;
    backlog.add(a, "y", 6, 0).await;
    assert_eq!(backlog.run(b, 8).await, "yyyyyyxx");
}

pub(super) async fn time_away_saves_up_one_turn(a: &Store, b: &Store) {
    let mut backlog = Backlog::default();
    backlog.add(a, "x", 40, 0).await;
    backlog.run(b, 20).await;
    backlog.add(a, "y", 10, 0).await;
    backlog.add(a, "z", 10, 0).await;
    let owners = backlog.run(b, 11).await;
    assert_eq!((owners.find('x') > Some(1), owners.matches('x').count()), (true, 3), "{owners}");
}

pub(super) async fn a_job_goes_to_a_worker_that_can_hold_it_or_fails_after_a_wait(
    a: &Store,
    b: &Store,
) {
    let id = accept(a, submission("lab", 0, &[])).await;
    let shortfall = Failure::new(Reason::TooLarge, "the job needs much");
    let hand_back =
        async |lease| assert!(a.hand_back(lease, Some((2048, &shortfall))).await.unwrap());
    let job = async || b.job("lab", id).await.unwrap().unwrap();
    let is_held = async |wait| {
        assert_eq!(b.settle_unplaced(wait).await.unwrap(), []);
        job().await.waits_for.is_some()
    };
    hand_back(claim_one(a).await).await;
    assert!(a.claim(Demand { memory: 2047, ..up_to(1) }).await.unwrap().is_empty());
    assert!(!is_held(Duration::ZERO).await, "there is no worker at all");
    a.announce(Uuid::now_v7(), 1024, HOUR).await.unwrap();
    assert!(is_held(HOUR).await && is_held(HOUR).await);

    let large = Uuid::now_v7();
    a.announce(large, 2048, HOUR).await.unwrap();
    assert!(!is_held(HOUR).await);
    let claim = b.claim(Demand { memory: 2048, ..up_to(1) }).await.unwrap().remove(0);
    assert_eq!((claim.memory, claim.lease.attempt), (2048, 1));
    hand_back(claim.lease).await;

    a.announce(large, 2048, Duration::ZERO).await.unwrap();
    while b.settle_unplaced(Duration::ZERO).await.unwrap().is_empty() {}
    let message = "the job needs much, and this server has 1.0 KiB for jobs";
    assert_eq!(job().await.outcome, Some(Outcome::Error(Failure::new(Reason::TooLarge, message))));
}
