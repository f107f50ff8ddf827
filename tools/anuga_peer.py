"""Thacker's bowl and the Monai valley in ANUGA, for floods.py. It runs in ANUGA's own Python.

    anuga_peer.py thacker ALGORITHM CELLS          prints the depth's mean error, and the seconds
    anuga_peer.py monai ALGORITHM CELLS FOLDER     prints the time and the three gauges' levels
"""

import sys
import time
from pathlib import Path
from typing import Any

import anuga
import numpy as np
from scipy.interpolate import RegularGridInterpolator

G, DEPTH, ORBIT = 9.81, 0.1, 0.5
OMEGA = (2 * G * DEPTH) ** 0.5
GAUGES = [(4.521, 1.196), (4.521, 1.696), (4.521, 2.196)]


def make_domain(algorithm: str, cells: tuple[int, int], size: tuple[float, float]) -> Any:
    """Each rectangle has four triangles."""
    domain = anuga.rectangular_cross_domain(*cells, len1=size[0], len2=size[1])
    domain.set_flow_algorithm(algorithm)
    domain.set_store(False)
    domain.g = G
    return domain


def thacker(algorithm: str, cells: int) -> None:
    domain = make_domain(algorithm, (cells, cells), (4, 4))
    x, y = (domain.centroid_coordinates - 2).T
    bottom = DEPTH * (x**2 + y**2 - 1)
    depth = np.maximum(0, ORBIT * DEPTH * (2 * x - ORBIT) - bottom)
    for name, values in (("elevation", bottom), ("stage", bottom + depth), ("friction", 0 * x),
                         ("ymomentum", depth * ORBIT * OMEGA)):
        domain.set_quantity(name, values, location="centroids")
    domain.set_boundary({side: anuga.Reflective_boundary(domain)
                         for side in domain.get_boundary_tags()})
    start = time.perf_counter()
    for _ in domain.evolve(yieldstep=2 * np.pi / OMEGA, finaltime=2 * np.pi / OMEGA):
        pass
    seconds = time.perf_counter() - start
    print(np.abs(domain.quantities["stage"].centroid_values - bottom - depth).mean(), seconds)


def monai(algorithm: str, cells: int, folder: Path) -> None:
    heights = np.loadtxt(folder / "Benchmark_2_Bathymetry.asc", skiprows=6)[::-1].T
    terrain = RegularGridInterpolator([0.014 * np.arange(n) for n in heights.shape], heights)
    times, levels = np.loadtxt(folder / "Benchmark_2_input.txt", skiprows=1).T
    domain = make_domain(algorithm, (cells, round(cells * 3.402 / 5.488)), (5.488, 3.402))
    bottom = terrain(domain.centroid_coordinates)
    for name, values in (("elevation", bottom), ("stage", np.maximum(bottom, 0)),
                         ("friction", 0.0025 + 0 * bottom)):
        domain.set_quantity(name, values, location="centroids")
    wave = anuga.Transmissive_n_momentum_zero_t_momentum_set_stage_boundary(
        domain, lambda t: np.interp(t, times, levels))
    wall = anuga.Reflective_boundary(domain)
    domain.set_boundary({"left": wave, "right": wall, "top": wall, "bottom": wall})
    triangles = [domain.get_triangle_containing_point(gauge) for gauge in GAUGES]
    for now in domain.evolve(yieldstep=0.05, finaltime=22.5):
        print(now, *domain.quantities["stage"].centroid_values[triangles])


if __name__ == "__main__":
    if sys.argv[1] == "thacker":
        thacker(sys.argv[2], int(sys.argv[3]))
    else:
        monai(sys.argv[2], int(sys.argv[3]), Path(sys.argv[4]))
