"""Fixtures. Each test runs in an empty directory of its own."""

import os

import pytest

pytest.register_assert_rewrite("bedpe", "browser", "command", "paf")

from browser import Browser  # noqa: E402
from command import serving  # noqa: E402

# The caller's own server, token or limits must not reach a test.
for name in [name for name in os.environ if name.startswith("CHIASMA_") and name != "CHIASMA_BIN"]:
    del os.environ[name]


@pytest.fixture(autouse=True)
def _directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server"), workers=2) as url:
        yield url


@pytest.fixture(scope="session")
def idle_server(tmp_path_factory):
    """Takes jobs, and never runs them."""
    with serving(tmp_path_factory.mktemp("idle"), workers=0) as url:
        yield url


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    with Browser(tmp_path_factory.mktemp("profile")) as browser:
        yield browser
