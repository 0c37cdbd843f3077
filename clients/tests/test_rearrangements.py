"""Events as data."""

import asyncio
import random

import pytest

from chiasma import AsyncClient, Breakpoint, Client, Inline, RefusedError
from relay import Relay
from server import DEMO, REARRANGED

MARKERS = {"alphabet": "markers", "both_strands": True}


def shuffled(seed, count):
    markers = [f"g{number}" for number in range(count)]
    random.Random(seed).shuffle(markers)
    return Inline(" ".join(markers), f"order {seed}")


def test_they_lie_where_they_were_planted(server, client):
    result = client.solve(*REARRANGED, blocks=True)
    translocation, inversion = result.rearrangements()
    assert (translocation.id, translocation.kind, translocation.length) == (
        "E1",
        "translocation",
        None,
    )
    assert translocation.initial_breakpoints == (
        Breakpoint(record="chr1", start=29999, end=30002),
        Breakpoint(record="chr2", start=14999, end=15002),
    )
    stretch = (inversion.initial_record, inversion.initial_start, inversion.initial_end)
    assert (inversion.kind, stretch, inversion.length) == (
        "inversion",
        ("chr3", 8007, 19994),
        11988,
    )
    assert (inversion.initial, inversion.job_id) == (None, result.job_id)

    async def again():
        async with AsyncClient(server.address) as other:
            return await (await other.job(result.job_id).wait()).rearrangements()

    assert asyncio.run(again()) == [translocation, inversion]


def test_a_solve_on_letters_is_refused_and_gives_no_empty_list(client):
    with pytest.raises(RefusedError, match="blocks"):
        client.solve(*DEMO).rearrangements()


def test_a_batch_names_its_genomes_and_warns_of_pairs_with_no_result(client, caplog):
    orders = {"one": "1 2 3 4 5", "two": "1 -2 3 3 5", "stranger": "7 8 9"}
    genomes = {name: Inline(order) for name, order in orders.items()}
    found = client.submit_batch(genomes, initial="one", **MARKERS).rearrangements()
    assert [(it.initial, it.target, it.kind, it.initial_start, it.tandem) for it in found] == [
        ("one", "two", "inversion", 2, False),
        ("one", "two", "duplication", 3, True),
        ("one", "two", "deletion", 4, False),
    ]
    assert "left out: 1 failed" in caplog.text


@pytest.mark.parametrize("share", [0.3, 0.8])
def test_huge_events_come_whole_through_a_broken_stream(server, client, share):
    batch = client.submit_batch([shuffled(1, 12_000), shuffled(2, 12_000)], **MARKERS)
    batch.wait()
    with Relay(server) as relay, Client(relay.address) as through:
        whole = through.batch(batch.id).rearrangements()
        assert max(len(it.initial_breakpoints) for it in whole) > 11_000
        relay.cut_after(share * relay.passed)
        assert through.batch(batch.id).rearrangements() == whole
        assert relay.cuts == 1
