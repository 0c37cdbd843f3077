"""The event table, the VCF and the block orders, as outside tools read them."""

import csv
import re
from pathlib import Path

import pytest

from command import as_json, chiasma, run
from genomes import Random, reverse, write_pair

FLAGS = ["--blocks", "--min-block=1k"]
FIELDS = ["CHROM", "POS", "ID", "REF", "ALT", "END", "SVLEN", "MATEID", "EVENT", "KIND"]


def every_kind(seed):
    rng = Random(seed)
    a, b, c, d, e, f, g, h = (rng.dna(20_000) for _ in range(8))
    targets = {
        "ab": a[:12_000] + b[5_000:],
        "ba": reverse(b[:5_000] + a[12_000:]),
        "inverted": c[:3_000] + reverse(c[3_000:8_000]) + c[8_000:12_000] + c[15_000:],
        "moved": d[:4_000] + d[7_000:15_000] + d[4_000:7_000] + d[15_000:],
        "tandem": e[:9_000] + e[6_000:14_000] + rng.dna(2_500) + e[14_000:],
        "fused": f + reverse(g),
        "left": h[:9_000],
        "right": h[9_000:],
    }
    initial = dict(zip("abcdefgh", (a, b, c, d, e, f, g, h), strict=True))
    return initial, {name: rng.substitute(it, len(it) // 100) for name, it in targets.items()}


def solve(initial, targets, *flags):
    outputs = ["--events=events.tsv", "--vcf=out.vcf", "--orders=orders.txt"]
    return as_json("solve", *write_pair(initial, targets), *FLAGS, *outputs, *flags)


def events():
    with open("events.tsv") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def variants():
    """The records by their IDs, once bcftools has indexed them and checked their REF."""
    Path("initial.fa.fai").unlink(missing_ok=True)
    assert run("bcftools", "view", "-Ob", "-o", "out.bcf", "out.vcf").stderr == ""
    run("bcftools", "index", "--force", "out.bcf")
    run("bcftools", "norm", "--check-ref=e", "--fasta-ref=initial.fa", "out.bcf")
    columns = "\t".join(f"%{name}" for name in FIELDS)
    lines = run("bcftools", "query", "-f", f"{columns}\n", "out.bcf").stdout.splitlines()
    rows = [dict(zip(FIELDS, line.split("\t"), strict=True)) for line in lines]
    assert all(row["REF"] in "ACGT" for row in rows)
    return {row["ID"]: row for row in rows}


def joined(row, initial):
    """The 30 bases on either side of the junction that a breakend's ALT spells."""
    before, bracket, name, at = re.match(r"(\w?)([][])(.+):(\d+)[][]", row["ALT"]).groups()
    here, there, own, at = initial[row["CHROM"]], initial[name], int(row["POS"]), int(at)
    mate = there[at - 1 :][:30] if bracket == "[" else reverse(there[:at][-30:])
    return here[:own][-30:] if before else reverse(here[own - 1 :][:30]), mate


def test_the_table_names_each_kind_at_its_place():
    summary = solve(*every_kind(1))
    rows = {row["kind"]: row for row in events()}
    assert len(rows) == len(events()) == 8
    assert summary["events"] == {kind: int(kind in rows) for kind in summary["events"]}
    assert summary["optimal"]
    for kind, record, start, end in [
        ("inversion", "c", 3_001, 8_000),
        ("deletion", "c", 12_001, 15_000),
        ("transposition", "d", 4_001, 7_000),
        ("duplication", "e", 6_001, 9_000),
    ]:
        row = rows[kind]
        place = row["initial_records"], int(row["initial_start"]), int(row["initial_end"])
        assert place == pytest.approx((record, start, end), abs=30)
    assert rows["duplication"]["detail"] == "tandem"
    for kind, initial, targets in [
        ("translocation", "a,b", "ab,ba"),
        ("fusion", "f,g", "fused"),
        ("fission", "h", "left,right"),
        ("insertion", "e", "tandem"),
    ]:
        assert (rows[kind]["initial_records"], rows[kind]["target_records"]) == (initial, targets)


def test_the_vcf_has_every_event_and_its_breakends_spell_the_junctions():
    initial, targets = every_kind(2)
    solve(initial, targets)
    rows = variants()
    named = {row["id"]: row["kind"] for row in events()}
    assert {row["EVENT"]: row["KIND"] for row in rows.values()} == named
    lengths = {row["ALT"]: int(row["SVLEN"]) for row in rows.values() if row["SVLEN"] != "."}
    due = {"<INV>": 5_000, "<DEL>": -3_000, "<DUP:TANDEM>": 3_000, "<INS>": 2_500}
    assert lengths == pytest.approx(due, abs=40)

    assert [row["CHROM"] for row in rows.values() if row["ALT"] == "<BND>"] == ["h", "h"]

    # Without the mutations, a target has the two sides of each junction next to each other.
    rng = Random(2)
    a, b, _, d, _, f, g, _ = (rng.dna(20_000) for _ in range(8))
    made = [a[:12_000] + b[5_000:], b[:5_000] + a[12_000:], f + reverse(g)]
    made += [d[:4_000] + d[7_000:15_000] + d[4_000:7_000] + d[15_000:]]
    strands = "|".join(made + [reverse(it) for it in made])
    mated = [row for row in rows.values() if row["MATEID"] != "."]
    assert len(mated) == 2 * (2 + 3 + 1)
    for row in mated:
        mate = rows[row["MATEID"]]
        assert mate["MATEID"] == row["ID"]
        assert f"{mate['CHROM']}:{mate['POS']}" in row["ALT"]
        assert re.search("[ACGT]{0,40}".join(it[10:20] for it in joined(row, initial)), strands)


@pytest.mark.parametrize("start", [0, 4_000, 5_500, 20_000])
def test_an_event_over_the_start_of_a_circle_is_valid_vcf(start):
    a = Random(3).dna(30_000)
    inverted = a[:4_000] + reverse(a[4_000:9_000]) + a[9_000:]
    solve({"p": a[start:] + a[:start]}, {"q": inverted}, "--circular")
    assert {row["KIND"] for row in variants().values()} == {"inversion"}


def test_the_orders_give_the_same_answer_as_gene_orders():
    summary = solve(*every_kind(4))
    genomes = ["--initial-genome=initial", "--target-genome=targets"]
    again = as_json("solve", *["orders.txt"] * 2, *genomes, "--alphabet=markers", "--either-strand")
    for key in ("steps", "lower_bound", "events", "dcj"):
        assert again[key] == summary[key]


def test_a_name_stays_one_field():
    initial, targets = every_kind(5)
    solve({f"=<{name}>,;[1]:2": letters for name, letters in initial.items()}, targets)
    assert len(events()) == 8
    assert all(None not in row and row["initial_records"][0] != "=" for row in events())
    assert run("bcftools", "view", "out.vcf").stderr == ""


@pytest.mark.parametrize("flag", ["--blocks", "--both-strands"])
@pytest.mark.parametrize("percent", [1, 5, 12])
def test_paf_estimates_the_identity(flag, percent):
    rng = Random(percent)
    a = rng.dna(200_000)
    files = write_pair({"a": a}, {"b": rng.substitute(a, 2_000 * percent)})
    paf = chiasma("solve", *files, flag, "--paf=-").stdout
    rows = [line.split("\t") for line in paf.splitlines()]
    matches, columns = (sum(int(row[column]) for row in rows) for column in (9, 10))
    assert matches / columns == pytest.approx(1 - percent / 100, abs=0.015)
