//! How a node is set up for S3, and what it makes of S3's answers.

use chiasma_support::harness::*;
use chiasma_support::v1::{ErrorReason, State};

use crate::bucket::{Bucket, Mood};
use crate::uploads::digest;
use crate::urls::{GENOME, run};

const SERVE: &str = "serve --listen 127.0.0.1:0 --workers 1";

#[tokio::test]
async fn each_bucket_has_its_own_host_in_the_virtual_hosted_style() {
    let (place, bucket) = (Place::new(), Bucket::start());
    let serve = |endpoint: &str| {
        let mut command = bucket.read_by(place.command(&format!("{SERVE} --allow-url s3://other")));
        command.env("AWS_VIRTUAL_HOSTED_STYLE_REQUEST", "true").env("AWS_ENDPOINT_URL", endpoint);
        // As a proxy, the stand-in gets every request with its host, and no name is looked up.
        command.env("http_proxy", format!("http://{}", bucket.address));
        command
    };
    let by_address = format!("http://{}", bucket.address);
    for (endpoint, form) in [
        ("http://s3.test/", "http://NAME.s3.test".to_owned()),
        (&by_address, format!("{by_address}/NAME")),
    ] {
        let server = place.start(serve(endpoint));
        for name in ["lab", "other"] {
            let genome = format!(">{name} at {endpoint}\nAAAACCCC\n");
            bucket.put_at(&format!("{}/x.fa", form.replace("NAME", name)), &*genome);
            let job = run(&mut server.client().await, &format!("s3://{name}/x.fa")).await;
            assert_eq!(job.initial[0].digest, digest(genome.as_bytes()), "{job:?}");
        }
    }
    let refused = serve("http://lab.s3.test").output().unwrap();
    assert!(String::from_utf8(refused.stderr).unwrap().contains("names the bucket lab"));
}

#[tokio::test]
async fn settings_are_trimmed_or_refused_at_the_start() {
    let (place, bucket) = (Place::new(), Bucket::start());
    let mut command = bucket.read_by(place.command(SERVE));
    command.envs([("AWS_ACCESS_KEY_ID", "key\n"), ("AWS_REGION", " eu-west-1\r\n")]);
    command.envs([("AWS_ENDPOINT_URL_S3", ""), ("AWS_SESSION_TOKEN", "token\n")]);
    let server = place.start(command);
    let job = run(&mut server.client().await, &bucket.put("a.fa", GENOME)).await;
    assert_eq!((job.state(), job.attempts), (State::Succeeded, 1));

    for (name, value, message) in [
        ("AWS_ACCESS_KEY_ID", "hidden\nkey", "AWS_ACCESS_KEY_ID must be one line"),
        ("AWS_ACCESS_KEY_ID", "\n", "so set AWS_ACCESS_KEY_ID"),
        ("AWS_ENDPOINT_URL_S3", "http://127.0.0.1:99999", "must be a URL"),
        ("AWS_ENDPOINT_URL_S3", "http://127.0.0.1:1/a b", "must be a URL"),
    ] {
        let output = bucket.read_by(place.command(SERVE)).env(name, value).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(said.contains(message) && !said.contains("hidden"), "{name}: {said}");
    }
}

#[tokio::test]
async fn an_owner_is_told_the_code_of_s3_and_not_its_endpoint() {
    let (place, bucket) = (Place::new(), Bucket::start());
    let server = place.start(bucket.read_by(place.command(&format!("{SERVE} --outage-wait 1s"))));
    let (client, url) = (&mut server.client().await, bucket.put("a.fa", GENOME));
    // A key that reads like the crate's own message must not pass for one.
    let job = run(client, "s3://lab/Server returned non-2xx status code: 500").await;
    assert!(error(&job).1.ends_with("no such object (HTTP 404, NoSuchKey)"), "{job:?}");
    for (mood, reason, said) in [
        (Mood::Refusing(403, "InvalidObjectState"), ErrorReason::InvalidInput, "archived"),
        (
            Mood::Refusing(400, "InvalidRequest"),
            ErrorReason::InvalidInput,
            "HTTP 400, InvalidRequest",
        ),
        (Mood::Refusing(503, "SlowDown"), ErrorReason::Internal, "answers HTTP 503, SlowDown"),
        (Mood::Dropping, ErrorReason::Internal, "after 1s of waiting for s3://lab, which does not"),
    ] {
        bucket.set(mood);
        let job = run(client, &url).await;
        assert!(error(&job).0 == reason && error(&job).1.contains(said), "{job:?}");
        assert!(job.attempts == 1 && !format!("{job:?}").contains("127.0.0.1"), "{job:?}");
    }
    assert!(place.read("log").contains(&bucket.address));
}

/// The S3 crate panics on a key with a newline, and one that a pod is handed is not ours to trim.
#[tokio::test]
async fn a_panic_costs_its_job_and_no_worker() {
    let (place, bucket) = (Place::new(), Bucket::start());
    let keys = r#"{"AccessKeyId": "a\nb", "SecretAccessKey": "s", "Token": "t",
                   "Expiration": "2999-01-01T00:00:00Z"}"#;
    bucket.put_at("/keys", keys);
    place.write("pod-token", "t");
    let flags = "--s3-credentials machine --retry-delay 0s --max-attempts 12";
    let mut command = bucket.read_by(place.command(&format!("{SERVE} {flags}")));
    let here = format!("http://{}", bucket.address);
    command.env_remove("AWS_ACCESS_KEY_ID").env_remove("AWS_SECRET_ACCESS_KEY");
    command.env("AWS_CONTAINER_CREDENTIALS_FULL_URI", format!("{here}/keys"));
    command
        .env("AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE", "pod-token")
        .env("AWS_METADATA_ENDPOINT", here);
    let server = place.start(command);
    let client = &mut server.client().await;
    let job = run(client, &bucket.put("a.fa", GENOME)).await;
    assert!(error(&job).1.starts_with("gave up after attempt 12: the worker panicked"), "{job:?}");
    let id = submit(client, tiny(1)).await;
    assert_eq!(ended(client, &id).await.state(), State::Succeeded);
}
