//! What an operator can do to other owners' work, and set for each of them.

use chiasma_support::harness::*;
use chiasma_support::v1::{self, State};
use tonic::Code;

use crate::batches::{batch_ended, family, open_jobs, submit_batch};
use crate::uploads::upload;

/// `lines` are owners, each with any settings.
fn write_tokens(place: &Place, lines: &[&str]) {
    let line = |line: &&str| {
        let (owner, settings) = line.split_once(' ').unwrap_or((line, ""));
        format!("{owner} {} {settings}\n", token(&owner.replace('é', "e")))
    };
    place.write("tokens", lines.iter().map(line).collect::<String>());
}

async fn reload(place: &Place, server: &Server, lines: &[&str]) {
    let count = || place.read("log").matches("reloaded").count();
    let before = count();
    write_tokens(place, lines);
    server.signal(libc::SIGHUP);
    until(async || count() > before).await;
}

#[tokio::test]
async fn an_operator_finds_stops_and_removes_the_work_of_an_owner_who_is_gone() {
    let place = Place::new();
    write_tokens(&place, &["root operator", "zoé max-running=7", "ben"]);
    let server = place.serve("--workers 0 --tokens tokens --max-open-jobs 10");
    let (zoe, ben) = (&mut server.client_of("zoe").await, &mut server.client_of("ben").await);
    let (job, spared) = (submit(zoe, tiny(1)).await, submit(ben, tiny(1)).await);
    let batches = [submit_batch(zoe, family(5)).await, submit_batch(zoe, family(3)).await];
    upload(zoe, b"ACGT").await.unwrap();
    until(async || open_jobs(zoe).await == 5).await;
    reload(&place, &server, &["root operator", "ben"]).await;

    let by = |owner: &str, args: &str| {
        format!("{args} --server {} --token {}", server.url, token(owner))
    };
    for args in
        ["owners", "list --owner zoé", "cancel --all --owner zoé", "delete --all --owner zoé"]
    {
        assert!(place.fail(&by("ben", args)).contains("NOT_PERMITTED"), "{args}");
    }
    assert!(place.fail(&by("ben", &format!("cancel {job}"))).contains("JOB_NOT_FOUND"));
    let owners = place.json(&by("root", "owners"));
    assert_eq!((&owners[1]["owner"], &owners[1]["open_pairs"]), (&"zoé".into(), &26.into()));
    assert_eq!(place.json(&by("root", "info --owner zoé"))["max_running_jobs"], 7);
    assert_eq!(place.run(&by("root", "list")), "");
    assert_eq!(place.run(&by("root", "list --owner zoé")).lines().count(), 5);
    assert_eq!(place.run(&by("root", "batches --owner zoé")).lines().count(), 2);
    assert_eq!(place.json(&by("root", &format!("status {job}")))["state"], "queued");

    let mut root = server.client_of("root").await;
    let mut request = tonic::Request::new(v1::FetchScriptRequest { job_id: job.clone() });
    request.metadata_mut().insert("chiasma-owner", "zo%C3%A9".parse().unwrap());
    assert_eq!(refusal(root.fetch_script(request).await).0, Code::PermissionDenied);
    assert_eq!(refusal(fetch(&mut root, &job, 0).await).0, Code::NotFound);

    assert_eq!(place.json(&by("root", &format!("cancel --batch {}", batches[0])))["count"], 20);
    assert_eq!(place.json(&by("root", "cancel --all --owner zoé"))["count"], 7);
    place.run(&by("root", "delete --all --owner zoé"));
    assert_eq!(place.run(&by("root", "owners")).lines().count(), 1);
    assert_eq!(status(ben, &spared, 0).await.state(), State::Queued);
    let log = place.read("log");
    for act in [&format!("cancel batch {}", batches[0]), "cancel all", "delete all"] {
        assert!(
            log.contains(&format!("an operator asks to {act} operator=\"root\" owner=\"zoé\"")),
            "{log}"
        );
    }
    reload(&place, &server, &["root"]).await;
    assert!(place.fail(&by("root", "owners")).contains("NOT_PERMITTED"));
}

#[tokio::test]
async fn an_owners_own_limits_hold_and_follow_a_reload() {
    let place = Place::new();
    write_tokens(&place, &["ada max-stored=100KB max-pairs=10 max-open-jobs=2", "ben"]);
    let server = place.serve("--workers 0 --tokens tokens --max-stored 1MB");
    let (ada, ben) = (&mut server.client_of("ada").await, &mut server.client_of("ben").await);
    let (small, large) = (dna(1, 200_000).into_bytes(), dna(2, 1_500_000).into_bytes());
    assert_eq!(refusal(upload(ada, &small).await).1, "STORAGE_FULL");
    upload(ben, &small).await.unwrap();
    let id = submit_batch(ada, family(3)).await;
    assert_eq!(refusal(ada.submit_batch(family(3)).await).1, "QUEUE_FULL");
    until(async || open_jobs(ada).await == 1).await;
    submit(ada, tiny(1)).await;
    assert_eq!(refusal(ada.submit(tiny(2)).await).1, "QUEUE_FULL");
    let limits = ada.info(v1::InfoRequest {}).await.unwrap().into_inner().limits.unwrap();
    assert_eq!(
        (limits.stored_bytes, limits.open_pairs, limits.running_jobs),
        (100_000, Some(10), None)
    );

    reload(&place, &server, &["ada max-stored=5MB", "ben"]).await;
    upload(ada, &large).await.unwrap();
    submit_batch(ada, family(3)).await;
    // A worker has no tokens, and its own limit is lower than what she has.
    let _worker = place.worker("--max-stored 1MB");
    assert_eq!(batch_ended(ada, &id).await.succeeded, 6);

    for (line, message) in [
        ("ada max-stored=much", "line 1: max-stored is a size"),
        ("ada max-running=0", "from 1 to"),
        ("ada max-jobs=3", "a setting is operator, weight=N"),
        ("ada max-pairs=3 max-pairs=4", "has another max-pairs"),
    ] {
        write_tokens(&place, &[line]);
        assert!(
            place.fail("serve --listen 127.0.0.1:0 --tokens tokens").contains(message),
            "{line}"
        );
    }
}

#[tokio::test]
async fn no_more_of_an_owners_jobs_run_than_their_limit() {
    let place = Place::new();
    write_tokens(&place, &["ada max-running=1"]);
    let server = place.serve("--workers 2 --tokens tokens");
    let _workers = [place.worker(""), place.worker("")];
    let ada = &mut server.client_of("ada").await;
    let id = submit_batch(ada, family(12)).await;
    assert_eq!(batch_ended(ada, &id).await.succeeded, 132);
    let overlaps = "SELECT count(*) FROM jobs AS one, jobs AS other
                    WHERE one.key < other.key AND one.started_at < other.ended_at
                      AND other.started_at < one.ended_at";
    assert_eq!(place.count(overlaps).await, 0);
}

#[tokio::test]
async fn weights_hold_for_tiny_jobs() {
    let place = Place::new();
    write_tokens(&place, &["light", "heavy weight=3"]);
    let server = place.serve("--workers 0 --tokens tokens");
    let (light, heavy) =
        (&mut server.client_of("light").await, &mut server.client_of("heavy").await);
    let ids = [submit_batch(light, family(32)).await, submit_batch(heavy, family(32)).await];
    until(async || open_jobs(light).await + open_jobs(heavy).await == 2 * 992).await;
    let _workers = place.start(place.command("worker --workers 2 --health-listen 127.0.0.1:0"));
    batch_ended(heavy, &ids[1]).await;
    let meanwhile = "SELECT count(*) FROM jobs WHERE owner = 'light'
                       AND started_at < (SELECT max(started_at) FROM jobs WHERE owner = 'heavy')";
    let meanwhile = place.count(meanwhile).await;
    assert!((992 / 6..992 / 2).contains(&meanwhile), "{meanwhile}");
}
