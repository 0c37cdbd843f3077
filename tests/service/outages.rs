//! Work waits while a bucket is away or there is no room, says so, and goes on by itself.

use chiasma_support::harness::*;
use chiasma_support::v1::{self, State};
use sqlx::Executor;

use crate::batches::{batch, batch_ended, family, of_inputs, submit_batch};
use crate::bucket::{Bucket, Mood};
use crate::compare::{ANCESTOR, DESCENDANT};
use crate::operation::{metrics, metrics_address};
use crate::uploads::{digest, upload};
use crate::urls::{GENOME, by_url, reading, url_of};

/// A fault that cost an attempt would fail its job.
const SERVE: &str = "serve --listen 127.0.0.1:0 --workers 2 --max-attempts 1";

pub fn comparing([initial, target]: [v1::Input; 2]) -> v1::SubmitRequest {
    let options = Some(v1::Options { compare: true, ..Default::default() });
    v1::SubmitRequest {
        initial: vec![initial],
        target: vec![target],
        options,
        ..Default::default()
    }
}

pub fn tracing(genomes: impl Into<Vec<v1::Input>>) -> v1::SubmitRequest {
    let options = Some(v1::Options { history: true, ..Default::default() });
    v1::SubmitRequest { initial: genomes.into(), options, ..Default::default() }
}

async fn until_it_waits_for(client: &mut Client, id: &str, what: &str) {
    until(async || {
        let job = status(client, id, 0).await;
        assert_eq!(job.outcome, None);
        job.waits_for.contains(what)
    })
    .await;
}

async fn assert_succeeds_at_once(client: &mut Client, id: &str) {
    let job = ended(client, id).await;
    assert_eq!(
        (job.state(), job.attempts, &*job.waits_for, &*job.last_fault),
        (State::Succeeded, 1, "", ""),
        "{job:?}"
    );
}

#[tokio::test]
async fn every_kind_of_job_waits_for_a_bucket_that_is_away() {
    for mood in [Mood::Dropping, Mood::Cutting, Mood::Refusing(500, "InternalError")] {
        let (place, bucket) = (Place::new(), Bucket::start());
        bucket.set(mood);
        let server = place.start(bucket.read_by(place.command(SERVE)));
        let client = &mut server.client().await;
        let pair =
            [("a.fa", ANCESTOR), ("b.fa", DESCENDANT)].map(|it| by_url(&bucket.put(it.0, it.1)));
        let mut ids = Vec::new();
        for request in
            [reading(&bucket.put("c.fa", GENOME)), comparing(pair.clone()), tracing(pair)]
        {
            ids.push(submit(client, request).await);
        }
        let genomes = (0..3).map(|seed| by_url(&bucket.put(&seed.to_string(), dna(seed, 60))));
        let pairs = submit_batch(client, of_inputs(genomes)).await;
        for id in &ids {
            until_it_waits_for(client, id, "s3://lab, which").await;
        }
        until(async || batch(client, &pairs).await.waits_for.starts_with("s3://lab")).await;

        bucket.set(Mood::Up);
        for id in &ids {
            assert_succeeds_at_once(client, id).await;
        }
        let done = batch_ended(client, &pairs).await;
        assert_eq!((done.succeeded, &*done.waits_for), (6, ""));
    }
}

#[tokio::test]
async fn a_job_waits_for_an_allowed_folder_that_is_away() {
    let place = Place::new();
    let server =
        place.start(place.command(&format!("{SERVE} --allow-url {}", url_of(&place, "mount"))));
    let client = &mut server.client().await;
    let id = submit(client, reading(&url_of(&place, "mount/a.fa"))).await;
    until_it_waits_for(client, &id, "the server's folder").await;
    std::fs::create_dir(place.path("ready")).unwrap();
    place.write("ready/a.fa", GENOME);
    std::fs::rename(place.path("ready"), place.path("mount")).unwrap();
    assert_succeeds_at_once(client, &id).await;
}

#[tokio::test]
async fn the_metrics_count_all_of_a_batch_that_is_held_up() {
    let (place, bucket) = (Place::new(), Bucket::start());
    bucket.set(Mood::Dropping);
    let serve = format!("{SERVE} --max-open-jobs 4 --metrics-listen 127.0.0.1:0");
    let mut server = place.start(bucket.read_by(place.command(&serve)));
    let genomes = (0..5).map(|seed| by_url(&format!("s3://lab/{seed}")));
    submit_batch(&mut server.client().await, of_inputs(genomes)).await;
    let address = metrics_address(&mut server);
    until(async || metrics(&address).contains("chiasma_backlog_held 20\n")).await;
}

#[tokio::test]
async fn a_silent_bucket_holds_no_seat() {
    let (place, bucket) = (Place::new(), Bucket::start());
    place.write_tokens(&["ada", "ben"]);
    place.write("a.fa", GENOME);
    bucket.set(Mood::Silent);
    let serve = format!("{SERVE} --tokens tokens --allow-url {}", url_of(&place, ""));
    let server = place.start(bucket.read_by(place.command(&serve)));
    let (ada, ben) = (&mut server.client_of("ada").await, &mut server.client_of("ben").await);
    let mut ids = Vec::new();
    for seed in 0..20 {
        ids.push(submit(ada, reading(&bucket.put(&seed.to_string(), dna(seed, 60)))).await);
    }
    until(async || bucket.requests() == 2).await;
    for request in [tiny(1), reading(&url_of(&place, "a.fa"))] {
        let id = submit(ben, request).await;
        assert_succeeds_at_once(ben, &id).await;
    }
    let own = submit(ada, tiny(1)).await;
    assert_succeeds_at_once(ada, &own).await;
    // So no request has been given up to make way.
    assert_eq!(bucket.requests(), 2);
    bucket.set(Mood::Up);
    for id in &ids {
        assert_succeeds_at_once(ada, id).await;
    }
}

#[tokio::test]
async fn a_batch_of_urls_waits_for_room_in_its_owners_storage() {
    let (place, bucket) = (Place::new(), Bucket::start());
    let server = place.start(bucket.read_by(place.command(&format!("{SERVE} --max-stored 1MB"))));
    let client = &mut server.client().await;
    let ballast = dna(9, 800_000).into_bytes();
    upload(client, &ballast).await.unwrap();
    let genome = |seed| format!(">{}\n{}\n", "x ".repeat(40_000), dna(seed, 60));
    let genomes = (0..5).map(|seed| by_url(&bucket.put(&seed.to_string(), genome(seed))));
    let id = submit_batch(client, of_inputs(genomes)).await;
    until(async || batch(client, &id).await.waits_for.contains("delete jobs or uploads")).await;
    client.delete_upload(v1::DeleteUploadRequest { digest: digest(&ballast) }).await.unwrap();
    assert_eq!(batch_ended(client, &id).await.succeeded, 20);
}

/// A real disk for SQLite. PostgreSQL is made to give its error for a full one, and the soak fills its disk.
#[tokio::test]
#[ignore = "needs PostgreSQL and user namespaces: run tests/postgres.sh"]
async fn results_wait_for_room_on_the_disk() {
    for place in [Place::sqlite(), Place::postgres()] {
        let start = |flags: &str| match place.is_postgres() {
            true => place.start(place.command(flags)),
            false => {
                let mount = "mkdir disk && mount -t tmpfs -o size=64m none disk";
                place.start(place.with_mounts(mount, &format!("{flags} --database disk/jobs.db")))
            }
        };
        let server = start(&SERVE.replace("workers 2", "workers 1"));
        let (client, junk) =
            (&mut server.client().await, format!("/proc/{}/cwd/disk/junk", server.process.id()));
        let solver = server.freeze_solver().await;
        let pair = [file("a.fa", ANCESTOR), file("b.fa", DESCENDANT)];
        let mut ids = Vec::new();
        for request in [request("ACGT", &dna(1, 100_000)), comparing(pair.clone()), tracing(pair)] {
            ids.push(submit(client, request).await);
        }
        let pairs = submit_batch(client, family(4)).await;
        until(async || client.info(v1::InfoRequest {}).await.unwrap().get_ref().open_jobs == 15)
            .await;

        if place.is_postgres() {
            let fill = "CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS
                            $$ BEGIN RAISE disk_full; END $$;
                        CREATE TRIGGER refuse BEFORE INSERT ON script_chunks EXECUTE FUNCTION refuse()";
            place.shared_database().await.execute(fill).await.unwrap();
        } else {
            assert!(std::fs::write(&junk, vec![1; 64 << 20]).is_err());
        }
        signal(solver, libc::SIGCONT);
        until(async || place.read("log").contains("waits for room on the disk")).await;
        until_it_waits_for(client, &ids[0], "room on the disk").await;
        until(async || batch(client, &pairs).await.waits_for.contains("room on the disk")).await;

        if place.is_postgres() {
            place.shared_database().await.execute("DROP FUNCTION refuse CASCADE").await.unwrap();
        } else {
            std::fs::remove_file(junk).unwrap();
        }
        for id in &ids {
            assert_succeeds_at_once(client, id).await;
        }
        assert_eq!(batch_ended(client, &pairs).await.succeeded, 12);
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn a_wait_for_the_database_does_not_count_against_the_time_limit() {
    let place = Place::postgres();
    let server = place.start(place.command(SERVE));
    let client = &mut server.client().await;
    let genome = format!(">a\n{}\n", dna(1, 1000)).into_bytes();
    upload(client, &genome).await.unwrap();
    let mut database = place.shared_database().await;
    database.execute("BEGIN; LOCK TABLE upload_chunks").await.unwrap();
    let time_limit = Some(prost_types::Duration { seconds: 5, nanos: 0 });
    let id =
        submit(client, v1::SubmitRequest { time_limit, ..crate::uploads::naming(&genome, "ACGT") })
            .await;
    assert_eq!(status(client, &id, 7).await.state(), State::Running);
    database.execute("ROLLBACK").await.unwrap();
    assert_succeeds_at_once(client, &id).await;
}
