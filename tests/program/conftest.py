"""What the end-to-end tests share.

    def test_sod_ends_at_its_end_time(noes):
        run = noes("euler/sod", {"Mesh/Cells": 50}, ranks=2).succeeded()
        assert run.summary["time"] == 0.2
"""

import itertools
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tools"))

PRM = ROOT / "prm"
PROGRAM = Path(os.environ.get("NOES", ROOT / "build" / "noes")).resolve()
ENVIRONMENT = dict(
    os.environ,
    OMPI_ALLOW_RUN_AS_ROOT="1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
    OMPI_MCA_mpi_yield_when_idle="1",
    OMPI_MCA_orte_execute_quiet="1",
    OMPI_MCA_btl="self,vader",  # all ranks are here, and Open MPI 5 may complain of the network
)

# Open MPI 5 can't be told to keep quiet about a rank's exit status.
MPIRUN_NOTICE = re.compile(r"^-{74}\n\s*prterun (detected|has exited).*?^-{74}\n", re.M | re.S)


def launcher(ranks=1):
    """What goes before a program to start it on this many ranks."""
    if ranks == 1:
        return []
    return ["mpirun", "--oversubscribe", "--bind-to", "none", "-np", str(ranks)]


def read_csv(path):
    """A table of numbers, as a structured array with a field for each column."""
    return np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True, deletechars=""))


class Run:
    """A finished run: its `status`, `stdout`, `stderr` and output `folder`."""

    def __init__(self, process, folder):
        self.status = process.returncode
        self.stdout = process.stdout
        self.stderr = MPIRUN_NOTICE.sub("", process.stderr)
        self.folder = folder

    def succeeded(self):
        assert self.status == 0, self.stderr
        return self

    def refused(self, *fragments, status=2):
        """Asserts the status, and one message of one line that holds all the fragments."""
        assert self.status == status, self.stdout + self.stderr
        assert self.stderr.startswith("noes: ") and self.stderr.count("\n") == 1, self.stderr
        for fragment in fragments:
            assert fragment in self.stderr
        return self

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))

    def table(self, name):
        return read_csv(self.folder / name)

    @property
    def final(self):
        return self.table("final.csv")

    @property
    def history(self):
        return self.table("history.csv")


class Noes:
    """Starts the program in a temporary folder, with a new output folder for each run."""

    def __init__(self, folder):
        self.folder = folder
        self.numbers = itertools.count()

    def write(self, text, name=None):
        """Saves a parameter file, given as text or bytes, and returns its path."""
        path = self.folder / (name or f"case-{next(self.numbers)}.prm")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    def command(self, case, settings=None, *options, output, ranks=1, subcommand=None):
        """The command line. `case` is a Path, a name such as "euler/sod", or a file's text."""
        if not isinstance(case, Path):
            case = self.write(case) if "\n" in case else PRM / f"{case}.prm"
        words = [*launcher(ranks), PROGRAM, *([subcommand] if subcommand else []), case]
        for entry, value in (settings or {}).items():
            words += ["--set", f"{entry} = {value}"]
        return [str(word) for word in [*words, "--output", output, *options]]

    def execute(self, words, output=None, timeout=300, environment=None):
        process = subprocess.run(
            words,
            cwd=self.folder,
            env={**ENVIRONMENT, **(environment or {})},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=timeout,
        )
        return Run(process, output)

    def bare(self, *arguments, ranks=1):
        """Runs the program with these arguments and no others."""
        return self.execute([*launcher(ranks), PROGRAM, *arguments])

    def __call__(
        self, case, settings=None, *options, output=None, ranks=1, subcommand=None, **keywords
    ):
        """Runs a case; `settings` become --set. Further keywords: `timeout`, `environment`."""
        output = self.folder / (output or f"output-{next(self.numbers)}")
        words = self.command(
            case, settings, *options, output=output, ranks=ranks, subcommand=subcommand
        )
        return self.execute(words, output, **keywords)


@pytest.fixture
def noes(tmp_path):
    return Noes(tmp_path)


@pytest.fixture(scope="module")
def module_noes(tmp_path_factory):
    """For fixtures that several tests of a file share."""
    return Noes(tmp_path_factory.mktemp("runs"))
