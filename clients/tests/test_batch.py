"""Batches: how their genomes and pairs are given, and their life."""

import itertools
import os
import time
import uuid

import pytest

from chiasma import Client, FileError, Inline, NotFoundError, Pick, RefusedError
from genomes import as_matrix, digest, family, matrix, names
from relay import Relay
from server import DEMO


def table_of(batch):
    batch.wait()
    return batch.table()


def sequences(count):
    words = itertools.islice(itertools.product("ACGT", repeat=8), count)
    return [Inline("ACGT" + "".join(word)) for word in words]


def test_all_against_all_gives_the_table_and_the_names_of_matrix(client, tmp_path):
    paths = family(tmp_path, ["s1/out/c.fa", "s2/out/c.fa", "s2/out/c.fna", "ref.v2.fa"])
    table = table_of(client.submit_batch(paths))
    assert as_matrix(table) == matrix(*paths)
    assert names(table)[:3] == [("s1/c", "s2/c.fa"), ("s1/c", "s2/c.fna"), ("s1/c", "ref.v2")]


def test_genomes_are_picked_as_by_matrix(client, tmp_path):
    one, two = tmp_path / "one.txt", tmp_path / "two.txt"
    one.write_text(">a\n1 2 3 $ 4 5 $\n>b\n1 5 $ 4 2 3 $\n")
    two.write_text(">b\n1 -2 3 $ 4 5 $\n>c.1\n1 2 5 $ 4 3 $\n")
    picks = [Pick(one, "a"), Pick(one, "b"), Pick(two, "b"), Pick(two, "c.1")]
    table = table_of(client.submit_batch(picks, alphabet="markers", either_strand=True))
    assert as_matrix(table) == matrix(one, two, "--alphabet=markers", "--either-strand")
    assert [(row["dcj"], row["translocation"], row["inversion"]) for row in table[:2]] == [
        (1, 1, 0),
        (1, 0, 1),
    ]


def test_the_genomes_of_a_list_go_by_what_they_are(idle, tmp_path):
    a, b, c = family(tmp_path, ["a.fa", "b.fa", "c.fa"])

    def pairs(*genomes, **choice):
        return " ".join(x + y for x, y in names(idle.submit_batch(*genomes, **choice).table()))

    assert pairs([a, b, c], initial=os.path.relpath(b)) == "ba bc"
    assert pairs(iter([b, c]), target=a) == "ba ca"
    assert pairs(pairs=[(c, a), [str(a), b]]) == "ca ab"
    assert pairs([Inline("ACGT", name="x.1")], initial=a) == "ax.1"


def test_the_genomes_of_a_mapping_go_by_their_names(client, tmp_path):
    a, b = family(tmp_path, ["a.fa", "b.fa"])
    genomes = {"file": a, "upload": client.upload(b), "twin": a, "inline": Inline("ACGT", "x")}
    table = table_of(client.submit_batch(genomes, initial="file"))
    assert names(table) == [("file", "upload"), ("file", "twin"), ("file", "inline")]
    assert [row["steps"] for row in table[:2]] == [1, 0]
    assert names(client.submit_batch(genomes, pairs=[("twin", "file")]).table()) == [
        ("twin", "file")
    ]


def test_only_files_that_are_not_tiny_are_uploaded(idle, tmp_path):
    idle.submit_batch(family(tmp_path, [f"{n}.fa" for n in range(20)]), initial=DEMO[0])
    assert [it.digest for it in idle.uploads()] == [digest(DEMO[0].read_bytes())]


@pytest.mark.parametrize(
    ("genomes", "keywords", "error", "message"),
    [
        ("a.fa", {}, TypeError, "a list or a mapping"),
        ([DEMO[0]], {}, ValueError, "two genomes or more, and has 1"),
        ([DEMO[0], str(DEMO[0])], {}, ValueError, "reference.fa' is given twice"),
        ([DEMO[0], list(DEMO)], {}, TypeError, "and no list"),
        ([DEMO[0], "absent.fa"], {}, FileError, "absent.fa: No such file"),
        ([DEMO[0], Pick(DEMO[1], "")], {}, ValueError, "names no genome"),
        ({1: DEMO[0]}, {}, ValueError, "name must be a string"),
        ({"a": DEMO[0], "b": DEMO[1]}, {"target": "c"}, ValueError, "'c'; the names are a, b$"),
        (DEMO, {"pairs": []}, ValueError, "pairs is empty"),
        (DEMO, {"pairs": DEMO}, ValueError, "a pair is a tuple of two"),
        (DEMO, {"pairs": [DEMO], "initial": DEMO[0]}, ValueError, "either pairs, or"),
        (DEMO, {"initial_genome": "a"}, TypeError, "give a Pick"),
    ],
)
def test_a_wrong_batch_shows_before_anything_is_sent(server, genomes, keywords, error, message):
    with Relay(server) as relay, Client(relay.address) as client:
        with pytest.raises(error, match=message):
            client.submit_batch(genomes, **keywords)
        assert relay.passed == 0


def test_a_request_id_names_one_batch(client):
    keywords = {"request_id": "batch", "labels": {"run": str(uuid.uuid4())}, "both_strands": True}
    batch = client.submit_batch(DEMO, **keywords)
    assert client.submit_batch(DEMO, **keywords).id == batch.id
    [status] = client.batches(labels=keywords["labels"])
    assert (status.id, status.request_id, status.genomes, status.pairs) == (batch.id, "batch", 2, 2)
    assert status.options == {"both_strands": True}
    with pytest.raises(RefusedError, match="REQUEST_ID_REUSED"):
        client.submit_batch(DEMO, request_id="batch")


def test_a_batch_is_joined_cancelled_and_deleted(idle):
    batch = idle.batch(idle.submit_batch(sequences(3)).id)
    with pytest.raises(TimeoutError):
        batch.wait(timeout=0.1)
    assert (batch.status().queued, batch.status().end_time) == (6, None)
    assert [(row["state"], row["steps"]) for row in batch.table()] == [("queued", None)] * 6
    with pytest.raises(RefusedError, match="NOT_ENDED"):
        batch.delete()
    assert batch.cancel() == batch.wait().cancelled == 6
    jobs = len(list(idle.list(batch_id=batch.id)))
    assert batch.delete() == jobs
    with pytest.raises(NotFoundError):
        batch.table()
    assert [*idle.batches(), *idle.list()] == []


def test_a_row_follows_its_job(client, unsolvable):
    batch = client.submit_batch(unsolvable)
    status, (failed, solved) = batch.wait(), batch.table()
    assert (status.failed, status.succeeded) == (1, 1)
    assert (failed["state"], failed["reason"], failed["steps"]) == (
        "failed",
        "missing-symbol",
        None,
    )
    assert "'G'" in failed["error"]
    assert client.job(solved["job_id"]).wait().summary.steps == solved["steps"]

    again = client.job(failed["job_id"]).retry()
    client.job(solved["job_id"]).delete()
    rows = [(row["state"], row["job_id"]) for row in table_of(batch)]
    assert rows == [("failed", again.id), ("deleted", None)]
    assert (again.status().batch_id, again.status().row) == (batch.id, 0)


def test_a_list_goes_through_every_page(idle):
    batch = idle.submit_batch(sequences(25))
    idle.submit(*DEMO)
    while not all(ids := [row["job_id"] for row in batch.table()]):
        time.sleep(0.05)
    assert sorted(job.id for job in idle.list(batch_id=batch.id)) == sorted(ids)


def test_a_broken_table_of_100_000_pairs_is_resumed(own_server):
    genomes = {f"g{n}": genome for n, genome in enumerate(sequences(400))}
    pairs = list(itertools.islice(itertools.permutations(genomes, 2), 100_000))
    own_server.start("--workers=0", "--max-open-jobs=10")
    with Relay(own_server) as relay, Client(relay.address) as client:
        batch = client.submit_batch(genomes, pairs=pairs)
        relay.cut_after(900_000)
        assert names(batch.table()) == pairs
        assert relay.cuts == 1


def test_a_cancelled_batch_is_resumed(own_server):
    with Client(own_server.start("--workers=0", "--max-open-jobs=4").address) as client:
        batch = client.submit_batch(sequences(5))
        assert (batch.cancel(), batch.retry(), batch.retry()) == (20, 20, 0)
        own_server.stop()
        own_server.start()
        assert batch.wait().succeeded == 20
