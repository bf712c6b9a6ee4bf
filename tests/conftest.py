import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from lsp_client import Client

CHECKOUT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def reference():
    """The folder of other people's models with known answers, which the project does not carry."""
    folder = os.environ.get("FAULTLENS_REFERENCE")
    if not folder or not Path(folder).is_dir():
        pytest.skip("FAULTLENS_REFERENCE does not name the folder of reference models")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def checkout():
    return CHECKOUT


@pytest.fixture(scope="session")
def examples():
    return CHECKOUT / "examples"


@pytest.fixture(scope="session")
def program():
    """Finds a program that a test drives. Without it the test skips, except in CI."""

    def find(name):
        if not shutil.which(name):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return name

    return find


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(tmp_path):
    """Runs the command as a process in an empty folder. `model` is its standard input."""

    def run(*words, model="", env=None):
        command = [sys.executable, "-m", "faultlens", *map(str, words)]
        done = subprocess.run(
            command, input=model.encode(), capture_output=True, cwd=tmp_path, env=os.environ | (env or {})
        )
        ran = Ran(done.returncode, done.stdout.decode(), done.stderr.decode())
        assert "Traceback" not in ran.err and "nternal error" not in ran.err + ran.out
        return ran

    return run


@pytest.fixture
def start_server():
    """Starts servers, and fails the test if one logged an error."""
    clients = []

    def start(*arguments, **options):
        clients.append(Client(*arguments, **options))
        return clients[-1]

    yield start
    for client in clients:
        client.close()
        assert client.errors() == ""


@pytest.fixture
def client(start_server):
    return start_server()
