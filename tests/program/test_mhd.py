"""Ideal magnetohydrodynamics."""

import xml.etree.ElementTree as ElementTree

import frames
import msh
import numpy as np
import pytest

TABLE = {"Output/Table": "true", "Output/Frames": 0}


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_the_alfven_wave_converges_at_full_order(noes, degree):
    settings = {"Scheme/Degree": degree, "End time": 0.2}
    run = noes("mhd/alfven", settings, "--cells", "12,24", subcommand="converge").succeeded()
    assert run.table("convergence.csv")["bz_L1_order"][1] > degree + 0.7


def test_tube_2a_has_ryu_and_joness_plateaus(noes):
    run = noes("mhd/tube-2a", ranks=2).succeeded()
    final = run.final
    assert final.dtype.names[3:] == ("rho", "u", "v", "w", "p", "bx", "by", "bz")
    for x, rho in [(0.5, 1.4903), (0.585, 1.6343), (0.66, 1.4735), (0.85, 1.3090)]:
        assert final["rho"][np.abs(final["x"] - x) < 0.008] == pytest.approx(rho, rel=5e-3)
    assert run.history["divergence_error"].max() < 1e-10


@pytest.mark.parametrize("case", ["orszag-tang", "rotor", "blast"])
def test_a_hard_case_stays_positive_and_loses_entropy(noes, case):
    settings = {**TABLE, "Mesh/Cells": 12, "Adaptation/Levels": 1}
    run = noes(f"mhd/{case}", settings).succeeded()
    assert run.final["p"].min() > 0 and run.final["rho"].min() > 0
    assert run.history["entropy"][-1] < run.history["entropy"][0]


def test_an_error_in_the_divergence_is_cleaned(noes):
    settings = {
        "Initial state/Expression": "1; 0; 0; 0; 1; 0.1*exp(-60*((x-0.5)^2 + (y-0.5)^2)); 0; 0",
        "Mesh/Periodic": "",
        "Boundary all/Type": "far field",
        "Boundary all/State": "1; 0; 0; 0; 1; 0; 0; 0",
        "Exact solution/Type": "none",
        "End time": 2,
    }
    error = noes("mhd/alfven", settings).succeeded().history["divergence_error"]
    assert error[-1] < 0.05 * error[0]


def test_a_uniform_field_stays_so_on_curved_cells_in_3d(noes):
    state = "1; 0.3; -0.2; 0.1; 0.5; 0.4; 0.7; -0.6"
    settings = {
        "Dimension": 3,
        "Mesh/File": msh.write_mesh(noes.folder / "wavy.msh", (3, 3, 3), msh.wavy, order=2),
        "Mesh/Periodic": "",
        "Boundary all/State": state,
        "Initial state/Expression": state,
        "Exact solution/Expression": state,
        "End time": 0.1,
    }
    errors = noes("mhd/alfven", settings).succeeded().summary["errors"]
    assert max(norms["max"] for norms in errors.values()) < 1e-12


@pytest.mark.parametrize("dimension, degree, cfl, bound", [
    (1, 1, 0, 5e-3), (1, 2, 0, 5e-3), (1, 3, 0, 5e-3), (1, 5, 0, 5e-3), (2, 2, 0, 5e-3),
    (2, 3, 0, 5e-3),
    (1, 4, 0, 0.04), (1, 4, 0.05, 5e-3),  # the weakness that doc/scheme.md names, and its cure
])
def test_an_alfven_wave_in_a_cold_plasma_keeps_its_density(noes, dimension, degree, cfl, bound):
    """Its amplitude is 0.1, and its energy ten thousand times the heat."""
    along = f"sqrt(1/{dimension})", f"sqrt(1 - 1/{dimension})"
    phase = "2*pi*(x + y)" if dimension == 2 else "2*pi*x"
    wave = [f"-0.1*{along[1]}*sin({phase})", f"0.1*{along[0]}*sin({phase})", f"0.1*cos({phase})"]
    state = ["1", *(f"-({part})" for part in wave), "1e-6",
             *(f"{mean} + {part}" for mean, part in zip([*along, 0], wave))]
    final = noes("set Equation/Name = mhd\n", {
        **TABLE, "Dimension": dimension, "End time": 1 if dimension == 1 else 0.2,
        "Scheme/Degree": degree, "Mesh/Cells": 16, "Mesh/Periodic": "x, y"[:3 * dimension - 2],
        "Initial state/Expression": "; ".join(state).replace("+ -", "- "), "Scheme/CFL": cfl,
    }).succeeded().final
    assert final["rho"] == pytest.approx(1, abs=bound)


@pytest.mark.parametrize("dimension", [1, 2])
def test_frames_have_the_velocity_and_the_field_as_whole_vectors(noes, dimension):
    run = noes("set Equation/Name = mhd\n", {
        "Dimension": dimension, "End time": 0, "Mesh/Cells": 2, "Boundary all/Type": "outflow",
        "Initial state/Expression": "1; 2; 3; 4; 5; 6; 7; 8",
    }).succeeded()
    piece = ElementTree.parse(run.folder / "frames/solution_0000.0.vtu")
    arrays = {e.get("Name"): frames.decode(e)[0] for e in piece.findall(".//PointData/DataArray")}
    for name, value in dict(velocity=[2, 3, 4], b=[6, 7, 8], w=[4], bx=[6], p=[5]).items():
        assert arrays[name] == pytest.approx(value)


@pytest.mark.parametrize("left, right, variable", [
    ((1, 0, 0, 0, 1, 0.5, 1, 0), (5, 0, 0, 0, 1, 0.5, 1, 0), "rho"),
    ((1, 0, 1, 0, 1, 0, 1, 0), (1, 0, -2, 0, 1, 0, 1, 0), "v"),
], ids=["contact", "shear layer"])
def test_the_default_flux_holds_a_standing_wave_exactly(noes, left, right, variable):
    data = "; ".join(f"if(x < 0.5, {a}, {b})" for a, b in zip(left, right))
    settings = {**TABLE, "Mesh/Cells": 20, "Initial state/Expression": data}
    final = noes("mhd/tube-2a", settings).succeeded().final
    m = final.dtype.names[3:].index(variable)
    exact = np.where(final["x"] < 0.5, left[m], right[m])
    assert final[variable] == pytest.approx(exact, abs=1e-11)


@pytest.mark.parametrize("degree, field", [(1, 0), (2, 0.3)])
def test_a_shock_along_the_grid_shows_no_carbuncle(noes, degree, field):
    """Quirk's test, with the field along the duct."""
    final = noes("set Equation/Name = mhd\n", {
        **TABLE, "Dimension": 2, "Equation/Gamma": 1.4, "Scheme/Degree": degree, "End time": 0.14,
        "Mesh/Upper corner": "1, 0.1", "Mesh/Cells": "80, 8", "Mesh/Periodic": "y",
        "Boundary all/Type": "outflow",
        "Initial state/Expression": "if(x < 0.05, 7.3756, 1.4 + 1e-4*(abs(y - 0.056) < 0.006));"
        f"if(x < 0.05, 4.8611, 0); 0; 0; if(x < 0.05, 41.833, 1); {field}; 0; 0",
    }).succeeded().final
    assert abs(final["v"]).max() < 1e-3
