"""Usage: make.py BINARY COMMIT

Adds the folder of a release, from its binary and the commit that it was built from. Needs Linux,
PostgreSQL and grpcurl. docs/releases.md says what the files are for.
"""

import gzip
import json
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

import cluster
import interface
import store
from binary import Binary
from problems import FILLER, LARGE, PROBLEMS, write_inputs

HERE = Path(__file__).resolve().parent


def write_json(path: Path, value: object) -> None:
    path.write_text(json.dumps(value, indent=1, ensure_ascii=False) + "\n")


def write_record(path: Path, owners: list[dict[str, Any]], migrations: list[Any]) -> None:
    checksums = {
        f"{int(version):04}_{description.replace(' ', '_')}.sql": checksum
        for version, description, checksum in migrations
    }
    write_json(path, {"migrations": checksums, "limits": store.LIMITS, "owners": owners})


def write_scripts(binary: Binary, folder: Path) -> None:
    (folder / "scripts").mkdir()
    problems = {}
    for name, (inputs, options) in PROBLEMS.items():
        summary = binary.json(f"solve {inputs} {options} --script {name}.tsv")
        shutil.copy(binary.directory / f"{name}.tsv", folder / "scripts")
        problems[name] = {"inputs": inputs, "summary": summary}
        if summary["events"]:
            table = binary.run(f"solve {inputs} {options} --events -")
            problems[name]["event_table"] = table.splitlines()
    write_json(folder / "problems.json", problems)


def write_sqlite(binary: Binary, folder: Path) -> None:
    owners, file = store.fill(binary, "chiasma.db"), binary.directory / "chiasma.db"
    if file.with_suffix(".db-wal").exists():
        raise RuntimeError("the server left a write-ahead log, so the file is not whole")
    # Git ignores *.db.
    shutil.copy(file, folder / "sqlite.bin")
    with closing(sqlite3.connect(file)) as database:
        query = "SELECT version, description, lower(hex(checksum)) FROM _sqlx_migrations"
        write_record(folder / "sqlite.json", owners, database.execute(query).fetchall())


def write_postgres(binary: Binary, folder: Path) -> None:
    with cluster.cluster() as url:
        owners = store.fill(binary, url)
        (folder / "postgres.sql").write_text(cluster.dump(url))
        write_record(folder / "postgres.json", owners, cluster.migrations(url))


def make(path: Path, commit: str, scratch: Path) -> Path:
    binary, folder = Binary(path, scratch / "work"), scratch / "release"
    folder.mkdir()
    write_inputs(folder / "inputs")
    shutil.copytree(folder / "inputs", binary.directory)
    for large in (binary.directory / LARGE, binary.directory / FILLER):
        large.write_bytes(gzip.decompress(Path(f"{large}.gz").read_bytes()))
    destination = HERE / binary.run("--version").split()[-1]
    if destination.exists():
        sys.exit(f"{destination} exists, and a release's folder is made only once")

    resolve = ["git", "rev-parse", "--verify", f"{commit}^{{commit}}"]
    (folder / "commit").write_bytes(subprocess.check_output(resolve, cwd=HERE))
    (folder / "interface.txt").write_text("".join(f"{fact}\n" for fact in interface.facts(path)))
    write_scripts(binary, folder)
    write_sqlite(binary, folder)
    write_postgres(binary, folder)
    return shutil.copytree(folder, destination)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        print(make(Path(sys.argv[1]).resolve(), sys.argv[2], Path(scratch)))
