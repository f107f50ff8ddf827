"""Runs the program for the scripts in this folder, and reads what it writes."""

import json
import os
import re
import shlex
import shutil
import subprocess
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Iterable, Mapping, Optional, Sequence

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("NOES_BUILD", ROOT / "build"))
INSTALLED = None if (BUILD / "noes").exists() else shutil.which("noes")
PROGRAM = Path(os.environ.get("NOES", INSTALLED or BUILD / "noes"))

Settings = Mapping[str, object]

FEW_FILES: Settings = {"Output/Frames": 1, "Checkpoint/Enabled": "false"}
NO_FILES: Settings = {"Output/Frames": 0, "Checkpoint/Enabled": "false"}


@dataclass
class Run:
    folder: Path
    seconds: float = 0.0  # from start to exit
    peak_bytes: int = 0

    @cached_property
    def summary(self) -> Any:
        return json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))

    def table(self, name: str) -> Any:
        return np.genfromtxt(self.folder / name, delimiter=",", names=True)

    @property
    def nanoseconds(self) -> float:
        """Per node and stage."""
        summary = self.summary
        return float(1e9 * summary["stepping_seconds"] / summary["nodes"] / summary["stages"])

    def error(self, norm: str = "L1") -> float:
        """Of the first variable."""
        return float(next(iter(self.summary["errors"].values()))[norm])


def arguments(case: str, settings: Settings) -> list[str]:
    """`case` is a name such as euler/sod, or the path of a file from the top folder."""
    words = [case if case.endswith(".prm") else f"prm/{case}.prm"]
    for entry, value in settings.items():
        words += ["--set", f"{entry} = {value}"]
    return words


def run(case: str, settings: Settings, ranks: int = 1, keep_in: Optional[Path] = None) -> Run:
    """With `keep_in`, a finished run in that folder is used again."""
    folder = keep_in or BUILD / "scratch" / f"run-{os.getpid()}"
    if keep_in and (folder / "summary.json").exists():
        if Run(folder).summary["status"] == "finished":
            return Run(folder)

    folder.parent.mkdir(parents=True, exist_ok=True)
    launcher = ["mpirun", "-np", str(ranks)] if ranks > 1 else []
    command = [*launcher, str(PROGRAM), *arguments(case, settings)]
    command += ["--output", str(folder), "--overwrite"]
    start = time.perf_counter()
    process = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise RuntimeError(f"{shlex.join(command)} failed")
    result = Run(folder, time.perf_counter() - start, usage.ru_maxrss * 1024)
    result.summary  # read now, for the next run may use the folder
    return result


def kept(case: str, settings: Settings, ranks: int = 1) -> Run:
    """Runs a case once, on any rank count. Delete build/runs to run it again."""
    values = " ".join(f"{entry.split('/')[-1]} {value}" for entry, value in settings.items())
    name = re.sub(r"[^\w.]+", "-", f"{case} {values}")
    result = run(case, settings, ranks, BUILD / "runs" / name[:240])
    if result.summary["status"] != "finished":
        raise RuntimeError(f"{result.folder} was stopped before its end")
    return result


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def replace_section(page: Path, name: str, text: str) -> None:
    """Rewrites what stands between the page's <!-- name --> and the next <!-- end -->."""
    pattern = rf"(?<=<!-- {name} -->\n).*?<!-- end -->"
    old = page.read_text(encoding="utf-8")
    new, count = re.subn(pattern, lambda _: f"\n{text}\n<!-- end -->", old, flags=re.DOTALL)
    if count != 1:
        raise ValueError(f"{page} must have one section <!-- {name} -->")
    page.write_text(new, encoding="utf-8")
