"""The ordinary cases of a flood modeller: levees, rain, rivers and open lakes."""

import msh
import numpy as np
import pytest

G = 9.81
DEGREES = [1, 2, 3]


def water(noes, dimension, degree, bottom, depth, end, more, ranks=1):
    """From rest, between walls, unless `more` says otherwise."""
    settings = {"Dimension": dimension, "Scheme/Degree": degree, "End time": end,
                "Equation/Bottom": bottom, "Boundary all/Type": "wall",
                "Initial state/Expression": depth + "; 0" * dimension,
                "Output/Frames": 0, "Output/Table": "true", **more}
    return noes("set Equation/Name = shallow water\n", settings, ranks=ranks).succeeded()


def speed(table):
    return np.hypot(table["u"], table["v"] if "v" in table.dtype.names else 0)


def skewed(noes, cells, size, order=2):
    """A rectangle, of cells whose lines follow no axis."""
    def shape(x):
        return (x + 0.08 * np.prod(np.sin(np.pi * x * [2, 1]), axis=1)[:, None]) * np.array(size)
    return {"Mesh/File": msh.write_mesh(noes.folder / "skewed.msh", cells, shape, order)}


@pytest.mark.parametrize("degree", DEGREES)
@pytest.mark.parametrize("dimension, across", [(1, "(x - 50)"), (1, "(x - 52.4)"),
                                               (2, "(0.8*x + 0.6*y - 61)")])
def test_a_dry_levee_holds_two_lakes_apart(noes, degree, dimension, across):
    run = water(noes, dimension, degree, f"max(0, 8 - 1.6*abs({across}))",
                f"max(0, if({across} < 0, 2, 4) - bottom)", 30,
                {"Mesh/Upper corner": 100, "Mesh/Cells": 20})
    final = run.final[run.final["h"] > 0]
    side = eval(across, {name: final[name] for name in "xy"[:dimension]})
    assert final["surface"] == pytest.approx(np.where(side < 0, 2, 4), abs=1e-12)
    assert speed(run.final).max() < 1e-12


def test_lakes_rest_where_their_shores_cross_hanging_faces_of_curved_cells(noes):
    settings = {**skewed(noes, (8, 8), (100, 100)), "Adaptation/Levels": 1,
                "Region fine/Least level": 1, "Region fine/Where": "y < 30",
                "Region coarse/Greatest level": 0, "Region coarse/Where": "y > 45"}
    final = water(noes, 2, 2, "max(0, 8 - 0.4*abs(x - 0.3*y - 37))",
                  "max(0, if(x - 0.3*y < 37, 2, 4) - bottom)", 30, settings, ranks=2).final
    assert 64 < final["cell"].max() < 255 and speed(final).max() < 1e-11


@pytest.mark.parametrize("degree", DEGREES)
@pytest.mark.parametrize("dimension", [1, 2])
def test_rain_runs_off_a_rough_slope_without_surges(noes, degree, dimension):
    rain = 0.05 / 3600
    mesh = {"Mesh/Upper corner": 100, "Mesh/Cells": 25}
    settings = {**(mesh if dimension == 1 else skewed(noes, (16, 4), (100, 40), min(degree, 2))),
                "Equation/Manning": 0.03, "Source/Expression": f"{rain}" + "; 0" * dimension,
                "Boundary right/Type": "outflow",
                "Probe foot/Point": ", ".join(["90", "17"][:dimension])}
    probe = water(noes, dimension, degree, "-0.05*x", "0", 900, settings).table("probes.csv")
    share = probe["h"] * probe["u"] / (rain * 90)
    assert (np.maximum.accumulate(share) - share).max() < 0.01
    assert share[probe["time"] > 600] == pytest.approx(1, abs=0.01)
    # Until the water from the top arrives, the depth is what has rained, at Manning's velocity.
    early = (probe["time"] > 50) & (probe["time"] < 300)
    kinematic = (rain * probe["time"][early]) ** (5 / 3) * np.sqrt(0.05) / 0.03
    assert (probe["h"] * probe["u"])[early] == pytest.approx(kinematic, rel=0.01)


NORMAL_SPEED = 2 ** (2 / 3) * np.sqrt(0.001) / 0.03


@pytest.mark.parametrize("degree", DEGREES)
def test_a_river_keeps_its_normal_depth_through_oblique_outlets(noes, degree):
    state = f"2; {0.8 * NORMAL_SPEED}; {0.6 * NORMAL_SPEED}"
    settings = {"Mesh/Upper corner": 1000, "Mesh/Cells": 6, "Equation/Manning": 0.03,
                "Initial state/Expression": state, "Boundary all/Type": "outflow",
                "Boundary in/On": "left, bottom", "Boundary in/State": state}
    final = water(noes, 2, degree, "-0.001*(0.8*x + 0.6*y)", "2", 3000, settings).final
    assert final["h"] == pytest.approx(2, abs=1e-9)


@pytest.mark.parametrize("degree, tolerance", [(1, 0.03), (2, 1e-6), (3, 1e-6)])
@pytest.mark.parametrize("depth", ["0", "3.5"])
def test_a_river_finds_its_normal_depth(noes, degree, tolerance, depth):
    settings = {"Mesh/Upper corner": 2000, "Mesh/Cells": 20, "Equation/Manning": 0.03,
                "Boundary left/State": f"2; {NORMAL_SPEED}", "Boundary right/Type": "outflow"}
    final = water(noes, 1, degree, "-0.001*x", depth, 20000, settings).final
    assert final["h"] == pytest.approx(2, rel=tolerance)


@pytest.mark.parametrize("degree, share", [(1, 0.05), (2, 0.001), (3, 0.001)])
def test_waves_leave_an_open_lake_over_a_slope_at_its_level(noes, degree, share):
    final = water(noes, 1, degree, "0.5*x", "1 - bottom + 0.02*exp(-100*(x - 0.5)^2)", 100,
                  {"Mesh/Cells": 20, "Boundary all/Type": "outflow"}).final
    assert final["surface"] == pytest.approx(1, abs=share * 0.02)


@pytest.mark.parametrize("degree", DEGREES)
def test_waves_leave_an_open_lake_over_an_oblique_slope(noes, degree):
    hump = "0.02*exp(-100*((x - 0.5)^2 + (y - 0.5)^2))"
    final = water(noes, 2, degree, "0.3*x + 0.2*y", f"1 - bottom + {hump}", 10,
                  {"Mesh/Cells": 12, "Boundary all/Type": "outflow"}).final
    assert final["surface"] == pytest.approx(1, abs=0.05 * 0.02)


@pytest.mark.parametrize("degree", DEGREES)
def test_a_small_wave_climbs_no_beach(noes, degree):
    settings = {"Mesh/Upper corner": 100, "Mesh/Cells": 10, "Adaptation/Levels": 1,
                "Line shore/From": "40, 3", "Line shore/To": "80, 90", "Output/Frames": 4}
    run = water(noes, 2, degree, "-0.5 + 0.04*(x - 50) + 0.6*cos(y/6)",
                "max(0, if(x < 20, 0.01, 0) - bottom)", 20, settings)
    for table in (run.final, run.table("lines.csv")):
        assert table["bottom"][table["h"] > 1e-9].max() < 0.1 and speed(table).max() < 0.5
    assert (run.table("lines.csv")["h"] == 0).any()


def test_a_solitary_wave_runs_up_as_far_as_synolakis_found(noes):
    run = noes("shallow-water/beach").succeeded()
    line = run.table("lines.csv")
    assert line["surface"][line["h"] > 1e-4].max() == pytest.approx(0.0861, rel=0.03)


def test_the_mesh_follows_a_tsunami_over_a_rough_sea_bed_without_raising_the_sea_ahead(noes):
    settings = {"Mesh/Upper corner": 2e5, "Mesh/Cells": 20, "Adaptation/Levels": 3,
                "Adaptation/Tolerance": 1e-3, "Boundary all/Type": "outflow",
                "Probe ahead/Point": 1.9e5}
    run = water(noes, 1, 2, "-2000 + 300*abs(sin(x/7000))", "exp(-(x/1e4 - 3)^2) - bottom", 600,
                settings)
    assert abs(run.table("probes.csv")["surface"]).max() < 1e-6
    budget = run.table("budget.csv")
    assert np.ptp(budget["remeshed"]) > 1e-2  # or the next line would not need it
    assert np.ptp(budget["stored"] - budget["in"] + budget["out"] - budget["remeshed"]) < 1e-4
