"""Gravity and viscosity on Euler, on MHD and on a plugin, against exact solutions."""

import numpy as np
import pytest
from conftest import PRM, PROGRAM

PLUGIN = PROGRAM.parent / "tests/libcomposed.so"
QUIET = "set Output/Frames = 0\nset Output/Table = true\n"


def with_exact(state):
    """A case on the unit box, with this solution at its start and on its boundaries."""
    return QUIET + "".join(
        f"set {entry} = {state}\n"
        for entry in ("Initial state/Expression", "Exact solution/Expression", "Boundary all/State")
    )


def order(noes, case, settings, cells, *names):
    """The least of those of the variables."""
    table = noes(case, settings, "--cells", cells, subcommand="converge").succeeded()
    return min(table.table("convergence.csv")[f"{name}_L1_order"][-1] for name in names)


def alfven_wave(gravity, viscosity):
    """Circularly polarized, and in free fall along x. With rho = bx = 1 and the wave number k,
    (v + i w, by + i bz) = (s / i k, 1) a exp(i k x + s t) where s^2 + mu k^2 s + k^2 = 0. Its
    magnetic pressure is uniform, and so is the heat that its loss of energy leaves."""
    k, a = 2 * np.pi, 0.2
    s = np.roots([1, viscosity * k**2, k**2])[0]
    lag = np.angle(s / 1j)
    size = f"{a}*exp({s.real}*t)"
    phase = f"({k}*(x + {gravity / 2}*t^2) + {s.imag}*t)"
    return (f"1; {-gravity}*t; {size}*cos({phase} + {lag}); {size}*sin({phase} + {lag}); "
            f"1 + 2/3*({a}^2 - ({size})^2); 1; {size}*cos({phase}); {size}*sin({phase})")


@pytest.mark.parametrize("law", ["euler", "navier-stokes"])
def test_a_layered_gas_falls_freely(noes, law):
    """Viscosity has nothing to act on, and conduction is switched off."""
    case = with_exact("1 + 0.3*sin(5*(x + 1.5*t^2)); -3*t; 2")
    settings = {"End time": 0.5, "Equation/Name": law, "Equation/Potential": "3*x"}
    if law == "navier-stokes":
        settings["Equation/Prandtl number"] = 1e30
    assert order(noes, case, settings, "20,40", "rho") > 2.8


@pytest.mark.parametrize("gravity, viscosity", [(2, 0), (0, 0.02), (2, 0.02)])
def test_an_alfven_wave_falls_and_decays(noes, gravity, viscosity):
    settings = {"End time": 0.4, "Equation/Name": "mhd", "Equation/Dynamic viscosity": viscosity,
                "Equation/Potential": f"{gravity}*x"}
    case = with_exact(alfven_wave(gravity, viscosity))
    assert order(noes, case, settings, "16,32", "v", "w", "by", "bz") > 2.7
    errors = noes(case, {**settings, "Mesh/Cells": 32}).succeeded().summary["errors"]
    # Against a wave of 0.2, and a heating of 0.007.
    assert max(errors[name]["L1"] for name in ("rho", "u", "v", "p", "by")) < 3e-5


def test_heat_is_conducted_in_a_plasma_as_in_a_gas(noes):
    """A field along the one direction does nothing."""
    settings = {"End time": 0.2, "Equation/Gamma": 1.3, "Equation/Gas constant": 2,
                "Equation/Dynamic viscosity": "0.02*sqrt(T)", "Equation/Prandtl number": 0.3,
                "Mesh/Cells": 40, "Mesh/Periodic": "x",
                "Equation/Potential": 0}  # which spares compiling another combination

    def density(law, rest):
        state = {"Equation/Name": law, "Initial state/Expression": f"1 + 0.3*sin(2*pi*x); {rest}"}
        return noes(QUIET, {**settings, **state}).succeeded().final["rho"]

    gas = density("navier-stokes", "0; 1")
    assert np.ptp(gas) < 0.58  # from 0.6
    np.testing.assert_allclose(density("mhd", "0; 0; 0; 1; 0.5; 0; 0"), gas, atol=1e-4)


MAGNETIZED = {"Equation/Name": "mhd", "Equation/Potential": "2*x",
              "Equation/Dynamic viscosity": 0.01}


@pytest.mark.parametrize("wall", ["wall", "no slip"])
def test_a_magnetized_atmosphere_rests_and_a_stirred_one_keeps_its_energy(noes, wall):
    case = {**MAGNETIZED, "Mesh/Cells": 20, "Boundary all/Type": wall, "End time": 0.5}
    at_rest = {"Initial state/Expression": "exp(-potential); 0; 0; 0; exp(-potential); 3; 1; 2"}
    final = noes(QUIET, {**case, **at_rest}).succeeded().final
    assert max(np.abs(final[name]).max() for name in "uvw") < 1e-12

    stirred = {"Initial state/Expression": "if(x > 0.5, 2, 0.1); 0; x; 0; 0.5; 0.5; cos(4*x); 0"}
    history = noes(QUIET, {**case, **stirred}).succeeded().history
    assert history.dtype.names[-3:] == ("divergence_error", "kinetic_energy", "total_energy")
    np.testing.assert_allclose(history["total_energy"], history["total_energy"][0], rtol=1e-12)


def test_a_moving_wall_drags_the_field_lines_that_go_through_it(noes):
    """They are tied to both walls, so by grows by bx times the walls' difference in speed."""
    settings = {
        "Equation/Name": "mhd", "Equation/Dynamic viscosity": 0.05,
        "Initial state/Expression": "1; 0; 0; 0; 1; 0.5; 0; 0", "Dimension": 2, "End time": 0.3,
        "Equation/Potential": 0, "Mesh/Cells": "8, 1", "Mesh/Periodic": "y",
        "Boundary all/Type": "no slip", "Boundary right/Type": "no slip",
        "Boundary right/Velocity": "0; 0.1",
    }
    history = noes(QUIET, settings).succeeded().history
    np.testing.assert_allclose(history["total_by"], 0.05 * history["time"], atol=1e-5)


PLUGGED = {"Equation/Name": "column", "Equation/Plugin": PLUGIN, "Equation/Sound speed": 2}


def test_a_plugins_atmosphere_rests(noes):
    settings = {**PLUGGED, "Equation/Potential": "5*sin(3*x)", "Equation/Dynamic viscosity": 0.01,
                "Initial state/Expression": "exp(-potential/4); 0", "Boundary all/Type": "no slip",
                "Mesh/Cells": 20}
    assert np.abs(noes(QUIET, settings).succeeded().final["rho_u"]).max() < 1e-12


def test_a_plugins_sound_falls_and_decays(noes):
    """rho_tt = c^2 rho_xx + 4/3 mu rho_xxt, in the falling frame."""
    k, mu, a = 2 * np.pi, 0.03, 1e-4
    s = np.roots([1, 4 / 3 * mu * k**2, 4 * k**2])[0]
    phase, size = f"({k}*(x + t^2) + {s.imag}*t)", f"{a}*exp({s.real}*t)"
    rho = f"(1 + {size}*cos({phase}))"
    case = with_exact(f"{rho}; {rho}*(-2*t + 2*{size}*cos({phase} + {np.angle(1j * s)}))")
    settings = {**PLUGGED, "Equation/Potential": "2*x", "Constants": f"mu = {mu}", "End time": 0.5,
                "Equation/Dynamic viscosity": "mu", "Mesh/Cells": 40}
    errors = noes(case, settings).succeeded().summary["errors"]
    assert max(error["L1"] for error in errors.values()) < 0.01 * a


def check(noes, case, settings):
    words = [word for entry, value in settings.items() for word in ("--set", f"{entry} = {value}")]
    return noes.bare("check", case, *words).succeeded().stdout


def test_noes_check_prints_the_terms(noes):
    assert "Terms found: none" in check(noes, PRM / "scalar/burgers-shock.prm", {})
    text = check(noes, PRM / "mhd/tube-2a.prm", MAGNETIZED)
    assert "Composed with: viscosity, gravity" in text and "The law passed" in text
    found = text.splitlines()[1].removeprefix("Terms found: ").split(", ")
    assert {"nonconservative_product", "diffusive_flux", "in_equilibrium"} <= set(found)

    case = noes.write("set Initial state/Expression = 1 + x; x\nset Boundary all/Type = wall\n")
    text = check(noes, case, {**PLUGGED, "Equation/Dynamic viscosity": 0.1})
    assert "Composed with: gravity, viscosity" in text and "The law passed" in text
