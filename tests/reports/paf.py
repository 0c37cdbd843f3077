"""PAF, as pafpy reads it, against the letters of the input."""

import re
from urllib.parse import unquote

from pafpy import PafFile

from command import chiasma
from genomes import reverse, write_pair


def parse():
    with PafFile("out.paf") as paf:
        return list(paf)


def cigar(row):
    text = row.get_tag("cg").value
    assert re.fullmatch(r"([1-9]\d*[=MID])+", text)
    return [(int(length), op) for length, op in re.findall(r"(\d+)(\D)", text)]


def check(row, initial, targets):
    """Walks the CIGAR along both sequences."""
    query, source = targets[unquote(row.qname)], initial[unquote(row.tname)]
    assert (row.qlen, row.tlen, row.mapq) == (len(query), len(source), 255)
    assert 0 <= row.qstart < row.qend <= row.qlen
    assert 0 <= row.tstart < row.tend <= row.tlen
    query, source = query[row.qstart : row.qend], source[row.tstart : row.tend]
    if str(row.strand) == "-":
        query = reverse(query)
    ops = cigar(row)
    for length, op in ops:
        if op == "=":
            assert query[:length] == source[:length]
        assert op == "D" or length <= len(query)
        assert op == "I" or length <= len(source)
        query = query if op == "D" else query[length:]
        source = source if op == "I" else source[length:]
    assert query == source == ""
    exact, unknown = (sum(length for length, op in ops if op == kind) for kind in "=M")
    assert exact <= row.mlen <= exact + unknown
    assert row.blen == sum(length for length, _ in ops)


def align(initial, targets, *flags, matched=0.9):
    """The checked rows. Their matches must make up the share `matched` of the targets."""
    chiasma("solve", *write_pair(initial, targets), "--paf", "out.paf", *flags)
    rows = parse()
    for row in rows:
        check(row, initial, targets)
    assert matched <= sum(row.mlen for row in rows) / sum(map(len, targets.values())) <= 1
    return rows


def place(row):
    return row.qname, row.qstart, row.qend, str(row.strand), row.tname, row.tstart, row.tend
