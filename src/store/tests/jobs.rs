use super::*;

pub(super) async fn text_stays_text_and_owners_stay_apart(a: &Store, b: &Store) {
    let odd = "'; DROP TABLE jobs; -- $1 \"\\ % \u{1} é 🧬";
    let terms = Terms {
        labels: [(odd.into(), odd.into()), ("empty".into(), String::new())].into(),
        priority: i32::MIN,
        time_limit: Some(Duration::from_millis(1 << 40)),
        threads: Some(u32::MAX),
    };
    let new = Submission {
        request_id: Some(odd.into()),
        terms: terms.clone(),
        ..submission(odd, 0, &[])
    };
    let (id, outcome) = (accept(a, new).await, success(&format!("{odd}\0")));
    assert!(b.finish(claim_one(b).await, &outcome, &PendingResult::default()).await.unwrap());

    let job = a.job(odd, id).await.unwrap().unwrap();
    assert_eq!((&job.terms, job.request_id.as_deref()), (&terms, Some(odd)));
    assert_eq!(job.outcome, Some(outcome));
    assert!(Some(job.created) <= job.started && job.started <= job.ended);
    let filter = Filter { labels: [(odd.into(), odd.into())].into(), ..Filter::default() };
    assert_eq!(b.list(odd, &filter, i64::MAX, 9).await.unwrap().items[0].1, job);

    assert_eq!(b.job("%", id).await.unwrap(), None);
    assert!(b.list("%", &filter, i64::MAX, 9).await.unwrap().items.is_empty());
    assert!(!b.submit(submission("%", 0, &[])).await.unwrap().unwrap().cached);
    assert!(!b.delete("%", id).await.unwrap());
    assert!(b.delete(odd, id).await.unwrap());
    assert_eq!(used(a, odd).await, (0, 0));
}

pub(super) async fn a_cached_script_lives_as_long_as_any_of_its_jobs(a: &Store, b: &Store) {
    let first = accept(a, submission("lab", 0, &[])).await;
    assert!(!a.delete("lab", first).await.unwrap());
    assert!(succeed(b, claim_one(b).await).await);
    let second = a.submit(submission("lab", 0, &[])).await.unwrap().unwrap();
    assert!(second.cached);
    assert!(b.delete("lab", first).await.unwrap());
    assert!(b.job("lab", second.id).await.unwrap().unwrap().cached);

    b.remove_expired(KEEP).await.unwrap();
    assert_eq!(b.script_chunk(second.id, 0, 0).await.unwrap().unwrap().1.data, [7; 9]);
    assert!(b.script_chunk(second.id, 1, 0).await.unwrap().is_none());
    while a.job("lab", second.id).await.unwrap().is_some() {
        b.remove_expired(KEEP_NOTHING).await.unwrap();
    }
    assert_eq!(used(a, "lab").await, (0, 0));
}

pub(super) async fn pages_miss_and_repeat_nothing(a: &Store, b: &Store) {
    let mut ids = Vec::new();
    for seed in 0..30 {
        let mut new = submission("lab", seed, &[]);
        new.terms.labels = [("third".into(), (seed % 3).to_string())].into();
        ids.push(accept([a, b][seed % 2], new).await);
        if seed % 2 == 0 {
            assert!(a.cancel("lab", ids[seed]).await.unwrap());
        }
    }
    let third = Labels::from([("third".into(), "0".into())]);
    for (state, labels, every) in [
        (None, Labels::new(), 1),
        (Some(State::Cancelled), Labels::new(), 2),
        (None, third.clone(), 3),
        (Some(State::Cancelled), third, 6),
    ] {
        let (filter, mut found, mut next) =
            (Filter { state, labels, batch: None }, Vec::new(), Some(i64::MAX));
        while let Some(below) = next {
            let page = b.list("lab", &filter, below, 4).await.unwrap();
            found.extend(page.items.iter().map(|(_, job)| job.id));
            next = page.next;
        }
        assert_eq!(found, ids.iter().copied().step_by(every).rev().collect::<Vec<_>>());
    }
    assert_eq!(depth(a).await, (15, 0));
}

pub(super) async fn uploads_resume_and_stay_while_they_are_named(a: &Store, b: &Store) {
    let (name, size) = (digest(0), CHUNK as u64 + 5);
    let quota = Quota { bytes: size, ..AMPLE };
    let mistake = a.begin_upload("lab", &name, size - 1, quota).await.unwrap().unwrap();
    let key = a.begin_upload("lab", &name, size, quota).await.unwrap().unwrap().key;
    assert_ne!(key, mistake.key);
    assert_eq!(used(a, "lab").await, (0, 0));
    let rival = b.begin_upload("lab", &digest(1), 6, quota).await.unwrap().unwrap().key;

    assert!(a.add_upload_chunk(key, 0, vec![1], AMPLE).await.unwrap().unwrap());
    assert!(!b.add_upload_chunk(key, 0, vec![2], AMPLE).await.unwrap().unwrap());
    assert_eq!(used(a, "lab").await, (0, CHUNK as u64));
    let late = b.add_upload_chunk(rival, 0, vec![1], quota).await.unwrap();
    assert!(matches!(late, Err(Refusal::StorageFull { more: 6, .. })));
    let another = b.begin_upload("lab", &digest(2), 6, quota).await.unwrap();
    assert!(matches!(another, Err(Refusal::StorageFull { .. })));
    let resumed = b.begin_upload("lab", &name, size, quota).await.unwrap().unwrap();
    assert_eq!((resumed.key, resumed.stored), (key, CHUNK as u64));
    b.add_upload_chunk(key, CHUNK as u64, vec![3], AMPLE).await.unwrap().unwrap();
    let early = a.submit(submission("lab", 0, &[&name])).await.unwrap();
    assert!(matches!(early, Err(Refusal::NoUpload(_))));
    assert!(a.change_upload(key, Change::Complete).await.unwrap());

    let id = accept(b, submission("lab", 0, &[&name])).await;
    assert_eq!(a.job_upload(claim_one(a).await, 0).await.unwrap(), key);
    assert!(!a.change_upload(key, Change::Delete).await.unwrap());
    a.remove_expired(KEEP_NOTHING).await.unwrap();
    for (number, chunk) in [(0, Some(vec![1])), (1, Some(vec![3])), (2, None)] {
        assert_eq!(a.upload_chunk(key, number).await.unwrap(), chunk);
    }
    assert!(a.cancel("lab", id).await.unwrap());
    while used(a, "lab").await != (0, 0) {
        b.remove_expired(KEEP_NOTHING).await.unwrap();
    }
    assert_eq!(a.upload_chunk(key, 0).await.unwrap(), None);
}
