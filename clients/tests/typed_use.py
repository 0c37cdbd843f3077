"""What mypy sees of the installed wheel, with no stub packages beside it. It is never run."""

from pathlib import Path
from typing import assert_type

from chiasma import (
    AsyncClient,
    BlockCopy,
    Client,
    EventCounts,
    Inline,
    JobFailedError,
    JobStatus,
    Step,
    Verdict,
)

with Client() as client:
    try:
        result = client.solve("ref.fa.gz", [Path("sample.fa")], strategy="paper")
    except JobFailedError as error:
        assert_type(error.reason, str | None)
    assert_type(result.summary.steps, int)
    assert_type(next(result.steps()), Step)
    assert_type(result.summary.events, EventCounts | None)
    assert_type(result.rearrangements()[0].initial_start, int | None)
    assert_type(result.blocks()[0].copies[0], BlockCopy)
    client.submit("ref.fa.gz", "sample.fa", strategy="fast")  # type: ignore[arg-type]
    client.submit("ref.fa.gz", Inline("ACGT"), block=True)  # type: ignore[call-arg]
    assert_type(client.verify("ref.fa.gz", "sample.fa", "script.tsv", allow=[]), Verdict)


async def main() -> None:
    async with AsyncClient() as client:
        batch = await client.submit_batch({"a": Path("a.fa"), "b": "b.fa"}, blocks=True)
        async for ending in batch.events():
            assert_type(ending.job, JobStatus)
        assert_type((await batch.wait()).failed, int)
