"""Usage: interface.py BINARY FILE...

Describes the command line of a binary as a list of facts, and fails unless it includes every line
of each FILE. So a later version may add to what was released, and take nothing away.
"""

import json
import random
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from binary import Binary
from problems import genomes

FILES = {
    "a.fa": b">a\nAACCAACC\n>empty\n",
    "b.fa": b">b\nCCAAC\n",
    "c.fa": b">c\nACGCA\n",
    "orders.txt": b">one\n1 2 3 4 $\n>two\n1 -3 -2 4 $\n",
    **genomes(random.Random(1)),
}
BLOCKS = "genome.fa rearranged.fa --blocks --min-block 500"
PICKS = "--initial-genome one --target-genome two"
MARKERS = f"orders.txt orders.txt --alphabet markers --both-strands {PICKS}"

# Run in this order. They also try the forms of values that the help does not list. A `serve` whose
# flags are all accepted gets as far as the missing file.
EXITS = [
    "--version",
    "solve a.fa b.fa --script script.tsv --skip-passes cycles,ends --skip-passes exact",
    "solve a.fa b.fa --initial c.fa --initial b.fa --target c.fa --target a.fa --paf -",
    "solve a.fa c.fa",
    "solve a.fa absent.fa",
    "solve a.fa",
    "solve a.fa b.fa --model none",
    "verify a.fa b.fa script.tsv",
    "verify a.fa a.fa script.tsv",
    "verify a.fa b.fa a.fa",
    "verify a.fa b.fa script.tsv --allow none",
    "verify a.fa b.fa script.tsv --model one-output",
    "solve a.fa b.fa --events -",
    "solve a.fa b.fa --blocks --min-block 5k",
    "solve a.fa b.fa --shared-markers",
    f"solve {MARKERS} --shared-markers --add-new-markers",
    "explain script.tsv",
    "matrix a.fa b.fa c.fa",
    "serve --tokens absent --lease 90s --keep-jobs 30d --grace 500ms --max-time-limit 2h",
    "serve --tokens absent --memory 4GiB --max-stored 10GB --max-input-size 1000",
    *(
        f"serve --tokens absent --log-level {level}"
        for level in ("off", "error", "warn", "info", "debug")
    ),
]


def flags(command: str, text: str) -> Iterator[str]:
    """What the output of `-h` says, less its prose."""
    [usage] = re.findall(r"^Usage: .*", text, re.MULTILINE)
    required = re.sub(r"<.*?>", "ARGUMENT", re.sub(r" \[.*?\]", "", usage))
    # The usage starts with the binary's own file name, which is no part of the interface.
    required = re.sub(r"^Usage: \S+", "chiasma", required)
    yield f"{command}: needs only `{required}`"
    entry = r"^ {2,6}(?:(-\w), )?(--[\w-]+|<\w+>)( <\S+>)?(.*(?:\n {7,}.*)*)"
    for short, name, value, about in re.findall(entry, text, re.MULTILINE):
        subject = f"{command} {name if name.startswith('-') else 'ARGUMENT'}:"
        if name.startswith("-"):
            yield f"{subject} takes {'a' if value else 'no'} value"
        if short:
            yield f"{subject} is also {short}"
        for variable in re.findall(r"\[env: (\w+)", about):
            yield f"{subject} reads {variable}"
        for values in re.findall(r"\[possible values: (.*?)\]", about):
            yield from (f"{subject} accepts {word}" for word in values.split(", "))
        # The defaults of amounts may be tuned.
        if value not in (" <N>", " <SIZE>", " <TIME>"):
            for default in re.findall(r"\[default: (\S+)\]", about):
                yield f"{subject} defaults to {default}"


def commands(binary: Binary) -> Iterator[str]:
    listed = binary.run("-h").split("Commands:\n")[1].split("\n\n")[0]
    for command in re.findall(r"^  (\S+)", listed, re.MULTILINE):
        if command != "help":
            yield from flags(command, binary.run(f"{command} -h"))


def shape(path: str, value: object) -> Iterator[str]:
    """The type of a JSON value and of each part of it."""
    yield f"{path}: is {'null' if value is None else type(value).__name__}"
    if isinstance(value, list):
        for item in value:
            yield from shape(f"{path}[]", item)
    elif isinstance(value, dict):
        # A later version may find a better bound, with other figures. The released databases hold
        # the figures of every kind.
        for key in ["argument"] if "argument" in value else value:
            yield from shape(f"{path}.{key}", value[key])


def local_results(binary: Binary) -> Iterator[str]:
    for arguments in EXITS:
        yield f"{arguments}: exits with {binary.attempt(arguments).returncode}"
    yield from shape("solve --json $", binary.json("solve a.fa b.fa --skip-passes ends"))
    yield from shape("solve --blocks --json $", binary.json(f"solve {BLOCKS}"))
    yield from shape("solve (gene orders) --json $", binary.json(f"solve {MARKERS}"))
    yield from shape("verify --json $", binary.json("verify a.fa b.fa script.tsv"))
    for table, arguments in [
        ("matrix", "matrix a.fa b.fa"),
        ("matrix --blocks", f"matrix {BLOCKS}"),
        ("--events", f"solve {BLOCKS} --events -"),
        ("--bedpe", "solve a.fa b.fa --bedpe -"),
        ("--bedpe (blocks)", f"solve {BLOCKS} --bedpe -"),
        ("--bedpe (gene orders)", f"solve {MARKERS} --bedpe -"),
    ]:
        columns = binary.run(arguments).splitlines()[0].split("\t")
        yield from (f"{table}: column {number} is {name}" for number, name in enumerate(columns, 1))
    keys = re.findall(r"^##(\w+)=<ID=([\w:]+)", binary.run(f"solve {BLOCKS} --vcf -"), re.MULTILINE)
    yield from (f"--vcf: declares {kind} {key}" for kind, key in keys)


def remote_results(binary: Binary) -> Iterator[str]:
    def printed(name: str, arguments: str) -> Iterator[str]:
        return shape(f"{name} --json $", binary.json(f"{arguments} {to}"))

    with binary.serve("--workers 0") as server:
        to = f"--server {server.url}"
        yield from printed("info", "info")
        # Unlike the jobs below, which would otherwise come from the cache or not, by chance.
        yield from printed("submit", "submit a.fa a.fa")
        terms = "--label a=1 --label b=2 --priority -1 --time-limit 90s"
        cancelled = binary.run(f"submit a.fa b.fa {terms} {to}")
        yield from printed("status (queued)", f"status {cancelled}")
        yield from printed("cancel", f"cancel {cancelled}")
        yield from printed("retry", f"retry {cancelled}")
        yield from printed("cancel --label", "cancel --label a=1")

    with binary.serve("--workers 1") as server:
        to = f"--server {server.url}"
        solved, failed = (binary.run(f"submit a.fa {name} {to}") for name in ("b.fa", "c.fa"))
        yield from printed("status (succeeded)", f"status {solved} --wait")
        yield from printed("status (failed)", f"status {failed} --wait")
        yield from printed("fetch", f"fetch {solved}")
        yield from printed("submit --wait", "submit a.fa b.fa --wait")
        change = binary.run(f"watch {solved} --json {to}").splitlines()[-1]
        yield from shape("watch --json $", json.loads(change))

        names = {"solved": solved, "failed": failed, "cancelled": cancelled}
        for arguments in [
            "health",
            "verify a.fa b.fa script.tsv",
            "verify a.fa a.fa script.tsv",
            "submit a.fa c.fa --wait",
            "watch {failed}",
            "fetch {failed}",
            "fetch {cancelled}",
            "delete {solved}",
            "status {solved}",
        ]:
            code = binary.attempt(f"{arguments.format_map(names)} {to}").returncode
            yield f"{arguments} --server URL: exits with {code}"
        yield from printed("list", "list")

        batch = binary.run(f"matrix {BLOCKS} --label a=1 --detach {to}")
        yield from printed("status --batch", f"status --batch {batch} --wait")
        ending = binary.run(f"events --batch {batch} --json {to}").splitlines()[0]
        yield from shape("events --json $", json.loads(ending))
        yield from printed("batches", "batches")
        yield from printed("uploads", "uploads")


def facts(path: Path) -> list[str]:
    with tempfile.TemporaryDirectory() as directory:
        binary = Binary(path, Path(directory))
        for name, text in FILES.items():
            (binary.directory / name).write_bytes(text)
        return sorted({*commands(binary), *local_results(binary), *remote_results(binary)})


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    today = set(facts(Path(sys.argv[1]).resolve()))
    released = [(file, Path(file).read_text().splitlines()) for file in sys.argv[2:]]
    lost = [
        f"{file}: no longer true: {fact}"
        for file, lines in released
        for fact in lines
        if fact not in today
    ]
    sys.exit("\n".join(lost) or None)
