"""Runs the `sh` blocks of a page in one shell, in an empty directory.

Every command must succeed. A `text` block right after an `sh` block must be just what that prints,
on standard output and standard error together.
"""

import argparse
import difflib
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

BLOCK = re.compile(
    r"^```sh\n(?P<commands>.*?)^```\n(?:\n```text\n(?P<shown>.*?)^```\n)?", re.M | re.S
)
ADDRESS = "127.0.0.1:50051"
# It only turns a hang into a failure.
PATIENCE = 900


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return f"127.0.0.1:{free.getsockname()[1]}"


def run(binary, blocks, root):
    """What each block prints."""
    for name in ("bin", "work"):
        (root / name).mkdir()
    (root / "bin/chiasma").symlink_to(binary)
    # The caller's own server, token or limits must not reach the commands.
    env = {name: value for name, value in os.environ.items() if not name.startswith("CHIASMA_")}
    env |= {"PATH": f"{root / 'bin'}:{env['PATH']}", "LC_ALL": "C.UTF-8"}
    script = "".join(f"exec >../{n}.out 2>&1\n{commands}" for n, commands in enumerate(blocks))
    command = ["bash", "-euo", "pipefail", "-c", script.replace(ADDRESS, free_address())]
    options = {"cwd": root / "work", "env": env, "stdin": subprocess.DEVNULL}
    with subprocess.Popen(command, start_new_session=True, **options) as shell:
        try:
            code = shell.wait(PATIENCE)
        finally:
            # A failure may leave the page's server running.
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
    files = [root / f"{n}.out" for n in range(len(blocks))]
    printed = [file.read_text() for file in files if file.exists()]
    if code:
        sys.exit(f"{blocks[len(printed) - 1]}\nexits with {code}, and prints:\n\n{printed[-1]}")
    return printed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("page", type=Path)
    parser.add_argument("--update", action="store_true", help="write the output into the page")
    args = parser.parse_args()

    page = true_page = args.page.read_text()
    blocks = list(BLOCK.finditer(page))
    checked = sum(block["shown"] is not None for block in blocks)
    if not 0 < checked == page.count("```text"):
        sys.exit(f"{args.page} must show output, and each `text` block must follow its `sh` block")
    with tempfile.TemporaryDirectory() as root:
        printed = run(args.binary.resolve(), [block["commands"] for block in blocks], Path(root))
    for block, text in reversed(list(zip(blocks, printed, strict=True))):
        if block["shown"] is not None:
            true_page = true_page[: block.start("shown")] + text + true_page[block.end("shown") :]

    lines = (text.splitlines(keepends=True) for text in (page, true_page))
    sys.stdout.writelines(difflib.unified_diff(*lines, "shown", "printed"))
    if args.update:
        args.page.write_text(true_page)
    elif true_page != page:
        sys.exit("If the new output is right, run `.ci/tutorial --update`, and mend the prose.")
    print(f"{args.page}: {len(blocks)} blocks ran, and {checked} show their output")


if __name__ == "__main__":
    main()
