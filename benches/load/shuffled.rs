//! How the time for events grows, on gene orders in which nearly every adjacency is a breakpoint.

use std::time::Instant;

use chiasma_support::harness::*;
use chiasma_support::random::seeded;
use chiasma_support::v1::{ReportFormat, State};
use rand::Rng;
use rand::seq::SliceRandom;

const SIZES: [i32; 3] = [10_000, 100_000, 1_000_000];
const ROUNDS: usize = 3;
const FLAGS: &str = "initial.txt target.txt --alphabet markers --both-strands";
const WORK: [&str; 3] = ["solve --events", "Report of the events", "Report of the page"];

pub async fn shuffled() {
    let mut before: Option<[f64; 3]> = None;
    for markers in SIZES {
        let seconds = least_seconds(markers).await;
        for (n, work) in WORK.iter().enumerate() {
            let growth = before.map(|before| format!(", {:.1}× a tenth", seconds[n] / before[n]));
            let growth = growth.unwrap_or_default();
            println!("{markers} shuffled markers, {work}: {:.3} s{growth}", seconds[n]);
        }
        before = Some(seconds);
    }
}

async fn least_seconds(markers: i32) -> [f64; 3] {
    let (place, rng) = (Place::new(), &mut seeded(0));
    let mut order = Vec::from_iter(1..=markers);
    place.write("initial.txt", spelled(&order));
    order.shuffle(rng);
    order.iter_mut().for_each(|marker| *marker *= if rng.random() { 1 } else { -1 });
    place.write("target.txt", spelled(&order));

    let server = place.serve("");
    let mut client = server.client().await;
    let id = place.run(&format!("submit {FLAGS} --server {}", server.url));
    assert_eq!(ended(&mut client, id.trim()).await.state(), State::Succeeded);

    let mut least = [f64::MAX; 3];
    for _ in 0..ROUNDS {
        let start = Instant::now();
        place.run(&format!("solve {FLAGS} --events events.tsv"));
        least[0] = least[0].min(start.elapsed().as_secs_f64());
        for (least, format) in least[1..].iter_mut().zip([ReportFormat::Events, ReportFormat::Html])
        {
            let start = Instant::now();
            report(&mut client, id.trim(), format, 0).await.unwrap();
            *least = least.min(start.elapsed().as_secs_f64());
        }
    }
    least
}

fn spelled(order: &[i32]) -> String {
    format!(">genome\n{} $\n", Vec::from_iter(order.iter().map(i32::to_string)).join(" "))
}
