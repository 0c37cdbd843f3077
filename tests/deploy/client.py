"""The command line, as a user outside the containers runs it."""

import json
import subprocess

from dockerfile import ROOT

GENOMES = [ROOT / "examples/demo/reference.fa", ROOT / "examples/demo/sample.fa"]


class Client:
    def __init__(self, binary, **env):
        self.binary = binary
        self.env = env

    def run(self, *args):
        return subprocess.run(
            [self.binary, *args], env=self.env, capture_output=True, text=True, timeout=60
        )

    def output(self, *args):
        result = self.run(*args)
        assert result.returncode == 0, result.stderr
        return result.stdout.strip()

    def submit(self, *flags):
        return self.output("submit", *GENOMES, *flags)

    def state(self, job):
        return json.loads(self.output("status", job, "--json"))["state"]

    def assert_solved(self, job):
        self.output("status", job, "--wait")
        summary = json.loads(self.output("fetch", job, "--json"))
        assert (summary["steps"], summary["verified"]) == (1, True)
