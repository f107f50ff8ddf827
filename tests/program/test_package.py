"""The installed tree, and the check of the CPU. tools/check_package does the slower rest."""

import platform
import re
import shutil
import subprocess

import pytest
from conftest import PROGRAM

SOD = "share/noes/prm/euler/sod.prm"
SOD_ERROR = 2.2e-3


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation that has been moved."""
    folder = tmp_path_factory.mktemp("package")
    install = ["cmake", "--install", PROGRAM.parent, "--prefix", folder / "first"]
    subprocess.run(install, check=True, capture_output=True)
    return (folder / "first").rename(folder / "moved here")


def test_installed_program_runs_an_installed_example_with_the_installed_library(noes, prefix):
    program, output = prefix / "bin/noes", noes.folder / "sod"
    run = noes.execute([program, prefix / SOD, "--output", output], output)
    assert run.succeeded().summary["time"] == 0.2

    libraries = noes.execute(["ldd", program]).stdout.splitlines()
    ours = [line for line in libraries if "libnoes" in line]
    assert ours and all(str(prefix) in line for line in ours)


def test_a_project_builds_and_runs_against_the_installed_package(noes, prefix):
    shutil.copytree(prefix / "share/doc/noes/doc/tutorials/simulation",
                    noes.folder / "simulation")
    configure = ["cmake", "-S", "simulation", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}"]
    noes.execute(configure + (["-G", "Ninja"] if shutil.which("ninja") else [])).succeeded()
    build = noes.execute(["cmake", "--build", "build"], timeout=900)
    assert build.status == 0, build.stdout + build.stderr

    run = noes.execute(["build/simulation", prefix / SOD]).succeeded()
    lanes, error = run.stdout.split()
    assert int(lanes) == noes("euler/sod", {"End time": 1e-3}).succeeded().summary["lanes"]
    assert 0 < float(error) < SOD_ERROR


def test_whatever_the_manual_cites_is_installed(prefix):
    manual = prefix / "share/doc/noes"
    for page in {*manual.rglob("*.md")} - {manual / "doc/architecture.md"}:
        text = page.read_text()
        for link in re.findall(r"(?<!\[)\]\(([^)#: &]+)[#)]", text):
            assert (page.parent / link).exists(), f"{page.name}: {link}"
        cited = r"(?<![\w/])((?:doc|tools|prm|tests|source|cmake)/[\w/.-]*\w)"
        for path in re.findall(cited, text):
            assert (manual / path).exists() or (prefix / "share/noes" / path).exists(), \
                f"{page.name}: {path}"


def test_the_list_of_public_headers_is_whole_and_has_all_that_the_manual_names(prefix):
    doc, include = prefix / "share/doc/noes/doc", prefix / "include"
    rows = re.findall(r"^\| `(noes/\w+)` \|(.*)", (doc / "library.md").read_text(), re.M)
    listed = {f"{folder}/{name}" for folder, row in rows for name in re.findall(r"\w+\.h", row)}
    generated = {"noes/base/config.h", "noes/app/headers_digest.h"}
    assert listed | generated == {str(path.relative_to(include))
                                  for path in include.glob("noes/*/*.h")}
    for path in [*doc.rglob("*.md"), *doc.rglob("*.h"), *doc.rglob("*.cc")]:
        if path.name != "architecture.md":
            assert set(re.findall(r"noes/[\w/]+\.h", path.read_text())) <= listed, path.name


def test_a_cpu_without_the_instructions_gets_a_message(noes):
    lanes = noes("euler/sod", {"End time": 1e-3}).succeeded().summary["lanes"]
    glibc = tuple(int(part) for part in platform.libc_ver()[1].split("."))
    if lanes == 1 or glibc < (2, 33):
        pytest.skip("no instructions to hide, or no glibc that can hide them")
    hidden, name, advice = ("AVX512F", "AVX-512", 4) if lanes == 8 else ("AVX2", "AVX2", 1)
    run = noes("euler/sod", environment={"GLIBC_TUNABLES": f"glibc.cpu.hwcaps=-{hidden}"})
    run.refused(name, f"NOES_LANES={advice}", status=1)
