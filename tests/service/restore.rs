//! Cursors, when the database has gone back to an earlier time and nothing has told the nodes.

use std::process::Command;

use chiasma_support::harness::*;
use tonic::Code;

use crate::events::{after, ids, listen, take};
use crate::jobs::delete;

/// Copies the database's files to a backup, or back. On SQLite no node may run meanwhile.
fn copy(place: &Place, is_restore: bool) {
    let (live, backup) = match place.is_postgres() {
        true => (place.cluster().path("data"), place.cluster().path("backup")),
        false => (place.path("data"), place.path("backup")),
    };
    let (from, to) = if is_restore { (backup, live) } else { (live, backup) };
    place.is_postgres().then(|| place.cluster().stop());
    std::fs::remove_dir_all(&to).ok();
    assert!(Command::new("cp").arg("-a").args([from, to]).status().unwrap().success());
    place.is_postgres().then(|| place.cluster().start());
}

fn serve(place: &Place) -> Server {
    std::fs::create_dir_all(place.path("data")).unwrap();
    place.serve(if place.is_postgres() { "" } else { "--database data/jobs.db" })
}

async fn run(client: &mut Client, seeds: std::ops::Range<u64>) -> Vec<String> {
    until(async || client.info(chiasma_support::v1::InfoRequest {}).await.is_ok()).await;
    let mut ids = Vec::new();
    for seed in seeds {
        ids.push(submit(client, tiny(seed)).await);
        ended(client, ids.last().unwrap()).await;
    }
    ids
}

#[tokio::test]
async fn a_cursor_from_a_time_that_was_lost_is_refused_however_far_the_server_has_come() {
    let place = Place::new();
    run(&mut serve(&place).client().await, 0..3).await;
    copy(&place, false);
    let server = serve(&place);
    let client = &mut server.client().await;
    run(client, 3..7).await;
    let seen = take(&mut listen(client, after("")).await, 7).await;
    drop(server);
    copy(&place, true);

    let server = serve(&place);
    let (client, mut new) = (&mut server.client().await, Vec::new());
    let assert_lost = async |client: &mut Client, lost: &[chiasma_support::v1::Ending]| {
        for ending in lost {
            let answer = client.events(after(&ending.cursor)).await;
            assert_eq!(refusal(answer), (Code::OutOfRange, "OFFSET_OUT_OF_RANGE".into()));
        }
    };
    for seeds in [10..10, 10..12, 12..14, 14..16] {
        new.extend(run(client, seeds).await);
        assert_lost(client, &seen[3..]).await;
    }
    // What the backup had is still good, also once its own job is gone.
    for _ in 0..2 {
        assert_eq!(ids(&take(&mut listen(client, after(&seen[2].cursor)).await, 6).await), new);
        delete(client, ids(&seen)[2]).await.ok();
    }
    // The endings that have taken the numbers of the last two are gone, and those before them are not.
    for id in &new[2..4] {
        delete(client, id).await.unwrap();
    }
    assert_lost(client, &seen[3..]).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn a_stream_that_is_open_through_a_restore_is_refused() {
    let place = Place::postgres();
    let server = serve(&place);
    let client = &mut server.client().await;
    copy(&place, false);
    run(client, 0..2).await;
    let mut events = listen(client, after("")).await;
    take(&mut events, 2).await;
    server.signal(libc::SIGSTOP);
    copy(&place, true);
    run(&mut serve(&place).client().await, 10..14).await;
    server.signal(libc::SIGCONT);
    loop {
        match events.message().await {
            Ok(reminder) => assert_eq!(reminder.unwrap().endings, []),
            Err(status) => break assert_eq!(status.code(), Code::OutOfRange),
        }
    }
}
