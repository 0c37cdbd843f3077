"""`chiasma explain`."""

import re
from pathlib import Path

import pytest

from command import DEMO, as_json, chiasma, explain
from genomes import Random, reverse, write_pair


def spelled(text):
    """The symbols of each string that is spelled out, by the string's name."""
    return dict(re.findall(r"^ *([auv]\d+) .*:  (.*)$", text, re.MULTILINE))


def test_the_demo_is_told_by_name_and_position():
    text = explain(*DEMO)
    assert len(re.findall("^Step ", text, re.MULTILINE)) == 1
    assert re.search(r"chr1:18,?000 to chr2:9,?001.*der1", text)
    assert re.search(r"chr2:9,?000 to chr1:18,?001.*der2", text)
    assert not re.search("[ACGT]{20}", text)


def test_short_strings_are_spelled_as_the_steps_make_them():
    summary = as_json("solve", "--strings", "ab,çd", "abçdabçdaç", "--script=script.tsv")
    shown = spelled(chiasma("explain", "script.tsv").stdout)
    strings, seams = {"a1": "ab", "a2": "çd"}, {}
    lines = [line.split("\t") for line in Path("script.tsv").read_text("utf-8").splitlines()]
    for _, number, x, i, y, j in (line[:6] for line in lines if line[0] == "S"):
        x, i, y, j = strings[x], int(i), strings[y], int(j)
        seams |= {f"u{number}": f"{y[:j]}|{x[i:]}", f"v{number}": f"{x[:i]}|{y[j:]}"}
        strings |= {f"u{number}": y[:j] + x[i:], f"v{number}": x[:i] + y[j:]}
    assert shown.items() <= (strings | seams).items()
    assert len(shown) >= 2 + summary["steps"]
    assert "abçdabçdaç" in [letters.replace("|", "") for letters in shown.values()]


def test_markers_are_spelled_with_spaces():
    Path("old.txt").write_text(">old\ndnaA -gyrB 3 4 $\n5 6 17 $\n")
    Path("new.txt").write_text(">new\ndnaA -gyrB 6 17 $\n5 3 4 $\n")
    shown = spelled(explain("old.txt", "new.txt", "--alphabet=markers"))
    assert set(shown.values()) == {"dnaA -gyrB 3 4", "5 6 17", "dnaA -gyrB | 6 17", "5 | 3 4"}


def test_the_reverse_strand_is_counted_along_the_forward_one():
    rng = Random(1)
    # The letters at the two breaks leave one place for the seam.
    a, b = rng.dna(299) + "AA" + rng.dna(200), rng.dna(199) + "GG" + rng.dna(500)
    inputs = write_pair({"a": a, "b": b}, {"t": a[:300] + reverse(b[:200])})
    assert re.search("a:300 to b:200.*reverse", explain(*inputs, "--both-strands"))


def test_a_name_cannot_steer_the_terminal():
    text = explain(*write_pair({"red\x1b[31m": "AACC", "b": "GGTT"}, {"t": "AATT"}))
    assert "red" in text
    assert "\x1b" not in text


def test_a_step_that_cannot_be_made_is_an_error():
    script = chiasma("solve", *DEMO, "--script", "-").stdout
    assert "\t18000\t" in script
    done = chiasma("explain", "-", input=script.replace("\t18000\t", "\t99000\t"), code=1)
    assert "step 1" in done.stderr
    assert done.stdout == ""


def test_a_file_that_is_no_script_is_named():
    assert "reference.fa" in chiasma("explain", DEMO[0], code=1).stderr


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("C 1 4|T 1 a1", "a1: it is opened after 4 symbols, and has only 4"),
        (f"C 1 {2**64 - 1}|T 1 a1", "a1: it is opened after"),
        ("P 1 a1 0 3 + 2", "it ends at 5 in a1, past its length of 4"),
        (f"P 1 a1 0 {2**64 - 1} - {2**64 - 1}", "past its length of 4"),
        ("P 1 a1 0 0 + 0", "a part of it is empty"),
        ("P 1 v1 0 1 + 0", "v1 is not available"),
    ],
)
def test_an_opening_or_a_part_out_of_range_is_an_error(lines, message):
    script = f"H chiasma-script 2|O free-ends yes|A a1 record 1 chr1  4|{lines}|"
    done = chiasma("explain", "-", input=script.replace(" ", "\t").replace("|", "\n"), code=1)
    assert message in done.stderr


TABLE = (
    "H chiasma-script 2|O alphabet dna|O blocks 10|"
    "R initial 2 90 linear chr|R target 1 90 circle inv|"
    "M b1 2 0 30 NACG|M b2 2 30 20 CGTA|M b3 2 50 40 TAGN|"
    "N b2 1 20 20 - 9900|N b3 1 40 40 + 9900|N b1 1 80 30 + 9900|"
    "A a1 record 2 chr  3|A a2 revcomp 2 chr  3|S 1 a1 1 a2 1|S 2 v1 2 a1 2|P 1 v2 2 3 + 0 inv|"
)


def explain_lines(script, **options):
    return chiasma("explain", "-", input=script.replace(" ", "\t").replace("|", "\n"), **options)


def test_blocks_are_told_by_their_bases():
    text = explain_lines(TABLE).stdout
    assert "b1 is chr:1-30; in the targets, inv:81-20\n" in text
    assert "b2 is chr:31-50; in the targets, inv:21-40 reversed\n" in text
    assert "v1 joins +b1 (chr:1-30) to -b2 (chr:31-50)" in text
    assert spelled(text)["v2"] == "+b1 -b2 | +b3"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("record 2 chr  3", "record 2 chr  4", "a1: its length is 4, and its record has 3 blocks"),
        ("revcomp 2", f"revcomp {2**64 - 1}", "its record has 0 blocks"),
        ("N b3", "N b4000000000", "no b4000000000"),
        ("50 40", f"{2**64 - 1} {2**64 - 1}", "does not fit"),
        ("M b2", "M b7", "line 7: block 7 stands where block 2 is due"),
        ("O blocks 10|", "", 'comes before "O blocks"'),
    ],
)
def test_a_table_that_does_not_fit_its_script_is_an_error(old, new, message):
    assert message in explain_lines(TABLE.replace(old, new), code=1).stderr
