use futures_util::future::join_all;

use super::*;

pub(super) async fn each_job_is_claimed_once(a: &Store, b: &Store) {
    let mut ids = join_all((0..200).map(|seed| accept(a, submission("lab", seed, &[])))).await;
    let drain = async |store: &Store| {
        let mut taken = Vec::new();
        loop {
            let claims = store.claim(up_to(3)).await.unwrap();
            assert!(claims.len() <= 3);
            if claims.is_empty() {
                return taken;
            }
            taken.extend(claims.iter().map(|claim| claim.lease.id));
        }
    };
    let mut claimed = join_all([a, b].repeat(8).into_iter().map(drain)).await.concat();
    ids.sort();
    claimed.sort();
    assert_eq!(claimed, ids);
}

pub(super) async fn quotas_and_request_ids_hold_across_nodes(a: &Store, b: &Store) {
    let stores = || [a, b].repeat(10).into_iter().enumerate();
    let quota = Quota { open_jobs: 5, ..AMPLE };
    let limited =
        stores().map(|(n, store)| store.submit(Submission { quota, ..submission("few", n, &[]) }));
    let limited = join_all(limited).await.into_iter().map(Result::unwrap);
    assert_eq!(limited.flatten().count(), 5);

    let named = || Submission { request_id: Some("once".into()), ..submission("lab", 0, &[]) };
    let ids = join_all(stores().map(|(_, store)| accept(store, named()))).await;
    assert!(ids.iter().all(|id| *id == ids[0]));

    let (name, quota) = (digest(0), Quota { bytes: 10, ..AMPLE });
    let begun = join_all(stores().map(|(_, store)| store.begin_upload("one", &name, 10, quota)));
    let keys: Vec<_> = begun.await.into_iter().map(|it| it.unwrap().unwrap().key).collect();
    assert!(keys.iter().all(|key| *key == keys[0]));
}

pub(super) async fn a_job_is_finished_or_cancelled_and_never_both(a: &Store, b: &Store) {
    for seed in 0..50 {
        let id = accept(a, submission("lab", seed, &[])).await;
        let lease = claim_one(a).await;
        // Each further read gives the finish more of a start.
        let cancel = async {
            for _ in 0..seed % 8 {
                b.backlog(0).await.unwrap();
            }
            b.cancel("lab", id).await.unwrap()
        };
        let (finished, cancelled) = tokio::join!(succeed(a, lease), cancel);
        assert_ne!(finished, cancelled);
        assert_eq!(b.script_chunk(id, 0, 0).await.unwrap().is_some(), finished);
    }
}

pub(super) async fn what_a_new_job_names_is_never_removed_under_it(a: &Store, b: &Store) {
    for seed in 0..40 {
        let names = [digest(2 * seed), digest(2 * seed + 1)];
        let (key, _) = tokio::join!(upload(a, &names[0]), upload(b, &names[1]));
        let remove = async {
            for _ in 0..seed % 4 {
                b.backlog(0).await.unwrap();
            }
            b.change_upload(key, Change::Delete).await.unwrap()
        };
        let (one, other, removed) = tokio::join!(
            a.submit(submission("lab", seed, &[&names[0], &names[1]])),
            b.submit(submission("lab", seed, &[&names[1], &names[0]])),
            remove,
        );
        let accepted: Vec<_> = [one.unwrap(), other.unwrap()].into_iter().flatten().collect();
        assert_eq!(accepted.len(), if removed { 0 } else { 2 });
        for job in accepted {
            a.cancel("lab", job.id).await.unwrap();
        }

        let old = accept(a, submission("lab", seed, &[])).await;
        assert!(succeed(a, claim_one(a).await).await);
        let (new, deleted) =
            tokio::join!(a.submit(submission("lab", seed, &[])), b.delete("lab", old));
        let new = new.unwrap().unwrap();
        assert!(deleted.unwrap());
        assert_eq!(b.script_chunk(new.id, 0, 0).await.unwrap().is_some(), new.cached);
        a.cancel("lab", new.id).await.unwrap();
    }
    let (one, other) = tokio::join!(a.remove_expired(KEEP_NOTHING), b.remove_expired(KEEP_NOTHING));
    one.and(other).unwrap();
}
