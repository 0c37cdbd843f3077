//! Released databases open whole, and their work goes on.

use chiasma_support::harness::{file, refusal};
use chiasma_support::v1;
use chiasma_support::v1::upload_request::{Finish, Part};
use serde_json::json;
use tonic::Code;

use super::batches::{assert_batches_are_as_recorded, assert_cursors_resume};
use super::copy::{Lease, Owner, Store, URLS};
use super::*;
use crate::rearrangements::assert_same_as_table;
use crate::uploads::{digest, start};

const STATES: [&str; 5] = ["queued", "running", "succeeded", "failed", "cancelled"];

fn bytes(store: &Store, name: &Value) -> Vec<u8> {
    std::fs::read(store.place.path(text(name))).unwrap()
}

/// `list` with these flags gives the recorded jobs that are `wanted`.
fn assert_lists(owner: &Owner, flags: &str, wanted: impl Fn(&Value) -> bool) {
    let recorded = owner.jobs.iter().map(|job| job["status"].clone()).filter(wanted).collect();
    let args = format!("list {flags}");
    assert_includes(&owner.json(&args), &recorded, &format!("{:?}: {args}", owner.name));
}

fn assert_jobs_are_as_recorded(store: &Store) {
    let jobs: Vec<_> = store.owners().flat_map(|owner| owner.jobs).collect();
    let labels = jobs.iter().flat_map(|job| job["status"]["labels"].as_object().unwrap());
    let labels: std::collections::BTreeSet<_> = labels.map(|(k, v)| (k, text(v))).collect();
    assert!(!labels.is_empty());
    for state in STATES {
        assert!(jobs.iter().any(|job| job["status"]["state"] == state), "no job is {state}");
    }

    for owner in store.owners() {
        assert_includes(&owner.json("info"), owner.usage, "info");
        for job in owner.jobs {
            assert_includes(&owner.json(&format!("status {}", id(job))), &job["status"], id(job));
        }
        assert_lists(&owner, "", |_| true);
        for state in STATES {
            assert_lists(&owner, &format!("--state {state}"), |job| job["state"] == state);
        }
        for &(key, value) in &labels {
            let flags = format!("--label {key}={value}");
            assert_lists(&owner, &flags, |job| job["labels"][key] == value);
        }
    }
}

fn assert_scripts_fetch_unchanged(store: &Store) {
    let mut fetched = 0;
    for owner in store.owners() {
        for job in owner.jobs.iter().filter(|job| job["status"]["summary"].is_object()) {
            let files = "--script got.tsv --paf got.paf --bedpe got.bedpe --html got.html";
            let summary = owner.json(&format!("fetch {} {files}", id(job)));
            assert_includes(&summary, &job["status"]["summary"], id(job));
            let read = |name: &str| store.place.read(name);
            let script = match job["problem"].as_str() {
                Some(name) => read(&format!("{name}.tsv")),
                None => items(&job["script"]).iter().map(|it| format!("{}\n", text(it))).collect(),
            };
            assert_eq!(read("got.tsv"), script, "{job}");
            assert!(read("got.paf").contains('\t') && read("got.html").contains("<svg"), "{job}");
            let problem = job["problem"].as_str().map(|name| &store.problems[name]);
            if let Some(table) = problem.and_then(|problem| problem.get("event_table")) {
                let events = owner.run(&format!("fetch {} --events -", id(job)));
                assert_has_rows(&events, table, text(&job["problem"]));
            }
            fetched += 1;
        }
    }
    assert!(fetched > 0);
}

/// The results are this build's, so they are verified, and not compared with the release's.
fn assert_open_jobs_run(store: &Store) {
    let _worker = store.place.worker(&format!("--retry-delay 0s {URLS}"));
    for owner in store.owners() {
        for batch in owner.batches.iter().filter(|batch| batch["status"]["end_time"].is_null()) {
            let status = owner.json(&format!("status --batch {} --wait", id(batch)));
            assert_eq!(status["succeeded"], batch["status"]["pairs"], "{status}");
        }
        for job in owner.jobs.iter().filter(|job| job["status"]["end_time"].is_null()) {
            let status = wait(&owner, id(job));
            // A batch's job is of no named problem.
            let Some(name) = job["problem"].as_str() else { continue };
            let problem = &store.problems[name];
            let released = &problem["summary"];
            if job["verify"].is_array() {
                let (steps, bound) = (&released["steps"], &released["lower_bound"]);
                let verdict = json!({ "holds": true, "steps": steps, "lower_bound": bound });
                assert_includes(&status["verdict"], &verdict, name);
                continue;
            }
            let asked = json!({ "options": released["options"], "alphabet": released["alphabet"] });
            assert_includes(&status["summary"], &asked, name);
            owner.run(&format!("fetch {} --script got.tsv", id(job)));
            store.place.run(&format!("verify {} got.tsv", text(&problem["inputs"])));
        }
        assert_eq!(owner.json("info")["open_jobs"], 0);
    }
}

/// The status of a job that must succeed.
fn wait(owner: &Owner, id: &str) -> Value {
    let status = owner.json(&format!("status {id} --wait"));
    assert_eq!(status["state"], "succeeded", "{status}");
    status
}

async fn stored(owner: &Owner<'_>, bytes: &[u8]) -> Value {
    let request = owner.request(v1::UploadStatusRequest { digest: digest(bytes) });
    let status = owner.client().await.upload_status(request).await.unwrap().into_inner();
    json!({ "stored": status.stored, "complete": status.complete })
}

#[tokio::test]
async fn jobs_are_as_recorded() {
    for release in Release::all() {
        assert_jobs_are_as_recorded(&Store::open(&release, Lease::Held).await);
    }
}

#[tokio::test]
async fn scripts_fetch_unchanged_and_give_reports() {
    for release in Release::all() {
        let store = Store::open(&release, Lease::Held).await;
        assert_scripts_fetch_unchanged(&store);

        // The command line makes its reports itself, and the server has its own way to them.
        let owner = store.owners().next().unwrap();
        for job in owner.jobs.iter().filter(|job| job["status"]["summary"].is_object()) {
            let format = v1::ReportFormat::Paf.into();
            let request = v1::ReportRequest { job_id: id(job).into(), format, min_block: 0 };
            let parts = owner.client().await.report(owner.request(request)).await.unwrap();
            let (mut parts, mut served) = (parts.into_inner(), Vec::new());
            while let Some(part) = parts.message().await.unwrap() {
                served.extend(part.data);
            }
            assert_eq!(served, owner.run(&format!("fetch {} --paf -", id(job))).as_bytes());
        }
    }
}

/// Those that were stored with no comparison have theirs worked out from their scripts.
#[tokio::test]
async fn jobs_give_their_events_as_data() {
    let mut jobs = 0;
    for release in Release::all() {
        let store = Store::open(&release, Lease::Held).await;
        for owner in store.owners() {
            for job in
                owner.jobs.iter().filter(|job| job["status"]["summary"]["events"].is_object())
            {
                let request =
                    v1::FetchRearrangementsRequest { job_id: id(job).into(), ..Default::default() };
                let stream =
                    owner.client().await.fetch_rearrangements(owner.request(request)).await;
                let parts: Result<_, _> =
                    tokio_stream::StreamExt::collect(stream.unwrap().into_inner()).await;
                assert_same_as_table(
                    parts.unwrap(),
                    &owner.run(&format!("fetch {} --events -", id(job))),
                );
                jobs += 1;
            }
        }
    }
    assert!(jobs > 0);
}

#[tokio::test]
async fn owners_are_kept_apart() {
    for release in Release::all() {
        let store = Store::open(&release, Lease::Held).await;
        assert!(store.owners().count() > 1);
        for owner in store.owners() {
            let mut client = owner.client().await;
            for other in store.owners().filter(|other| other.name != owner.name) {
                for job in other.jobs {
                    let request = v1::StatusRequest { job_id: id(job).into(), wait: None };
                    let answer = client.status(owner.request(request)).await;
                    assert_eq!(refusal(answer).0, Code::NotFound);
                }
                for name in other.uploads.iter().map(|upload| &upload["file"]) {
                    // A batch has its genomes as uploads too.
                    if owner.uploads.iter().all(|own| own["file"] != *name)
                        && owner.batches.is_empty()
                    {
                        assert_eq!(stored(&owner, &bytes(&store, name)).await["stored"], 0);
                    }
                }
            }
        }
    }
}

#[tokio::test]
async fn queued_and_running_jobs_run_and_then_all_can_be_deleted() {
    for release in Release::all() {
        let store = Store::open(&release, Lease::Lapsed).await;
        assert_open_jobs_run(&store);
        for owner in store.owners() {
            let alone = owner.jobs.iter().filter(|job| job["status"]["batch_id"].is_null());
            for job in alone {
                owner.run(&format!("delete {}", id(job)));
            }
            for batch in owner.batches {
                owner.run(&format!("delete --batch {}", id(batch)));
            }
            for upload in items(&owner.json("uploads")) {
                owner.run(&format!("delete {}", text(&upload["digest"])));
            }
            assert_eq!(owner.json("info")["stored_bytes"], 0, "{:?}", owner.name);
        }
    }
}

#[tokio::test]
async fn uploads_resume_and_serve_new_jobs() {
    for release in Release::all() {
        let store = Store::open(&release, Lease::Held).await;
        let (_worker, mut resumed) = (store.place.worker(URLS), 0);
        for owner in store.owners() {
            for upload in owner.uploads {
                let (name, whole) = (text(&upload["file"]), bytes(&store, &upload["file"]));
                assert_includes(upload, &stored(&owner, &whole).await, name);
                if upload["complete"] == false {
                    let offset = upload["stored"].as_u64().unwrap() as usize;
                    let rest = Part::Data(whole[offset..].into());
                    let parts = [start(&whole, offset), rest, Part::Finish(Finish {})];
                    let parts = parts.map(|part| v1::UploadRequest { part: Some(part) });
                    let request = owner.request(tokio_stream::iter(parts));
                    owner.client().await.upload(request).await.unwrap();
                    resumed += offset;
                }
                // The script has each record's digest, which `verify` holds the whole file to.
                let inputs = format!("{} inverted.fa", digest(&whole));
                owner.run(&format!("submit {inputs} --wait --script got.tsv"));
                store.place.run(&format!("verify {name} inverted.fa got.tsv"));
            }
        }
        assert!(resumed > 0);
    }
}

/// A request is known by a hash of its inputs and options. A new option that is left at its default
/// must not change that hash, or a client that retries across an upgrade is refused.
#[tokio::test]
async fn a_repeated_request_gives_the_same_job() {
    for release in Release::all() {
        let store = Store::open(&release, Lease::Held).await;
        for owner in store.owners() {
            for job in owner.jobs {
                let again = if let Some(args) = job["submit"].as_str() {
                    owner.run(&format!("submit {args}"))
                } else if let Some(command) = job["retry"].as_str() {
                    owner.run(command)
                } else if job["verify"].is_array() {
                    verify_again(&store, &owner, job).await
                } else {
                    continue;
                };
                assert_eq!(again.trim(), id(job));
            }
            for batch in owner.batches {
                assert_eq!(owner.run(text(&batch["matrix"])).trim(), id(batch));
            }
        }
    }
}

async fn verify_again(store: &Store, owner: &Owner<'_>, job: &Value) -> String {
    let [initial, target, script] =
        [0, 1, 2].map(|n| &job["verify"][n]).map(|name| file(text(name), bytes(store, name)));
    let request = owner.request(v1::VerifyRequest {
        initial: vec![initial],
        target: vec![target],
        script: Some(script),
        request_id: text(&job["status"]["request_id"]).into(),
        min_block: job["min_block"].as_u64().unwrap_or(0),
        ..Default::default()
    });
    owner.client().await.verify(request).await.unwrap().into_inner().job_id
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn the_sqlite_file_is_imported() {
    for release in Release::all() {
        let store = Store::import(&release, Lease::Held).await;
        assert_jobs_are_as_recorded(&store);
        assert_batches_are_as_recorded(&store);
        assert_cursors_resume(&store).await;
        assert_scripts_fetch_unchanged(&store);
        assert_open_jobs_run(&Store::import(&release, Lease::Lapsed).await);
    }
}
