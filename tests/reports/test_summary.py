"""What the terminal says of blocks and events, and the flags that ask for them."""

import re
import sys
from pathlib import Path

import pytest

from command import ROOT, as_json, chiasma, run
from genomes import rearranged, write_pair

PAIR = [ROOT / "examples/demo/ancestor.fa", ROOT / "examples/demo/descendant.fa"]


def numbers(line):
    """Those after a colon or a dash, which are positions."""
    return [int(number.replace(",", "")) for number in re.findall(r"[:-]([\d,]+)", line)]


def test_the_bundled_pair_is_what_its_generator_writes():
    run(sys.executable, ROOT / "examples/demo/make.py")
    for path in PAIR:
        assert Path(path.name).read_text() == path.read_text()


def test_the_demo_names_what_was_planted():
    done = chiasma("demo")
    assert chiasma("compare", *PAIR).stdout in done.stdout
    assert "warning" not in done.stderr

    summary = chiasma("solve", *PAIR, "--blocks").stdout
    first, counts, translocation, inversion, blocks, proved, *_ = summary.splitlines()
    assert first == "Translocation distance: exactly 3"
    assert counts.startswith("  Events: 1 translocation and 1 inversion.")
    assert re.match(r" +Translocation between chr1:.* and chr2:", translocation)
    assert {round(position, -2) for position in numbers(translocation)} == {30_000, 15_000}
    assert re.match(r" +Inversion of .* chr3:", inversion)
    assert [round(position, -2) for position in numbers(inversion)] == [8_000, 20_000]
    size = as_json("solve", *PAIR, "--blocks")["blocks"]["min_block"]
    assert re.match(rf"  Blocks: 7, at a resolution of {size:,} bases, covering (99|100)", blocks)
    assert re.search("interval is proved .* heuristic", proved)


def test_gene_orders_have_events_and_no_blocks():
    words = ["--strings", "1 2 3 4", "1 -3 -2 4", "--alphabet=markers", "--both-strands"]
    text = chiasma("solve", *words).stdout
    assert re.match(
        r"Translocation distance: exactly 2\n  Events: 1 inversion.*\n +Inversion", text
    )
    assert "Blocks" not in text


def test_a_name_cannot_steer_the_terminal(server):
    initial, targets = rearranged(1)
    initial = {f"\x1b[2J\x9b\u202e{name}\x07": letters for name, letters in initial.items()}
    words = [*write_pair(initial, targets), "--blocks", "--min-block=1k"]
    for command in (["solve"], ["submit", "--wait", "--server", server]):
        done = chiasma(*command, *words)
        assert re.search(r"Translocation between \S*2J", done.stdout)
        assert (done.stdout + done.stderr).replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--vcf=out"], "--vcf needs"),
        (["--vcf=out", "--alphabet=markers"], "--vcf needs"),
        (["--events=out"], "--events needs"),
        (["--orders=out", "--alphabet=dna"], "--orders needs"),
        (["--blocks", "--min-block=99"], "give 100 or more"),
        (["--blocks", "--alphabet=protein"], "--blocks is for DNA"),
    ],
)
def test_what_does_not_fit_is_refused_before_the_input_is_opened(idle_server, flags, message):
    for command in (["solve"], ["submit", "--wait", "--server", idle_server]):
        assert message in chiasma(*command, "absent.fa", "absent.fa", *flags, code=1).stderr
    assert list(Path().iterdir()) == []


def test_min_block_is_the_resolution_only_with_blocks():
    summary = as_json("solve", *PAIR, "--blocks", "--min-block=2.5k")
    assert summary["options"]["min_block"] == summary["blocks"]["min_block"] == 2_500
    summary = as_json("solve", *PAIR, "--min-block=2.5k")
    assert summary["options"]["min_block"] is summary["blocks"] is summary["events"] is None
    assert "50k" in chiasma("solve", *PAIR, "--blocks", "--min-block=fifty", code=2).stderr
