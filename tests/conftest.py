import json
import os
import shlex
import subprocess
import sys
from typing import NamedTuple

import pytest
from hypothesis import settings

from automata.cli.main import run
from tests.helpers.oracles import ROOT

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=150)
settings.load_profile("seeded")
# An unexpected error must fail a test, and not pass for a refusal.
os.environ["AUTOMATA_TRACEBACK"] = "1"


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run a command line in this process."""

    def call(line, *more):
        status = run([*shlex.split(line), *map(str, more)])
        return Outcome(status, *capsys.readouterr())

    return call


@pytest.fixture
def spawn():
    """Start a command line as a process of its own."""

    def start(line, environment=(), **options):
        env = os.environ | {"PYTHONPATH": str(ROOT)} | dict(environment)
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"} | options
        return subprocess.Popen([sys.executable, "-m", "automata", *shlex.split(line)], env=env, **pipes)

    return start
