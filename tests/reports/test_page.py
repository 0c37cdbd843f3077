"""The HTML report and its picture, in a browser."""

import base64
import hashlib
from pathlib import Path
from xml.etree import ElementTree

import pytest
from selenium.webdriver.support.wait import WebDriverWait

from browser import assert_fits, assert_self_contained, show
from command import DEMO, PATIENCE
from genomes import Random, rearranged, reverse, write_pair
from orders import flip, genes, write_orders

MARKUP = [
    "<script>document.title='x'</script>",
    "<img/src=x.png>",
    "</title></svg><h1>",
    "&amp;\"'><b>",
    "]]><!--",
]


def refget(letters):
    return "SQ." + base64.urlsafe_b64encode(hashlib.sha512(letters.encode()).digest()[:24]).decode()


def test_the_demo_shows_its_translocation(browser):
    show(browser, *DEMO)
    assert_self_contained(browser)
    assert browser.each("h1") == ["Translocation distance: exactly 1"]
    assert browser.all(".warnings") == []
    assert browser.table("junctions") == [
        ["J1", "der1:18,000", "translocation", "chr1:18,000", "chr2:9,001", "0", "J2"],
        ["J2", "der2:9,000", "translocation", "chr2:9,000", "chr1:18,001", "0", "J1"],
    ]
    assert {"chr1", "chr2", "chr3", "der1", "der2", "J1", "J2"} <= set(browser.each("svg text"))
    assert_fits(browser)


def test_targets_are_painted_in_the_colours_of_their_sources(browser):
    show(browser, *DEMO)
    one, two, three = browser.each("#initial .swatch", "getComputedStyle(it).backgroundColor")
    assert len({one, two, three}) == 3
    shape = "[it.getBBox().x, it.getBBox().width, getComputedStyle(it).fill]"
    _, widths, fills = zip(*sorted(browser.each("svg .block", shape)), strict=True)
    assert fills == (one, two, two, one, three)
    assert [18 * it / widths[0] for it in widths] == pytest.approx([18, 15, 9, 12, 16], rel=0.01)
    assert len(browser.all("svg .ribbon")) == 5


def test_steps_are_drawn_where_they_are_spent(browser):
    rng = Random(1)
    a = rng.dna(20_000)
    target = a[:15_000] + rng.substitute(a[15_000:18_000], 30) + a[18_000:]
    show(browser, *write_pair({"a": a}, {"t": target}))
    [block], [steps] = (browser.each(it, "it.getBBox()") for it in ("svg .block", "svg .steps"))
    ends = [(steps["x"] + end - block["x"]) / block["width"] for end in (0, steps["width"])]
    assert ends == pytest.approx([0.75, 0.9], abs=0.03)


def test_the_interval_warnings_options_and_digests(browser):
    initial, targets = rearranged(2)
    targets["new"] = Random(3).dna(500) + "N"
    summary = show(browser, *write_pair(initial, targets), "--both-strands", "--strategy=paper")
    least, steps = summary["lower_bound"], summary["steps"]
    assert browser.each("h1") == [f"Translocation distance: between {least:,} and {steps:,}"]
    assert "was replayed" in browser.all("body")[0].text
    assert browser.each(".warnings li") == summary["warnings"] != []
    chosen = {"Strands": "both", "Strategy": "paper", "Version of chiasma": summary["version"]}
    assert chosen.items() <= dict(browser.table("options")).items()
    for table, genome in [("initial", initial), ("targets", targets)]:
        expected = [(name, f"{len(it):,}", refget(it)) for name, it in genome.items()]
        assert [(row[1], row[2], row[-1]) for row in browser.table(table)] == expected


def test_markup_in_names_stays_text(browser):
    rng = Random(4)
    initial = {name: rng.dna(2_000) for name in MARKUP}
    parts = list(initial.values())
    targets = {name: parts[n][:900] + parts[n - 1][900:] for n, name in enumerate(MARKUP)}
    # The empty record puts its name in a warning.
    summary = show(browser, *write_pair(initial, targets | {"<b>empty": "", "\a\uffff": "A"}))
    assert_self_contained(browser)
    assert browser.title == "chiasma report"
    assert browser.all("script, img, b") == []
    assert len(browser.all("h1")) == 1
    assert [row[1] for row in browser.table("initial")] == MARKUP
    assert [row[1].rsplit(":", 1)[0] for row in browser.table("junctions")] == MARKUP
    assert set(MARKUP[1:]) <= set(browser.each("svg text"))
    assert browser.each(".warnings li") == summary["warnings"]
    assert "<b>empty" in summary["warnings"][0]


def test_save_as_svg_gives_the_picture(browser):
    show(browser, *write_pair(*rearranged(5)), "--both-strands")
    blocks = browser.each("svg .block", "it.getBBox()")
    downloads = {"behavior": "allow", "downloadPath": str(Path.cwd())}
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
    [link] = [link for link in browser.all("a") if link.text == "Save as SVG"]
    link.click()
    saved = Path("chiasma.svg")
    WebDriverWait(browser, PATIENCE, 0.05).until(lambda _: saved.exists() and saved.stat().st_size)
    assert saved.read_bytes() == Path("out.svg").read_bytes()
    assert ElementTree.parse(saved).getroot().tag == "{http://www.w3.org/2000/svg}svg"
    browser.open(saved)
    assert browser.each(".block", "it.getBBox()") == blocks != []


def test_thousands_of_contigs_and_junctions_stay_small(browser):
    rng = Random(6)
    initial = {f"{number}_{'W&' * 40}": rng.dna(200) for number in range(600)}
    parts = list(initial.values())
    targets = {
        f"{number}_{'W<' * 40}": rng.choice(parts)[:60] + reverse(rng.choice(parts))[:60]
        for number in range(2_500)
    }
    show(browser, *write_pair(initial, targets), "--both-strands", "--min-block=40")
    junctions = len(Path("out.bedpe").read_text().splitlines()) - 1
    assert junctions > 2_000
    assert Path("out.html").stat().st_size < 2_000_000
    assert_self_contained(browser)
    notes = set(browser.each(".note"))
    assert {f"The first 500 of {total:,}." for total in (junctions, 2_500, 600)} <= notes
    assert len(browser.table("junctions")) == 500
    assert_fits(browser)


def test_long_names_stay_inside_the_picture(browser):
    rng = Random(7)
    genome = {f"CM00066{n}.2_HOMO_SAPIENS_CHROMOSOME_{n}": rng.dna(1_000) for n in range(4)}
    show(browser, *write_pair(genome, genome))
    assert_fits(browser)


@pytest.mark.parametrize("strings", [["a", "a"], ["a,b,c", "abcabcabc"]], ids=str)
def test_tiny_strings_get_a_whole_picture(browser, strings):
    show(browser, "--strings", *strings)
    # The browser logs a coordinate that is no number.
    assert_self_contained(browser)
    assert len(browser.all("svg .block")) == len(strings[1])


def test_the_markers_at_a_junction_are_named_as_text(browser):
    # A marker's name may have no `>` and no `;`.
    names = ["<img/src=x.png", "&amp\"'<b", "W" * 900]
    initial = [[*genes(1, 5), f"+{names[0]}", f"+{names[1]}", *genes(6, 12)]]
    targets = [[*genes(1, 5), f"-{names[1]}", f"-{names[0]}", "+g6", f"-{names[2]}", *genes(7, 12)]]
    show(browser, *write_orders(initial, targets), "--both-strands")
    assert [row[-1] for row in browser.table("junctions")] == [
        f"+g5 | -{names[1]}",
        f"-{names[0]} | +g6",
        f"+g6 [-{'W' * 38}…] +g7",
    ]
    assert_self_contained(browser)
    assert_fits(browser)


def test_thousands_of_junctions_are_marked_across_the_whole_picture(browser):
    target = [flip(gene) if index % 2 else gene for index, gene in enumerate(genes(1, 3_000))]
    show(browser, *write_orders([genes(1, 3_000)], [target]), "--both-strands")
    marks = browser.each('svg > path[d$="l3 6h-6z"]', "it.getBBox().x")
    assert len(marks) < 1_000
    assert max(marks) - min(marks) > 950
