//! The `Report` call. `tests/reports` checks what is in the reports.

use chiasma_support::harness::{Place, dna, ended, refusal, report, request, submit};
use chiasma_support::v1::ReportFormat;
use tonic::Code;

#[tokio::test]
async fn each_report_is_the_one_that_solve_writes_for_a_repeated_job_too() {
    let place = Place::new();
    let initial = dna(1, 9000);
    let target = format!("{}{}", &initial[5000..], &initial[..4000]);
    place.write("a.fa", format!(">reference\n{initial}\n"));
    place.write("b.fa", format!(">sample\n{target}\n"));
    place.run("solve a.fa b.fa --paf PAF --bedpe BEDPE --html HTML --svg SVG");
    assert!(place.read("BEDPE").contains("\nreference\t8999\t9000\treference\t0\t1\tJ1\t"));

    let server = place.serve("");
    let mut client = server.client().await;
    for _ in 0..2 {
        let id = submit(&mut client, request(&initial, &target)).await;
        ended(&mut client, &id).await;
        for format in
            [ReportFormat::Paf, ReportFormat::Bedpe, ReportFormat::Html, ReportFormat::Svg]
        {
            let file = format.as_str_name().trim_start_matches("REPORT_FORMAT_");
            assert_eq!(report(&mut client, &id, format, 0).await.unwrap(), place.read(file));
        }
        let unnamed = report(&mut client, &id, ReportFormat::Unspecified, 0).await;
        assert_eq!(refusal(unnamed), (Code::InvalidArgument, "INVALID_REQUEST".into()));
    }
}

#[tokio::test]
async fn a_job_without_a_script_has_no_report() {
    let place = Place::new();
    let server = place.serve("");
    let mut client = server.client().await;
    let id = submit(&mut client, request("AAAA", "ACGT")).await;
    ended(&mut client, &id).await;
    let answer = report(&mut client, &id, ReportFormat::Paf, 0).await;
    assert_eq!(refusal(answer), (Code::FailedPrecondition, "NO_SCRIPT".into()));
}

#[test]
fn the_readme_shows_the_picture_that_the_demo_draws() {
    let place = Place::new();
    place.run("demo --svg demo.svg");
    assert_eq!(place.read("demo.svg"), include_str!("../../docs/demo.svg"));
}

#[tokio::test]
async fn a_report_is_given_up_when_its_caller_has_left() {
    let place = Place::new();
    let server = place.serve("--log-level debug");
    let client = &mut server.client().await;
    let id = submit(client, request("ACGT", &dna(1, 1_000_000))).await;
    ended(client, &id).await;
    // Each caller stays a little longer, so that one leaves while the report is being made.
    let mut stay = std::time::Duration::from_millis(5);
    while !place.read("log").contains("gave up a report") {
        let call = report(client, &id, ReportFormat::Html, 0);
        assert!(tokio::time::timeout(stay, call).await.is_err(), "none was given up");
        tokio::time::sleep(stay).await;
        stay = stay * 3 / 2;
    }
}
