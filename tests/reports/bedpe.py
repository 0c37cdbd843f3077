"""BEDPE, by the names in its first line."""

import csv
from pathlib import Path


def read():
    lines = Path("out.bedpe").read_text().splitlines()
    assert lines[0].startswith("#")
    return list(csv.DictReader([lines[0][1:], *lines[1:]], delimiter="\t"))
