"""The tests run against the installed package, and hold it to a release build of the command."""

import json
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
EXAMPLES = ROOT / "examples"
FIXTURES = ROOT / "tests/Spillover.Tests/Tables/Files"


def command(*words, cwd=None):
    program = ROOT / "artifacts/bin/Spillover.Cli/release/spillover"
    done = subprocess.run([program, *map(str, words)], capture_output=True, text=True, cwd=cwd)
    assert done.stdout, done.stderr
    return done.stdout


def lines(text):
    return [json.loads(line) for line in text.splitlines()]


def example(name):
    return json.loads((EXAMPLES / name).read_text())


@pytest.fixture(scope="session")
def clicks(tmp_path_factory):
    path = tmp_path_factory.mktemp("log") / "clicks.csv"
    path.write_text(command("generate", "clicks", "--pages", 2000, "--ads", 8, "--slots", 3))
    return path
