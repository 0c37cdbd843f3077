"""The reports that the Python package saves."""

import pytest

from chiasma import Client, FileError, NotFoundError, UnavailableError
from chiasma.v1 import chiasma_pb2 as pb
from relay import Relay
from server import DEMO


def served(server, result, format, min_block=0):
    request = pb.ReportRequest(job_id=result.job_id, format=format, min_block=min_block)
    data = b"".join(part.data for part in server.stub().Report(request))
    assert data
    return data


@pytest.mark.parametrize("suffix", ["paf", "bedpe", "html", "svg"])
def test_the_suffix_gives_the_format(server, client, tmp_path, suffix):
    result, path = client.solve(*DEMO), tmp_path / f"report.{suffix}"
    result.save_report(path)
    assert path.read_bytes() == served(server, result, f"REPORT_FORMAT_{suffix.upper()}")
    assert list(tmp_path.iterdir()) == [path]


def test_a_broken_report_is_fetched_again(server, tmp_path):
    with Relay(server) as relay, Client(relay.address) as client:
        result, path = client.solve(*DEMO), tmp_path / "page.txt"
        whole = served(server, result, pb.REPORT_FORMAT_HTML, min_block=77)
        relay.cut_after(len(whole) * 3 // 4)
        result.save_report(path, format="html", min_block=77)
        assert relay.cuts == 1
    assert path.read_bytes() == whole


def test_a_failed_report_leaves_the_old_file(server, tmp_path):
    path = tmp_path / "report.html"
    path.write_text("old")
    with Relay(server) as relay, Client(relay.address, patience=0) as client:
        result = client.solve(*DEMO)
        relay.cut_after(1000)
        with pytest.raises(UnavailableError):
            result.save_report(path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_a_refused_report_leaves_no_file(server, client, tmp_path):
    result = client.solve(*DEMO)
    server.cli("delete", result.job_id)
    with pytest.raises(NotFoundError):
        result.save_report(tmp_path / "report.svg")
    assert not list(tmp_path.iterdir())


def test_a_wrong_path_is_an_error(client, tmp_path):
    result = client.solve(*DEMO)
    with pytest.raises(ValueError, match="'txt' is not one of paf, bedpe"):
        result.save_report(tmp_path / "report.txt")
    with pytest.raises(FileError, match="No such file"):
        result.save_report(tmp_path / "absent/report.svg")
    with pytest.raises(FileError, match="not a regular file"):
        result.save_report(tmp_path, format="svg")
