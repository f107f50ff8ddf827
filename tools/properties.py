#!/usr/bin/python3
"""Checks what must hold for any case, on short ones that are drawn at random from all features.

A seed gives one case and one property. The folders of those that fail are kept."""

import argparse
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Any, Callable, Optional, Sequence

import numpy as np

import random_cases as draw
from random_cases import GAMMA, Case
from runs import BUILD, PROGRAM, Run, Settings

LAUNCHER = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-np"]


class Violation(Exception):
    pass


def require(size: float, bound: float, what: str) -> None:
    if not size <= bound:
        raise Violation(f"{what} by {size:.2g}, which is above {bound:.2g}")


class Trial:
    """One seed's random numbers, and its runs."""

    def __init__(self, seed: int, folder: Path) -> None:
        self.random, self.folder = Random(seed), folder

    def run(self, case: Case, name: str = "run", more: Optional[Settings] = None,
            resume: bool = False) -> Run:
        folder = self.folder / name
        folder.mkdir(parents=True, exist_ok=True)
        entries = {**draw.settings(case, folder), **(more or {})}
        file = folder / ("resumed.prm" if resume else "case.prm")
        file.write_text("".join(f"set {entry} = {value}\n" for entry, value in entries.items()))
        if case.ranks > 1:
            subprocess.run([PROGRAM, "build", file], capture_output=True, check=False)
        command = [*([*LAUNCHER, str(case.ranks)] if case.ranks > 1 else []), str(PROGRAM),
                   str(file), "--output", str(folder / "output"), *(["--resume"] if resume else [])]
        process = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False,
                                 stdin=subprocess.DEVNULL,
                                 env={**os.environ, "OMPI_MCA_mpi_yield_when_idle": "1"})
        if process.returncode != 0:
            raise Violation(f"status {process.returncode}: {process.stderr.strip()[:400]}")
        run = Run(folder / "output")
        run.summary  # read now, for a resume replaces it
        return run


def solution(case: Case, run: Run) -> Any:
    """[point, variable] without units, in an order that no mirror or unit changes. For water the
    velocities are weighted with the depth, as they mean nothing on dry land."""
    table = run.table("final.csv")
    places = np.stack([table[axis] for axis in "xyz"[:case.dimension]]) / case.units.length
    places[0] = 1 - places[0] if case.is_mirrored else places[0]
    order = np.argsort(np.array([1, np.e, np.pi])[:case.dimension] @ places)
    values = np.stack([table[name] / case.unit(name) for name in case.variables], axis=1)[order]
    if case.law == "shallow water":
        values[:, 1:] *= values[:, :1]
    return values


def require_same(a: Any, b: Any, bound: float, what: str) -> None:
    if a.shape != b.shape:
        raise Violation(f"{what} in the number of points, {len(a)} and {len(b)}")
    require(np.abs(a - b).max() / max(1, np.abs(a).max()), bound, what)


def rest_stays(trial: Trial, case: Case) -> None:
    """Also an atmosphere or a lake, beside any boundary that agrees with it."""
    random = trial.random
    draw.add_fields(random, case)
    state = draw.uniform_state(random, case, 0)
    case.state = list(map(str, state))
    pressure = len(case.velocities) + 1
    if "Potential" in case.terms:
        for m in 0, pressure:
            case.state[m] += f"*exp(-{state[0] / state[pressure]}*{case.terms['Potential']})"
    if "Bottom" in case.terms:
        case.state[0] = f"max(0, 1 - {case.terms['Bottom']})"
    if case.law == "scalar" and case.symmetry != "planar":
        case.terms["Flux"], case.state = "; ".join(["u^2/2"] * case.dimension), ["0"]

    # A trace of the fields differs from their expression, so given data would not agree with it.
    has_fields = "Potential" in case.terms or "Bottom" in case.terms
    for side in draw.open_sides(random, case):
        kind = random.choice([kind for kind in draw.boundary_types(case)
                              if not has_fields or kind in ("wall", "no slip", "outflow")])
        entries = {"Type": kind}
        if kind in ("state", "far field"):
            entries["State"] = "; ".join(case.state)
        if kind == "pressure outlet":
            entries["Pressure"] = case.state[pressure]
        if kind == "total pressure inlet":
            entries["Total pressure"] = case.state[pressure]
            smears = case.more["Equation/Riemann solver"] in ("HLL", "Lax-Friedrichs")
            warmth = 1 if smears or case.law == "navier-stokes" else random.choice([0.5, 1, 3])
            entries["Total temperature"] = str(warmth * state[pressure] / state[0])
        case.boundaries[side] = entries
    if "Potential" in case.terms:
        case.levels = 0  # other cells hold another mass, as doc/laws.md says
    before = solution(case, trial.run(case, "start", {"End time": 0}))
    require_same(before, solution(case, trial.run(case)), 1e-11, "rest changes")


def boundary_in_stream(random: Random, case: Case, side: str, state: list[float]) -> draw.Boundary:
    choices = [{"Type": kind, "State": "; ".join(case.state)} for kind in ("state", "far field")]
    choices.append({"Type": "outflow"})
    if case.is_built_in_gas and not case.mesh_order:
        direction, is_upper = divmod(draw.msh.SIDES.index(side), 2)
        rho, *velocity, p = state
        heating = 1 + (GAMMA - 1) / 2 * rho * float(np.dot(velocity, velocity)) / (GAMMA * p)
        if velocity[direction] * (2 * is_upper - 1) > 0:
            choices += 2 * [{"Type": "pressure outlet", "Pressure": str(p)}]
        elif velocity[direction] != 0 and heating < (GAMMA + 1) / 2:
            choices += 2 * [{"Type": "total pressure inlet",
                             "Total pressure": str(p * heating ** (GAMMA / (GAMMA - 1))),
                             "Total temperature": str(p / rho * heating),
                             "Direction": "; ".join(map(str, velocity))}]
    return random.choice(choices)


def uniform_flow_stays(trial: Trial, case: Case) -> None:
    random = trial.random
    state = draw.uniform_state(random, case, random.choice([0.01, 0.5, 4]))
    if case.law == "scalar":
        case.symmetry = "planar"
    elif case.symmetry != "planar":
        state[case.dimension] = 0
    case.state = list(map(str, state))
    case.boundaries = {side: boundary_in_stream(random, case, side, state)
                       for side in draw.open_sides(random, case)}
    final = solution(case, trial.run(case))
    require_same(final, np.broadcast_to(state, final.shape), 1e-11, "uniform flow changes")


def close(random: Random, case: Case) -> None:
    """Rough data between walls, or in a periodic box."""
    draw.add_fields(random, case)
    case.state = draw.rough_state(random, case)
    if case.law == "scalar":
        case.symmetry = "planar"
        return
    walls = [kind for kind in draw.boundary_types(case) if kind in ("wall", "no slip")]
    case.boundaries = {side: {"Type": random.choice(walls)}
                       for side in draw.open_sides(random, case)}


def closed_totals_hold(trial: Trial, case: Case) -> None:
    """Also on the way to a steady state, and into a run that starts from this one on other cells.
    No heat is reported to cross an adiabatic wall."""
    close(trial.random, case)
    if trial.random.random() < 0.3:
        case.more["Steady/Tolerance"] = 1e-12
    if "Dynamic viscosity" in case.terms and case.boundaries:
        case.more["Surface all/On"] = ", ".join(case.boundaries)
    run = trial.run(case)
    history, first = run.table("history.csv"), case.variables[0]
    units = {first: case.units.density}
    if "Potential" in case.terms and (case.law != "mhd" or case.dimension == 1):
        units["energy"] = case.unit("p")
    has_forces = bool({"Potential", "Bottom", "Manning"} & set(case.terms))
    # Powell's terms act wherever the field has a divergence.
    if case.law != "scalar" and not has_forces and (case.law != "mhd" or case.dimension == 1):
        names = history.dtype.names[4:]
        if not case.boundaries:
            units.update({name[6:]: units[first] * case.units.speed
                          for name in names[1:1 + case.dimension]})
        if "total_E" in names:
            units["E"] = case.unit("p")
    volume = run.table("final.csv")["weight"].sum()
    start = trial.run(replace(case, levels=trial.random.randint(0, 1)), "next", {
        "Initial state/Checkpoint": run.folder, "Mesh/Refinements": trial.random.randint(0, 1),
        "Steady/Tolerance": 0, "End time": 0}).table("history.csv")
    for name, unit in units.items():
        totals = np.append(history[f"total_{name}"], start[f"total_{name}"])
        require(np.ptp(totals) / (unit * volume), 1e-12, f"total_{name} changes")
    if "Surface all/On" in case.more:
        heat = np.abs(run.table("surfaces.csv")["heat_flux"]).max()
        require(heat / (case.unit("p") * case.units.speed), 1e-12, "an adiabatic wall passes heat")


def entropy_does_not_rise(trial: Trial, case: Case) -> None:
    """The inequality is semi-discrete, so the steps are short."""
    close(trial.random, case)
    case.levels = 0
    run = trial.run(case, more={"Scheme/CFL": 0.002})
    if run.summary["capped_share"] > 0:
        return
    history, volume = run.table("history.csv"), run.table("final.csv")["weight"].sum()
    density, speed = case.units.density, case.units.speed
    unit = {"scalar": density**2, "shallow water": density * speed**2}.get(case.law, density)
    size = max(np.abs(history["entropy"]).max(), unit * volume)
    require(np.diff(history["entropy"]).max() / size, 1e-11, "the entropy rises")


def drive(random: Random, case: Case) -> None:
    """Rough data, any boundaries, and any terms."""
    draw.add_fields(random, case)
    if random.random() < 0.25:
        draw.add_source(random, case)
    if case.law == "scalar" and case.symmetry != "planar":
        case.symmetry = "planar"
    if case.law == "scalar" and random.random() < 0.3:
        case.terms["Flux"] = "; ".join(f"(1 + 0.5*{draw.wave(random, case.dimension)})*u"
                                       for _ in range(case.dimension))
    case.state = draw.rough_state(random, case)
    case.boundaries = {side: draw.any_boundary(random, case)
                       for side in draw.open_sides(random, case)}


def compare(trial: Trial, case: Case, other: Case, what: str) -> None:
    require_same(solution(case, trial.run(case)), solution(other, trial.run(other, "other")), 1e-6,
                 what)


def a_mirror_image_stays_one(trial: Trial, case: Case) -> None:
    if case.dimension == 1:
        case.symmetry = "planar"
    drive(trial.random, case)
    compare(trial, case, replace(case, is_mirrored=True), "the mirror image differs")


def units_do_not_matter(trial: Trial, case: Case) -> None:
    drive(trial.random, case)
    compare(trial, case, replace(case, units=draw.draw_units(trial.random)), "other units differ")


def ranks_agree(trial: Trial, case: Case) -> None:
    drive(trial.random, case)
    other = replace(case, ranks=trial.random.choice([2, 3]))
    compare(trial, replace(case, ranks=1), other, "more ranks differ")


def a_resume_equals_a_whole_run(trial: Trial, case: Case) -> None:
    drive(trial.random, case)
    if trial.random.random() < 0.3:
        case.more["Steady/Tolerance"] = 1e-12
    whole = trial.run(case, "whole")
    trial.run(case, "parts", {"Maximum steps": trial.random.randint(1, 11)})
    parts = trial.run(case, "parts", resume=True)
    require_same(solution(case, whole), solution(case, parts), 0, "the resumed run differs")


def stream(case: Case, speed: float, kinds: Sequence[str]) -> None:
    """A uniform stream from the left, and boundaries of these kinds that ask for it."""
    values = {"rho": 1.4, "h": 1, "u": speed, "p": 1, "bx": 0.3, "by": 0.2}
    state = "; ".join(str(values.get(name, 0)) for name in case.variables)
    heating = 1 + 0.2 * speed**2
    entries = {"pressure outlet": {"Pressure": "1"},
               "total pressure inlet": {"Total pressure": str(heating**3.5),
                                        "Total temperature": str(heating / 1.4)}}
    for side, kind in zip(case.sides(0), kinds):
        case.boundaries[side] = {"Type": kind, **entries.get(kind, {"State": state})}
    case.state = state.split("; ")


def a_converged_state_is_steady(trial: Trial, case: Case) -> None:
    """From a poor start, or after a change of the data, and then under true time steps."""
    random = trial.random
    case = replace(case, cells=[6, 2, 2][:case.dimension], degree=min(case.degree, 2), mesh_order=0,
                   symmetry="planar", levels=0, ranks=1)
    if case.law == "scalar":
        case.terms["Flux"] = "; ".join(["u^2/2"] * case.dimension)
        case.source = random.choice([[], ["3*X"], ["2 - u"]])
    speed = random.choice([0.5, 3])
    ducts = case.is_built_in_gas and speed < 1 and random.random() < 0.5
    kinds = ["total pressure inlet", "pressure outlet"] if ducts else ["far field"] * 2
    steady = {"Steady/Tolerance": 1e-7, "Maximum steps": 30000}
    resumes = random.random() < 0.5
    if resumes:
        stream(case, 1.2 * speed, kinds)
        trial.run(case, more=steady)
    stream(case, speed, kinds)
    thinning = random.choice([0.5, 1e-6]) if speed > 1 else 0.7
    case.state = [f"{thinning}*{value}" for value in case.state]
    if case.law == "mhd":
        case.state[5] = "0.3"
    run = trial.run(case, more=steady, resume=resumes)
    if not run.summary["converged"]:
        raise Violation("a stream does not converge")
    later = trial.run(case, "later", {"Initial state/Checkpoint": run.folder, "Maximum steps": 0})
    require_same(solution(case, run), solution(case, later), 1e-5, "a converged state moves on")


def a_shock_has_no_dip_ahead(trial: Trial, case: Case) -> None:
    """Fluid at rest, at a quarter of the pressure on the right, until the shock has passed a cell
    or two."""
    random = trial.random
    if case.law == "scalar":
        case = replace(case, law="euler", terms={})
    case = replace(case, cells=[16, 3, 2][:case.dimension], symmetry="planar")
    pressure = "h" if case.law == "shallow water" else "p"
    values = {"rho": f"if(X < 0.5, {random.choice([1, 4, 8])}, 1)", pressure: "if(X < 0.5, 4, 1)",
              "by": str(random.choice([0, 0.5]))}
    case.state = [values.get(name, "0") for name in case.variables]
    case.boundaries = {side: {"Type": "wall"} for side in draw.msh.SIDES[:2 * case.dimension]}
    time = random.uniform(0.04, 0.08) * case.units.length / case.units.speed
    run = trial.run(case, more={"End time": time, "Maximum steps": 0})
    lowest = run.table("final.csv")[pressure].min() / case.unit(pressure)
    require(1 - lowest, 0.1, "the pressure dips")


PROPERTIES: list[Callable[[Trial, Case], None]] = [
    rest_stays, uniform_flow_stays, closed_totals_hold, entropy_does_not_rise,
    a_mirror_image_stays_one, units_do_not_matter, ranks_agree, a_resume_equals_a_whole_run,
    a_converged_state_is_steady, a_shock_has_no_dip_ahead,
]


def lakes_at_two_levels_stay(trial: Trial, case: Case) -> None:
    """The ridge between them may cross the cells anywhere."""
    random = trial.random
    tilt = f" + {random.uniform(-0.7, 0.7):.3f}*(Y - 0.5)" if case.dimension == 2 else ""
    across = f"(X - {random.uniform(0.4, 0.6):.4f}{tilt})"
    case.terms["Bottom"] = f"max({case.terms['Bottom']}, 1.6 - 10*abs({across}))"
    level = f"if({across} < 0, {random.uniform(-0.3, 0.6):.3f}, {random.uniform(-0.3, 0.6):.3f})"
    case.state = [f"max(0, {level} - {case.terms['Bottom']})", *"00"[:case.dimension]]
    for side in case.boundaries:
        case.boundaries[side] = random.choice([
            {"Type": "wall"}, {"Type": "outflow"}, {"Type": "water level", "Level": level},
            {"Type": "discharge", "Discharge": "0"}])
    before = solution(case, trial.run(case, "start", {"End time": 0}))
    require_same(before, solution(case, trial.run(case)), 1e-11, "the lakes change")


def release(random: Random, case: Case) -> None:
    """Water up to 1, behind a dam that breaks onto dry land."""
    dam = " + ".join(f"{random.uniform(-1, 1):.3f}*({axis} - 0.47)"
                     for axis in "XY"[:case.dimension])
    case.state = [f"({dam} < 0)*max(0, 1 - {case.terms['Bottom']})", *"00"[:case.dimension]]
    case.more.update({"Maximum steps": 150, "End time": 3 * case.units.length / case.units.speed})


def no_water_outruns_its_fall(trial: Trial, case: Case) -> None:
    """A front starts at 2 sqrt(g h), and then gains what it falls. Its volume holds."""
    release(trial.random, case)
    deepest = solution(case, trial.run(case, "start", {"End time": 0}))[:, 0].max()
    run = trial.run(case, more={"Maximum steps": trial.random.randint(10, 150)})
    final, volumes = run.table("final.csv"), run.table("budget.csv")["stored"]
    require(np.ptp(volumes) / max(volumes[0], 1e-300), 1e-12, "the volume changes")
    require(-final["h"].min(), 0, "a depth is negative")
    squared = sum((final[name] / case.units.speed) ** 2 for name in case.velocities)
    fall = 1 - final["bottom"] / case.units.density
    require((squared - 2 * deepest - 2 * fall)[final["h"] > 1e-8 * case.units.density].max(
        initial=0), 0, "the square of a speed exceeds that of its fall")


def a_flood_keeps_its_budget_and_resumes(trial: Trial, case: Case) -> None:
    random = trial.random
    release(random, case)
    case.more["Maximum steps"] = 40
    case.source = random.choice([[], ["0.1*X", *"00"[:case.dimension]]])
    for side in case.boundaries:
        case.boundaries[side] = random.choice([
            {"Type": "wall"}, {"Type": "outflow"},
            {"Type": "water level", "Level": str(random.choice([-2, 0, 1.2]))},
            {"Type": "discharge", "Discharge": str(random.choice([-0.1, 0.01, 1]))}])
    whole = trial.run(case, "whole")
    trial.run(case, "parts", {"Maximum steps": random.randint(1, 39)})
    parts = trial.run(case, "parts", resume=True)
    require_same(solution(case, whole), solution(case, parts), 0, "the resumed run differs")
    budget = parts.table("budget.csv")
    rest = budget["stored"] - budget["in"] + budget["out"] - budget["sources"] - budget["remeshed"]
    require(np.ptp(rest) / (case.units.density * case.units.length**case.dimension), 1e-11,
            "the budget is off")


FLOOD_PROPERTIES: list[Callable[[Trial, Case], None]] = [
    lakes_at_two_levels_stay, no_water_outruns_its_fall, a_flood_keeps_its_budget_and_resumes]


def require_bounded_tracers(case: Case, run: Run) -> None:
    final = run.table("final.csv")
    final = final[final[case.variables[0]] > 1e-100 * case.units.density]
    require(np.abs(final["dye"] - 2.5).max() - 0.5, 1e-3, "the dye leaves its range")
    require(np.abs(final["salt"] - 0.3).max(), 1e-12, "a uniform tracer changes")


def tracers_leave_the_flow_alone(trial: Trial, case: Case) -> None:
    drive(trial.random, case)
    tinted = draw.with_tracers(trial.random, case)
    run = trial.run(tinted, "tinted")
    require_same(solution(case, trial.run(case)), solution(case, run), 1e-9, "the flow differs")
    require_bounded_tracers(tinted, run)


def tracers_keep_their_totals(trial: Trial, case: Case) -> None:
    """Over terrain, other cells hold other water, and doc/tracers.md says what follows."""
    close(trial.random, case)
    case.levels = 0 if "Bottom" in case.terms else case.levels
    if trial.random.random() < 0.3:
        case.more.update({"Steady/Tolerance": 1e-12, "Maximum steps": 300})
    case = draw.with_tracers(trial.random, case)
    run = trial.run(case)
    totals = run.table("history.csv")["total_dye"]
    require(np.ptp(totals) / totals[0], 1e-13, "total_dye changes")
    require_bounded_tracers(case, run)


def tracers_resume_and_agree_between_ranks(trial: Trial, case: Case) -> None:
    random = trial.random
    drive(random, case)
    if random.random() < 0.3:
        case.more["Steady/Tolerance"] = 1e-12
    case = draw.with_tracers(random, replace(case, ranks=1))
    whole = solution(case, trial.run(case, "whole"))
    trial.run(case, "parts", {"Maximum steps": random.randint(1, 11)})
    require_same(whole, solution(case, trial.run(case, "parts", resume=True)), 0,
                 "the resumed run differs")
    other = replace(case, ranks=2, units=draw.draw_units(random))
    require_same(whole, solution(other, trial.run(other)), 1e-6, "other ranks and units differ")


def a_flood_carries_tracers(trial: Trial, case: Case) -> None:
    random = trial.random
    case = draw.draw_flood_frame(random, [case.degree], [min(case.dimension, 2)])
    release(random, case)
    case.source = random.choice([[], ["0.1*X^2", *"00"[:case.dimension]]])
    case.boundaries["left"] = random.choice([
        {"Type": "wall"}, {"Type": "outflow"}, {"Type": "water level", "Level": "1.2"},
        {"Type": "discharge", "Discharge": "0.1"}])
    case = draw.with_tracers(random, case)
    require_bounded_tracers(case, trial.run(case))


IMPLICIT: dict[str, Any] = {"Steady/Method": "implicit", "Steady/Tolerance": 1e-9,
                            "Maximum steps": 400}


def disturbed_stream(random: Random, case: Case) -> Case:
    """A smooth supply changes it, and it has one steady state."""
    case = replace(case, levels=0, degree=min(case.degree, 2 if case.dimension == 3 else 4))
    if case.law == "scalar" or case.dimension == 1:
        case.symmetry = "planar"
    if case.law == "scalar":
        case.terms["Flux"] = "; ".join(["u^2/2"] * case.dimension)
    speed = random.choice([0.4, 3])
    ducts = case.is_built_in_gas and speed < 1 and random.random() < 0.5
    stream(case, speed, ["total pressure inlet", "pressure outlet"] if ducts else ["far field"] * 2)
    if case.symmetry != "planar":
        case.boundaries["top"] = {"Type": "wall"}
    draw.add_source(random, case)
    case.source = [f"0.02*(1 + {draw.wave(random, case.dimension)})", *"0" * (len(case.source) - 1)]
    case.more.update(IMPLICIT)
    return case


def converged(trial: Trial, case: Case, name: str, resume: bool = False) -> Run:
    run = trial.run(case, name, resume=resume)
    if not run.summary["converged"]:
        raise Violation(f"the run '{name}' does not converge")
    return run


def an_implicit_state_is_steady(trial: Trial, case: Case) -> None:
    case = disturbed_stream(trial.random, case)
    run = converged(trial, case, "implicit")
    later = trial.run(case, "later", {"Initial state/Checkpoint": run.folder, "Maximum steps": 100,
                                      "Steady/Tolerance": 1e-15, "Steady/Method": "explicit"})
    require_same(solution(case, run), solution(case, later), 1e-7, "explicit steps move it")


def implicit_runs_agree(trial: Trial, case: Case) -> None:
    """Of which one has other ranks and units, starts on another mesh, and is resumed."""
    case = disturbed_stream(trial.random, replace(case, ranks=1))
    other = replace(case, ranks=trial.random.choice([1, 2]), units=draw.draw_units(trial.random))
    start = trial.run(replace(other, cells=[n + 1 for n in case.cells], ranks=1), "start",
                      {"Maximum steps": 1})
    other.more = {**other.more, "Initial state/Checkpoint": start.folder}
    trial.run(other, "other", {"Maximum steps": 2})
    require_same(solution(case, converged(trial, case, "first")),
                 solution(other, converged(trial, other, "other", resume=True)), 1e-5,
                 "two implicit runs differ")


def implicit_runs_keep_closed_totals(trial: Trial, case: Case) -> None:
    while case.law == "shallow water":  # its data may have dry land
        case = draw.draw_frame(trial.random, [case.degree], [case.dimension])
    case.more.update({**IMPLICIT, "Maximum steps": 5})
    closed_totals_hold(trial, case)


def smooth_walls_do_not_depend_on_the_file(trial: Trial, case: Case) -> None:
    """On its format, its units or its orientation."""
    case = draw.draw_frame(trial.random, [case.degree], [2])
    case = replace(case, mesh_order=1, symmetry="planar")
    drive(trial.random, case)
    case.more["Mesh/Feature angle"] = trial.random.choice([0, 20, 45])
    compare(trial, case, replace(case, is_su2=True, is_mirrored=True,
                                 units=draw.draw_units(trial.random)), "SU2's file differs")


# What draws a case, and the properties that the seeds take in turn.
FAMILIES: dict[str, tuple[Callable[..., Case], list[Callable[[Trial, Case], None]]]] = {
    "all": (draw.draw_frame, PROPERTIES),
    "floods": (draw.draw_flood_frame, FLOOD_PROPERTIES),
    "typed": (draw.draw_typed_frame, PROPERTIES),
    "tracers": (draw.draw_carrier_frame, [
        tracers_leave_the_flow_alone, tracers_keep_their_totals,
        tracers_resume_and_agree_between_ranks, a_flood_carries_tracers]),
    "steady": (draw.draw_frame, [
        an_implicit_state_is_steady, implicit_runs_agree, implicit_runs_keep_closed_totals,
        smooth_walls_do_not_depend_on_the_file]),
}


def check(seed: int, folder: Path, degrees: Sequence[int] = (1, 2, 3, 4),
          dimensions: Sequence[int] = (1, 2, 3), family: str = "all") -> str:
    """What is wrong with this seed's case; empty if nothing is."""
    draw_frame, properties = FAMILIES[family]
    trial, holds = Trial(seed, folder / str(seed)), properties[seed % len(properties)]
    shutil.rmtree(trial.folder, ignore_errors=True)
    case = draw_frame(trial.random, degrees, dimensions)
    try:
        holds(trial, case)
    except (Violation, subprocess.TimeoutExpired) as violation:
        return (f"seed {seed}, {holds.__name__}, {case.law} in {case.dimension}D: {violation}. "
                f"See {trial.folder}")
    shutil.rmtree(trial.folder)
    return ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, help="the number of cases")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--degrees", type=int, nargs="+", default=[1, 2, 3, 4])
    parser.add_argument("--dimensions", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--family", choices=FAMILIES, default="all")
    parser.add_argument("--floods", dest="family", action="store_const", const="floods",
                        help="the same as --family floods")
    parser.add_argument("--folder", type=Path, default=BUILD / "properties")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    n_failed = 0
    with ThreadPoolExecutor(options.jobs) as pool:
        for fault in pool.map(
            lambda seed: check(seed, options.folder.resolve(), options.degrees, options.dimensions,
                               options.family),
            range(options.first, options.first + options.count),
        ):
            if fault:
                n_failed += 1
                print(fault, flush=True)
    print(f"{options.count - n_failed} of {options.count} cases have passed.")
    return 1 if n_failed else 0


if __name__ == "__main__":
    sys.exit(main())
