//! A comparison's alignments as a server stores them, counts them and streams them.

use chiasma_support::harness::{Client, Place, ended, file, refusal, report, submit};
use chiasma_support::planting::fasta;
use chiasma_support::random::{seeded, string};
use chiasma_support::v1::{self, ReportFormat};
use chiasma_support::variants::seed;
use tonic::Code;

/// Its VCF has about 8 MB, and its alignments fill several pages.
fn pair() -> [Vec<u8>; 2] {
    let rng = &mut seeded(1);
    let reference = Vec::from_iter((0..6).map(|_| string(rng, 4, 500_000)));
    let (mut sample, _) = seed(rng, &reference, 0.08);
    sample.push(string(rng, 4, 300_000));
    [fasta(&reference), fasta(&sample)]
}

async fn compared(client: &mut Client, no_small_variants: bool) -> String {
    let [initial, target] = pair().map(|bytes| vec![file("g.fa", bytes)]);
    let options = Some(v1::Options { compare: true, no_small_variants, ..Default::default() });
    let client = &mut client.clone().max_encoding_message_size(1 << 24);
    let id =
        submit(client, v1::SubmitRequest { initial, target, options, ..Default::default() }).await;
    assert_eq!(ended(client, &id).await.state(), v1::State::Succeeded);
    id
}

async fn stored(client: &mut Client) -> u64 {
    client.info(v1::InfoRequest {}).await.unwrap().into_inner().stored_bytes
}

#[tokio::test]
async fn they_take_a_few_bytes_a_variant_of_the_quota_unless_they_are_left_out() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let plain = compared(client, true).await;
    let without = stored(client).await;
    let whole = compared(client, false).await;
    let more = stored(client).await - 2 * without;

    let vcf = report(client, &whole, ReportFormat::Vcf, 0).await.unwrap();
    let variants = vcf.lines().count() as u64;
    assert!(
        variants > 200_000 && (variants..4 * variants).contains(&more),
        "{more} for {variants}"
    );
    assert!(report(client, &plain, ReportFormat::Vcf, 0).await.unwrap().lines().count() < 1000);
    let chains = report(client, &plain, ReportFormat::Chain, 0).await;
    assert_eq!(refusal(chains), (Code::FailedPrecondition, "REPORT_DOES_NOT_FIT".into()));
}

/// It could not, if the whole were rendered before the first part is sent.
#[tokio::test]
async fn a_report_whose_job_is_deleted_meanwhile_ends_in_an_error() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let job_id = compared(client, false).await;
    let request = v1::ReportRequest {
        job_id: job_id.clone(),
        format: ReportFormat::Vcf.into(),
        min_block: 0,
    };
    let mut slow = server.slow_client().await;
    let mut parts = slow.report(request.clone()).await.unwrap().into_inner();
    parts.message().await.unwrap().unwrap();

    // Those that are dropped give their turn back.
    for _ in 0..3 {
        client.report(request.clone()).await.unwrap().into_inner().message().await.unwrap();
    }
    client.delete(v1::DeleteRequest { job_id, ..Default::default() }).await.unwrap();
    let end = loop {
        match parts.message().await {
            Ok(Some(_)) => {}
            end => break end,
        }
    };
    assert_eq!(refusal(end).0, Code::NotFound);
}

#[test]
fn what_is_fetched_is_what_compare_writes_and_verifies() {
    let (place, [reference, sample]) = (Place::new(), pair());
    place.write("a.fa", reference);
    place.write("b.fa", sample);
    place.run("compare a.fa b.fa --out here");
    let server = place.serve("");
    place.run(&format!("submit a.fa b.fa --compare --wait --out there --server {}", server.url));
    for name in ["variants.vcf.gz", "alignments.paf", "liftover.chain", "unaligned.fa.gz"] {
        let [here, there] =
            ["here", "there"].map(|it| std::fs::read(place.path(it).join(name)).unwrap());
        assert!(here == there, "{name}");
    }
    assert_eq!(place.json("verify a.fa b.fa there")["block_check"], "aligned");
}
