"""Dam breaks, against solutions that are worked out here and not by the program."""

import numpy as np
import pytest
from conftest import PRM

G, END = 9.81, 0.6
C = np.sqrt(G)


def stoker_depth(x, downstream):
    """The depth after a dam of height 1 has broken. A bisection finds that behind the bore."""
    low, high = downstream, 1.0
    for _ in range(100):
        h = (low + high) / 2
        u = 2 * (C - np.sqrt(G * h))
        if u > (h - downstream) * np.sqrt(G / 2 * (1 / h + 1 / downstream)):
            low = h
        else:
            high = h
    speed = x / END
    fan = np.clip((2 * C - np.minimum(speed, 2 * C)) ** 2 / (9 * G), h, 1)
    return np.where(speed < h * u / (h - downstream), fan, downstream)


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
@pytest.mark.parametrize("bed, downstream", [("wet", 0.1), ("dry", 1e-6)])
def test_dam_break_matches_its_exact_solution(noes, bed, downstream, degree):
    run = noes(f"shallow-water/dam-break-{bed}", {"Scheme/Degree": degree}).succeeded()
    final, history = run.final, run.history
    difference = final["h"] - stoker_depth(final["x"], downstream)
    # Less than if the dam had stood half a cell away; a whole cell for degree 1.
    assert np.average(np.abs(difference), weights=final["weight"]) < 1 / min(degree, 2) / 200
    assert final["h"].min() > 0
    np.testing.assert_allclose(history["total_h"], 5 * (1 + downstream), rtol=1e-12)
    assert history["entropy"][-1] < history["entropy"][0]


def test_no_water_outruns_the_front_on_a_dry_bed(noes):
    velocity = noes("shallow-water/dam-break-dry").succeeded().final["u"]
    front = 2 * np.sqrt(9.81)  # Ritter's solution
    assert -0.02 * front < velocity.min() and velocity.max() < front


def test_a_dam_break_along_y_is_the_one_along_x(noes):
    def run(axis, cells):
        settings = {
            "Dimension": 2,
            "Mesh/Cells": cells,
            "Initial state/Expression": f"if({axis} < 0, 1, 0.1); 0; 0",
            "Boundary ends/On": "all",
            "Exact solution/Type": "none",
            "Output/Table": "true",
        }
        final = noes("shallow-water/dam-break-wet", settings).succeeded().final
        return final[np.argsort(final[axis])]

    along_x, along_y = run("x", "40, 2"), run("y", "2, 40")
    np.testing.assert_allclose(along_y["h"], along_x["h"], atol=1e-9)
    np.testing.assert_allclose(along_y["v"], along_x["u"], atol=1e-9)
    assert np.abs(along_x["v"]).max() < 1e-9 < along_x["u"].max()


@pytest.mark.parametrize("case", ["shallow-water/dam-break-dry", "euler/sod"])
def test_noes_check_passes_a_built_in_law(noes, case):
    assert "The law passed" in noes.bare("check", PRM / f"{case}.prm").succeeded().stdout
