#!/usr/bin/python3
"""Runs clang-tidy on all C++ files of the project, after the build has been configured.

Most of clang-tidy's time goes into deal.II's headers, once for each translation unit. So the files
that the build compiles as one are checked as one.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def files_of(entry: dict[str, str]) -> list[Path]:
    """The sources that a command compiles: for a unity file, those that it includes."""
    path = Path(entry["file"])
    if path.parent.name != "Unity":
        return [path]
    text = path.read_text(encoding="utf-8")
    return [Path(name) for name in re.findall(r'^#include "(.+)"', text, re.M)]


def read_flags(commands: list[dict[str, str]]) -> list[str]:
    """The include folders, macros and architecture of all the commands together."""
    options: dict[tuple[str, ...], None] = {}
    for entry in commands:
        words = shlex.split(entry["command"])
        for word, following in zip(words, words[1:]):
            if word in ("-isystem", "-include") and "cmake_pch" not in following:
                options[word, following] = None
            elif word.startswith(("-I", "-D", "-march=x86-64-v")):
                options[(word,)] = None
    return ["-std=c++17", "-w", *(word for option in options for word in option)]


def check(files: tuple[Path, ...], source: Path, flags: list[str]) -> str:
    """The findings."""
    source.write_text("".join(f'#include "{path}"\n' for path in files), encoding="utf-8")
    ours = f"^{re.escape(str(ROOT))}/(include|source|tests|doc|tools)/"
    result = subprocess.run(
        ["clang-tidy-14", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
        + [f"--header-filter={ours}", str(source), "--", *flags],
        capture_output=True,
        text=True,
    )
    return "" if result.returncode == 0 else result.stdout or result.stderr


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, default=[ROOT], help="files or folders")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--jobs", type=int, default=min(len(os.sched_getaffinity(0)), 8))
    arguments = parser.parse_args()

    # The generated files hold the built-in laws' kernels. The tutorial's law compiles the same
    # templates, and one law is enough. Files that instantiate deal.II's hold no code of ours.
    build = arguments.build.resolve()
    commands = json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))

    def is_wanted(path: Path) -> bool:
        return (
            not path.is_relative_to(build)
            and ".templates.h>" not in path.read_text(encoding="utf-8")
            and any(path.is_relative_to(chosen.resolve()) for chosen in arguments.paths)
        )

    units = sorted({tuple(filter(is_wanted, files_of(entry))) for entry in commands} - {()})
    # The laws' headers are still read once, for no checked file includes some of them.
    headers = ROOT / "include/noes"
    laws = sorted([*headers.glob("laws/*.h"), *headers.glob("app/detail/equations/*.h")])
    units += {tuple(filter(is_wanted, laws))} - {()}
    flags = read_flags(commands)
    print(f"Checking {sum(map(len, units))} files in {len(units)} units.", flush=True)

    folder = build / "tidy"
    folder.mkdir(exist_ok=True)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        jobs = [
            pool.submit(check, unit, folder / f"{i}.cc", flags) for i, unit in enumerate(units)
        ]
        findings = "".join(job.result() for job in jobs)
    print(findings or "No findings.")
    return 1 if findings or not units else 0


if __name__ == "__main__":
    sys.exit(main())
