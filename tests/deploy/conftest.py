"""Fixtures. Their directories are not pytest's, which other users cannot enter."""

import os
import shutil
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

pytest.register_assert_rewrite("client", "container")


@contextmanager
def open_directory():
    with tempfile.TemporaryDirectory() as directory:
        os.chmod(directory, 0o755)
        yield Path(directory)


@pytest.fixture(scope="session")
def binary():
    with open_directory() as directory:
        yield Path(shutil.copy(os.environ["CHIASMA_BIN"], directory / "chiasma"))


@pytest.fixture
def scratch():
    with open_directory() as directory:
        yield directory


@pytest.fixture
def managed(scratch):
    """Takes a container, and stops it before the scratch directory is removed."""
    with ExitStack() as stack:
        yield stack.enter_context
