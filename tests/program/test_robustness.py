"""The default scheme on flows beyond the paper's list."""

import numpy as np
import pytest
from measures import cell_means, overshoot
from test_scheme import PLANAR_SOD, QUIET, WALLS, error_and_overshoot
from tubes import expansion_states, riemann, shock_states, tube

OVERSHOOT = 0.025  # of the cell means at a shock, over the range
DIP = 0.07  # in an expansion that started from a jump


def slow_shock(mach, drift):
    """A shock of this Mach number that moves at `drift` times the speed of its inflow."""
    behind, ahead = ((rho, -u, p) for rho, u, p in shock_states(mach, -mach - drift * mach))
    return ahead, behind, 1.5 / mach


HARD_TUBES = {
    "expansion": ((1, -2, 0.4), (1, 2, 0.4), 0.15),
    "vacuum": ((1, -8, 0.4), (1, 8, 0.4), 0.05),
    "cold streams": ((1, 1, 1e-8), (1, -1, 1e-8), 0.6),
    "strong blast": ((1, 0, 1000), (1, 0, 0.01), 0.012),
    "Mach 3 shock going downstream": slow_shock(3, 0.035),
    "Mach 10 shock going upstream": slow_shock(10, -0.02),
    "standing Mach 20 shock": slow_shock(20, 0),
}


@pytest.mark.parametrize("name", HARD_TUBES)
def test_hard_tubes_are_solved_at_every_degree(noes, name):
    left, right, end_time = HARD_TUBES[name]
    for degree in (1, 2, 3, 4):
        settings = {"Scheme/Degree": degree, "End time": end_time, **riemann(left, right)}
        run = noes("euler/sod", {**settings, **QUIET})
        error, excess = error_and_overshoot(run)
        assert error < 4 / 200  # the jumps are within a few cells of their place
        assert degree != 2 or excess <= (DIP if left[1] < 0 < right[1] else OVERSHOOT)
        if left == (right[0], -right[1], right[2]):
            assert abs(run.final["rho"] - run.final["rho"][::-1]).max() < 1e-8


@pytest.mark.parametrize("mach, wind", [(1.05, 0), (1.2, 0.5), (1.2, 3), (1.5, 0), (4, 3)])
def test_moving_shock_does_not_overshoot_anywhere_within_a_cell(noes, mach, wind):
    shock = riemann(*shock_states(mach, wind))
    for cells in (60, 60.25, 60.5, 60.75):
        settings = {"End time": cells / 200 / (mach + wind), **shock, **QUIET}
        assert error_and_overshoot(noes("euler/sod", settings))[1] <= OVERSHOOT


EXPANSIONS = {
    "streams at Mach 0.5": ((1.4, -0.5, 1), (1.4, 0.5, 1)),
    "streams at Mach 1.5": ((1.4, -1.5, 1), (1.4, 1.5, 1)),
    "streams in a wind": ((1.4, 1, 1), (1.4, 3, 1)),
    "one fan": expansion_states(0.2, 0),
    "one fan to near vacuum": expansion_states(0.01, -2),
    "hot gas leaves cold gas": ((14, 0, 0.1), (1, 30, 20)),
}


@pytest.mark.parametrize("name", EXPANSIONS)
def test_expansion_from_a_jump_leaves_only_a_small_dip(noes, name):
    assert error_and_overshoot(noes("euler/sod", {**tube(*EXPANSIONS[name]), **QUIET}))[1] <= DIP


@pytest.mark.parametrize("velocity", [10, -10])
def test_streams_that_collide_or_part_within_a_cell_keep_their_energy(noes, velocity):
    settings = {**tube((1.4, velocity, 1), (1.4, -velocity, 1)), "Mesh/Cells": 21, **QUIET}
    assert noes("euler/sod", settings).succeeded().history["total_E"][0] == pytest.approx(72.5)


@pytest.mark.parametrize("gamma", [1.05, 1.4, 2])
@pytest.mark.parametrize("mach, wind", [(1.3, 0), (3, -2.9), (10, 0), (10, -13)])
def test_a_single_shock_hardly_overshoots_in_any_gas(noes, gamma, mach, wind):
    settings = {**tube(*shock_states(mach, wind, gamma), gamma), **QUIET}
    assert error_and_overshoot(noes("euler/sod", settings))[1] <= OVERSHOOT


def test_the_default_flux_holds_a_contact_at_rest_exactly(noes):
    final = noes("euler/sod", {**riemann((10, 0, 1), (1, 0, 1)), **QUIET}).succeeded().final
    np.testing.assert_allclose(final["rho"], np.where(final["x"] < 0.5, 10, 1), rtol=1e-11)


@pytest.mark.parametrize("wind", [0.2, 1, 4])
@pytest.mark.parametrize("name, expression", [
    ("v", "1; wind; if(abs(x - 0.4) < 0.2, 0.5, -0.5); 1"),
    ("rho", "if(abs(x - 0.4) < 0.2, 2, 1); wind; 0; 1"),
])
def test_shear_layer_and_contact_do_not_overshoot(noes, name, expression, wind):
    final = noes("euler/vortex", {
        "Constants": f"gamma = 1.4, wind = {wind}", "End time": 0.4 / wind,
        "Mesh/Lower corner": "0, 0", "Mesh/Upper corner": "1, 0.1", "Mesh/Cells": "100, 1",
        "Initial state/Expression": expression, "Exact solution/Expression": "",
        "Output/Table": "true", **QUIET,
    }).succeeded().final
    limits = np.array([-0.5, 0.5] if name == "v" else [1, 2])
    means = cell_means(final, name)
    assert overshoot(means, limits) <= 0.01 and np.ptp(means) > 0.99


def test_oblique_shear_layer_is_not_taken_for_a_shock(noes):
    inside = "(abs(mod(x + y, 1) - 0.5) < 0.25)"

    def width(name, expression):
        final = noes("euler/vortex", {
            "Mesh/Lower corner": "0, 0", "Mesh/Upper corner": "1, 1", "Mesh/Cells": "24, 24",
            "End time": 0.07, "Initial state/Expression": expression,
            "Exact solution/Expression": "", "Output/Table": "true", **QUIET,
        }).succeeded().final
        return abs(final[name] - final[name].round()).mean()

    # Both jumps move with the gas and never steepen, so they should spread alike.
    shear = width("v", f"1; 4 - {inside}; 3 + {inside}; 1")
    assert shear < 1.5 * width("rho", f"1 + {inside}; 3.5; 3.5; 1")


def test_limiter_spares_smooth_flow_of_cold_gas(noes):
    # A uniform expansion lies in the space of degree 2, so only the stepper has an error.
    state = "1/(1 + t); x/(1 + t); 1e-7/(1 + t)^1.4"
    run = noes("euler/sod", {
        "Mesh/Cells": 50, "Initial state/Expression": state, "Boundary ends/Type": "state",
        "Boundary ends/State": state, "Exact solution/Type": "none", "Scheme/CFL": 0.05, **QUIET,
    }).succeeded()
    assert abs(run.final["rho"] * (1 + run.summary["time"]) - 1).max() < 1e-6


def test_random_tubes_stay_admissible_and_conservative(noes):
    random = np.random.default_rng(2024)
    for trial in range(16):
        rho, p = 10 ** random.uniform(-6, 6, (2, 2))
        sound = np.sqrt(1.4 * p / rho)
        u = sound * random.uniform(-5, 5, 2)
        run = noes("euler/sod", {
            "Scheme/Degree": 1 + trial % 4,
            "Mesh/Cells": 41,
            "End time": repr(float(0.5 / (abs(u) + sound).max())),
            **riemann(*np.array([rho, u, p]).T.tolist()), **WALLS, **QUIET,
        }).succeeded()
        assert run.final["rho"].min() > 0 and run.final["p"].min() > 0
        for total in (run.history["total_rho"], run.history["total_E"]):
            assert np.ptp(total) <= 1e-12 * total[0]


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_point_blast_keeps_its_symmetries(noes, degree):
    final = noes(PLANAR_SOD, {
        "Mesh/Lower corner": "-1, -1", "Mesh/Upper corner": "1, 1", "Mesh/Cells": "21, 21",
        "Initial state/Expression": "1; 0; 0; if(x^2 + y^2 < 0.002, 100, 1e-9)",
        "Boundary ends/Type": "wall", "Scheme/Degree": degree, "End time": 0.2,
        "Output/Table": "true", **QUIET,
    }).succeeded().final
    order = np.lexsort((final["x"].round(9), final["y"].round(9)))
    rho = final["rho"][order].reshape(21 * (degree + 1), -1)
    assert rho.min() > 0 and final["p"].min() > 0 and rho.max() > 1.5
    assert max(abs(rho - image).max() for image in (rho.T, rho[::-1])) < 1e-7


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_grid_aligned_shock_shows_no_carbuncle(noes, degree):
    """Quirk's test: a Mach 6 shock runs along a duct, over a slightly disturbed row of cells."""
    final = noes(PLANAR_SOD, {
        "Mesh/Upper corner": "1, 0.1", "Mesh/Cells": "80, 8", "End time": 0.14,
        "Initial state/Expression": "if(x < 0.05, 7.3756, 1.4 + 1e-4*(abs(y - 0.056) < 0.006));"
                                    "if(x < 0.05, 4.8611, 0); 0; if(x < 0.05, 41.833, 1)",
        "Scheme/Degree": degree, "Output/Table": "true", **QUIET,
    }).succeeded().final
    assert abs(final["v"]).max() < 1e-3  # of the size of the disturbance, times the speed


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
@pytest.mark.parametrize("mach, drift", [(6, 0), (20, -0.02)])
def test_slow_shock_along_the_grid_does_not_buckle(noes, mach, drift, degree):
    ahead, behind, _ = slow_shock(mach, drift)
    rho, u, p = (f"if(x < 0.406, {a}, {b})" for a, b in zip(ahead, behind))
    final = noes(PLANAR_SOD, {
        "Mesh/Upper corner": "1, 0.2", "Mesh/Cells": "40, 8", "End time": 5 / mach,
        "Initial state/Expression": f"{rho} * (1 + 1e-3*sin(977*x*y + 331*y)); {u}; 0; {p}",
        "Boundary ends/Type": "state", "Boundary ends/State": f"{rho}; {u}; 0; {p}",
        "Scheme/Degree": degree, "Output/Table": "true", **QUIET,
    }).succeeded().final
    assert abs(cell_means(final, "v")).max() < 2e-3 * mach  # about the size of the disturbance
    if degree == 2:
        assert overshoot(cell_means(final, "rho"), np.array([ahead[0], behind[0]])) <= OVERSHOOT


def test_nohs_implosion_does_not_overshoot(noes):
    # Cold gas falls in at unit speed. With gamma = 5/3, it comes to rest at the density 16.
    falling = "-x/sqrt(x^2 + y^2); -y/sqrt(x^2 + y^2); 1e-6"
    final = noes(PLANAR_SOD, {
        "Equation/Gamma": 5 / 3, "Mesh/Upper corner": "0.5, 0.5", "Mesh/Cells": "32, 32",
        "End time": 0.6, "Initial state/Expression": f"1; {falling}",
        "Boundary sides/On": "left, bottom", "Boundary ends/On": "right, top",
        "Boundary ends/Type": "state", "Boundary ends/State": f"1 + t/sqrt(x^2 + y^2); {falling}",
        "Output/Table": "true", **QUIET,
    }).succeeded().final
    assert cell_means(final, "rho").max() > 0.98 * 16
    assert overshoot(cell_means(final, "rho"), np.array([1.85, 16])) <= OVERSHOOT


@pytest.mark.parametrize("kind", ["outflow", "far field"])
@pytest.mark.parametrize("mach", [0, 0.3, 1, 5])
def test_pulse_leaves_through_open_boundaries(noes, kind, mach):
    gas = f"1.4; {0.8 * mach}; {0.6 * mach}; 1"
    settings = {
        "Mesh/Upper corner": "1, 1", "Mesh/Cells": "12, 12", "End time": 10 / (1 + mach),
        "Initial state/Expression": gas + " + 0.1*exp(-50*((x - 0.5)^2 + (y - 0.5)^2))",
        "Scheme/Degree": 3, "Output/Table": "true", **QUIET,
    }
    for name in ("ends", "sides"):
        settings[f"Boundary {name}/Type"] = kind
        if kind == "far field":
            settings[f"Boundary {name}/State"] = gas
    final = noes(PLANAR_SOD, settings).succeeded().final
    # Outflow prescribes nothing, so the gas may settle at another level; and at Mach 1 the wave
    # that runs upstream stands still. Then what is left must at least be smaller than the pulse.
    assert abs(final["p"] - 1).max() < (1e-3 if kind == "far field" and mach != 1 else 0.1)
