//! Released batches open whole, and released cursors resume.

use chiasma_support::v1;

use super::copy::{Lease, Store};
use super::*;

pub fn assert_batches_are_as_recorded(store: &Store) {
    for owner in store.owners() {
        let recorded = owner.batches.iter().map(|batch| batch["status"].clone()).collect();
        assert_includes(&owner.json("batches"), &recorded, "batches");
        for batch in owner.batches {
            let table = owner.run(&format!("matrix --join {} --partial", id(batch)));
            assert_has_rows(&table, &batch["table"], id(batch));

            let jobs = owner.jobs.iter().map(|job| job["status"].clone());
            let own = jobs.filter(|job| job["batch_id"] == id(batch)).collect();
            assert_includes(&owner.json(&format!("list --batch {}", id(batch))), &own, id(batch));
        }
    }
}

/// Each cursor gives just the endings that came after it.
pub async fn assert_cursors_resume(store: &Store) {
    for owner in store.owners() {
        let mut client = owner.client().await;
        for (index, ending) in owner.endings.iter().enumerate() {
            let due: Vec<_> =
                owner.endings[index + 1..].iter().map(|it| text(&it["job"])).collect();
            let cursor = text(&ending["cursor"]).into();
            let request = owner.request(v1::EventsRequest { cursor, ..Default::default() });
            let (mut stream, mut jobs) =
                (client.events(request).await.unwrap().into_inner(), vec![]);
            loop {
                let part = stream.message().await.unwrap().unwrap();
                jobs.extend(part.endings.into_iter().map(|ending| ending.job.unwrap().id));
                if jobs.len() >= due.len() {
                    break;
                }
            }
            assert_eq!(jobs, due);
        }
    }
}

#[tokio::test]
async fn batches_in_every_state_are_as_recorded() {
    let mut states = std::collections::BTreeSet::new();
    for release in Release::all() {
        let store = Store::open(&release, Lease::Held).await;
        assert_batches_are_as_recorded(&store);
        for status in store.owners().flat_map(|owner| owner.batches).map(|it| &it["status"]) {
            let counts = ["queued", "running", "succeeded", "failed", "cancelled", "deleted"];
            states.extend(counts.into_iter().filter(|&state| status[state] != 0));
            states.extend(status["waits_for"].is_string().then_some("paused"));
        }
    }
    assert_eq!(states.len(), 7, "{states:?}");
}

#[tokio::test]
async fn cursors_resume() {
    let mut cursors = 0;
    for release in Release::all() {
        let store = Store::open(&release, Lease::Held).await;
        assert_cursors_resume(&store).await;
        cursors += store.owners().map(|owner| owner.endings.len()).sum::<usize>();
    }
    assert!(cursors > 0);
}
