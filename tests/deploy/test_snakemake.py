"""The Snakemake recipe, with the local executor."""

import json
import os
import shutil
import subprocess

from client import GENOMES, Client
from dockerfile import ROOT


def test_the_recipe_writes_a_script_that_holds(tmp_path, binary):
    shutil.copytree(ROOT / "examples/demo", tmp_path / "demo")
    workdir = tmp_path / "snakemake"
    workdir.mkdir()
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / "examples/snakemake" / name, workdir)
    env = {"PATH": f"{binary.parent}{os.pathsep}{os.environ['PATH']}", "HOME": tmp_path}
    subprocess.run(["snakemake", "--cores", "2"], cwd=workdir, env=env, check=True, timeout=120)

    summary = json.loads((workdir / "results/demo.json").read_text())
    assert (summary["steps"], summary["options"]["both_strands"]) == (1, True)
    Client(binary).output("verify", *GENOMES, workdir / "results/demo.tsv")
