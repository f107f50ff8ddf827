"""Boundaries by discharge and by water level, roughness in space, and the budget of the volume."""

import numpy as np
import pytest
from test_floods import DEGREES, G, skewed, speed, water

CHANNEL = "-0.002*x + 0.1*abs(y - 23)"
RIVER = {"Mesh/Upper corner": "200, 50", "Mesh/Cells": "8, 10", "Equation/Manning": 0.03,
         "Boundary left/Type": "discharge", "Boundary right/Type": "outflow"}


def assert_budget_closes(run):
    budget = run.table("budget.csv")
    change = budget["stored"] - budget["stored"][0]
    assert change == pytest.approx(budget["in"] - budget["out"] + budget["sources"]
                                   + budget["remeshed"],
                                   abs=1e-11 * (budget["in"][-1] + budget["stored"].max()))
    return budget


@pytest.mark.parametrize("degree", DEGREES)
def test_a_discharge_finds_the_bed_of_a_dry_valley_and_its_normal_depth(noes, degree):
    run = water(noes, 2, degree, CHANNEL, "0", 1200, {**RIVER, "Boundary left/Discharge": 12})
    budget = assert_budget_closes(run)
    early = budget[budget["out"] == 0]  # later, a little comes in along the outlet's banks
    assert len(early) > 50 and early["in"] == pytest.approx(12 * early["time"], rel=1e-11)
    assert np.diff(budget["out"][-2:]) / np.diff(budget["time"][-2:]) == pytest.approx(12, rel=0.01)

    # Manning's formula over a V with banks of 1 in 10: Q = 7.5 d^(8/3) sqrt(S) / n.
    final = run.final[(run.final["h"] > 0.1) & (abs(run.final["x"] - 120) < 40)]
    normal = (12 * 0.03 / (7.5 * np.sqrt(0.002))) ** (3 / 8)
    assert final["surface"] + 0.002 * final["x"] == pytest.approx(normal, rel=0.3 / degree)
    assert run.final["h"][abs(run.final["y"] - 23) > 16].max() < 1e-6


def test_a_hydrograph_enters_in_full_on_curved_cells_that_adapt_and_over_a_resume(noes):
    table = noes.write("hour;flow\n0;0\n0,01;20\n0,02;0\n1;0\n", "flow.csv")
    settings = {**RIVER, **skewed(noes, (6, 4), (200, 50)), "Adaptation/Levels": 1,
                "Data flow/File": table, "Boundary left/Discharge": "flow(t/3600)",
                "Source/Expression": "1e-5; 0; 0", "Dimension": 2, "End time": 100,
                "Equation/Bottom": CHANNEL, "Initial state/Expression": "0; 0; 0",
                "Boundary banks/On": "bottom, top", "Boundary banks/Type": "wall",
                "Output/Table": "true", "Output/Frames": 0}
    case = "set Equation/Name = shallow water\n"
    whole = noes(case, settings).succeeded()
    budget = assert_budget_closes(whole)
    assert budget["in"][-1] == pytest.approx(20 * 36, rel=1e-4)
    assert budget["sources"][-1] == pytest.approx(1e-5 * 200 * 50 * 100, rel=1e-12)

    half = noes(case, {**settings, "Maximum steps": whole.summary["steps"] // 3}).succeeded()
    noes(case, settings, "--resume", output=half.folder, ranks=2).succeeded()
    assert half.final["h"] == pytest.approx(whole.final["h"], abs=1e-9)
    assert assert_budget_closes(half)["in"] == pytest.approx(budget["in"], rel=1e-11)


@pytest.mark.parametrize("kind, entry, value", [("discharge", "Discharge", 0),
                                                ("water level", "Level", 1)])
def test_a_lake_rests_beside_them_on_a_section_that_is_partly_dry(noes, kind, entry, value):
    settings = {"Mesh/Upper corner": "200, 50", "Mesh/Cells": "4, 7", "Boundary ends/Type": kind,
                "Boundary ends/On": "left, right, top", f"Boundary ends/{entry}": value}
    final = water(noes, 2, 2, CHANNEL, "max(0, 1 - bottom)", 60, settings).final
    assert (final["h"] == 0).any() and speed(final).max() < 1e-12


@pytest.mark.parametrize("degree", DEGREES)
def test_a_slow_tide_fills_a_dry_beach_and_leaves_it(noes, degree):
    settings = {"Mesh/Upper corner": 20, "Mesh/Cells": 10, "Equation/Manning": 0.02,
                "Boundary left/Type": "water level", "Probe sea/Point": 5,
                "Boundary left/Level": "-0.5*cos(2*pi*t/1200)"}
    run = water(noes, 1, degree, "0.04*x", "0", 1200, settings)
    probe, stored = run.table("probes.csv"), assert_budget_closes(run)["stored"]
    assert probe["surface"].max() == pytest.approx(0.5, abs=0.005)
    assert stored.max() == pytest.approx(0.5**2 / 0.08, rel=0.03) and stored[-1] < 1e-3


def test_a_low_level_gives_the_critical_outflow_of_a_dam_break(noes):
    settings = {"Mesh/Upper corner": 10, "Boundary right/Type": "water level",
                "Boundary right/Level": -3}
    out = water(noes, 1, 2, "0", "1", 2, settings).table("budget.csv")["out"]
    assert out[-1] == pytest.approx(2 * 8 / 27 * np.sqrt(G), rel=0.005)


def test_a_discharge_can_be_drawn_off(noes):
    settings = {"Boundary right/Type": "discharge", "Boundary right/Discharge": -0.05}
    run = water(noes, 1, 2, "0.1*x", "1 - bottom", 4, {**settings, "Mesh/Cells": 10})
    assert assert_budget_closes(run)["out"][-1] == pytest.approx(0.2, rel=1e-10)


def test_each_strip_of_a_river_has_the_speed_of_its_own_roughness(noes):
    grid = noes.write("ncols 1\nnrows 2\nxllcorner 0\nyllcorner 0\ndx 900\ndy 50\n0.02\n0.06\n")
    state = "2; 2^(2/3)*sqrt(0.001)/manning; 0"
    settings = {"Mesh/Upper corner": "900, 100", "Mesh/Cells": "6, 8", "Data rough/File": grid,
                "Equation/Manning": "1/(1/0.06 + (rough(x, y) - 0.06)*(1/0.06 - 1/0.02)/0.04)",
                "Boundary left/State": state, "Boundary right/Type": "outflow"}
    final = water(noes, 2, 2, "-0.001*x", "2", 5000, settings).final
    for strip, n in ((final["y"] < 12, 0.06), (final["y"] > 88, 0.02)):
        assert final["u"][strip] == pytest.approx(2 ** (2 / 3) * np.sqrt(0.001) / n, rel=0.02)


@pytest.mark.parametrize("settings, fragment", [
    ({"Boundary all/Type": "discharge"}, "Boundary all/Discharge: it is not set"),
    ({"Boundary all/Type": "discharge", "Boundary all/Discharge": "y"}, "on t alone"),
    ({"Boundary in/On": "left", "Boundary in/Type": "discharge", "Boundary in/Discharge": 1,
      "Boundary in/Where": "y > 9"}, "applies to no point"),
    ({"Equation/Manning": "x - 0.5"}, "Equation/Manning: it is negative"),
])
def test_what_cannot_be_meant_is_refused(noes, settings, fragment):
    noes("shallow-water/lake-at-rest", settings).refused(fragment)


def test_a_gas_has_no_water_level(noes):
    settings = {"Boundary all/Type": "water level", "Boundary all/Level": 1}
    noes("euler/sod", settings).refused("needs shallow water")
