use chiasma_support::harness::*;
use chiasma_support::v1;
use tonic::Code;

use crate::jobs::{cancel, delete};
use crate::uploads::{genome, upload};

const FIRST: &str = "--token first-secret-0123456789";
const SECOND: &str = "--token second-secret-0123456789";

fn with_tokens() -> Place {
    let place = Place::new();
    let tokens =
        "# labs\r\nlab-1 first-secret-0123456789\r\n\r\nlab-2\tsecond-secret-0123456789 # new";
    place.write("tokens", tokens);
    place.write("a.fa", ">a\nACGTTGCA\n");
    place.write("b.fa", ">b\nACGGCA\n");
    place
}

#[tokio::test]
async fn an_owner_sees_only_their_own() {
    let place = with_tokens();
    let server = place.serve("--tokens tokens --log-level trace");
    let [first, second] = [FIRST, SECOND].map(|token| format!("--server {} {token}", server.url));
    let digest = place.run(&format!("upload a.fa {first}"));
    let id = place.run(&format!("submit {digest} b.fa --request-id r --label k=v {first}"));
    place.run(&format!("fetch {id} --wait {first}"));

    for command in ["status", "watch", "fetch", "cancel", "delete"] {
        assert!(place.fail(&format!("{command} {id} {second}")).contains("JOB_NOT_FOUND"));
    }
    for filter in ["", "--label k=v", "--state succeeded"] {
        assert_eq!(place.run(&format!("list {filter} {second}")), "");
        assert_eq!(place.run(&format!("list {filter} {first}")).lines().count(), 1);
    }
    assert!(place.fail(&format!("submit {digest} b.fa {second}")).contains("UPLOAD_MISSING"));
    assert!(place.fail(&format!("delete {digest} {second}")).contains("UPLOAD_MISSING"));
    assert!(place.fail(&format!("delete {digest} {first}")).contains("UPLOAD_IN_USE"));
    let unused = place.run(&format!("upload b.fa {second}"));
    place.run(&format!("delete {unused} {second}"));
    assert_eq!(place.json(&format!("info {second}"))["stored_bytes"], 0);
    place.run(&format!("upload a.fa {second}"));
    let own = place.run(&format!("submit {digest} b.fa --request-id r {second}"));
    assert_eq!(place.json(&format!("status {own} --wait {second}"))["cached"], false);

    let anonymous = server.client().await.list(v1::ListRequest::default()).await;
    assert_eq!(refusal(anonymous), (Code::Unauthenticated, "TOKEN_REFUSED".into()));
    let wrong =
        place.fail(&format!("list --server {} --token wrong-secret-0123456789", server.url));
    assert!(wrong.contains("TOKEN_REFUSED"));
    assert_eq!(place.read("log").matches("refused a call that had no valid token").count(), 1);
    assert!(!wrong.contains("secret") && !place.read("log").contains("secret"));
}

#[tokio::test]
async fn tls_carries_a_job_for_those_who_trust_the_certificate() {
    let place = with_tokens();
    let [ours, other] =
        [0; 2].map(|_| rcgen::generate_simple_self_signed(["127.0.0.1".into()]).unwrap());
    place.write("cert.pem", ours.cert.pem());
    place.write("key.pem", ours.signing_key.serialize_pem());
    place.write("other.pem", other.cert.pem());
    let server = place.serve("--tokens tokens --tls-cert cert.pem --tls-key key.pem");
    let submit =
        |url: &str, ca: &str| format!("submit a.fa b.fa --wait {FIRST} --server {url} {ca}");
    assert_eq!(place.json(&submit(&server.url, "--ca cert.pem"))["steps"], 1);
    assert!(place.fail(&submit(&server.url, "--ca other.pem")).contains("certificate"));
    assert!(place.fail(&submit(&server.url.replace("https", "http"), "")).contains("cannot reach"));

    let with_scheme = |scheme: &str| submit(&server.url.replace("https", scheme), "--ca cert.pem");
    assert_eq!(place.json(&with_scheme("grpcs"))["steps"], 1);
    assert!(place.fail(&with_scheme("http")).contains("--ca, or CHIASMA_CA, is for TLS"));
    assert!(place.fail(&with_scheme("htps")).contains("--server takes a URL"));
    assert!(place.fail(&submit(&server.url, "")).contains("if it is self-signed, as --ca"));

    place.write("cert.pem", other.cert.pem());
    server.signal(libc::SIGHUP);
    until(async || place.read("log").contains("the old tokens and certificate stay")).await;
    place.write("ours.pem", ours.cert.pem());
    place.run(&submit(&server.url, "--ca ours.pem"));
    place.write("key.pem", other.signing_key.serialize_pem());
    server.signal(libc::SIGHUP);
    until(async || place.read("log").contains("reloaded")).await;
    place.run(&submit(&server.url, "--ca other.pem"));
}

#[test]
#[ignore = "needs openssl: run tests/postgres.sh"]
fn the_certificates_of_common_recipes_get_advice() {
    let place = Place::sqlite();
    let recipes =
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out ca.pem -subj /CN=ca \
                       -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:TRUE &&
                   openssl req -new -key key.pem -subj /CN=127.0.0.1 -out request.pem &&
                   openssl x509 -req -in request.pem -CA ca.pem -CAkey key.pem -out old.pem";
    let serve = "serve --listen 127.0.0.1:0 --tls-key key.pem --tls-cert";
    let server = place.start(place.wrapped(recipes, &format!("{serve} ca.pem")));
    let error = place.fail(&format!("info --server {} --ca ca.pem", server.url));
    assert!(error.contains("basicConstraints=critical,CA:FALSE"), "{error}");
    let error = place.fail(&format!("{serve} old.pem"));
    assert!(error.contains("is of X.509 version 1; issue it again"), "{error}");
}

#[tokio::test]
async fn a_reload_ends_the_calls_of_a_withdrawn_token_alone() {
    let place = Place::new();
    place.write_tokens(&["gone", "kept"]);
    let server = place.serve("--workers 0 --tokens tokens");
    let mut open = Vec::new();
    for owner in ["gone", "kept"] {
        let mut client = server.client_of(owner).await;
        let job_id = submit(&mut client, tiny(1)).await;
        let watch = client.watch(v1::WatchRequest { job_id: job_id.clone() }).await;
        let mut changes = watch.unwrap().into_inner();
        changes.message().await.unwrap();
        open.push((client, job_id, changes));
    }
    place.write("tokens", "half a line written");
    server.signal(libc::SIGHUP);
    until(async || place.read("log").contains("the old tokens and certificate stay")).await;
    open[0].0.info(v1::InfoRequest {}).await.unwrap();

    place.write_tokens(&["kept", "new"]);
    server.signal(libc::SIGHUP);
    let refused = (Code::Unauthenticated, "TOKEN_REFUSED".to_owned());
    assert_eq!(refusal(open[0].2.message().await), refused);
    assert_eq!(refusal(open[0].0.info(v1::InfoRequest {}).await), refused);
    server.client_of("new").await.info(v1::InfoRequest {}).await.unwrap();
    let (client, id, changes) = &mut open[1];
    cancel(client, id).await;
    assert_eq!(
        changes.message().await.unwrap().unwrap().job.unwrap().state(),
        v1::State::Cancelled
    );
}

#[test]
fn a_usage_error_repeats_no_password() {
    let place = Place::sqlite();
    let url = "postgres://me:secret@127.0.0.1:0/x";
    for args in ["serve", "", "worker --workers", "serve --log-format", "list --state", "import a"]
    {
        let error = place.exit(&format!("{args} {url}"), 2);
        assert!(error.contains("may hold a password") && !error.contains("secret"), "{error}");
    }
    assert!(!place.exit(&format!("serve --databse={url}"), 2).contains("secret"));
}

#[test]
fn unsafe_settings_are_refused_without_repeating_secrets() {
    let place = Place::new();
    place.write("short", "lab secret\n");
    place.write("bare", "\nsecret-0123456789-0123\n");
    place.write("none", "# nothing\n");
    for (args, message) in [
        ("--listen 0.0.0.0:0", "give --tokens, or --allow-anonymous"),
        ("--listen 127.0.0.1:0 --tokens short", "line 1: a token needs 16 or more"),
        ("--listen 127.0.0.1:0 --tokens bare", "line 2 is not an owner and a token"),
        ("--listen 127.0.0.1:0 --tokens none", "it has no token"),
        ("--listen 127.0.0.1:0 --tokens secret", "cannot read the file of --tokens"),
        ("--listen 127.0.0.1:0 --database mysql://me:secret@127.0.0.1:0/x", "--database takes"),
        ("--listen 127.0.0.1:0 --database me:secret@127.0.0.1:0/x", "--database takes"),
        ("--listen 127.0.0.1:0 --database postgres://127.0.0.1:0/x&password=secret", "a URL like"),
        ("--listen 127.0.0.1:0 --database postgres:me:secret@127.0.0.1:0", "--database takes"),
        (
            "--listen 127.0.0.1:0 --database postgres://me:secret@127.0.0.1:0/x",
            "cannot open the database \"x\"",
        ),
        (
            "--listen 127.0.0.1:0 --database postgres://127.0.0.1:0/secret@127.0.0.1:0/x",
            "percent-encode",
        ),
        ("--listen 127.0.0.1:0 --database postgres://127.0.0.1:0/x?passwd=secret", "is not one of"),
        (
            "--listen 127.0.0.1:0 --database postgres://127.0.0.1:0 --max-database-size 1G",
            "for SQLite alone",
        ),
    ] {
        let error = place.fail(&format!("serve {args}"));
        assert!(error.contains(message) && !error.contains("secret"), "{error}");
    }
    assert!(!place.path("chiasma.db").exists());
    for command in ["serve --help", "list --help"] {
        let secrets = [("CHIASMA_DATABASE", "secret"), ("CHIASMA_TOKEN", "secret")];
        let help = place.command(command).envs(secrets).output().unwrap().stdout;
        assert!(!String::from_utf8(help).unwrap().contains("secret"));
    }
}

#[tokio::test]
async fn quotas_hold_for_each_owner_and_free_up() {
    let place = with_tokens();
    let limits = "--workers 0 --max-open-jobs 1 --max-stored 4MB";
    let (server, shared) = (place.serve(limits), place.serve(&format!("{limits} --tokens tokens")));
    let client = &mut server.client().await;
    let exhausted = |reason: &str| (Code::ResourceExhausted, reason.to_owned());
    let id = submit(client, tiny(1)).await;
    assert_eq!(refusal(client.submit(tiny(2)).await), exhausted("QUEUE_FULL"));
    place.run(&format!("submit a.fa b.fa --server {} {FIRST}", shared.url));
    cancel(client, &id).await;

    let large = submit(client, request(&dna(1, 3_000_000), "A")).await;
    cancel(client, &large).await;
    assert_eq!(refusal(upload(client, &genome(1)).await), exhausted("STORAGE_FULL"));
    delete(client, &large).await.unwrap();
    upload(client, &genome(1)).await.unwrap();
    assert_eq!(
        refusal(client.submit(request(&dna(1, 3_000_000), "A")).await),
        exhausted("STORAGE_FULL")
    );
}

#[tokio::test]
async fn queued_jobs_add_no_results_once_the_storage_is_full() {
    let place = Place::new();
    let server = place.serve("--workers 0");
    let client = &mut server.client().await;
    let mut ids = Vec::new();
    for seed in 0..2 {
        ids.push(submit(client, request("ACGT", &dna(seed, 1_000_000))).await);
    }
    let _worker = place.serve("--workers 1 --max-stored 1MB");
    assert_eq!(ended(client, &ids[0]).await.state(), v1::State::Succeeded);
    until(async || status(client, &ids[1], 0).await.waits_for.contains("delete jobs")).await;
    delete(client, &ids[0]).await.unwrap();
    assert_eq!(ended(client, &ids[1]).await.state(), v1::State::Succeeded);
}
