"""What the manual lets a resumed run change, with every law."""

import numpy as np
import pytest

BOX = """
set Dimension = 2
set End time = 0.05
subsection Mesh
  set Cells = 8
end
subsection Boundary all
  set Type = outflow
end
subsection Output
  set Frames = 1
  set Table = true
end
"""
SPOT = "(x - 0.4)^2 + (y - 0.5)^2 < 0.05"
LAWS = {  # the initial state, another state, and a source
    "euler": (f"1; 0; 0; if({SPOT}, 10, 1e-3)", "2; 3; 0; 1", "1; 0; 0; 1"),
    "shallow water": (f"if({SPOT}, 1, 1e-4); 0; 0", "2; 1; 0", "1; 0; 0"),
    "scalar": (f"if({SPOT}, 1, 0.5)", "-2", "-20"),
}


def changes(other, source):
    return [
        {"Scheme/Viscosity": "published", "Scheme/Stepper": "ssp54"},
        {"Scheme/Viscosity": "automatic", "Scheme/CFL": 0.1, "Scheme/Largest step": 0.004},
        {"Adaptation/Levels": 2, "Adaptation/Interval": 2},
        {"Adaptation/Levels": 1, "Boundary left/State": other, "Initial state/Expression": other},
        {"Source/Expression": source, "Probe p/Point": "0.5, 0.5", "Output/Frames": 3},
    ]


@pytest.mark.parametrize("law", LAWS)
def test_each_change_is_taken_and_keeps_the_stored_solution(noes, law):
    initial, *others = LAWS[law]
    case = {"Equation/Name": law, "Initial state/Expression": initial}
    before = noes(BOX, case, output="out").succeeded().history
    for i, change in enumerate(changes(*others)):
        end = 0.06 + 0.01 * i
        after = noes(BOX, {**case, **change, "End time": end}, "--resume", output="out")
        history = after.succeeded().history
        assert np.array_equal(history[:len(before)], before) and history["time"][-1] == end
        before = history


INFLOW = """
subsection Equation
  set Name = scalar
end
subsection Mesh
  set Upper corner = 4
end
subsection Initial state
  set Expression = 0
end
subsection Boundary left
  set State = 1
end
subsection Boundary right
  set Type = outflow
end
"""


def test_a_scalar_keeps_what_came_in_through_a_boundary_that_is_now_shut(noes):
    noes(INFLOW, output="out").succeeded()
    shut = {"End time": 2, "Boundary left/State": 0}
    narrow = noes(INFLOW, {**shut, "Equation/Range": "0, 0.5"}, "--resume", output="out")
    narrow.refused("Equation/Range", "checkpoint")
    run = noes(INFLOW, shut, "--resume", output="out").succeeded()
    # Burgers' flux 1/2 came in for one unit of time. The flux smears a little back out.
    assert run.history["total_u"][-1] == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("case, settings, entry, status", [
    (INFLOW, {"Equation/Range": "0, 0.5"}, "Equation/Range", 2),
    (INFLOW, {"Equation/Range": "0, 1", "Source/Expression": "5"}, "Equation/Range", 1),
    ("euler/lax", {"Source/Expression": "0; 0; -50", "Exact solution/Type": "none"},
     "Source/Expression", 1),
    ("euler/sine", {"Mesh/Cells": 8, "Scheme/CFL": 1e-11}, "Scheme/CFL", 1),
])
def test_a_failed_run_names_the_entry_that_cures_it(noes, case, settings, entry, status):
    noes(case, settings).refused(entry, status=status)
