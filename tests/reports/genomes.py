"""Seeded genomes, as dictionaries from a record's name to its letters."""

import random
from pathlib import Path


class Random(random.Random):
    def dna(self, length):
        return "".join(self.choices("ACGT", k=length))

    def substitute(self, letters, count):
        letters = list(letters)
        for at in self.sample(range(len(letters)), count):
            letters[at] = self.choice("ACGT".replace(letters[at], ""))
        return "".join(letters)

    def mutate(self, letters, count):
        """With `count` each of substitutions, short insertions and short deletions."""
        for _ in range(count):
            at = self.randrange(len(letters))
            letters = letters[:at] + self.dna(self.randint(1, 12)) + letters[at:]
            at = self.randrange(len(letters))
            letters = letters[:at] + letters[at + self.randint(1, 12) :]
        return self.substitute(letters, count)


def reverse(letters):
    """The reverse complement."""
    return letters[::-1].translate(str.maketrans("ACGT", "TGCA"))


def write(path, genome):
    """Also takes pairs of a name and letters, for names that repeat."""
    records = genome.items() if isinstance(genome, dict) else genome
    Path(path).write_text("".join(f">{name}\n{letters}\n" for name, letters in records), "utf-8")
    return path


def write_pair(initial, targets):
    return [write("initial.fa", initial), write("targets.fa", targets)]


def rearranged(seed):
    """A reciprocal translocation and an inversion, under small mutations."""
    rng = Random(seed)
    a, b, c = rng.dna(20_000), rng.dna(15_000), rng.dna(12_000)
    targets = {
        "ab": a[:12_000] + b[5_000:],
        "ba": b[:5_000] + a[12_000:],
        "inverted": c[:3_000] + reverse(c[3_000:8_000]) + c[8_000:],
    }
    return {"a": a, "b": b, "c": c}, {name: rng.mutate(it, 10) for name, it in targets.items()}
