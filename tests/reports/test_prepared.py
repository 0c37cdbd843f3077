"""DNA in circles, turned targets and drafts: every position is in the records as written."""

import re

import pytest

from bedpe import read
from command import chiasma, explain
from genomes import Random, reverse, write_pair
from orders import rotate
from paf import align, place

# A break can slide over letters that are alike on both of its sides.
SLACK = 20

rng = Random(1)
A, B = rng.dna(30_000), rng.dna(20_000)


def solve(initial, targets, *flags, matched=0.99):
    """The checked rows of the PAF, and the kind, breakends and place of each junction."""
    rows = align(initial, targets, "--bedpe=out.bedpe", *flags, matched=matched)
    columns = ["kind", "chrom1", "end1", "strand1", "chrom2", "end2", "strand2", "target_start"]
    junctions = [[row[column] for column in columns] for row in read()]
    junctions = [tuple(int(it) if it.isdigit() else it for it in row) for row in junctions]
    return [place(row) for row in rows], junctions


def about(*rows):
    return [pytest.approx(row, abs=SLACK) for row in rows]


def test_a_circle_from_another_start_is_split_only_at_its_written_end():
    rows, junctions = solve({"a": A}, {"t": rotate(A, 7_000)}, "--circular")
    assert rows == [
        ("t", 0, 23_000, "+", "a", 7_000, 30_000),
        ("t", 23_000, 30_000, "+", "a", 0, 7_000),
    ]
    assert junctions == []


def test_a_turned_circle_comes_from_the_reverse_strand():
    target = reverse(rotate(A, 7_000))
    rows, junctions = solve({"a": A}, {"t": target}, "--circular", "--either-strand")
    assert rows == [
        ("t", 0, 7_000, "-", "a", 0, 7_000),
        ("t", 7_000, 30_000, "-", "a", 7_000, 30_000),
    ]
    assert junctions == []


@pytest.mark.parametrize("old_start", [0, 9_970, 15_000])
@pytest.mark.parametrize("new_start", [50, 12_000, 17_960])
def test_an_inversion_shows_wherever_the_files_start_their_circles(old_start, new_start):
    target = Random(2).substitute(A[:10_000] + reverse(A[10_000:18_000]) + A[18_000:], 20)
    initial, targets = {"a": rotate(A, old_start)}, {"t": rotate(target, new_start)}
    _, junctions = solve(initial, targets, "--circular", "--both-strands", matched=0.98)
    left, right = ((at - old_start) % len(A) for at in (10_000, 18_000))
    first, second = ((at - new_start) % len(A) for at in (10_000, 18_000))
    planted = [
        ("inversion", "a", left, "+", "a", right, "+", first),
        ("inversion", "a", left, "-", "a", right, "-", second),
    ]
    assert junctions == about(*sorted(planted, key=lambda it: it[-1]))
    assert [row["reciprocal"] for row in read()] == ["J2", "J1"]


def test_a_turned_target_reads_as_in_its_file():
    targets = {"ab": reverse(A[:18_000] + B[9_000:]), "ba": B[:9_000] + A[18_000:]}
    rows, junctions = solve({"a": A, "b": B}, targets, "--either-strand")
    assert rows[:2] == about(
        ("ab", 0, 11_000, "-", "b", 9_000, 20_000), ("ab", 11_000, 29_000, "-", "a", 0, 18_000)
    )
    assert junctions == about(
        ("translocation", "b", 9_000, "-", "a", 18_000, "+", 11_000),
        ("translocation", "b", 9_000, "+", "a", 18_000, "-", 9_000),
    )
    assert [row["reciprocal"] for row in read()] == ["J2", "J1"]


def test_a_contig_is_only_what_it_claims_of_its_string():
    contigs = {
        "plain": A[2_000:9_000],
        "turned": reverse(B[1_000:5_000]),
        "fused": A[12_000:20_000] + B[11_000:17_000],
    }
    flags = ["--free-ends", "--both-strands"]
    rows, junctions = solve({"a": A, "b": B}, contigs, *flags)
    assert rows == about(
        ("plain", 0, 7_000, "+", "a", 2_000, 9_000),
        ("turned", 0, 4_000, "-", "b", 1_000, 5_000),
        ("fused", 0, 8_000, "+", "a", 12_000, 20_000),
        ("fused", 8_000, 14_000, "+", "b", 11_000, 17_000),
    )
    assert junctions == about(("translocation", "a", 20_000, "+", "b", 11_000, "-", 8_000))
    text = explain("initial.fa", "targets.fa", *flags)
    assert re.search("plain lies in .* from a:2001 to a:9000", text)
    assert re.search("turned lies in .* from b:5000 reversed to b:1001 reversed", text)


def test_a_contig_may_span_the_written_end_of_a_circle():
    contigs = {"over": A[25_000:] + A[:4_000], "inner": A[8_000:20_000]}
    rows, junctions = solve({"a": A}, contigs, "--free-ends", "--circular")
    assert rows == [
        ("over", 0, 5_000, "+", "a", 25_000, 30_000),
        ("over", 5_000, 9_000, "+", "a", 0, 4_000),
        ("inner", 0, 12_000, "+", "a", 8_000, 20_000),
    ]
    assert junctions == []


def test_a_target_in_parts_is_one_target_and_its_free_joins_are_no_junctions():
    contigs = {"x": A[:8_000], "y": reverse(A[8_000:21_000]), "z": A[21_000:]}
    flags = ["--free-joins", "--both-strands"]
    rows, junctions = solve(contigs, {"t": A[:24_000] + A[26_000:]}, *flags)
    assert rows == about(
        ("t", 0, 8_000, "+", "x", 0, 8_000),
        ("t", 8_000, 21_000, "-", "y", 0, 13_000),
        ("t", 21_000, 24_000, "+", "z", 0, 3_000),
        ("t", 24_000, 28_000, "+", "z", 5_000, 9_000),
    )
    assert junctions == about(("jump-forward", "z", 3_000, "+", "z", 5_000, "-", 24_000))
    text = explain("initial.fa", "targets.fa", *flags)
    assert re.findall(r"^ +(\d+) to (\d+) in ", text, re.MULTILINE) == [
        ("1", "8000"),
        ("8001", "21000"),
        ("21001", "28000"),
    ]


def test_each_part_has_the_digest_of_its_whole_record():
    inputs = write_pair({"x": A[:8_000], "y": A[8_000:]}, {"t": A})

    def digests(kind, *flags):
        lines = chiasma("solve", *inputs, *flags, "--script=-").stdout.splitlines()
        return [line.split("\t")[-1] for line in lines if line[0] == kind]

    [whole] = digests("T")
    assert digests("P", "--free-joins") == [whole, whole]


def test_explain_counts_a_seam_along_the_circle_as_written():
    # The letters at the two breaks leave one place for the seam.
    circle = A[:999] + "AC" + A[1_001:1_999] + "GT" + A[2_001:5_000]
    target = rotate(circle[:1_000] + circle[2_000:], 3_000)
    assert "joins a:1000 to a:2001" in explain(
        *write_pair({"a": circle}, {"t": target}), "--circular"
    )
