use chiasma_support::harness::{Place, dna, ended, fetch, file, request, sequence, status, submit};
use chiasma_support::v1::{self, job::Outcome, string_id::Id};
use prost::Message;
use tokio_stream::StreamExt;
use tonic::Code;
use tonic_types::StatusExt;

#[tokio::test]
async fn typed_steps_replay_to_the_targets() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let request = v1::SubmitRequest {
        initial: vec![sequence("one", "aaaacccc"), file("rest.fa", ">two\nGGGG\nTTTT\n")],
        target: vec![sequence("", ""), sequence("new", "AAAATTGGCC")],
        ..Default::default()
    };
    let id = submit(client, request).await;
    let job = ended(client, &id).await;
    assert_eq!((job.state(), job.attempts), (v1::State::Succeeded, 1));
    let times = [job.create_time, job.start_time, job.end_time].map(Option::unwrap);
    assert!(times.is_sorted_by_key(|time| (time.seconds, time.nanos)));

    let parts = fetch(client, &id, 0).await.unwrap();
    assert_eq!(job.outcome, parts[0].summary.clone().map(Outcome::Summary));
    let names: Vec<_> = parts[1].initial.iter().map(|string| &string.name).collect();
    assert_eq!(names, ["one", "two"]);

    let mut strings = std::collections::HashMap::from([
        (Id::Initial(1), "AAAACCCC".to_owned()),
        (Id::Initial(2), "GGGGTTTT".to_owned()),
    ]);
    for step in &parts[1].steps {
        let [x, y] = [step.x, step.y].map(|id| strings[&id.unwrap().id.unwrap()].clone());
        let (i, j) = (step.i as usize, step.j as usize);
        strings.insert(Id::U(step.number), format!("{}{}", &y[..j], &x[i..]));
        strings.insert(Id::V(step.number), format!("{}{}", &x[..i], &y[j..]));
    }
    let [target] = &parts[1].targets[..] else {
        panic!("one target is not empty");
    };
    assert_eq!((target.record, &target.name[..]), (2, "new"));
    assert_eq!(strings[&target.string.unwrap().id.unwrap()], "AAAATTGGCC");
}

#[tokio::test]
async fn a_long_script_comes_in_small_messages_from_any_offset() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let id = submit(client, request(&dna(1, 1000), &dna(2, 400_000))).await;
    ended(client, &id).await;

    let steps = |parts: Vec<v1::FetchResponse>| -> Vec<v1::Step> {
        assert!(parts[0].summary.is_some());
        assert!(parts.iter().all(|part| part.encoded_len() < 1 << 20));
        assert_eq!(parts.iter().map(|part| part.initial.len()).sum::<usize>(), 1);
        assert_eq!(parts.iter().map(|part| part.targets.len()).sum::<usize>(), 1);
        parts.into_iter().flat_map(|part| part.steps).collect()
    };
    let whole = fetch(client, &id, 0).await.unwrap();
    assert!(whole.len() > 4);
    let border = whole[1].steps.len() + whole[2].steps.len();
    let whole = steps(whole);
    for offset in [1, border - 1, border, border + 1, whole.len() - 1, whole.len()] {
        let rest = steps(fetch(client, &id, offset as u64).await.unwrap());
        assert_eq!(rest, whole[offset..]);
    }
    let past = fetch(client, &id, whole.len() as u64 + 1).await;
    assert_eq!(past.unwrap_err().code(), Code::OutOfRange);
}

#[tokio::test]
async fn a_file_of_64_mib_goes_inline() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let text = format!(">big\n{}\n>small\nACGT\n", dna(1, 1 << 16).repeat(1 << 10));
    let mut request = request("", "ACGT");
    request.initial = vec![file("big.fa", text)];
    let id = submit(client, request).await;
    assert_eq!(ended(client, &id).await.state(), v1::State::Succeeded);
}

#[tokio::test]
async fn bad_requests_are_refused_and_store_nothing() {
    let place = Place::new();
    let server = place.serve("--workers 0");
    let client = &mut server.client().await;
    type Change = fn(&mut v1::SubmitRequest);
    let cases: [(Change, &str); 9] = [
        (|r| r.initial.clear(), "initial needs a file or a non-empty sequence"),
        (|r| r.target[0] = sequence("x", ""), "target needs a file or a non-empty sequence"),
        (|r| r.target.push(Default::default()), "target[1] has no content"),
        (|r| r.request_id = "x".repeat(129), "request_id has 129 bytes, and the limit is 128"),
        (|r| r.labels = [Default::default()].into(), "a label needs a key, and may hold no NUL"),
        (|r| r.time_limit = Some(Default::default()), "time_limit must be from 1ms to 1day"),
        (|r| r.initial[0] = file("x", ""), "initial[0] is an empty file"),
        (
            |r| r.target[0].name = "x".repeat(1025),
            "the name of target[0] has 1025 bytes, and the limit is 1024",
        ),
        (
            |r| r.options.get_or_insert_default().model = 9,
            "options.model is missing or has an unknown value",
        ),
    ];
    for (change, message) in cases {
        let mut request = request("AC", "CA");
        change(&mut request);
        let error = client.submit(request).await.unwrap_err();
        assert_eq!((error.code(), error.message()), (Code::InvalidArgument, message));
        assert_eq!(error.get_details_error_info().unwrap().reason, "INVALID_REQUEST");
    }
    let huge = client.submit(request(&"A".repeat(128 << 20), "A")).await;
    assert_eq!(huge.unwrap_err().code(), Code::OutOfRange);
    let initial = vec![v1::Input::default(); 1_000_001];
    let crowded = client.submit(v1::SubmitRequest { initial, ..Default::default() }).await;
    assert_eq!(crowded.unwrap_err().code(), Code::OutOfRange);
    assert_eq!(place.count("SELECT count(*) FROM jobs").await, 0);

    let queued = submit(client, request("AC", "CA")).await;
    assert_eq!(status(client, &queued, 1).await.state(), v1::State::Queued);
    for (id, code) in [
        ("' OR 1=1 --", Code::InvalidArgument),
        ("00000000-0000-0000-0000-000000000000", Code::NotFound),
        (&queued, Code::FailedPrecondition),
    ] {
        assert_eq!(fetch(client, id, 0).await.unwrap_err().code(), code);
    }
}

#[tokio::test]
async fn a_bad_input_gives_a_typed_error() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    for (text, reason, message) in [
        (
            ">t\nACT\n",
            v1::ErrorReason::MissingSymbol,
            "t.fa, record 1 \"t\", position 3: symbol 'T'",
        ),
        ("<html>\n", v1::ErrorReason::InvalidInput, "t.fa"),
    ] {
        let mut request = request("AC", "");
        request.target = vec![file("t.fa", text)];
        let id = submit(client, request).await;
        let job = ended(client, &id).await;
        assert_eq!(job.attempts, 1);
        let Some(Outcome::Error(error)) = job.outcome else {
            panic!("{text:?} should fail");
        };
        assert_eq!(error.reason(), reason);
        assert!(error.message.starts_with(message), "{}", error.message);
        let refusal = fetch(client, &id, 0).await.unwrap_err();
        assert!(refusal.message().ends_with(&error.message));
    }
}

#[tokio::test]
async fn health_and_both_reflection_versions_are_served() {
    use tonic_health::pb::{HealthCheckRequest, health_check_response, health_client};
    let place = Place::new();
    let server = place.serve("");
    let name = "chiasma.v1.ChiasmaService";
    for service in ["", name] {
        let mut health = health_client::HealthClient::new(server.channel().await);
        let answer = health.check(HealthCheckRequest { service: service.into() }).await;
        let serving = health_check_response::ServingStatus::Serving;
        assert_eq!(answer.unwrap().into_inner().status(), serving);
    }

    macro_rules! describes_the_service {
        ($version:ident) => {{
            use tonic_reflection::pb::$version::{self as pb, server_reflection_request as ask};
            let request = pb::ServerReflectionRequest {
                host: String::new(),
                message_request: Some(ask::MessageRequest::FileContainingSymbol(name.into())),
            };
            let channel = server.channel().await;
            let mut client = pb::server_reflection_client::ServerReflectionClient::new(channel);
            let answers = client.server_reflection_info(tokio_stream::once(request)).await;
            let answer = answers.unwrap().into_inner().next().await.unwrap().unwrap();
            assert!(String::from_utf8_lossy(&answer.encode_to_vec()).contains("SubmitRequest"));
        }};
    }
    describes_the_service!(v1);
    describes_the_service!(v1alpha);
}
