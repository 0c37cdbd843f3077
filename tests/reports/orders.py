"""Gene orders, as lists of chromosomes. Each is a list of signed names such as `+g1`."""

from pathlib import Path


def genes(first, last):
    return [f"+g{number}" for number in range(first, last + 1)]


def flip(gene):
    return {"+": "-", "-": "+"}[gene[0]] + gene[1:]


def turn(chromosome):
    return [flip(gene) for gene in reversed(chromosome)]


def rotate(circle, start):
    return circle[start:] + circle[:start]


def write_orders(initial, targets, mark="$"):
    """The arguments of a solve. The records are `old:1`, `old:2`, … and `new:1`, `new:2`, …"""
    for name, genome in [("old", initial), ("new", targets)]:
        lines = [f">{name}", *(" ".join([*chromosome, mark]) for chromosome in genome)]
        Path(f"{name}.txt").write_text("\n".join(lines) + "\n", "utf-8")
    return ["old.txt", "new.txt", "--alphabet=markers"]
