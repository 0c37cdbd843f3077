//! The bundled example, through a real server that lives for one job.

use anyhow::Result;
use clap::{Args, FromArgMatches};
use tokio_util::sync::CancellationToken;

use super::node::Serve;
use super::results::{OutputFlags, Outputs};
use super::{output, remote};
use crate::client::Client;
use crate::job::Settings;
use crate::proto::v1::{self, input::Content};
use crate::server::Node;
use crate::store::Location;

const ANCESTOR: &[u8] = include_bytes!("../../examples/demo/ancestor.fa");
const DESCENDANT: &[u8] = include_bytes!("../../examples/demo/descendant.fa");

const EXAMPLE: &str = "\
The ancestor is three chromosomes of random DNA. Its descendant has a reciprocal translocation and
an inversion, and point mutations or small indels at about 2% of its bases.
";

const NEXT: &str = "
Next, with `cargo run --release --` in place of `chiasma` if it is not installed:
  chiasma demo --out demo                               this example, with a report
  chiasma compare REFERENCE.fa SAMPLE.fa --out results  your own genomes
  chiasma solve --strings a,b,c abcabcabc               the paper's example
  chiasma serve                                         the service; then, in another terminal:
  chiasma submit REFERENCE.fa SAMPLE.fa --compare --wait --out results";

pub(super) async fn demo(mut output: OutputFlags) -> Result<()> {
    let settings = output.fit(Settings { compare: true, ..Settings::default() })?;
    let outputs = output.open()?;
    // The default settings, whatever variables are set for a real server.
    let flags = Serve::augment_args(clap::Command::new("demo")).mut_args(|flag| flag.env(None));
    let flags = flags.try_get_matches_from(["demo", "--listen=127.0.0.1:0", "--workers=1"])?;
    let mut config = Serve::from_arg_matches(&flags)?.config()?;
    let directory = tempfile::tempdir()?;
    config.database = Location::Sqlite { path: directory.path().join("demo.db"), max_size: None };

    let server = Node::bind(config).await?;
    let (url, stop) = (server.url().unwrap_or_default().to_owned(), CancellationToken::new());
    let (served, called) = tokio::join!(server.run(stop.clone(), Default::default()), async {
        let _stop = stop.drop_guard_ref();
        call(&url, &settings, outputs).await
    });
    served.and(called)
}

async fn call(url: &str, settings: &Settings, outputs: Outputs<'_>) -> Result<()> {
    let file = |name: &str, bytes: &[u8]| {
        vec![v1::Input { name: name.into(), content: Some(Content::File(bytes.into())) }]
    };
    // Standard output may be taken by a file, or by JSON.
    let is_taken = outputs.take_stdout();
    let say = |text: &str| {
        if is_taken {
            output::note(text);
            return Ok(());
        }
        output::print(text)
    };
    say(EXAMPLE)?;
    let client = Client::connect(url, None, None, None).await?;
    let request = v1::SubmitRequest {
        initial: file("ancestor.fa", ANCESTOR),
        target: file("descendant.fa", DESCENDANT),
        options: Some(settings.into()),
        request_id: "demo".into(),
        ..Default::default()
    };
    let id = client.submit(request).await?;
    say(&format!("Submitted job {id} over gRPC to {url}.\n"))?;
    remote::result(&client, &id, true, Some(settings), outputs).await?;
    say(NEXT)
}
