"""The events on the page, and how the picture lays out the genomes."""

import itertools
import re
from pathlib import Path

import pytest

from browser import assert_fits, assert_self_contained, show
from genomes import Random, reverse, write_pair
from orders import flip, genes, rotate, turn, write_orders

BLOCKS = ["--blocks", "--min-block=1000"]


def ribbons(browser):
    """For each from left to right, its two edges above and the same two below."""
    paths = browser.each("svg .ribbon", "it.getAttribute('d')")
    points = [[float(it) for it in re.findall(r"[\d.]+", path)] for path in paths]
    return sorted(((it[0], it[-2]), (it[6], it[8])) for it in points)


def tangles(browser):
    """The number of twisted ribbons, and of pairs that cross."""
    found = ribbons(browser)
    assert found
    pairs = itertools.combinations([(sum(above), sum(below)) for above, below in found], 2)
    crossing = sum((a[0] < b[0]) != (a[1] < b[1]) for a, b in pairs)
    return sum(above[0] > above[1] for above, _ in found), crossing


def assert_no_text_overlaps(browser):
    texts = browser.each("svg text", "[it.textContent, it.getBoundingClientRect()]")
    for (first, a), (second, b) in itertools.combinations(texts, 2):
        wide = min(a["right"], b["right"]) - max(a["left"], b["left"])
        high = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert wide <= 0 or high <= 2, (first, second)


def caption(browser):
    return browser.each("figcaption")[0]


def numbers(cell):
    return [int(it.replace(",", "")) for it in re.findall(r"(?<=[:\N{EN DASH}])[\d,]+", cell)]


def test_the_page_leads_with_the_events(browser):
    rng = Random(1)
    a, b, c = rng.dna(30_000), rng.dna(20_000), rng.dna(25_000)
    targets = {
        "<b>x": a[:20_000] + b[8_000:],
        "y": b[:8_000] + a[20_000:],
        "z": c[:4_000] + reverse(c[4_000:9_000]) + c[9_000:15_000] + rng.dna(4_000) + c[15_000:],
    }
    targets = {name: rng.substitute(it, len(it) // 50) for name, it in targets.items()}
    summary = show(browser, *write_pair({"a": a, "b": b, "<img>c": c}, targets), *BLOCKS)
    assert browser.each("h1") == ["1 translocation and 1 inversion"]
    assert browser.each("table", "it.id")[:2] == ["events", "one-sided"]
    first, second = browser.table("events")
    assert (first[1], second[1]) == ("translocation", "inversion")
    assert numbers(first[3])[0] == pytest.approx(20_000, abs=60)
    assert second[3].startswith("<img>c:")
    assert numbers(second[3]) == pytest.approx([4_001, 9_000], abs=60)
    [inserted] = browser.table("one-sided")
    assert inserted[1] == "insertion"
    assert numbers(inserted[4]) == pytest.approx([15_001, 19_000], abs=60)
    assert sorted(browser.each("svg .mark")) == sorted([first[0], first[0], second[0]])
    count, resolution, _, covered, identity = browser.each(".figures b")
    assert (int(count), resolution, covered[:3]) == (summary["blocks"]["count"], "1,000", "94.")
    assert float(identity[:-1]) == pytest.approx(98, abs=0.7)
    assert "found by a heuristic" in browser.all("body")[0].text
    assert browser.all("script, img, td b") == []
    assert_no_text_overlaps(browser)
    assert_self_contained(browser)
    assert_fits(browser)


@pytest.mark.parametrize("flags", [BLOCKS, ["--either-strand"]], ids=str)
def test_strand_and_order_in_a_file_twist_and_cross_nothing(browser, flags):
    rng = Random(2)
    a, b, c = (rng.dna(9_000) for _ in range(3))
    targets = {"z": reverse(c), "x": a, "y": reverse(b)}
    show(browser, *write_pair({"a": a, "b": b, "c": c}, targets), *flags)
    assert tangles(browser) == (0, 0)
    assert "Turned to the other strand: z and y." in caption(browser)
    assert {"x", "←y", "←z"} <= set(browser.each("svg text"))


@pytest.mark.parametrize("strand", [list, turn])
def test_a_circle_is_rotated_so_that_only_its_inversion_shows(browser, strand):
    target = rotate(strand(genes(1, 10) + turn(genes(11, 15)) + genes(16, 40)), 22)
    show(browser, *write_orders([genes(1, 40)], [target], mark=")"), "--either-strand")
    assert tangles(browser) == (1, 0)
    assert "Rotated: new:1 (cut after 18)." in caption(browser)
    forward, inverted = browser.each("svg .dots", "it.getBBox()")
    [plot] = browser.each("svg .plot", "it.getBBox()")
    assert forward["width"] == pytest.approx(plot["width"], abs=1)
    assert (inverted["x"] - plot["x"]) / plot["width"] == pytest.approx(10 / 40, abs=0.01)
    assert (inverted["y"] - plot["y"]) / plot["height"] == pytest.approx(25 / 40, abs=0.01)


def test_an_inversion_of_most_of_a_chromosome_does_not_turn_it(browser):
    target = genes(1, 3) + turn(genes(4, 37)) + genes(38, 40)
    show(browser, *write_orders([genes(1, 40)], [target]), "--both-strands")
    assert tangles(browser) == (1, 0)


@pytest.mark.parametrize("draft", ["--free-ends", "--free-joins"])
def test_hundreds_of_contigs_follow_the_other_side(browser, draft):
    rng = Random(3)
    contigs = [rng.choice([list, turn])(genes(n + 1, n + 5)) for n in range(0, 1_500, 5)]
    rng.shuffle(contigs)
    sides = [[genes(1, 1_500)], contigs]
    inputs = write_orders(*(sides if draft == "--free-ends" else sides[::-1]))
    show(browser, *inputs, "--either-strand", draft)
    assert browser.each("h1") == ["No rearrangement"]
    assert len(ribbons(browser)) == 300
    assert tangles(browser) == (0, 0)
    assert_no_text_overlaps(browser)


@pytest.mark.parametrize("events", [8, 20, 2_000])
def test_crowded_labels_do_not_overlap(browser, events):
    target = genes(1, 9_000)
    target[2 : 4 * events : 4] = map(flip, target[2 : 4 * events : 4])
    show(browser, *write_orders([genes(1, 9_000)], [target]), "--both-strands")
    assert browser.each("h1") == [f"{events:,} inversions"]
    assert len(browser.all("svg .mark")) >= min(events, 20)
    assert Path("out.html").stat().st_size < 2_000_000
    assert_no_text_overlaps(browser)
    assert_fits(browser)
