"""Gravity, symmetries, fluxes that depend on the place, and a plugin with a field."""

import re

import msh
import numpy as np
import pytest
from conftest import PRM, PROGRAM, ROOT

TABLE = {"Output/Table": "true", "Output/Frames": 0}


def speed(final):
    return np.sqrt(sum(final[name] ** 2 for name in "uvw" if name in final.dtype.names)).max()


@pytest.mark.parametrize("law", ["euler", "navier-stokes"])
@pytest.mark.parametrize("dim, symmetry", [(1, "spherical"), (2, "axial"), (3, "planar")])
def test_an_isothermal_atmosphere_stays_at_rest_on_curved_cells(noes, law, dim, symmetry):
    settings = {
        **TABLE,
        "Dimension": dim,
        "Equation/Name": law,
        "Equation/Potential": ["sin(2*x)", "sin(2*x) + y", "sin(2*x) + y*z"][dim - 1],
        "Initial state/Expression": f"exp(-potential/2); {'0; ' * dim} 2*exp(-potential/2)",
        "Mesh/Symmetry": symmetry,
        "Mesh/Cells": 12,
    }
    if dim > 1:
        settings["Mesh/File"] = msh.write_mesh(
            noes.folder / "wavy.msh", (3,) * dim, lambda x: msh.wavy(x) + 0.1, order=2
        )
    assert speed(noes("euler/atmosphere", settings, ranks=2).succeeded().final) < 1e-12


def test_a_weak_pulse_on_an_atmosphere_converges_at_full_order(noes):
    """Sound in it obeys u_tt = gamma (u_xx - u_x), which sines times exp(x / 2) solve."""
    x = (np.arange(4000) + 0.5) / 4000
    pulse = 1e-6 * np.exp(-200 * (x - 0.5) ** 2)
    waves = np.pi * np.arange(1, 80)
    push = 400 * (x - 0.5) * pulse * np.exp(x / 2)
    omega = np.sqrt(1.4 * (waves**2 + 0.25))
    amplitudes = 2 * np.sin(np.outer(waves, x)) @ push / len(x) * np.sin(omega * 0.25) / omega

    def error(cells):
        final = noes("euler/atmosphere", {"Mesh/Cells": cells}).succeeded().final
        exact = np.exp(final["x"] / 2) * (np.sin(np.outer(final["x"], waves)) @ amplitudes)
        return np.sum(final["weight"] * np.abs(final["u"] - exact))

    assert np.log2(error(40) / error(80)) > 2.8


def test_rayleigh_taylor_adapts_and_keeps_its_mass_between_walls(noes):
    settings = {"Mesh/Cells": "4, 16", "Adaptation/Levels": 1, "End time": 0.3}
    walls = {"Boundary bottom/Type": "wall", "Boundary top/Type": "wall"}
    run = noes("euler/rayleigh-taylor", {**settings, **walls}).succeeded()
    assert run.summary["cells"] > 64
    np.testing.assert_allclose(run.history["total_rho"], 0.375, rtol=1e-12)


@pytest.mark.parametrize("degree", [1, 2, 3, 4, 7])
@pytest.mark.parametrize("symmetry, volume", [("axial", np.pi), ("spherical", 4 / 3 * np.pi)])
def test_gas_rests_round_an_axis(noes, symmetry, volume, degree):
    settings = {"Mesh/Symmetry": symmetry, "Mesh/Cells": 20, "Mesh/Upper corner": 1}
    at_rest = {"Initial state/Expression": "1; 0; 1", "Scheme/Degree": degree}
    run = noes("euler/sedov", {**settings, **at_rest}).succeeded()
    assert speed(run.final) < 1e-12 and run.summary["redone_steps"] == 0
    assert run.final["weight"].sum() == pytest.approx(volume, rel=1e-12)


def test_sedovs_shock_has_its_radius_and_the_blast_its_energy(noes):
    run = noes("euler/sedov", {"Mesh/Cells": 50, "Constants": "energy = 0.851072, core = 1.2/50"})
    final = run.succeeded().final
    assert final["x"][final["rho"] > 3].max() == pytest.approx(1, abs=1.2 / 50)
    np.testing.assert_allclose(run.history["total_E"], run.history["total_E"][0], rtol=1e-12)


def test_the_cone_has_taylor_and_maccolls_pressure(noes):
    surface = noes("euler/cone", ranks=2).succeeded().table("surfaces.csv")
    assert surface["p"][surface["x"] > 0.3] == pytest.approx(1.3739, rel=5e-3)
    assert surface["area"].sum() == pytest.approx(np.pi * np.tan(np.pi / 18) / np.cos(np.pi / 18))


def test_a_symmetry_that_can_not_be_is_refused(noes):
    noes("euler/cone", {"Mesh/Symmetry": "spherical"}).refused("Mesh/Symmetry", "1D")
    noes("euler/sedov", {"Mesh/Lower corner": -1, "Boundary right/On": "all"}).refused("radius")
    noes("euler/sedov", {"Mesh/Lower corner": 0.1}).refused("'left' has no condition")
    noes("mhd/tube-2a", {"Mesh/Symmetry": "axial"}).refused("no axial or spherical symmetry")


def test_rotation_converges_at_full_order(noes):
    hill = "exp(-100*((x - 0.15*cos(2*pi*t))^2 + (y - 0.15*sin(2*pi*t))^2))"
    settings = {"Initial state/Expression": hill, "Exact solution/Expression": hill}
    settings.update({"Boundary all/State": hill, "End time": 0.1})
    run = noes("scalar/rotation", settings, "--cells", "16,32", subcommand="converge")
    assert run.succeeded().table("convergence.csv")["u_L1_order"][1] > 2.8


def test_the_slotted_disc_stays_in_its_range_on_an_adaptive_mesh(noes):
    settings = {**TABLE, "Mesh/Cells": 16, "Adaptation/Levels": 1, "End time": 0.25}
    run = noes("scalar/rotation", settings, ranks=2).succeeded()
    final = run.final
    assert -1e-3 <= final["u"].min() and 0.9 < final["u"].max() <= 1 + 1e-3
    assert np.average(final["x"], weights=final["u"] * final["weight"]) < -0.24


def test_traffic_queues_where_a_lane_ends(noes):
    run = noes("scalar/traffic").succeeded()
    queue = run.final["u"][np.abs(run.final["x"] + 0.12) < 0.05]
    assert queue == pytest.approx(1 + np.sqrt(0.5), rel=2e-3)
    # Less than if the queue's end stood one cell away.
    assert run.summary["errors"]["u"]["L1"] < 1.1 * 0.02 / 4


def test_a_flux_that_is_no_short_sum_of_products_is_refused(noes):
    noes("scalar/traffic", {"Equation/Flux": "sin(u*x)"}).refused("Equation/Flux", "products")


@pytest.mark.parametrize(
    "case",
    ["euler/atmosphere", "shallow-water/thacker", "scalar/traffic", "scalar/rotation"]
    + ["mhd/rotor", "navier-stokes/couette"],
)
def test_noes_check_passes_the_law(noes, case):
    assert "The law passed" in noes.bare("check", PRM / f"{case}.prm").succeeded().stdout


def test_the_tutorials_channel_is_balanced_checked_and_quoted_truly(noes):
    folder = ROOT / "doc/tutorials/channel"
    plugin = PROGRAM.parent / "tutorials/channel/libchannel.so"
    final = noes(folder / "weir.prm", {"Equation/Plugin": plugin}).succeeded().final
    assert np.abs(final["m"][final["x"] > 0.7]).max() < 1e-12 < final["m"].max()

    check = noes.bare("check", folder / "weir.prm", "--set", f"Equation/Plugin = {plugin}")
    assert "ok      the fields' gradients keep the entropy balance" in check.succeeded().stdout
    page = (ROOT / "doc/tutorial-balance-law.md").read_text()
    blocks = re.findall(r"```cpp\n(.*?)```", page, re.S)
    assert blocks and all(block in (folder / "channel.cc").read_text() for block in blocks)
