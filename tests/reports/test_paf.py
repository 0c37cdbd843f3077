"""PAF of linear genomes."""

from pathlib import Path
from urllib.parse import unquote

import pytest

from command import chiasma
from genomes import Random, rearranged, reverse, write_pair
from paf import align, cigar, parse, place


def test_stretches_of_both_strands_have_forward_coordinates():
    rng = Random(1)
    a, b = rng.dna(9_000), rng.dna(7_000)
    targets = {"forward": a[1_000:6_000], "backward": reverse(b[500:4_000])}
    rows = align({"a": a, "b": b}, targets, "--both-strands")
    # A script may take a target's outermost letters from elsewhere, at no further cost.
    assert [place(row) for row in rows] == [
        pytest.approx(("forward", 0, 5_000, "+", "a", 1_000, 6_000), abs=20),
        pytest.approx(("backward", 0, 3_500, "-", "b", 500, 4_000), abs=20),
    ]


@pytest.mark.parametrize(("turn", "strand"), [(str, "+"), (reverse, "-")])
def test_small_edits_stay_in_one_alignment(turn, strand):
    rng = Random(2)
    a = rng.dna(60_000)
    edited = rng.substitute(a[:9_000], 5) + rng.dna(30) + a[9_000:25_000] + a[25_045:]
    rows = align({"a": a}, {"t": turn(edited)}, "--both-strands", matched=0.99)
    assert [place(row) for row in rows] == [("t", 0, len(edited), strand, "a", 0, len(a))]
    ops = cigar(rows[0])
    assert [op for op in ops if op[1] in "ID"] == [(30, "I"), (45, "D")]
    assert sum(op == "M" for _, op in ops) >= 5


@pytest.mark.parametrize("flags", [[], ["--strategy=paper"], ["--model=one-output"]], ids=str)
def test_rearranged_and_mutated_genomes(flags):
    rows = align(*rearranged(3), "--both-strands", *flags)
    assert {(row.qname, str(row.strand), row.tname) for row in rows} >= {
        ("ab", "+", "a"),
        ("ab", "+", "b"),
        ("ba", "+", "a"),
        ("ba", "+", "b"),
        ("inverted", "+", "c"),
        ("inverted", "-", "c"),
    }


def test_copies_of_copies_are_traced_to_the_initial_set():
    rng = Random(4)
    a = rng.dna(10_000)
    unit = rng.mutate(a[2_000:2_600], 1)
    targets = {"tandem": a[:2_000] + unit * 20 + a[2_600:], "copy": unit * 3, "same": unit * 3}
    assert {row.qname for row in align({"a": a}, targets)} == set(targets)


def test_contigs_come_from_where_they_were_cut():
    rng = Random(5)
    initial = {f"chr{number}": rng.dna(3_000) for number in range(20)}
    targets, origins = {}, {}
    for number in range(300):
        source, start, strand = rng.choice(list(initial)), rng.randrange(2_600), rng.choice("+-")
        letters = rng.mutate(initial[source][start : start + 400], 1)
        targets[f"contig{number}"] = letters if strand == "+" else reverse(letters)
        origins[f"contig{number}"] = source, strand
    rows = sorted(align(initial, targets, "--both-strands", matched=0.85), key=lambda it: it.mlen)
    assert {row.qname: (row.tname, str(row.strand)) for row in rows} == origins


def test_new_sequence_and_added_codes_have_no_row():
    rng = Random(6)
    a = rng.dna(6_000)
    rows = align({"a": a}, {"old": a, "new": rng.dna(1_000), "gap": "N" * 500}, matched=0.8)
    assert [row.qname for row in rows] == ["old"]


def test_odd_names_stay_one_column():
    rng = Random(7)
    names = ["#hash", "50%25", "=1+1", "gi|7|ref|NC_1.2|", "染色体", "<b>", "bell\a", "x" * 900]
    genome = {name: rng.dna(400) for name in names}
    rows = align(genome, genome)
    assert [(unquote(row.qname), unquote(row.tname)) for row in rows] == [(n, n) for n in names]
    assert [row.qname for row in rows[:4]] == ["%23hash", "50%2525", "%3D1+1", "gi|7|ref|NC_1.2|"]


def test_records_that_share_a_name_or_have_none_are_told_apart():
    rng = Random(8)
    genome = [(name, rng.dna(500)) for name in ["x", "x", "", "x_2"]]
    chiasma("solve", *write_pair(genome, genome), "--paf", "out.paf")
    assert [row.qname for row in parse()] == ["x", "x_2_", "target_3", "x_2"]
    assert [row.tname for row in parse()] == ["x", "x_2_", "initial_3", "x_2"]


def test_gene_orders_are_counted_in_markers():
    Path("old.txt").write_text(">old\n1 2 3 4 $\n5 6 7 $\n")
    Path("new.txt").write_text(">new\n1 2 6 7 $\n5 3 4 $\n")
    chiasma("solve", "old.txt", "new.txt", "--alphabet=markers", "--paf", "out.paf")
    spans = [(row.qstart, row.qend, row.tlen, row.tstart, row.tend) for row in parse()]
    assert spans == [(0, 2, 4, 0, 2), (2, 4, 3, 1, 3), (0, 1, 3, 0, 1), (1, 3, 4, 2, 4)]
