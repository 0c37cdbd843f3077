//! Events as data, and the comparison that is stored with a job.

use chiasma_support::harness::*;
use chiasma_support::random::seeded;
use chiasma_support::v1::{self, FetchRearrangementsRequest as Ask, State};
use prost::Message;
use rand::seq::SliceRandom;
use tonic::Code;

pub fn markers() -> Option<v1::Options> {
    let alphabet = v1::Alphabet::Markers.into();
    Some(v1::Options { alphabet, both_strands: true, ..Default::default() })
}

fn of_job(id: &str) -> Ask {
    Ask { job_id: id.into(), ..Default::default() }
}

async fn ask(
    client: &mut Client,
    request: Ask,
) -> tonic::Result<Vec<v1::FetchRearrangementsResponse>> {
    let stream = client.fetch_rearrangements(request).await?.into_inner();
    tokio_stream::StreamExt::collect(stream).await
}

/// Holds the messages to the event table, whose record names must need no encoding.
pub fn assert_same_as_table(parts: Vec<v1::FetchRearrangementsResponse>, table: &str) {
    let mut all: Vec<v1::Rearrangement> = Vec::new();
    for part in parts {
        assert!(part.encoded_len() < 1 << 20);
        if let Some(last) = all.last_mut() {
            last.initial_breakpoints.extend(part.further_initial_breakpoints);
            last.target_breakpoints.extend(part.further_target_breakpoints);
        }
        all.extend(part.rearrangements);
    }
    let cell = |items: Vec<String>| if items.is_empty() { ".".into() } else { items.join(",") };
    let number = |it: Option<u64>| it.map_or(".".into(), |it| it.to_string());
    let rows = all.iter().map(|it| {
        let kind = it.kind().as_str_name().rsplit('_').next().unwrap().to_lowercase();
        let mut row = vec![it.id.clone(), kind, number(it.length)];
        for stretch in [it.initial_stretch.as_ref(), it.target_stretch.as_ref()] {
            row.extend([stretch.map(|it| it.start), stretch.map(|it| it.end)].map(number));
        }
        row.extend([&it.initial_breakpoints, &it.target_breakpoints].map(|places| {
            cell(places.iter().map(|it| format!("{}:{}-{}", it.record, it.start, it.end)).collect())
        }));
        row
    });
    let due = table.lines().skip(1).map(|line| {
        let cells: Vec<_> = line.split('\t').collect();
        [0, 1, 3, 5, 6, 8, 9, 10, 11].map(|column| cells[column].to_owned()).to_vec()
    });
    assert!(rows.eq(due), "{}", &table[..table.len().min(2000)]);
}

#[tokio::test]
async fn a_job_keeps_the_comparison_of_a_local_solve_and_gives_it_as_data() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let mut shuffled: Vec<_> = (0..30_000).map(|marker| format!("g{marker}")).collect();
    let sorted = shuffled.join(" ");
    shuffled.shuffle(&mut seeded(1));
    for [initial, target] in [
        ["4 5 1 2 3 4 5 6 $", "4 2 3 -5 -1 4 5 6 $"],
        ["a b c d e f g h i j @", "-a -j b c c d x f g h i @"],
        // One complex event, which no message can hold.
        [&sorted, &shuffled.join(" ")],
    ] {
        place.write("a", initial);
        place.write("b", target);
        let files =
            |stem: &str| format!("--events {stem}.tsv --bedpe {stem}.bedpe --svg {stem}.svg");
        place.run(&format!("solve a b --alphabet markers --both-strands {}", files("here")));
        let (initial, target) = (vec![file("a", initial)], vec![file("b", target)]);
        let request =
            v1::SubmitRequest { initial, target, options: markers(), ..Default::default() };
        let id = submit(client, request).await;
        place.run(&format!("fetch {id} --wait {} --server {}", files("there"), server.url));
        for kind in ["tsv", "bedpe", "svg"] {
            assert!(place.read(&format!("there.{kind}")) == place.read(&format!("here.{kind}")));
        }
        let table = place.read("here.tsv");
        assert!(report(client, &id, v1::ReportFormat::Events, 0).await.unwrap() == table);
        assert_same_as_table(ask(client, of_job(&id)).await.unwrap(), &table);
        client.delete(v1::DeleteRequest { job_id: id, ..Default::default() }).await.unwrap();
    }
    assert_eq!(place.count("SELECT count(*) FROM comparison_chunks").await, 0);
    assert_eq!(place.count("SELECT bytes FROM usage").await, 0);
}

#[tokio::test]
async fn a_batch_gives_each_pair_in_one_call_with_plain_names() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let genome = |name: &str, order: &str| v1::Genome {
        name: name.into(),
        input: Some(sequence("=chr 1,%", order)),
        ..Default::default()
    };
    let request = v1::SubmitBatchRequest {
        genomes: vec![
            genome("reference", "1 2 3 4"),
            genome("inverted", "1 -3 -2 4"),
            genome("stranger", "7 8 9"),
            genome("same", "1 2 3 4"),
        ],
        initial: Some(0),
        options: markers(),
        ..Default::default()
    };
    let batch_id = client.submit_batch(request).await.unwrap().into_inner().batch_id;
    place.run(&format!("status --batch {batch_id} --wait --server {}", server.url));

    let from = |row_offset| Ask { batch_id: batch_id.clone(), row_offset, ..Default::default() };
    let parts = ask(client, from(0)).await.unwrap();
    let pairs = parts
        .iter()
        .map(|it| (it.row(), &*it.initial, &*it.target, it.state(), it.rearrangements.len()));
    assert_eq!(
        Vec::from_iter(pairs),
        [
            (0, "reference", "inverted", State::Succeeded, 1),
            (1, "reference", "stranger", State::Failed, 0),
            (2, "reference", "same", State::Succeeded, 0),
        ]
    );
    let inversion = &parts[0].rearrangements[0];
    let stretch = v1::Location { record: "=chr 1,%".into(), start: 2, end: 3 };
    assert_eq!((&inversion.initial_stretch, inversion.inverted), (&Some(stretch), true));
    let alone = ask(client, of_job(&parts[0].job_id)).await.unwrap();
    assert_eq!(alone[0].rearrangements, parts[0].rearrangements);

    assert_eq!(ask(client, from(2)).await.unwrap(), parts[2..]);
    assert_eq!(refusal(ask(client, from(4)).await).0, Code::OutOfRange);
    assert_eq!(refusal(ask(client, of_job(&parts[1].job_id)).await).0, Code::FailedPrecondition);
}

#[tokio::test]
async fn what_has_no_events_or_is_anothers_is_refused() {
    let place = Place::new();
    place.write_tokens(&["ada", "ben"]);
    let server = place.serve("--tokens tokens");
    let (ada, ben) = (&mut server.client_of("ada").await, &mut server.client_of("ben").await);
    let id = submit(ada, tiny(1)).await;
    ended(ada, &id).await;
    let genomes =
        ["AC", "CA"].map(|it| v1::Genome { input: Some(sequence(it, it)), ..Default::default() });
    let batch = v1::SubmitBatchRequest { genomes: genomes.into(), ..Default::default() };
    let batch_id = ada.submit_batch(batch).await.unwrap().into_inner().batch_id;
    let of_batch = Ask { batch_id: batch_id.clone(), ..Default::default() };

    for request in [of_job(&id), of_batch] {
        let unfit = (Code::FailedPrecondition, "REPORT_DOES_NOT_FIT".into());
        assert_eq!(refusal(ask(ada, request.clone()).await), unfit);
        assert_eq!(refusal(ask(ben, request).await).0, Code::NotFound);
    }
    for request in
        [Ask::default(), Ask { batch_id, ..of_job(&id) }, Ask { row_offset: 1, ..of_job(&id) }]
    {
        assert_eq!(refusal(ask(ada, request).await).0, Code::InvalidArgument);
    }
}
