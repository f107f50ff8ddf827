"""What does not come with noes is compiled into a cache, from an installed package."""

import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import PRM, PROGRAM, launcher

CASE = [PRM / "scalar/burgers-shock.prm", "--set", "Scheme/Degree = 1"]


@pytest.fixture
def prefix(noes):
    """An installation that has been moved, and lacks the case's kernels."""
    first = noes.folder / "first"
    subprocess.run(["cmake", "--install", PROGRAM.parent, "--prefix", first], check=True,
                   capture_output=True)
    next(first.rglob("libnoes_scalar_1d_k1.*")).unlink()
    yield first.rename(noes.folder / "moved (here)")
    shutil.rmtree(noes.folder / "moved (here)")


def start(noes, prefix, *words, ranks=1, **variables):
    environment = {"NOES_CACHE": str(noes.folder / "the cache"), **variables}
    return noes.execute([*launcher(ranks), prefix / "bin/noes", *words], environment=environment)


def error_of(run):
    return re.search(r"Error of u: .*", run.succeeded().stdout)[0]


def test_a_missing_law_is_built_once_and_named_to_many_ranks(noes, prefix):
    start(noes, prefix, *CASE, ranks=2).refused(
        "degree 1", f"noes build {CASE[0]} --set 'Scheme/Degree = 1'")

    with ThreadPoolExecutor(2) as pool:
        run, build = pool.map(lambda words: start(noes, prefix, *words), [CASE, ["build", *CASE]])
    assert "may take" in run.stdout and "is built" in build.succeeded().stdout
    assert error_of(run) == error_of(noes.bare(*CASE))
    (built,) = (noes.folder / "the cache").iterdir()

    assert "nothing to build" in start(noes, prefix, "build", *CASE).succeeded().stdout
    assert error_of(start(noes, prefix, *CASE, ranks=2)) == error_of(run)

    # A file that is cut short, other headers and other flags each count as missing.
    for path, changed in [
        (built, lambda data: data[:len(data) // 2]),
        (prefix / "include/noes/laws/scalar.h", lambda data: data + b"\n"),
        (next(prefix.rglob("compiler.cmake")), lambda data: data + b"\n"),
    ]:
        data = path.read_bytes()
        path.write_bytes(changed(data))
        start(noes, prefix, *CASE, ranks=2).refused("noes build")
        path.write_bytes(data)


def test_only_what_is_missing_needs_a_compiler(noes, prefix):
    nothing = {"PATH": str(noes.folder / "empty"), "OMPI_MCA_plm": "isolated"}
    start(noes, prefix, PRM / "euler/atmosphere.prm", **nothing).succeeded()
    start(noes, prefix, *CASE, **nothing).refused("apt-get install g++ cmake")
    start(noes, prefix, *CASE, CXX="no-such-compiler").refused("apt-get install g++ cmake")
    start(noes, prefix, *CASE, NOES_CACHE=str(CASE[0] / "below")).refused("NOES_CACHE")
    start(noes, prefix, "build", *CASE, "--set", "Equation/Name = oiler").refused("euler")


def test_needs_names_the_targets(noes):
    assert noes.bare("needs", *CASE).stdout.split() == ["noes_scalar_1d"]
    modules = noes.bare("needs", "--modules", *CASE).stdout.split()
    assert modules == ["noes_scalar_1d_law", "noes_scalar_1d_k1"]


@pytest.mark.parametrize("viscosity", ["0.0", "mu", ""])
def test_a_plasma_without_viscosity_needs_nothing_built(noes, viscosity):
    words = ["--set", "Constants = mu = 0", "--set", f"Equation/Dynamic viscosity = {viscosity}"]
    assert noes.bare("needs", PRM / "mhd/tube-2a.prm", *words).stdout == "noes_mhd_1d\n"
