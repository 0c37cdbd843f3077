//! What a job says of its own inputs and options, and what its files' names do not change.

use chiasma_support::harness::*;
use chiasma_support::v1::{self, input::Content, job::Outcome, job::Task};

use crate::uploads::{digest, upload};

fn facts(name: &str, bytes: &[u8]) -> v1::InputFacts {
    let size = Some(bytes.len() as u64);
    v1::InputFacts { name: name.into(), digest: digest(bytes), size, url: String::new() }
}

#[tokio::test]
async fn a_queued_job_names_its_inputs_and_its_options() {
    let place = Place::new();
    let server = place.serve("--workers 0");
    let client = &mut server.client().await;
    let [inline, stored] = [b">a\nACGT\n", b">b\nGGCC\n"];
    upload(client, stored).await.unwrap();
    let uploaded =
        v1::Input { name: "b.fa".into(), content: Some(Content::Upload(digest(stored))) };
    let options = v1::Options { both_strands: true, threads: 3, ..Default::default() };
    let request = v1::SubmitRequest {
        initial: vec![file("a\x1b.fa", inline), uploaded],
        target: (0..52).map(|_| sequence("t", "AC")).collect(),
        options: Some(options),
        ..Default::default()
    };
    let id = submit(client, request).await;
    let job = status(client, &id, 0).await;
    assert_eq!(job.initial, [facts("a\x1b.fa", inline), facts("b.fa", stored)]);
    assert_eq!((&job.target, job.further_inputs), (&vec![facts("t", b"AC"); 50], 2));
    let Some(Task::Options(echo)) = &job.task else { panic!("{job:?}") };
    assert_eq!((echo.both_strands, echo.threads), (true, 3));
    assert_eq!(client.list(v1::ListRequest::default()).await.unwrap().into_inner().jobs, [job]);

    let status = format!("status {id} --server {}", server.url);
    let (json, text) = (place.json(&status), place.run(&status));
    assert_eq!(json["initial"][1]["digest"], digest(stored));
    assert_eq!((&json["options"]["both_strands"], &json["threads"]), (&true.into(), &3.into()));
    assert!(text.contains(&format!("initial  b.fa, 8 bytes, {}\n", digest(stored))), "{text}");
    assert!(text.contains("options  both-strands\n") && !text.contains('\x1b'), "{text}");
}

#[tokio::test]
async fn other_file_names_cost_no_second_solve_and_the_script_file_verifies() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let (initial, target) = (format!(">a\n{}--\n", dna(1, 80)), format!(">b\n{}\n", dna(2, 90)));
    place.write("a.fa", &initial);
    place.write("b.fa", &target);
    for (name, is_cached) in [("first.fa", false), ("second.fa", true)] {
        let (initial, target) = (vec![file(name, &*initial)], vec![file("b.fa", &*target)]);
        let id = submit(client, v1::SubmitRequest { initial, target, ..Default::default() }).await;
        let job = ended(client, &id).await;
        let Some(Outcome::Summary(summary)) = job.outcome else { panic!("{job:?}") };
        assert_eq!((job.cached, job.initial[0].name.as_str()), (is_cached, name));
        assert!(summary.warnings[0].starts_with(name), "{summary:?}");

        let parts = client.fetch_script(v1::FetchScriptRequest { job_id: id }).await.unwrap();
        let parts: Vec<_> = tokio_stream::StreamExt::collect(parts.into_inner()).await;
        place.write(
            "kept.tsv",
            parts.into_iter().flat_map(|it| it.unwrap().data).collect::<Vec<_>>(),
        );
        place.run("verify a.fa b.fa kept.tsv");
        assert_eq!(place.read("kept.tsv"), place.run("solve a.fa b.fa --script -"));
    }
}

#[tokio::test]
async fn a_solver_has_the_threads_of_its_job_up_to_those_of_its_worker() {
    let place = Place::new();
    let server = place.serve("--workers 1 --threads 3");
    let client = &mut server.client().await;
    let mut counts = Vec::new();
    for (seed, threads) in [(0, 1), (1, 2), (2, 0), (3, 99)] {
        let options = Some(v1::Options { threads, ..Default::default() });
        let id = submit(client, v1::SubmitRequest { options, ..tiny(seed) }).await;
        assert_eq!(ended(client, &id).await.state(), v1::State::Succeeded);
        until(async || server.solvers().len() == 1).await;
        counts.push(
            std::fs::read_dir(format!("/proc/{}/task", server.solvers()[0])).unwrap().count(),
        );
    }
    assert_eq!(counts.iter().map(|count| count - counts[0]).collect::<Vec<_>>(), [0, 1, 2, 2]);
}

#[test]
fn the_threads_of_a_local_command_change_no_result() {
    let place = Place::sqlite();
    let letters = dna(1, 150_000);
    place.write("a.fa", format!(">a\n{letters}\n"));
    place.write("b.fa", format!(">b\n{}{}\n", &letters[90_000..], &letters[..80_000]));
    for command in ["solve a.fa b.fa --both-strands --script -", "matrix a.fa b.fa --blocks"] {
        let [one, five] = [1, 5].map(|count| place.run(&format!("{command} --threads {count}")));
        assert_eq!(one, five);
    }
    place.run("solve a.fa b.fa --script s.tsv");
    place.run("verify a.fa b.fa s.tsv --threads 1");
    assert!(place.exit("solve a.fa b.fa --threads 0", 2).contains("--threads"));
}
