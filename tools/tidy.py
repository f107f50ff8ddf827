#!/usr/bin/python3
"""Runs clang-tidy on all C++ files of the project, after the build has been configured.

Most of clang-tidy's time goes into deal.II's headers, once for each translation unit. So the files
of a folder are checked together, as far as their private names do not clash.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DECLARED_NAME = re.compile(r"(?:struct|class) (\w+)|(\w+)(?:\[\w*\])?(?:\(| =|;|\{)")


@dataclass
class Unit:
    """Files that are checked as one."""

    group: str
    files: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)


def private_names(path: Path) -> set[str]:
    """What the file declares in unnamed namespaces; found by clang-format's indentation."""
    text = path.read_text(encoding="utf-8")
    names = {"main"} if "\nint main(" in text else set()
    for indent, body in re.findall(r"^( *)namespace\n\1\{\n(.*?)^\1\}", text, re.M | re.S):
        for line in re.findall(rf"^{indent}  (?!using |template)(\w.*)", body, re.M):
            if match := DECLARED_NAME.search(line):
                names.add(match[1] or match[2])
                names.update(re.findall(r", (\w+) =", line))
    return names


def make_units(files: list[Path]) -> list[Unit]:
    """The light layers of the library share units, and so do the tests."""
    units: list[Unit] = []
    for path in files:
        parts = path.relative_to(ROOT).parts
        is_heavy = parts[0] == "source" and parts[1] in ("app", "mesh", "output", "scheme")
        group = parts[1] if is_heavy else parts[0]
        names = private_names(path)
        unit = next((u for u in units if u.group == group and not u.names & names), None)
        if unit is None:
            unit = Unit(group)
            units.append(unit)
        unit.files.append(path)
        unit.names |= names
    return units


def read_flags(commands: list[dict[str, str]]) -> list[str]:
    """The include folders, macros and architecture of all the commands together."""
    options: dict[tuple[str, ...], None] = {}
    for entry in commands:
        words = shlex.split(entry["command"])
        for word, following in zip(words, words[1:]):
            if word in ("-isystem", "-include"):
                options[word, following] = None
            elif word.startswith(("-I", "-D", "-march=x86-64-v")):
                options[(word,)] = None
    return ["-std=c++17", "-w", *(word for option in options for word in option)]


def check(files: list[Path], source: Path, flags: list[str]) -> str:
    """The findings. Files that do not compile beside the others get a unit of their own."""
    source.write_text("".join(f'#include "{path}"\n' for path in files), encoding="utf-8")
    ours = f"^{re.escape(str(ROOT))}/(include|source|tests|doc|tools)/"
    result = subprocess.run(
        ["clang-tidy-14", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
        + [f"--header-filter={ours}", str(source), "--", *flags],
        capture_output=True,
        text=True,
    )
    broken = re.findall(r"^(.+?):\d+:\d+: error: .*clang-diagnostic-error", result.stdout, re.M)
    clashing = [path for path in files[1:] if str(path) in broken]
    if clashing:
        print("Checking apart, as names clash:", *(path.name for path in clashing), flush=True)
        rest = [path for path in files if path not in clashing]
        return check(rest, source, flags) + check(clashing, source, flags)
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
    files = sorted(
        path
        for path in {Path(entry["file"]) for entry in commands}
        if not path.is_relative_to(build)
        and ".templates.h>" not in path.read_text(encoding="utf-8")
        and any(path.is_relative_to(chosen.resolve()) for chosen in arguments.paths)
    )
    units, flags = make_units(files), read_flags(commands)
    print(f"Checking {len(files)} files in {len(units)} units.", flush=True)

    folder = build / "tidy"
    folder.mkdir(exist_ok=True)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        jobs = [
            pool.submit(check, unit.files, folder / f"{unit.group}-{i}.cc", flags)
            for i, unit in enumerate(units)
        ]
        findings = "".join(job.result() for job in jobs)
    print(findings or "No findings.")
    return 1 if findings or not files else 0


if __name__ == "__main__":
    sys.exit(main())
