"""Solves on blocks, with the pair whose rearrangements examples/demo/README.md lists."""

import dataclasses
import json
import random

import pytest

from chiasma import EventCounts, RefusedError, UnrelatedError
from server import DEMO, REARRANGED


def test_the_summary_has_the_blocks_and_the_events(server, client):
    result = client.solve(*REARRANGED, blocks=True, min_block=2000)
    summary = result.summary
    assert (summary.lower_bound, summary.steps, summary.dcj) == (3, 3, 2)
    assert (summary.blocks.count, summary.blocks.min_block) == (7, 2000)
    none = {field.name: 0 for field in dataclasses.fields(EventCounts)}
    assert summary.events == EventCounts(**none | {"translocation": 1, "inversion": 1})

    printed = json.loads(server.cli("fetch", result.job_id, "--json"))
    fields = json.loads(json.dumps(dataclasses.asdict(summary)))
    assert fields == {key: printed.get(key) for key in fields}


def test_a_plain_solve_has_neither(client):
    result = client.solve(*DEMO)
    assert (result.summary.blocks, result.summary.events, result.blocks()) == (None, None, [])


def test_the_blocks_lie_where_they_were_planted(client):
    def place(segment):
        return segment.name, round(segment.start / 1000), round(segment.length / 1000)

    blocks = client.solve(*REARRANGED, blocks=True).blocks()
    copies = [(block, copy) for block in blocks for copy in block.copies]
    assert [(*place(b.segment), *place(c.segment), c.reverse) for b, c in copies] == [
        ("chr1", 0, 30, "der1", 0, 30, False),
        ("chr1", 30, 20, "der2", 15, 20, False),
        ("chr2", 0, 15, "der2", 0, 15, False),
        ("chr2", 15, 25, "der1", 30, 25, False),
        ("chr3", 0, 8, "der3", 0, 8, False),
        ("chr3", 8, 12, "der3", 8, 12, True),
        ("chr3", 20, 10, "der3", 20, 10, False),
    ]
    assert [block.number for block in blocks] == [*range(1, 8)]
    assert all(0.95 < copy.identity < 0.995 for _, copy in copies)


@pytest.mark.parametrize("format", ["events", "vcf", "orders"])
def test_a_report_is_the_one_that_the_cli_makes(server, client, tmp_path, format):
    result, path = client.solve(*REARRANGED, blocks=True), tmp_path / f"report.{format}"
    result.save_report(path)
    assert path.read_text() == server.cli("fetch", result.job_id, f"--{format}=-") != ""

    with pytest.raises(RefusedError) as caught:
        client.solve(*DEMO).save_report(tmp_path / "plain", format=format)
    assert caught.value.reason == "REPORT_DOES_NOT_FIT"
    assert list(tmp_path.iterdir()) == [path]


def test_wrong_options_are_refused(client):
    for size in (0, -1):
        with pytest.raises(ValueError, match="above 0"):
            client.submit(*REARRANGED, blocks=True, min_block=size)
    with pytest.raises(RefusedError, match="give --blocks"):
        client.submit(*REARRANGED, min_block=2000)


def test_unrelated_genomes_have_no_distance(client, tmp_path):
    stranger = tmp_path / "stranger.fa"
    stranger.write_text(f">x\n{''.join(random.Random(5).choices('ACGT', k=50_000))}\n")
    with pytest.raises(UnrelatedError, match="block") as caught:
        client.solve(REARRANGED[0], stranger, blocks=True)
    assert caught.value.reason == "invalid-input"
    rows = client.submit_batch([REARRANGED[0], stranger], blocks=True)
    assert (rows.wait().failed, rows.retry()) == (2, 0)
    assert [row["unrelated"] for row in rows.table()] == [True, True]
