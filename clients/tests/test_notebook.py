"""Tables in pandas, and pictures."""

import asyncio
from xml.etree import ElementTree

import pandas

from chiasma import AsyncClient, Client, Inline
from genomes import as_matrix, family, matrix
from server import DEMO, REARRANGED


def test_pandas_takes_a_table_with_failed_pairs(client, tmp_path):
    paths = family(tmp_path, ["a.fa", "b.fa"], length=10_000)
    stranger = Inline("ACGT" * 100, name="stranger")
    batch = client.submit_batch([*paths, stranger], blocks=True)
    batch.wait()
    table = batch.table()
    frame = pandas.DataFrame(table)

    header, *rows = matrix(*paths, "--blocks")
    assert as_matrix([row for row in table if not row["error"]]) == [header, *rows]
    assert list(frame.columns[:11]) == [*header, "state", "job_id", "error"]
    assert frame.state.value_counts().to_dict() == {"succeeded": 2, "failed": 4}
    assert frame.steps.isna().tolist() == (frame.state == "failed").tolist()
    assert frame.pivot(index="initial", columns="target", values="steps").loc["a", "b"] == 1
    assert frame.translocation.sum() == 2


def test_pandas_gets_rearrangements_as_numbers(client):
    frame = pandas.DataFrame(client.submit_batch(REARRANGED, blocks=True).rearrangements())
    assert frame.groupby("initial").kind.count().to_dict() == {"ancestor": 2, "descendant": 2}
    inversions = frame[(frame.kind == "inversion") & (frame.initial == "ancestor")]
    assert (inversions.initial_end - inversions.initial_start + 1).tolist() == [11988]
    assert {"length", "initial_start", "target_end"} <= set(frame.select_dtypes("number"))


def test_uneven_resolutions_give_a_warning(client, tmp_path, caplog):
    small = family(tmp_path, ["a.fa", "b.fa"], length=10_000)
    large = family(tmp_path, ["c.fa", "d.fa"], length=200_000)
    batch = client.submit_batch(pairs=[small, large], blocks=True)
    batch.wait()
    sizes = [row["min_block"] for row in batch.table()]
    assert f"resolutions range from {sizes[0]} to {sizes[1]} bases" in caplog.text


def test_a_result_is_its_picture_even_once_its_client_is_closed(server, tmp_path):
    with Client(server.address) as client:
        result = client.solve(*DEMO)
        result.save_report(tmp_path / "picture.svg")
    assert result._repr_svg_() == (tmp_path / "picture.svg").read_text()


def test_an_async_result_has_a_picture_within_the_loop_and_names_stay_text(server):
    name = "<script>alert(1)</script>"

    async def show():
        async with AsyncClient(server.address) as client:
            result = await client.solve(Inline("AAAACCCC", name), Inline("CCCCAAAA", name))
            return result._repr_svg_()

    picture = ElementTree.fromstring(asyncio.run(show()))
    assert name in "".join(picture.itertext())
    assert not [element for element in picture.iter() if element.tag.endswith("script")]


def test_a_result_that_is_gone_has_no_picture(client, caplog):
    result = client.solve(*DEMO)
    client.job(result.job_id).delete()
    assert result._repr_svg_() is None
    assert "JOB_NOT_FOUND" in caplog.text
