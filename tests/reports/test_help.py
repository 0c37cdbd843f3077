"""The examples in `--help`, and the completions."""

import gzip
import re
import shutil
from pathlib import Path

import pytest

from command import BINARY, DEMO, as_json, chiasma, run

COMMANDS = re.findall(r"^  (?!help)([a-z]+)  ", chiasma("--help").stdout, re.MULTILINE)
# Their examples name databases and ports that are not the tests' own, so they are only parsed.
NODES = ["serve", "worker", "import", "backup"]


def bash(script):
    prelude = 'set -eo pipefail; binary=$1; chiasma() { "$binary" "$@"; }; less() { cat; }'
    return run("bash", "--norc", "-c", f"{prelude}\n{script}", "bash", BINARY).stdout


def annotated(pair):
    """Writes an annotation of the reference, and the pair as GenBank and GFA."""
    reference, sample = (
        [(record.split()[0], "".join(record.splitlines()[1:])) for record in records]
        for records in (path.read_text().split(">")[1:] for path in pair)
    )
    gene = f"{reference[0][0]}\t.\tgene\t1\t900\t.\t+\t.\tID=g\n"
    Path("reference.gff3.gz").write_bytes(gzip.compress(gene.encode()))
    entries = (f"LOCUS {name} {len(it)} bp DNA\nORIGIN\n{it}\n//\n" for name, it in reference)
    Path("reference.gb").write_text("".join(entries))
    Path("contigs.gfa").write_text("".join(f"S\t{name}\t{it}\n" for name, it in sample))


def for_histories():
    """Writes two more genomes, a tree of all, and the BUSCO tables of two species."""
    for name, path in zip(("K-12", "Sakai"), DEMO, strict=True):
        shutil.copy(f"{path.name}.gz", f"genomes/{name}.fa.gz")
    Path("core.nwk").write_text("(K-12,reference,(Sakai,sample));\n")
    for species, order in (("moth", "abcdef"), ("butterfly", "adcbef")):
        rows = (f"{it}\tComplete\tchr1\t{at}01\t{at}50\n" for at, it in enumerate(order, 1))
        Path(species).mkdir()
        Path(species, "full_table.tsv").write_text("".join(rows))


@pytest.fixture
def _surroundings(server, command, monkeypatch):
    """The files, the job, the batch and the server that the examples speak of."""
    Path("genomes").mkdir()
    Path(".local/share/bash-completion/completions").mkdir(parents=True)
    for path in DEMO:
        shutil.copy(path, ".")
        for folder in (".", "genomes"):
            Path(folder, f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes()))
    Path("genomes.tsv").write_text("".join(f"{path.name}\n" for path in DEMO))
    annotated(DEMO)
    if command in ("compare", "history"):
        for_histories()
    if command == "verify":
        chiasma("history", *Path("genomes").iterdir(), "--out=results")
    monkeypatch.setenv("HOME", str(Path.cwd()))
    monkeypatch.setenv("CHIASMA_SERVER", server)
    job = as_json("submit", *DEMO)["id"]
    chiasma("fetch", job, "--wait", "--script=script.tsv")
    if command == "fetch":
        job = as_json("submit", *DEMO, "--compare")["id"]
    if command == "retry":
        job = as_json("submit", "--strings", "a", "b")["id"]
        chiasma("status", job, "--wait")
    monkeypatch.setenv("id", job)
    batch = chiasma("matrix", *DEMO, "--detach", "--server", server).stdout.strip()
    monkeypatch.setenv("batch", batch)
    monkeypatch.setenv("cursor", chiasma("events", "--batch", batch).stdout.split()[0])


@pytest.mark.usefixtures("_surroundings")
@pytest.mark.parametrize("command", ["help", *COMMANDS])
def test_the_examples_work(server, command):
    text = chiasma(*([] if command == "help" else [command]), "--help").stdout
    examples = re.findall(r"^  (chiasma .*)", text.split("Examples:")[1], re.MULTILINE)
    assert examples
    for example in examples:
        assert command == "help" or f"chiasma {command}" in example
        if example.split()[1] in NODES:
            assert "Usage:" in bash(f"{example} --help")
        elif command == "owners":
            # This server has no tokens, and so no operator.
            assert "NOT_PERMITTED" in bash(f"! {example} 2>&1")
        else:
            bash(re.sub(r"--server[ =]\S+", f"--server {server}", example))


def complete(*words):
    return bash(f"""
        source <(chiasma completions bash)
        function=$(complete -p chiasma | sed 's/.*-F \\([^ ]*\\).*/\\1/')
        COMP_WORDS=(chiasma {" ".join(words)}) COMP_CWORD={len(words)}
        "$function" chiasma "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
        echo "${{COMPREPLY[@]}}"
    """).split()


def test_bash_completes_commands_flags_and_values():
    assert complete("ma") == ["matrix"]
    assert complete("solve", "--bed") == ["--bedpe"]
    assert complete("solve", "--strategy", "p") == ["paper"]


def test_bash_offers_the_commands_of_the_help_and_no_other():
    assert {word for word in complete("''") if word[0] != "-"} == {*COMMANDS, "help"}


@pytest.mark.parametrize("shell", ["zsh", "fish", "elvish", "powershell"])
def test_other_shells_get_the_flags(shell):
    assert "min-block" in chiasma("completions", shell).stdout
