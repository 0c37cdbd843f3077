"""The markers that reports and `explain` name, against those that were planted."""

import re
from pathlib import Path
from urllib.parse import unquote

import pytest

from bedpe import read
from command import as_json, chiasma, explain
from genomes import Random
from orders import flip, genes, rotate, turn, write_orders
from paf import parse


def record(genome, name):
    return genome[int(name.split(":")[1]) - 1]


def pairs(chromosome, mark):
    return zip(chromosome, chromosome[1:] + chromosome[: mark == "@"], strict=False)


def junctions(initial, targets, *flags, mark="$", shown=None):
    """The two markers of each junction. Every position is checked against the genomes `shown`."""
    inputs = write_orders(initial, targets, mark)
    chiasma("solve", *inputs, *flags, "--bedpe=out.bedpe", "--paf=out.paf")
    initial, targets = shown or (initial, targets)
    for row in parse():
        source = record(initial, row.tname)[row.tstart : row.tend]
        stretch = record(targets, row.qname)[row.qstart : row.qend]
        assert stretch == (turn(source) if str(row.strand) == "-" else source)
    found = []
    for row in read():
        left, right = (row[f"sign{end}"] + unquote(row[f"marker{end}"]) for end in "12")
        target = record(targets, row["target"])
        assert target[int(row["target_start"]) - 1] == left
        assert target[int(row["target_end"]) % len(target)] == right
        for end, gene, forward in [("1", left, "+"), ("2", right, "-")]:
            source = record(initial, row[f"chrom{end}"])[int(row[f"start{end}"])]
            assert source == (gene if row[f"strand{end}"] == forward else flip(gene))
        found.append((left, right))
    return found


def rearrange(rng, genome, events):
    """After inversions, transpositions and duplications, each of up to 30 markers."""
    genome = [list(chromosome) for chromosome in genome]
    for _ in range(events):
        source, sink = rng.choice(genome), rng.choice(genome)
        start = rng.randrange(len(source) - 30)
        span = slice(start, start + rng.randint(1, 30))
        stretch, kind = source[span], rng.choice(["invert", "move", "copy"])
        source[span] = {"invert": turn(stretch), "move": [], "copy": stretch}[kind]
        if kind != "invert":
            at = rng.randrange(len(sink))
            sink[at:at] = stretch
    return genome


@pytest.mark.parametrize("mark", "$@")
@pytest.mark.parametrize("seed", range(10))
def test_the_junctions_are_the_new_neighbours(seed, mark):
    rng = Random(seed)
    # Too many markers for the script to spell them all.
    initial = [[rng.choice([it, flip(it)]) for it in genes(n, n + 299)] for n in (1, 301, 601)]
    targets = [rng.choice([it, turn(it)]) for it in rearrange(rng, initial, 15)]
    if mark == "@":
        initial, targets = (
            [rotate(it, rng.randrange(len(it))) for it in genome] for genome in (initial, targets)
        )
    old = {pair for it in initial for strand in (it, turn(it)) for pair in pairs(strand, mark)}
    new = [pair for it in targets for pair in pairs(it, mark) if pair not in old]
    assert len(new) > 15
    assert junctions(initial, targets, "--both-strands", "--either-strand", mark=mark) == new


@pytest.mark.parametrize("start", range(9))
def test_a_circle_cut_out_of_another_closes_with_a_junction(start):
    targets = [genes(1, 10) + genes(19, 40), rotate([*genes(11, 18), "+x"], start)]
    found = junctions([genes(1, 40)], targets, mark="@")
    assert found == [("+g10", "+g19"), ("+g18", "+g11")]
    assert [row["added"] for row in read()] == [".", "x+"]


def test_a_circle_that_closes_with_a_free_join_has_no_junction():
    inputs = write_orders([genes(1, 9)], [rotate(genes(1, 9), 4)])
    chiasma("solve", *inputs, "--circular", "--free-joins", "--bedpe=out.bedpe")
    assert read() == []


def test_a_break_at_the_written_end_of_both_circles_is_a_junction():
    target = turn(genes(1, 4)) + genes(5, 20)
    found = junctions([genes(1, 20)], [target], "--both-strands", mark="@")
    assert found == [("-g1", "+g5"), ("+g20", "-g4")]
    columns = [(row["target_start"], row["target_end"], row["reciprocal"]) for row in read()]
    assert columns == [("4", "4", "J2"), ("20", "20", "J1")]


@pytest.mark.parametrize("old_start", [0, 4, 9])
@pytest.mark.parametrize("new_start", [0, 4, 9])
def test_the_junctions_of_circles_do_not_depend_on_where_they_start(old_start, new_start):
    target = rotate(turn(genes(1, 4)) + genes(5, 20), new_start)
    found = junctions([rotate(genes(1, 20), old_start)], [target], "--both-strands", mark="@")
    assert set(found) == {("-g1", "+g5"), ("+g20", "-g4")}
    assert [row["reciprocal"] for row in read()] == ["J2", "J1"]


@pytest.mark.parametrize("start", range(6))
def test_going_twice_round_a_circle_is_no_junction(start):
    assert junctions([rotate(genes(1, 6), start)], [2 * genes(1, 6)], mark="@") == []
    assert sum(row.mlen for row in parse()) == 12


@pytest.mark.parametrize("is_turned", [False, True])
def test_added_markers_are_named_between_their_neighbours(is_turned):
    many = [f"+n{number}" for number in range(11)]
    target = [*genes(1, 9), "+x", "-y", *genes(10, 19), "-z", *genes(21, 40), *many, *genes(41, 60)]
    target = turn(target) if is_turned else target
    found = junctions([genes(1, 60)], [target], "--either-strand")
    rows = [(*pair, row["kind"], row["added"]) for pair, row in zip(found, read(), strict=True)]
    if is_turned:
        assert rows[1:] == [
            ("-g21", "-g19", "replacement", "z+"),
            ("-g10", "-g9", "insertion", "y+,x-"),
        ]
    else:
        assert rows == [
            ("+g9", "+g10", "insertion", "x+,y-"),
            ("+g19", "+g21", "replacement", "z-"),
            ("+g40", "+g41", "insertion", ",".join(f"n{n}+" for n in range(10)) + ",..."),
        ]


def test_shared_markers_count_what_is_left_and_say_so():
    initial = [["+lost", *genes(1, 10), "-gone", *genes(11, 20)]]
    targets = [[*genes(1, 5), "+new", *turn(genes(6, 15)), *genes(16, 20)]]
    shown = [genes(1, 20)], [genes(1, 5) + turn(genes(6, 15)) + genes(16, 20)]
    flags = ["--shared-markers", "--both-strands"]
    assert junctions(initial, targets, *flags, shown=shown) == [("+g5", "-g15"), ("-g6", "+g16")]
    inputs = [*write_orders(initial, targets), *flags]
    assert "both sides have" in chiasma("solve", *inputs, "--paf=out.paf").stderr
    for picture in ("--html=-", "--svg=-"):
        assert "both sides have" in chiasma("solve", *inputs, picture).stdout
    text = explain(*inputs)
    assert "count those that are left" in text
    assert " ".join(genes(1, 20)).replace("+", "") in text


def test_explain_names_the_markers_at_each_seam():
    initial = [genes(1, 400), turn(genes(401, 800))]
    targets = [genes(1, 100) + turn(genes(401, 600)), turn(genes(601, 800)) + genes(101, 400)]
    text = explain(*write_orders(initial, targets))
    assert "joins old:1:100 (+g100) to old:2:201 (-g600)" in text
    assert "joins old:2:200 (-g601) to old:1:101 (+g101)" in text


def test_explain_spells_a_circle_from_where_it_says_that_it_was_opened():
    # Only g3 and g4 are neighbours on both sides.
    target = ["+g2", "+g1", "+g5", "+g3", "+g4"]
    text = explain(*write_orders([genes(1, 5)], [target], "@"))
    assert "old:1 is opened between old:1:3 (+g3) and old:1:4 (+g4)" in text
    assert re.search("new:1 is a circle, opened after its position 4", text)
    assert re.search("^a1 .*:  g4 g5 g1 g2 g3$", text, re.MULTILINE)


def test_a_script_has_only_the_names_that_it_needs_and_works_without_them():
    inputs = write_orders([genes(1, 5_000)], [genes(1, 100) + genes(201, 5_000)])
    lines = chiasma("solve", *inputs, "--script=-").stdout.splitlines(keepends=True)
    assert lines[0] == "H\tchiasma-script\t1\n"
    assert [line.split()[-1] for line in lines if line[0] == "#"] == ["g1", "g100", "g201", "g5000"]
    bare = "".join(line for line in lines if line[0] != "#")
    assert "joins old:1:100 to old:1:201;" in chiasma("explain", "-", input=bare).stdout


@pytest.mark.parametrize("name", ["=1+1", "a,b", ".", "red\x1b[31m", "50%41", '"x\u2028'])
def test_a_name_stays_text(name):
    initial = [[*genes(1, 3), f"-{name}", *genes(4, 9)]]
    targets = [[*genes(1, 3), f"-{name}", f"+{name}{name}", *genes(7, 9)]]
    assert junctions(initial, targets) == [(f"-{name}", "+g7")]
    [row] = read()
    assert unquote(row["added"]) == f"{name}{name}+"
    assert row["marker1"] != "."
    for column in (row["marker1"], row["added"]):
        assert re.fullmatch(r'[^-=+@",][^,]*', column)
        assert column.isprintable()
    assert explain(*write_orders(initial, targets)).replace("\n", "").isprintable()


def test_long_names_come_back_from_a_server(server):
    # Each % takes three bytes in a script, so the names fill many messages.
    initial = [[f"+{number}{'%' * 1_000}" for number in range(3_000)]]
    inputs = [*write_orders(initial, rearrange(Random(1), initial, 900), "@"), "--both-strands"]
    job = as_json("submit", *inputs, "--server", server)["id"]
    formats = ["script", "bedpe", "html"]
    chiasma("solve", *inputs, *(f"--{it}=local.{it}" for it in formats))
    chiasma("fetch", job, "--wait", "--server", server, *(f"--{it}=far.{it}" for it in formats))
    assert Path("local.script").stat().st_size > 5 << 20
    for it in formats:
        assert Path(f"far.{it}").read_bytes() == Path(f"local.{it}").read_bytes()
