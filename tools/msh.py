"""Writes Gmsh files of format 2.2 as other exporters do: in one entity, with partition tags. And
writes them again in SU2's format."""

import itertools
from pathlib import Path
from typing import Any, Callable, Sequence

import numpy as np

SIDES = ["left", "right", "bottom", "top", "back", "front"]

# Gmsh's element types by dimension and order, and its node order on the lattice {0, 1, 2}^dim.
TYPES = {(1, 1): 1, (2, 1): 3, (2, 2): 10, (3, 1): 5, (3, 2): 12}
NODES = {
    1: "0 2",
    2: "00 20 22 02 10 21 12 01 11",
    3: "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122 "
       "110 101 011 211 121 112 111",
}


def lattice_nodes(dim: int, order: int) -> Any:
    nodes = np.array([[int(digit) for digit in node] for node in NODES[dim].split()])
    return nodes[:(order + 1)**dim]


def wavy(points: Any, amplitude: float = 0.05) -> Any:
    """Distorts the unit cube, sides included, so that it still tiles space."""
    return points + amplitude * np.sin(2 * np.pi * np.roll(points, 1, axis=1) + 1)


def write_mesh(path: Path, cells: Sequence[int], shape: Callable[[Any], Any],
               order: int = 1) -> Path:
    """The image under `shape` of a box of `cells` on the unit cube. Each cell's nodes are in an
    orientation of their own, mirrored ones too."""
    dim = len(cells)
    random = np.random.default_rng(1)
    counts = 2 * np.array(cells) + 1
    points = np.zeros((counts.prod(), 3))
    points[:, :dim] = shape(np.indices(tuple(counts)).reshape(dim, -1).T / (counts - 1))

    def element(kind: tuple[int, int], group: int, nodes: Any) -> str:
        tags: Any = np.ravel_multi_index(nodes.T, tuple(counts)) + 1
        return f"{TYPES[kind]} 4 {group} 1 1 {1 + tags[0] % 2} " + " ".join(map(str, tags))

    elements = []
    for cell in itertools.product(*map(range, cells)):
        origin = 2 * np.array(cell)
        nodes = lattice_nodes(dim, order)[:, random.permutation(dim)]
        nodes = np.where(random.random(dim) < 0.5, nodes, 2 - nodes)
        elements.append(element((dim, order), 9, origin + nodes))
        for axis, end in itertools.product(range(dim), (0, 1)):
            if cell[axis] == end * (cells[axis] - 1):
                face = np.insert(lattice_nodes(dim - 1, 1), axis, 2 * end, axis=1)
                elements.append(element((dim - 1, 1), 2 * axis + end + 1, origin + face))

    sections = {
        "PhysicalNames": [f'{dim - 1} {n + 1} "{SIDES[n]}"' for n in range(2 * dim)],
        "Nodes": [f"{n + 1} {x!r} {y!r} {z!r}" for n, (x, y, z) in enumerate(points.tolist())],
        "Elements": [f"{n + 1} {text}" for n, text in enumerate(elements)],
    }
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for name, rows in sections.items():
        lines += [f"${name}", str(len(rows)), *rows, f"$End{name}"]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def as_su2(path: Path, dim: int) -> Path:
    """Saves a straight-sided mesh of format 2.2 beside itself, with its groups as markers."""
    text = path.read_text(encoding="utf-8")

    def rows(section: str) -> list[list[str]]:
        lines = text.split(f"${section}\n")[1].split("$End")[0].splitlines()
        return [line.split() for line in lines[1:]]

    shapes = {"1": (1, 3), "2": (2, 5), "3": (2, 9), "4": (3, 10), "5": (3, 12), "6": (3, 13)}
    index = {row[0]: str(n) for n, row in enumerate(rows("Nodes"))}
    cells: list[str] = []
    faces: dict[str, list[str]] = {}
    for _, kind, n_tags, group, *rest in rows("Elements"):
        own_dim, vtk_type = shapes[kind]
        line = " ".join([str(vtk_type), *(index[tag] for tag in rest[int(n_tags) - 1:])])
        (cells if own_dim == dim else faces.setdefault(group, [])).append(line)
    lines = [f"NDIME= {dim}", f"NELEM= {len(cells)}", *cells, f"NPOIN= {len(index)}",
             *(" ".join(row[1:1 + dim]) for row in rows("Nodes")), f"NMARK= {len(faces)}"]
    for own_dim_text, group, name in rows("PhysicalNames"):
        if int(own_dim_text) < dim:
            lines += ["MARKER_TAG= " + name.strip('"'), f"MARKER_ELEMS= {len(faces[group])}",
                      *faces[group]]
    path.with_suffix(".su2").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path.with_suffix(".su2")
