use chiasma_support::harness::*;
use chiasma_support::v1::{self, State};
use sqlx::{AssertSqlSafe, Executor};

use crate::batches::{batch_ended, of_inputs, submit_batch, table};
use crate::jobs::{cancel, delete};
use crate::rearrangements::markers;
use crate::uploads::{genome, naming, send, start, stored, upload, upload_part};

/// All that a client can learn of the jobs, with the token of a page.
async fn view(client: &mut Client) -> impl PartialEq + std::fmt::Debug + use<> {
    let labels = [("lab".to_owned(), "é\t\\N".to_owned())].into();
    let mut pages = Vec::new();
    for (labels, page_size) in [(Default::default(), 0), (labels, 0), (Default::default(), 2)] {
        let request = v1::ListRequest { labels, page_size, ..Default::default() };
        pages.push(client.list(request).await.unwrap().into_inner());
    }
    let (mut scripts, mut tables) = (Vec::new(), Vec::new());
    for job in &pages[0].jobs {
        scripts.push(fetch(client, &job.id, 0).await.ok());
        tables.push(report(client, &job.id, v1::ReportFormat::Events, 0).await.ok());
    }
    let batches =
        client.list_batches(v1::ListBatchesRequest::default()).await.unwrap().into_inner();
    let rows = table(client, &batches.batches[0].id, 0).await.unwrap();
    let mut events = client.events(v1::EventsRequest::default()).await.unwrap().into_inner();
    let endings = events.message().await.unwrap();
    let info = client.info(v1::InfoRequest {}).await.unwrap().into_inner();
    (pages, scripts, tables, batches, rows, endings, info.open_jobs, info.stored_bytes)
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn a_store_moves_whole_and_goes_on() {
    let (place, [whole, half]) = (Place::postgres(), [1, 2].map(genome));
    let old = place.serve("--database chiasma.db --workers 1 --lease 1s");
    let client = &mut old.client().await;
    upload(client, &whole).await.unwrap();
    upload_part(client, &half, 1 << 20).await;
    let labels = [("lab".to_owned(), "é\t\\N".to_owned())].into();
    let named = v1::SubmitRequest { labels, request_id: "r".into(), ..tiny(1) };
    let orders = v1::SubmitRequest { options: markers(), ..request("1 2 3", "1 -2 3") };
    let long = request("ACGT", &dna(1, 300_000));
    for request in [named.clone(), tiny(1), orders, long, request("A", "Z")] {
        let id = submit(client, request).await;
        ended(client, &id).await;
    }
    let batch = of_inputs([naming(&whole, "").initial.remove(0), sequence("z", "Z")]);
    let batch = submit_batch(client, v1::SubmitBatchRequest { initial: Some(0), ..batch }).await;
    batch_ended(client, &batch).await;
    old.freeze_solver().await;
    let running = submit(client, tiny(2)).await;
    until_running(client, &running).await;
    let queued = submit(client, naming(&whole, "ACGT")).await;
    for seed in [3, 4] {
        let id = submit(client, tiny(seed)).await;
        cancel(client, &id).await;
        if seed == 4 {
            delete(client, &id).await.unwrap();
        }
    }
    assert!(place.fail("import chiasma.db").contains("a server or another program has it open"));
    drop(old);

    // The lease must not run out between the two looks.
    let hold = "UPDATE jobs SET lease_until = lease_until + 3600000 WHERE state = 'running'";
    place.database().await.execute(hold).await.unwrap();
    let idle = place.serve("--database chiasma.db --workers 0");
    let before = view(&mut idle.client().await).await;
    let again = submit(&mut idle.client().await, named.clone()).await;
    drop(idle);
    assert!(place.run("import chiasma.db").ends_with("jobs: 10, uploads: 2\n"));
    assert!(place.fail("import chiasma.db").contains("already holds jobs"));

    let (mut from, mut to) = (place.database().await, place.shared_database().await);
    // The live workers of one database are not those of the other.
    let tables = "SELECT name FROM sqlite_schema
                  WHERE type = 'table' AND name NOT LIKE 'sqlite%' AND name <> 'workers'";
    for table in sqlx::query_scalar::<_, String>(tables).fetch_all(&mut from).await.unwrap() {
        let count = || AssertSqlSafe(format!("SELECT count(*) FROM {table}"));
        let old: i64 = sqlx::query_scalar(count()).fetch_one(&mut from).await.unwrap();
        let new: i64 = sqlx::query_scalar(count()).fetch_one(&mut to).await.unwrap();
        assert!(old == new && old > 0, "{table}: {old}, {new}");
    }
    let node = place.serve("--workers 0 --retry-delay 0s");
    let client = &mut node.client().await;
    assert_eq!(view(client).await, before);

    assert_eq!(submit(client, named).await, again);
    let cached = submit(client, tiny(1)).await;
    assert!(status(client, &cached, 0).await.cached);
    assert_eq!(place.count("SELECT max(key) FROM jobs").await, 12);
    assert_eq!(stored(client, &half).await, (1 << 20, false));
    send(client, start(&half, 1 << 20), &half[1 << 20..], true).await.unwrap();
    to.execute("UPDATE jobs SET lease_until = 0 WHERE state = 'running'").await.unwrap();
    let _worker = place.worker("");
    for id in [running, queued] {
        assert_eq!(ended(client, &id).await.state(), State::Succeeded);
    }
    assert_eq!(place.count("SELECT open_jobs FROM usage").await, 0);
}

#[test]
fn only_an_existing_store_is_imported_and_only_into_postgres() {
    let place = Place::sqlite();
    place.write("a.fa", ">a\nACGT\n");
    let nowhere = "--database postgres://127.0.0.1:0/x";
    for (args, message) in [
        (format!("none.db {nowhere}"), "No such file"),
        (format!("a.fa {nowhere}"), "not a database"),
        (format!("postgres://me:secret@127.0.0.1:0/x {nowhere}"), "error: FILE is a path"),
        ("a.fa --database b.db".into(), "must be a postgres:// URL"),
    ] {
        let error = place.fail(&format!("import {args}"));
        assert!(error.contains(message), "{error}");
    }
    assert!(!place.path("none.db").exists() && !place.path("b.db").exists());
}
