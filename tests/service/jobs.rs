use chiasma_support::harness::*;
use chiasma_support::v1::{self, State, job::Outcome};
use tokio_stream::StreamExt;
use tonic::Code;

pub async fn cancel(client: &mut Client, id: &str) -> v1::Job {
    let cancelled =
        client.cancel(v1::CancelRequest { job_id: id.into(), ..Default::default() }).await;
    cancelled.unwrap().into_inner().job.unwrap()
}

pub async fn delete(client: &mut Client, id: &str) -> Result<(), tonic::Status> {
    client.delete(v1::DeleteRequest { job_id: id.into(), ..Default::default() }).await.map(drop)
}

pub async fn retry(client: &mut Client, id: &str, request_id: &str) -> tonic::Result<String> {
    let request = v1::RetryRequest { job_id: id.into(), request_id: request_id.into() };
    Ok(client.retry(request).await?.into_inner().job_id)
}

#[tokio::test]
async fn a_request_id_gives_one_job_also_at_once_and_on_two_servers() {
    let place = Place::new();
    let servers = [place.serve(""), place.serve("")];
    let request = v1::SubmitRequest { request_id: "once".into(), ..tiny(1) };
    let mut calls = tokio::task::JoinSet::new();
    for server in servers.iter().cycle().take(16) {
        let (mut client, request) = (server.client().await, request.clone());
        calls.spawn(async move { submit(&mut client, request).await });
    }
    let ids = calls.join_all().await;
    assert!(ids.iter().all(|id| *id == ids[0]));

    let client = &mut servers[0].client().await;
    let other_input = v1::SubmitRequest { target: tiny(2).target, ..request.clone() };
    for other in [other_input, v1::SubmitRequest { priority: 1, ..request }] {
        assert_eq!(
            refusal(client.submit(other).await),
            (Code::AlreadyExists, "REQUEST_ID_REUSED".into())
        );
    }
    assert_eq!(place.count("SELECT count(*) FROM jobs").await, 1);
}

#[tokio::test]
async fn an_identical_job_is_answered_from_the_stored_result_which_outlives_the_first() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let first = submit(client, request("acgt", "ACGGT")).await;
    assert!(!ended(client, &first).await.cached);
    let result = fetch(client, &first, 0).await.unwrap();
    assert_eq!(result[0].summary.as_ref().unwrap().version, env!("CARGO_PKG_VERSION"));
    assert_eq!(result[1].initial[0].digest, "SQ.aKF498dAxcJAqme6QYQ7EZ07-fiw8Kw2");
    assert!(result[1].targets[0].digest.starts_with("SQ."));
    drop(server);

    let server = place.serve("--workers 0");
    let client = &mut server.client().await;
    let second =
        submit(client, v1::SubmitRequest { priority: 3, ..request("acgt", "ACGGT") }).await;
    let job = status(client, &second, 0).await;
    assert_eq!((job.state(), job.cached), (State::Succeeded, true));
    delete(client, &first).await.unwrap();
    assert_eq!(fetch(client, &second, 0).await.unwrap(), result);

    let options = Some(v1::Options { both_strands: true, ..Default::default() });
    let other = submit(client, v1::SubmitRequest { options, ..request("acgt", "ACGGT") }).await;
    assert_eq!(
        refusal(delete(client, &other).await),
        (Code::FailedPrecondition, "JOB_NOT_ENDED".into())
    );
    assert_eq!(cancel(client, &other).await.state(), State::Cancelled);
    assert_eq!(cancel(client, &second).await.state(), State::Succeeded);
    for id in [other, second] {
        delete(client, &id).await.unwrap();
    }
    let left = "SELECT (SELECT count(*) FROM script_chunks) + (SELECT count(*) FROM request_chunks)
                     + (SELECT count(*) FROM comparison_chunks)
                     + (SELECT CAST(sum(bytes + open_jobs) AS BIGINT) FROM usage)";
    assert_eq!(place.count(left).await, 0);
}

#[tokio::test]
async fn higher_priorities_run_first_and_equal_ones_in_order() {
    let place = Place::new();
    let server = place.serve("--workers 0");
    let client = &mut server.client().await;
    let mut ids = Vec::new();
    for (seed, priority) in (0..).zip([0, -1, 5, 0, 5]) {
        ids.push(submit(client, v1::SubmitRequest { priority, ..tiny(seed) }).await);
    }
    let _worker = place.serve("--workers 1 --log-level debug");
    until(async || place.read("log").matches("succeeded").count() == 5).await;
    let log = place.read("log");
    let started = log.lines().filter(|line| line.contains("started"));
    let order: Vec<_> =
        started.filter_map(|line| ids.iter().position(|id| line.contains(id))).collect();
    assert_eq!(order, [2, 4, 0, 3, 1]);
}

#[tokio::test]
async fn list_filters_and_pages() {
    let place = Place::new();
    let server = place.serve("--workers 0");
    let client = &mut server.client().await;
    let labels =
        |pairs: &[(&str, u64)]| pairs.iter().map(|(k, v)| (k.to_string(), v.to_string())).collect();
    let mut ids = Vec::new();
    for n in 0..700 {
        let labels = labels(&[("all", 0), ("half'; --", n % 2), ("number", n)]);
        ids.push(submit(client, v1::SubmitRequest { labels, ..tiny(n) }).await);
        if n % 100 == 0 {
            cancel(client, &ids[n as usize]).await;
        }
    }

    type Case = (State, &'static [(&'static str, u64)], fn(&usize) -> bool);
    let cases: [Case; 6] = [
        (State::Unspecified, &[], |_| true),
        (State::Cancelled, &[], |n| n % 100 == 0),
        (State::Unspecified, &[("half'; --", 1)], |n| n % 2 == 1),
        (State::Queued, &[("half'; --", 0)], |n| n % 2 == 0 && n % 100 != 0),
        (State::Unspecified, &[("all", 0), ("number", 3)], |&n| n == 3),
        (State::Succeeded, &[("all", 0)], |_| false),
    ];
    for (state, filter, wanted) in cases {
        let mut request = v1::ListRequest {
            state: state.into(),
            labels: labels(filter),
            page_size: 7,
            ..Default::default()
        };
        let mut found = Vec::new();
        loop {
            let page = client.list(request.clone()).await.unwrap().into_inner();
            assert!(page.jobs.len() <= 7);
            found.extend(page.jobs.into_iter().map(|job| job.id));
            if page.next_page_token.is_empty() {
                break;
            }
            request.page_token = page.next_page_token;
        }
        let expected: Vec<_> = (0..700).rev().filter(wanted).map(|n| ids[n].clone()).collect();
        assert_eq!(found, expected, "{state:?} {filter:?}");
    }

    let page_token =
        client.list(v1::ListRequest::default()).await.unwrap().into_inner().next_page_token;
    let changed = v1::ListRequest { page_token, state: State::Queued.into(), ..Default::default() };
    assert_eq!(refusal(client.list(changed).await).0, Code::InvalidArgument);
}

#[tokio::test]
async fn watch_follows_a_job_that_another_server_runs() {
    let place = Place::new();
    let server = place.serve("--workers 0");
    let client = &mut server.client().await;
    let id = submit(client, request(&dna(1, 3_000_000), &dna(2, 2_000_000))).await;
    let mut changes = client.watch(v1::WatchRequest { job_id: id }).await.unwrap().into_inner();
    let mut next = async || changes.next().await.map(|change| change.unwrap().job.unwrap());
    assert_eq!(next().await.unwrap().state(), State::Queued);

    let worker = place.serve("--workers 1 --lease 1h");
    until(async || !worker.solvers().is_empty()).await;
    signal(worker.solvers()[0], libc::SIGSTOP);
    let mut last = next().await.unwrap();
    assert!(last.state() == State::Running && last.phase() != v1::Phase::Unspecified);
    signal(worker.solvers()[0], libc::SIGCONT);
    while let Some(job) = next().await {
        assert_ne!(job, last);
        last = job;
    }
    assert!(matches!(last.outcome, Some(Outcome::Summary(_))));
}

#[tokio::test]
async fn verify_gives_a_verdict_on_the_callers_script() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let mut judge = async |lines: &str| {
        let script = format!("H chiasma-script 1\nA a1 record 1\n{lines}").replace(' ', "\t");
        let v1::SubmitRequest { initial, target, .. } = request("ACGT", "ACT");
        let request = v1::VerifyRequest {
            initial,
            target,
            script: Some(file("s", script)),
            ..Default::default()
        };
        let id = client.verify(request).await.unwrap().into_inner().job_id;
        let job = ended(client, &id).await;
        assert_eq!(refusal(fetch(client, &id, 0).await).1, "NO_SCRIPT");
        match job.outcome.unwrap() {
            Outcome::Verdict(verdict) => (verdict.holds, verdict.lower_bound, verdict.message),
            Outcome::Error(error) => (false, None, error.message),
            Outcome::Summary(_) => panic!("nothing was solved"),
        }
    };
    assert!(matches!(judge("S 1 a1 2 a1 3\nT 1 v1\nB 1 targets 1").await, (true, Some(1), _)));
    for (lines, message) in [
        ("S 1 a1 1 a1 2\nT 1 v1", "target record 1: v1 differs from it at position 2"),
        ("S 1 a1 2 a1 3\nT 1 v1\nB 2 targets 1", "it claims 2 steps, and its argument gives 1"),
        ("S 1 a1", "s: line 3: the line ends before its cut"),
    ] {
        let verdict = judge(lines).await;
        assert!(!verdict.0 && verdict.1.is_none() && verdict.2.ends_with(message), "{verdict:?}");
    }
}
