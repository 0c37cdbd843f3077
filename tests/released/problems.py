"""Small problems whose scripts, taken together, have every kind of line and of bound."""

import gzip
import random
from pathlib import Path
from typing import NamedTuple


class Problem(NamedTuple):
    inputs: str
    options: str = ""


def orders(initial: str, target: str, options: str = "") -> Problem:
    picks = f"--initial-genome {initial} --target-genome {target}"
    return Problem("orders.txt orders.txt", f"--alphabet markers {picks} {options}".strip())


ORDERS = {
    "plain": "a b c d e f g h $ i j k l m n $",
    "shuffled": "a d e b c f -g h $ -n -m k l -j -i $",
    "split": "a b c $ d e f $ g h i j k $ l m n $",
    "copied": "a -c -b d e a -c -b d f g h $ i j k l m n $",
    "gained": "a b x -y c -e -d f g h $ i j m n $",
    "paralogous": "d e a b c d e f $",
    "inverted": "d b c -e -a d e f $",
    "ring": "a b c d e f @",
    "turned-ring": "-d -c b -a -f -e @",
}

PROBLEMS = {
    "swap": Problem("reference.fa swapped.fa"),
    "mutations": Problem("reference.fa mutated.fa.gz"),
    "one-output": Problem("reference.fa mutated.fa.gz", "--model one-output"),
    "paper": Problem("reference.fa swapped.fa", "--strategy paper"),
    "skipped-passes": Problem("reference.fa swapped.fa", "--skip-passes cycles,ends,edits,exact"),
    "both-strands": Problem("reference.fa inverted.fa", "--both-strands --refuse-ambiguity"),
    "ambiguity": Problem("reference.fa gapped.fa --target swapped.fa", "--alphabet dna"),
    "protein": Problem("proteins.fa fusion.fa"),
    "markers": Problem("ancestor.txt descendant.txt", "--alphabet markers --both-strands"),
    "text-length": Problem("--strings a,b,c abcabcabc"),
    "text-kmers": Problem("--strings a,b,c,d abcdbadcacbdd"),
    "text-search": Problem("--strings éü,ñç éçüñ"),
    "either-strand": Problem("reference.fa turned.fa", "--either-strand"),
    "circle": Problem("reference.fa rotated.fa", "--circular"),
    "free-ends": Problem("reference.fa contigs.fa", "--free-ends"),
    "free-joins": Problem("contigs.fa reference.fa", "--free-joins"),
    "merges": orders("plain", "shuffled", "--either-strand"),
    "new-ends": orders("plain", "split"),
    "copies": orders("plain", "copied", "--both-strands"),
    "paralogs": orders("paralogous", "inverted", "--both-strands --strategy paper"),
    "added-markers": orders("plain", "gained", "--both-strands"),
    "shared-markers": orders("plain", "gained", "--either-strand --shared-markers"),
    "marked-circles": orders("ring", "turned-ring", "--either-strand"),
    "blocks": Problem("genome.fa rearranged.fa", "--blocks --min-block 500"),
    "blocks-circles": Problem("genome.fa circles.fa", "--blocks --min-block 500 --circular"),
    "blocks-free-ends": Problem("genome.fa draft.fa", "--blocks --min-block 500 --free-ends"),
    "blocks-free-joins": Problem("draft.fa genome.fa", "--blocks --min-block 500 --free-joins"),
}

# A file of more than one chunk of an upload, which is small once it is compressed.
LARGE = "large.fa"
# It all but fills its owner's storage.
FILLER = "filler.fa"
MAX_STORED = 4_000_000


def fasta(records: dict[str, str]) -> bytes:
    return "".join(f">{name}\n{letters}\n" for name, letters in records.items()).encode()


def reverse(letters: str) -> str:
    return letters[::-1].translate(str.maketrans("ACGT", "TGCA"))


def genomes(rng: random.Random) -> dict[str, bytes]:
    """Long enough for blocks, with every kind of line in their tables."""
    a, b, c, d, e, f, g, h, lost, new = ("".join(rng.choices("ACGT", k=1500)) for _ in range(10))
    rearranged = {"der1": a + reverse(b) + c + c + new + h, "der2": e + f + g + d}
    return {
        "genome.fa": fasta({"chr1": a + b + c + d, "empty": "", "chr2": e + f + lost + g + h}),
        "rearranged.fa": fasta(rearranged),
        "circles.fa": fasta({"one": c[700:] + d + a + reverse(b) + c[:700], "two": g + h + e + f}),
        "draft.fa": fasta({"c1": a + reverse(b) + c, "c2": d, "c3": h + e, "c4": reverse(f + g)}),
    }


def write_inputs(folder: Path) -> None:
    rng = random.Random(1)
    one, two = ("".join(rng.choices("ACGT", k=length)) for length in (900, 600))
    kinase, ligase = ("".join(rng.choices("ACDEFGHIKLMNPQRSTVWY", k=80)) for _ in range(2))
    mutated = list(one)
    for position in range(20, len(one), 45):
        mutated[position] = rng.choice("ACGT".replace(one[position], ""))
    inversion = reverse(one[300:600])

    files = {
        "reference.fa": fasta({"chr1": one, "empty": "", "chr2": two}),
        # A script file percent-encodes the second name.
        "swapped.fa": fasta({"der1": one[:500] + two[200:], "=der2%": two[:200] + one[500:]}),
        "mutated.fa.gz": fasta({"chr1": "".join(mutated)}),
        "inverted.fa": fasta({"chr1": one[:300] + inversion + one[600:]}),
        "gapped.fa": fasta({"scaffold": one[:400] + "N" * 10 + two[300:]}),
        "proteins.fa": fasta({"kinase": kinase, "ligase": ligase}),
        "fusion.fa": fasta({"fusion": kinase[:50] + ligase[30:]}),
        "ancestor.txt": b">ancestor\n1 2 3 4 $\n5 6 7 $\n",
        "descendant.txt": b">descendant\n1 -3 -2 7 $\n5 6 4 $\n",
        "headless.txt": b"ACGT\nACGT\n",
        f"{LARGE}.gz": fasta({"chr1": one, "gap": "N" * (3 << 19), "chr2": two}),
        f"{FILLER}.gz": fasta({"gap": "N" * (MAX_STORED - 8000)}),
        "turned.fa": fasta({"der1": reverse(one[:500] + two[200:]), "chr2": two}),
        "rotated.fa": fasta({"chr1": one[400:700] + one[800:] + one[:400], "chr2": two}),
        "contigs.fa": fasta({"c1": one[:350], "c2": one[350:], "c3": two[:250], "c4": two[250:]}),
        "orders.txt": "".join(f">{name}\n{row}\n" for name, row in ORDERS.items()).encode(),
        "pairs.tsv": b"reference\tswapped\nswapped\treference\n"
        b"reference\theadless\nheadless\tinverted\n",
        **genomes(rng),
    }
    folder.mkdir()
    for name, data in files.items():
        (folder / name).write_bytes(gzip.compress(data, mtime=0) if name.endswith(".gz") else data)
