//! Inputs that the server reads from its own disk.

use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;

use chiasma_support::harness::*;
use chiasma_support::v1::{self, ErrorReason, State, input::Content};
use tonic::Code;

use crate::batches::{batch_ended, of_inputs, submit_batch, table};
use crate::jobs::retry;
use crate::uploads::digest;

pub const GENOME: &str = ">a\nAAAACCCC\n";

pub fn url_of(place: &Place, path: &str) -> String {
    format!("file://{}", place.path(path).display())
}

pub fn by_url(url: &str) -> v1::Input {
    v1::Input { name: String::new(), content: Some(Content::Url(url.into())) }
}

pub fn reading(url: &str) -> v1::SubmitRequest {
    v1::SubmitRequest { initial: vec![by_url(url)], ..request("", "CCCCAAAA") }
}

pub async fn run(client: &mut Client, url: &str) -> v1::Job {
    let id = submit(client, reading(url)).await;
    ended(client, &id).await
}

fn with_folders() -> Place {
    let place = Place::new();
    for folder in ["open", "open-not", "ada"] {
        std::fs::create_dir(place.path(folder)).unwrap();
        place.write(&format!("{folder}/a.fa"), GENOME);
    }
    place
}

#[tokio::test]
async fn only_a_url_under_a_prefix_of_its_owner_is_taken() {
    let place = with_folders();
    let url = |path| url_of(&place, path);
    let closed = place.serve("--workers 0");
    let refused = closed.client().await.submit(reading(&url("open/a.fa"))).await;
    assert_eq!(refusal(refused), (Code::PermissionDenied, "URL_NOT_ALLOWED".into()));

    place.write_tokens(&["ada", "ben"]);
    let server =
        place.serve(&format!("--tokens tokens --allow-url {},ada={}", url("open"), url("ada")));
    let (ada, ben) = (&mut server.client_of("ada").await, &mut server.client_of("ben").await);
    assert_eq!(run(ada, &url("ada/a.fa")).await.state(), State::Succeeded);
    assert_eq!(run(ben, &url("open/a.fa")).await.state(), State::Succeeded);
    for (url, code) in [
        (url("ada/a.fa"), Code::PermissionDenied),
        (url("open-not/a.fa"), Code::PermissionDenied),
        (url("open/../ada/a.fa"), Code::InvalidArgument),
        (url("open/%2e%2e/ada/a.fa"), Code::InvalidArgument),
        (format!("{}/a.fa", closed.url), Code::InvalidArgument),
    ] {
        assert_eq!(refusal(ben.submit(reading(&url)).await).0, code, "{url}");
        let batch = of_inputs([sequence("", "AC"), by_url(&url)]);
        assert_eq!(refusal(ben.submit_batch(batch).await).0, code, "{url}");
    }
    let limits = ben.info(v1::InfoRequest {}).await.unwrap().into_inner().limits.unwrap();
    assert_eq!(limits.url_prefixes, [url("open/")]);

    assert!(place.exit("serve --allow-url /data", 2).contains("must start with s3:// or file://"));
    assert!(place.exit("serve --allow-url ada=file:///a,file:///b", 2).contains("its own OWNER="));
    assert!(place.fail("serve --allow-url s3://lab/").contains("set AWS_ACCESS_KEY_ID"));
    assert!(
        place.fail(&format!("solve {0} {0}", url("open/a.fa"))).contains("only a server reads")
    );
}

#[tokio::test]
async fn a_link_may_lead_anywhere_in_its_prefix_and_nowhere_else() {
    let place = with_folders();
    for (link, to) in [("in.fa", "a.fa"), ("out.fa", "../ada/a.fa"), ("up", ".."), ("loop", "loop")]
    {
        symlink(to, place.path(&format!("open/{link}"))).unwrap();
    }
    std::fs::create_dir(place.path("open/folder")).unwrap();
    assert!(
        std::process::Command::new("mkfifo")
            .arg(place.path("open/pipe"))
            .status()
            .unwrap()
            .success()
    );
    place.write("open/empty.fa", "");
    std::os::unix::net::UnixListener::bind(place.path("open/socket")).unwrap();
    let server = place.serve(&format!("--allow-url {}", url_of(&place, "open")));
    let client = &mut server.client().await;
    assert_eq!(run(client, &url_of(&place, "open/in.fa")).await.state(), State::Succeeded);
    for (path, cause) in [
        ("out.fa", "no such file"),
        ("up/ada/a.fa", "no such file"),
        ("loop", "no such file"),
        ("none.fa", "no such file"),
        ("folder", "not a regular file"),
        ("pipe", "not a regular file"),
        ("socket", "not a regular file"),
        ("empty.fa", "it is empty"),
    ] {
        let url = url_of(&place, &format!("open/{path}"));
        let job = run(client, &url).await;
        let (reason, message) = error(&job);
        assert_eq!(
            (reason, job.attempts, job.initial[0].digest.as_str()),
            (ErrorReason::InvalidInput, 1, "")
        );
        assert!(message.contains(&url) && message.contains(cause), "{message}");
    }
}

#[tokio::test]
async fn content_is_pinned_by_its_digest_and_counts_against_the_quota() {
    let place = with_folders();
    let server = place.serve(&format!("--max-stored 1MB --allow-url {}", url_of(&place, "open")));
    let client = &mut server.client().await;
    let url = url_of(&place, "open/a.fa");
    let first = run(client, &url).await;
    let (name, size) = ("a.fa".into(), Some(GENOME.len() as u64));
    let facts = v1::InputFacts { name, digest: digest(GENOME.as_bytes()), size, url: url.clone() };
    assert_eq!((first.cached, &first.initial[0]), (false, &facts));
    assert!(run(client, &url).await.cached);

    place.write("open/a.fa", ">a\nCCCCAAAA\n");
    let changed = run(client, &url).await;
    assert!(!changed.cached && changed.initial[0].digest != facts.digest);
    assert_eq!(run(client, &format!("{url}#{}", facts.digest)).await.outcome, first.outcome);
    let other = run(client, &format!("{url}#{}", digest(b"other"))).await;
    assert!(error(&other).1.contains("and the job asks for sha256:"), "{other:?}");

    place.write("open/a.fa", dna(1, 2_000_000));
    assert_eq!(error(&run(client, &url).await).0, ErrorReason::TooLarge);
}

#[tokio::test]
async fn a_retry_reads_what_was_missing_and_keeps_what_was_read() {
    let place = with_folders();
    let server = place.serve(&format!("--allow-url {}", url_of(&place, "open")));
    let client = &mut server.client().await;
    let urls = ["open/a.fa", "open/late.fa"].map(|path| by_url(&url_of(&place, path)));
    let id = submit_batch(client, of_inputs(urls)).await;
    assert_eq!(batch_ended(client, &id).await.failed, 2);

    place.write("open/late.fa", ">b\nCCCCAAAA\n");
    std::fs::remove_file(place.path("open/a.fa")).unwrap();
    let (names, rows) = table(client, &id, 0).await.unwrap();
    assert_eq!(names, ["a", "late"]);
    for row in rows {
        retry(client, &row.job_id, "").await.unwrap();
    }
    assert_eq!(batch_ended(client, &id).await.succeeded, 2);
}

#[tokio::test]
async fn a_folder_need_not_be_listable() {
    let place = with_folders();
    std::fs::create_dir(place.path("open/inner")).unwrap();
    place.write("open/inner/a.fa", GENOME);
    let set = |folder, mode| {
        std::fs::set_permissions(place.path(folder), PermissionsExt::from_mode(mode)).unwrap();
    };
    set("open", 0o111);
    let mut serve = place.command("serve --listen 127.0.0.1:0 --allow-url");
    // Root would list it whatever its mode, with CAP_DAC_OVERRIDE or CAP_DAC_READ_SEARCH.
    // SAFETY: `prctl` takes plain integers here, and may be called between fork and exec.
    unsafe {
        serve.arg(url_of(&place, "open")).pre_exec(|| {
            libc::prctl(libc::PR_CAPBSET_DROP, 1);
            libc::prctl(libc::PR_CAPBSET_DROP, 2);
            Ok(())
        });
    }
    let server = place.start(serve);
    let mut states = Vec::new();
    for mode in [0o000, 0o111] {
        set("open/inner", mode);
        states.push(
            run(&mut server.client().await, &url_of(&place, "open/inner/a.fa")).await.state(),
        );
    }
    ["open", "open/inner"].into_iter().for_each(|folder| set(folder, 0o700));
    assert_eq!(states, [State::Failed, State::Succeeded]);
}
