//! The bundled example, through a real server that lives for one job.

use std::net::Ipv4Addr;
use std::time::Duration;

use anyhow::Result;
use tokio_util::sync::CancellationToken;

use super::args::Output;
use super::{output, remote};
use crate::client::Client;
use crate::report::Settings;
use crate::sequence::{Input, Limits};
use crate::server::{Config, Server};

const REFERENCE: &[u8] = include_bytes!("../../examples/demo/reference.fa");
const SAMPLE: &[u8] = include_bytes!("../../examples/demo/sample.fa");

const EXAMPLE: &str = "\
The reference is three slices of the Staphylococcus aureus COL genome (NC_002951.2).
The sample is the same three, with one reciprocal translocation planted between two of them.
";

const NEXT: &str = "
Next, with `cargo run --release --` in place of `chiasma` if it is not installed:
  chiasma solve --strings a,b,c abcabcabc                  the paper's example
  chiasma solve REFERENCE.fa SAMPLE.fa --script out.tsv    your own genomes
  chiasma serve                                            the service; then, in another terminal:
  chiasma submit REFERENCE.fa SAMPLE.fa --wait";

pub(super) async fn demo() -> Result<()> {
    let directory = tempfile::tempdir()?;
    let server = Server::bind(Config {
        listen: (Ipv4Addr::LOCALHOST, 0).into(),
        database: directory.path().join("demo.db"),
        workers: 1,
        lease: Duration::from_secs(10),
        limits: Limits::DEFAULT,
    })
    .await?;
    let (address, stop) = (server.address.to_string(), CancellationToken::new());
    let (served, called) = tokio::join!(server.run(stop.clone()), async {
        let _stop = stop.drop_guard_ref();
        call(&address).await
    });
    served.and(called)
}

async fn call(address: &str) -> Result<()> {
    let file = |name: &str, bytes: &'static [u8]| {
        let (name, bytes) = (name.to_owned(), Box::new(bytes));
        vec![Input::File { name, bytes }]
    };
    output::print(EXAMPLE)?;
    let mut client = Client::connect(address).await?;
    let inputs = [file("reference.fa", REFERENCE), file("sample.fa", SAMPLE)];
    let id = client.submit(inputs, &Settings::default()).await?;
    output::print(format_args!("Submitted job {id} over gRPC to {address}.\n"))?;
    remote::result(&mut client, &id, true, &Output::default()).await?;
    output::print(NEXT)
}
