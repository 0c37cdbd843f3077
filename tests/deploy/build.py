"""Runs the Dockerfile's build stage on just the files it copies, and prints the binary's path."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from docker.utils.build import exclude_paths

from dockerfile import BUILD, IMAGE, ROOT


def context():
    """The files that .dockerignore lets through, by the Docker SDK's own matching."""
    lines = (ROOT / ".dockerignore").read_text().splitlines()
    patterns = [line for line in lines if line and not line.startswith("#")]
    return [Path(path) for path in exclude_paths(str(ROOT), patterns) if (ROOT / path).is_file()]


def copy_sources(workdir):
    files = context()
    for line in BUILD["COPY"]:
        *sources, destination = shlex.split(line)
        for source in sources:
            found = [file for file in files if file.is_relative_to(source)]
            if not found:
                sys.exit(f"COPY {line}: {source} is not in the build context")
            for file in found:
                copy = workdir / destination / file.relative_to(source)
                if file == Path(source) and destination.endswith("/"):
                    copy /= file.name
                copy.parent.mkdir(parents=True, exist_ok=True)
                # The copy's new time keeps cargo from passing off an earlier build as this one.
                shutil.copy(ROOT / file, copy)


def binary():
    """The one file that the image takes from the build's target directory."""
    target = f"{BUILD['WORKDIR'][-1]}/target/"
    [path] = [word for line in IMAGE["COPY"] for word in line.split() if word.startswith(target)]
    return ROOT / "target" / path.removeprefix(target)


if __name__ == "__main__":
    binary().unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as workdir:
        copy_sources(Path(workdir))
        env = os.environ | {"CARGO_TARGET_DIR": str(ROOT / "target")}
        for command in BUILD["RUN"]:
            subprocess.run(command, shell=True, cwd=workdir, env=env, stdout=sys.stderr, check=True)
    print(binary())
