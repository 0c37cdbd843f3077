"""The Python package's results, options and errors."""

import dataclasses
import gzip
import json
import pickle
import uuid

import pytest

import chiasma
from chiasma import Client
from chiasma.v1 import chiasma_pb2 as pb
from server import DEMO


def test_a_result_over_4_mib_is_the_one_that_the_cli_gets(client, large):
    result = client.solve(*large.files)
    assert result.summary.lower_bound == large.lower_bound
    assert [f"S\t{s.number}\t{s.x}\t{s.i}\t{s.y}\t{s.j}" for s in result.steps()] == large.lines


def test_the_summary_has_the_values_of_the_json_summary(server, client, tmp_path):
    packed = tmp_path / "ref.fa.gz"
    packed.write_bytes(gzip.compress(DEMO[0].read_bytes()))
    result = client.solve(str(packed), str(DEMO[1]), strategy="paper")
    printed = json.loads(server.cli("fetch", result.job_id, "--json"))
    summary = json.loads(json.dumps(dataclasses.asdict(result.summary)))
    assert summary == {key: printed.get(key) for key in summary}


def test_the_script_spells_the_targets(client, tmp_path):
    records = {"one": "AAAACCCCAGGA", "two": "CACAGAGA"}
    wanted = "AAAACAGAGANTCCTGGGGTT"
    for name, letters in {**records, "wanted": wanted}.items():
        (tmp_path / name).write_text(f">{name}\n{letters}\n")
    initial = [tmp_path / name for name in records]
    result = client.solve(initial, tmp_path / "wanted", both_strands=True)

    strings = {}
    for start in result.initial():
        letters = start.symbol or list(records.values())[start.record - 1]
        if start.reverse_complement:
            letters = letters[::-1].translate(str.maketrans("ACGT", "TGCA"))
        strings[start.string] = letters
    for step in result.steps():
        x, y = strings[step.x], strings[step.y]
        strings[f"u{step.number}"] = y[: step.j] + x[step.i :]
        strings[f"v{step.number}"] = x[: step.i] + y[step.j :]
    spelled = [(t.record, t.name, strings[t.string]) for t in result.targets()]
    assert spelled == [(1, "wanted", wanted)]


def test_equal_genomes_need_no_steps(client):
    result = client.solve(DEMO[0], DEMO[0])
    assert (result.summary.steps, list(result.steps()), len(result.targets())) == (0, [], 3)


def test_options_reach_the_server(server, client):
    result = client.solve(
        *DEMO,
        both_strands=True,
        alphabet="dna",
        strategy="paper",
        model="one-output",
        refuse_ambiguity=True,
        labels={"batch": "7"},
        priority=-3,
        time_limit=90.5,
        request_id="options",
    )
    job = server.stub().Status(pb.StatusRequest(job_id=result.job_id)).job
    assert job.summary.options == pb.Options(
        both_strands=True,
        alphabet=pb.ALPHABET_DNA,
        strategy=pb.STRATEGY_PAPER,
        model=pb.MODEL_ONE_OUTPUT,
        refuse_ambiguity=True,
    )
    assert (dict(job.labels), job.priority, job.request_id) == ({"batch": "7"}, -3, "options")
    assert job.time_limit.ToMilliseconds() == 90_500


def test_a_wrong_option_names_the_choices(client):
    with pytest.raises(ValueError, match="'fast' is not one of best, paper"):
        client.solve(*DEMO, strategy="fast")


def test_each_submit_has_a_request_id_of_its_own(server, client):
    requests = [pb.StatusRequest(job_id=client.submit(*DEMO).id) for _ in range(2)]
    assert len({server.stub().Status(request).job.request_id for request in requests} - {""}) == 2


def test_a_request_id_names_one_request(client):
    job = client.submit(*DEMO, request_id="once")
    assert client.submit(*DEMO, request_id="once").id == job.id
    with pytest.raises(chiasma.RefusedError) as caught:
        client.submit(*DEMO, request_id="once", both_strands=True)
    assert caught.value.reason == "REQUEST_ID_REUSED"


def test_another_client_picks_a_job_up(server, client):
    with Client(server.address) as first:
        job_id = first.submit(*DEMO).id
    job = client.job(job_id)
    assert job.wait().summary.verified
    assert job.state() == "succeeded"
    assert job.wait(timeout=0).job_id == job_id


def test_a_failed_job_raises_with_its_reason(client, unsolvable):
    with pytest.raises(chiasma.JobFailedError, match="G") as caught:
        client.solve(*unsolvable)
    # Process pools pickle exceptions.
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.reason == "missing-symbol"
    assert client.job(error.job_id).state() == "failed"


def test_an_unknown_job_is_not_found(client):
    with pytest.raises(chiasma.NotFoundError) as caught:
        client.job(str(uuid.uuid4())).wait()
    assert caught.value.reason == "JOB_NOT_FOUND"


def test_a_job_outlasts_a_timeout_and_can_be_cancelled(own_server):
    with Client(own_server.start("--workers=0").address) as client:
        job = client.submit(*DEMO)
        with pytest.raises(TimeoutError):
            job.wait(timeout=0.2)
        assert job.state() == "queued"
        job.cancel()
        with pytest.raises(chiasma.JobCancelledError):
            job.wait()
