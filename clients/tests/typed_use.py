"""What mypy sees of the installed wheel, with no stub packages beside it. It is never run."""

from pathlib import Path
from typing import assert_type

from chiasma import BlockCopy, Client, EventCounts, JobFailedError, Step

with Client() as client:
    try:
        result = client.solve("ref.fa.gz", [Path("sample.fa")], strategy="paper")
    except JobFailedError as error:
        assert_type(error.reason, str | None)
    assert_type(result.summary.steps, int)
    assert_type(next(result.steps()), Step)
    assert_type(result.summary.events, EventCounts | None)
    assert_type(result.blocks()[0].copies[0], BlockCopy)
    client.submit("ref.fa.gz", "sample.fa", strategy="fast")  # type: ignore[arg-type]
