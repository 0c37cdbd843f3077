//! The commands that call a server.

use anyhow::{Result, ensure};

use super::{args, output};
use crate::client::Client;

pub(super) async fn submit(args: args::Submit) -> Result<()> {
    ensure!(
        args.wait || args.output.script.is_none(),
        "--script needs --wait; or get the script later with `chiasma fetch`"
    );
    let inputs = args.inputs.open()?;
    let mut client = Client::connect(&args.server.url).await?;
    let id = client.submit(inputs, &args.options.settings(&args.inputs)).await?;
    if args.wait {
        output::note(format_args!("job {id}"));
        result(&mut client, &id, true, &args.output).await
    } else if args.output.json {
        output::print(serde_json::json!({ "id": id }))
    } else {
        output::print(id)
    }
}

pub(super) async fn status(args: args::Status) -> Result<()> {
    let mut client = Client::connect(&args.server.url).await?;
    output::job(&client.status(&args.id, args.wait).await?, args.json)
}

pub(super) async fn fetch(args: args::Fetch) -> Result<()> {
    let mut client = Client::connect(&args.server.url).await?;
    result(&mut client, &args.id, args.wait, &args.output).await
}

pub(super) async fn result(
    client: &mut Client,
    id: &str,
    wait: bool,
    output: &args::Output,
) -> Result<()> {
    if wait {
        client.status(id, true).await?;
    }
    let (summary, script) = client.fetch(id, output.script.is_some()).await?;
    output::result(&summary, &script, output)
}
