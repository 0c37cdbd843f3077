"""Small problems whose scripts, taken together, have every kind of line and of bound."""

import gzip
import random
from pathlib import Path
from typing import NamedTuple


class Problem(NamedTuple):
    inputs: str
    options: str = ""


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
}

# A file of more than one chunk of an upload, which is small once it is compressed.
LARGE = "large.fa"


def fasta(records: dict[str, str]) -> bytes:
    return "".join(f">{name}\n{letters}\n" for name, letters in records.items()).encode()


def write_inputs(folder: Path) -> None:
    rng = random.Random(1)
    one, two = ("".join(rng.choices("ACGT", k=length)) for length in (900, 600))
    kinase, ligase = ("".join(rng.choices("ACDEFGHIKLMNPQRSTVWY", k=80)) for _ in range(2))
    mutated = list(one)
    for position in range(20, len(one), 45):
        mutated[position] = rng.choice("ACGT".replace(one[position], ""))
    inversion = one[300:600][::-1].translate(str.maketrans("ACGT", "TGCA"))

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
    }
    folder.mkdir()
    for name, data in files.items():
        (folder / name).write_bytes(gzip.compress(data, mtime=0) if name.endswith(".gz") else data)
