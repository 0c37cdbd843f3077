"""What the Dockerfile says."""

import json
import shlex
from pathlib import Path

from dockerfile_parse import DockerfileParser

ROOT = Path(__file__).resolve().parents[2]


def _stages():
    stages = []
    for line in DockerfileParser(str(ROOT)).structure:
        if line["instruction"] == "FROM":
            stages.append({})
        if line["instruction"] != "COMMENT":
            stages[-1].setdefault(line["instruction"], []).append(line["value"])
    return stages


# For each stage, the arguments of its instructions by keyword.
BUILD, IMAGE = _stages()

ENV = dict(pair.split("=", 1) for line in IMAGE["ENV"] for pair in shlex.split(line))
ENTRYPOINT = json.loads(IMAGE["ENTRYPOINT"][-1])
CMD = json.loads(IMAGE["CMD"][-1])
HEALTHCHECK = json.loads(IMAGE["HEALTHCHECK"][-1].partition("CMD")[2])
UID = int(IMAGE["USER"][-1].partition(":")[0])
