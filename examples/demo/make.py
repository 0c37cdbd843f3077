"""Writes ancestor.fa and descendant.fa, which README.md describes, into the current directory."""

import random
import textwrap
from pathlib import Path

SUBSTITUTIONS, INDELS, LONGEST_INDEL = 0.02, 0.002, 8

# Python promises the same numbers in every version for `random` alone.
draw = random.Random(1).random


def dna(length):
    return "".join("ACGT"[int(4 * draw())] for _ in range(length))


def reverse_complement(letters):
    return letters[::-1].translate(str.maketrans("ACGT", "TGCA"))


def mutate(letters):
    mutant, at = [], 0
    while at < len(letters):
        chance = draw()
        if chance < INDELS / 2:
            mutant.append(dna(1 + int(LONGEST_INDEL * draw())))
        elif chance < INDELS:
            at += 1 + int(LONGEST_INDEL * draw())
        elif chance < INDELS + SUBSTITUTIONS:
            mutant.append("ACGT".replace(letters[at], "")[int(3 * draw())])
            at += 1
        else:
            mutant.append(letters[at])
            at += 1
    return "".join(mutant)


def write(path, genome):
    records = (f">{name}\n{textwrap.fill(letters, 80)}\n" for name, letters in genome.items())
    Path(path).write_text("".join(records))


one, two, three = dna(50_000), dna(40_000), dna(30_000)
descendant = {
    "der1": one[:30_000] + two[15_000:],
    "der2": two[:15_000] + one[30_000:],
    "der3": three[:8_000] + reverse_complement(three[8_000:20_000]) + three[20_000:],
}
write("ancestor.fa", {"chr1": one, "chr2": two, "chr3": three})
write("descendant.fa", {name: mutate(letters) for name, letters in descendant.items()})
