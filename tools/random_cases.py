"""Short cases that combine the program's features, for properties.py.

A case is stated without units, in the coordinates X, Y, Z of the unit cube. `settings` turns it
into a parameter file in any units, mirrored in x or not."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from random import Random
from typing import Any, Sequence

import msh

GASES = ("euler", "navier-stokes")
LAWS = (*GASES, "mhd", "shallow water", "scalar")
GAMMA = 1.4
TYPED_EULER = Path(__file__).resolve().parents[1] / "prm/system/euler.prm"

Boundary = dict[str, str]  # by entry; lists have semicolons


@dataclass
class Units:
    """Powers of two, so that changing them rounds nothing."""

    length: float = 1.0
    speed: float = 1.0
    density: float = 1.0  # or the depth, or a scalar


@dataclass
class Case:
    law: str
    dimension: int
    degree: int
    cells: list[int]
    mesh_order: int = 0  # of a wavy mesh from a file; 0 is a box
    symmetry: str = "planar"
    levels: int = 0
    ranks: int = 1
    units: Units = field(default_factory=Units)
    is_mirrored: bool = False
    terms: dict[str, str] = field(default_factory=dict)  # entries of the Equation section
    state: list[str] = field(default_factory=list)
    source: list[str] = field(default_factory=list)
    boundaries: dict[str, Boundary] = field(default_factory=dict)  # the other sides are periodic
    more: dict[str, object] = field(default_factory=dict)  # entries that have no unit
    is_typed: bool = False
    is_su2: bool = False
    tracers: list[str] = field(default_factory=list)

    @property
    def is_built_in_gas(self) -> bool:
        return self.law in GASES and not self.is_typed

    @property
    def velocities(self) -> list[str]:
        return list("uvw"[:{"mhd": 3, "scalar": 0}.get(self.law, self.dimension)])

    @property
    def variables(self) -> list[str]:
        if self.law in ("scalar", "shallow water"):
            return ["u"] if self.law == "scalar" else ["h", *self.velocities, *self.tracers]
        magnetic = ["bx", "by", "bz"] if self.law == "mhd" else []
        return ["rho", *self.velocities, "p", *magnetic, *self.tracers]

    def sides(self, direction: int) -> list[str]:
        return msh.SIDES[2 * direction:2 * direction + 2]

    def unit(self, variable: str) -> float:
        """Negative for what the mirror turns round."""
        density, speed = self.units.density, self.units.speed
        if variable in self.tracers:
            return 1.0
        if variable in ("rho", "h") or self.law == "scalar":
            return density
        sign = -1 if self.is_mirrored and variable in ("u", "bx") else 1
        sizes = {"p": density * speed**2, "b": float(density**0.5 * speed)}
        return sign * sizes.get(variable[0], speed)


def draw_units(random: Random) -> Units:
    return Units(2.0**random.randint(-20, 20), 2.0**random.randint(-26, 26),
                 4.0**random.randint(-12, 12))


def draw_frame(random: Random, degrees: Sequence[int], dimensions: Sequence[int]) -> Case:
    """A law on a mesh, with no data yet."""
    law = random.choice(LAWS)
    allowed = [d for d in dimensions if d < 3 or law != "shallow water"]
    dimension = random.choices(allowed, [(4, 5, 1)[d - 1] for d in allowed])[0]
    degree = random.choice([k for k in degrees if dimension < 3 or k < 4])
    cells = [random.randint(*[(5, 20), (3, 6), (2, 3)][dimension - 1]) for _ in range(dimension)]
    case = Case(law, dimension, degree, cells, ranks=random.choices([1, 2], [15, 1])[0])
    if dimension > 1 and random.random() < 0.3:
        case.mesh_order = random.choice([1, 2])
    elif dimension < 3 and law != "mhd" and random.random() < 0.15:
        case.symmetry = random.choice(["axial", "spherical"][:3 - dimension])
    if random.random() < 0.25:
        case.levels = 1 if dimension > 1 else 3
    if random.random() < 0.5:
        case.units = draw_units(random)
    if law in GASES:
        solvers = ["automatic", "automatic", "HLL", "HLLC", "Lax-Friedrichs"]
        case.more["Equation/Riemann solver"] = random.choice(solvers)
    aside = Random(str(case))  # which leaves the other draws of a seed alone
    if law == "mhd":
        solvers = ["automatic", "HLLD", "HLL", "Lax-Friedrichs"]
        case.more["Equation/Riemann solver"] = aside.choice(solvers)
    if degree > 1 and aside.random() < 0.15:
        case.more["Scheme/Stepper"] = "ssp83"
    # Each combination of terms and each degree must be compiled, so a plasma has both, at one.
    if law == "mhd" and degree == 2 and dimension < 3 and random.random() < 0.7:
        case.terms["Potential"] = "0"
    if law == "navier-stokes" or "Potential" in case.terms:
        case.terms["Dynamic viscosity"] = random.choice(["0.01", "0.001", "0.005*sqrt(T)"])
    if law == "scalar":
        fluxes = ["u^2/2", "0.7*u", "-u", "sin(u)", "u^3/3"]
        case.terms["Flux"] = "; ".join(random.choice(fluxes) for _ in range(dimension))
    return case


def draw_typed_frame(random: Random, *_: Sequence[int]) -> Case:
    """The one system and degree that the tests build."""
    while (case := draw_frame(random, [2], [2])).law != "euler":
        pass
    return replace(case, is_typed=True, more={})


def draw_carrier_frame(random: Random, degrees: Sequence[int], dimensions: Sequence[int]) -> Case:
    """Any law with a density or a depth."""
    while (case := draw_frame(random, degrees, dimensions)).law == "scalar":
        pass
    return case


def wave(random: Random, dimension: int) -> str:
    """Between -1 and 1, and periodic."""
    phase = " + ".join(f"{random.randint(d == 0, 1)}*{'XYZ'[d]}" for d in range(dimension))
    return f"sin(2*pi*({phase}) + {random.uniform(0, 6):.3f})"


def add_fields(random: Random, case: Case) -> None:
    """Gravity, a bottom that may rise out of the water, or friction."""
    if "Potential" in case.terms or (case.is_built_in_gas and random.random() < 0.3):
        case.terms["Potential"] = f"0.1*{wave(random, case.dimension)}"  # under a scale height
    if case.law == "shallow water" and random.random() < 0.6:
        case.terms["Bottom"] = f"{random.choice([0.3, 0.3, 1.4])}*{wave(random, case.dimension)}"
    if case.law == "shallow water" and random.random() < 0.3:
        case.terms["Manning"] = "0.3"


def draw_flood_frame(random: Random, degrees: Sequence[int], dimensions: Sequence[int]) -> Case:
    """Water over hills, half of which rise above 0, with or without friction."""
    while (case := draw_frame(random, degrees, dimensions)).law != "shallow water":
        pass
    case.symmetry = "planar"
    case.cells = [n + 4 for n in case.cells]
    hills = [f"{random.uniform(0.1, 0.5):.2f}*sin({random.uniform(0, 6):.2f} + "
             + " + ".join(f"{random.uniform(-14, 14):.2f}*{axis}" for axis in "XY"[:case.dimension])
             + ")" for _ in range(3)]
    step = f" + 0.3*(X > {random.uniform(0.1, 0.9):.4f})" if random.random() < 0.3 else ""
    case.terms["Bottom"] = f"({' + '.join(hills)}{step})"
    if random.random() < 0.5:
        is_built = (case.dimension, case.degree) == (2, 2)
        case.terms["Manning"] = random.choice(["0.3", "2", "0.5*X^2" if is_built else "0.1"])
    case.boundaries = {side: {"Type": "wall"} for side in msh.SIDES[:2 * case.dimension]}
    return case


def add_source(random: Random, case: Case) -> None:
    """Drag, which may be stiff, and a smooth supply."""
    supply = f"0.1*(1 + {wave(random, case.dimension)})"
    rate = random.choice([0.5, 0.5, 300])
    first = case.variables[0]
    if case.law == "scalar":
        case.source = [f"{supply} - {rate}*u"]
        return
    case.source = [supply, *(f"-{rate}*{first}*{u}" for u in case.velocities)]
    case.source += [] if case.law == "shallow water" else [f"3*{supply}"]
    case.source += ["0"] * (4 if case.law == "mhd" else 0)


def uniform_state(random: Random, case: Case, speed: float) -> list[float]:
    """The speed of sound is about 1."""
    values = {"rho": random.uniform(0.7, 2), "h": 1, "p": random.uniform(0.5, 1.5)}
    values.update({name: random.uniform(-1, 1) for name in ("bx", "by", "bz")})
    values.update({name: speed * random.uniform(-1, 1) for name in "uvw"})
    if case.law == "scalar":
        return [random.uniform(-2, 2)]
    return [round(values[name], 4) for name in case.variables]


def rough_state(random: Random, case: Case) -> list[str]:
    """Waves, and in most cases a blob with jumps all round. A magnetic field has no divergence."""
    distance = " + ".join(f"({axis} - {random.uniform(0.35, 0.65):.4f})^2"
                          for axis in "XYZ"[:case.dimension])
    blob = f"({distance} < 0.0731)" if random.random() < 0.7 else "0"
    state = []
    for name, value in zip(case.variables, uniform_state(random, case, random.choice([0.3, 2]))):
        if name in ("rho", "p", "h"):
            ripple = f"(1 + 0.2*{wave(random, case.dimension)})"
            state.append(f"{value}*{ripple}*(1 + {random.choice([-0.9, 1, 8])}*{blob})")
        elif case.law == "scalar":  # the search for its range is rough where a jump cuts a slope
            state.append(f"if({blob}, {value + 0.8}, {value} + 0.3*{wave(random, case.dimension)})")
        elif name in ("bx", "by", "bz")[:case.dimension]:
            state.append(str(value))
        else:
            state.append(f"{value} + 0.3*{wave(random, case.dimension)} + 0.5*{blob}")
    if "Bottom" in case.terms:
        state[0] = f"max(0, {state[0]} - {case.terms['Bottom']})"
    return state


def boundary_types(case: Case) -> list[str]:
    types = ["state", "far field", "outflow"] + ([] if case.law == "scalar" else ["wall"])
    types += ["pressure outlet", "total pressure inlet"] if case.is_built_in_gas else []
    return types + (["no slip"] if "Dynamic viscosity" in case.terms else [])


def open_sides(random: Random, case: Case) -> list[str]:
    """Those that are neither periodic nor an axis."""
    sides = []
    for d in range(case.dimension):
        if case.symmetry != "planar" and d == case.dimension - 1:
            sides += case.sides(d)[1:]
        elif random.random() < 0.7:
            sides += case.sides(d)
    return sides


def any_boundary(random: Random, case: Case) -> Boundary:
    kind = random.choice(boundary_types(case))
    state = uniform_state(random, case, random.choice([0.3, 3]))
    entries: dict[str, Boundary] = {
        "state": {"State": "; ".join(map(str, state))},
        "far field": {"State": "; ".join(map(str, state))},
        "pressure outlet": {"Pressure": str(random.choice([0.1, 0.9, 3]))},
        "total pressure inlet": {"Total pressure": str(random.choice([0.3, 1.5, 10])),
                                 "Total temperature": str(random.choice([0.5, 2]))},
        "no slip": {"Temperature": "1.3"} if random.random() < 0.5 else {},
    }
    return {"Type": kind, **entries.get(kind, {})}


def with_tracers(random: Random, case: Case) -> Case:
    """A step of dye from 2 to 3, and a salt that is 0.3 wherever anything comes from."""
    def tinted(entries: Boundary) -> Boundary:
        ratios = f"{random.choice([2, 2.5, 3])}; 0.3"
        if "State" in entries:
            return {**entries, "State": f"{entries['State']}; {ratios}"}
        is_given = entries["Type"] not in ("wall", "no slip") and random.random() < 0.7
        return {**entries, "Tracers": ratios} if is_given else entries

    step = f"2 + ({wave(random, case.dimension)} > {random.uniform(-0.5, 0.5):.4f})"
    supplies = [f"{ratio}*({case.source[0]})" for ratio in (2.2, 0.3)] if case.source else []
    return replace(case, tracers=["dye", "salt"], state=[*case.state, step, "0.3"],
                   source=[*case.source, *supplies],
                   boundaries={side: tinted(entries) for side, entries in case.boundaries.items()})


def in_units(case: Case, expression: str, unit: float) -> str:
    """Of an expression without units, in X, Y, Z, T and the primitive variables."""
    length = case.units.length
    words = {axis.upper(): f"({axis}/{length!r})" for axis in "xyz"}
    words["X"] = f"(1 - x/{length!r})" if case.is_mirrored else words["X"]
    words["T"] = f"(T/{case.units.speed**2!r})"
    words.update({name: f"({name}/{case.unit(name)!r})" for name in case.variables})
    pieces = re.split(r"([A-Za-z]\w*)", expression)
    return f"{unit!r}*({''.join(words.get(piece, piece) for piece in pieces)})"


def list_in_units(case: Case, expressions: Sequence[str], units: Sequence[float]) -> str:
    return "; ".join(in_units(case, e.strip(), unit) for e, unit in zip(expressions, units))


def equation_settings(case: Case) -> dict[str, object]:
    length, speed, density = case.units.length, case.units.speed, case.units.density
    gravity = speed**2 / density
    flux = [(-1 if case.is_mirrored and d == 0 else 1) * density * speed for d in range(3)]
    units = {"Dynamic viscosity": [density * speed * length], "Potential": [speed**2],
             "Bottom": [density], "Flux": flux,
             "Manning": [(density ** (4 / 3) / (gravity * length)) ** 0.5]}
    entries: dict[str, object] = {"Name": case.law}
    entries.update({name: list_in_units(case, text.split(";"), units[name])
                    for name, text in case.terms.items()})
    if case.is_typed:
        section = TYPED_EULER.read_text().replace("\\\n", "").split("subsection")[1]
        entries.update(re.findall(r"set (.*?) += (.*)", section))
    entries["Tracers"] = ", ".join(case.tracers)
    if case.law == "shallow water":
        entries.update({"Gravity": gravity, "Dry depth": 1e-10 * density})
    return {f"Equation/{name}": value for name, value in entries.items()}


def mesh_settings(case: Case, folder: Path) -> dict[str, object]:
    def shape(points: Any) -> Any:
        points = msh.wavy(points, 0.03)
        points[:, 0] = 1 - points[:, 0] if case.is_mirrored else points[:, 0]
        return case.units.length * points

    radius = case.dimension - 1 if case.symmetry != "planar" else None
    periodic = [d for d in range(case.dimension)
                if d != radius and case.sides(d)[1] not in case.boundaries]
    entries: dict[str, object] = {"Symmetry": case.symmetry}
    if case.mesh_order:
        file = msh.write_mesh(folder / "mesh.msh", case.cells, shape, case.mesh_order)
        entries["File"] = msh.as_su2(file, case.dimension) if case.is_su2 else file
        entries["Periodic sides"] = "; ".join(", ".join(case.sides(d)) for d in periodic)
    else:
        entries["Upper corner"] = case.units.length
        entries["Cells"] = ", ".join(map(str, case.cells))
        entries["Periodic"] = ", ".join("xyz"[d] for d in periodic)
    return {f"Mesh/{name}": value for name, value in entries.items()}


def boundary_settings(case: Case) -> dict[str, object]:
    velocity = [case.unit(name) for name in case.velocities]
    pressure, temperature = [case.unit("p")], [case.units.speed**2]
    units = {"State": [case.unit(name) for name in case.variables], "Velocity": velocity,
             "Direction": [unit / abs(unit) for unit in velocity],
             "Pressure": pressure, "Total pressure": pressure, "Level": [case.units.density],
             "Tracers": [1.0] * len(case.tracers),
             "Discharge": [case.units.density * case.units.speed
                           * case.units.length ** (case.dimension - 1)],
             "Temperature": temperature, "Total temperature": temperature}
    other = {"left": "right", "right": "left"} if case.is_mirrored and not case.mesh_order else {}
    return {f"Boundary {other.get(side, side)}/{name}":
            text if name == "Type" else list_in_units(case, text.split(";"), units[name])
            for side, entries in case.boundaries.items() for name, text in entries.items()}


def settings(case: Case, folder: Path) -> dict[str, object]:
    """By entry. A mesh file goes into `folder`."""
    primitive = [case.unit(name) for name in case.variables]
    conserved = [unit * (case.units.density if name in case.velocities else 1)
                 for name, unit in zip(case.variables, primitive) if name not in case.tracers]
    conserved += [0.0] * (case.law == "mhd") + [case.units.density] * len(case.tracers)
    time = case.units.length / case.units.speed
    return {
        "Dimension": case.dimension, "End time": 0.5 * time, "Maximum steps": 12,
        "Constants": f"gamma = {GAMMA}",
        **equation_settings(case), **mesh_settings(case, folder), **boundary_settings(case),
        "Scheme/Degree": case.degree,
        "Initial state/Expression": list_in_units(case, case.state, primitive),
        "Source/Expression": list_in_units(case, case.source, [u / time for u in conserved]),
        "Adaptation/Levels": case.levels, "Adaptation/Interval": 3 if case.levels else 0,
        "Output/Frames": 0, "Output/Table": "true", **case.more,
    }
