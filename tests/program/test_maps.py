"""Maps of a flood."""

import json
import subprocess

import numpy as np
import pytest
from test_data import SHOW_RASTER, translate, write_terrain
from test_floods import G

NAMES = ("max_depth", "max_speed", "max_surface", "arrival_time")

# Ritter's solution, along the diagonal.
DAM = """
set Dimension = 2
set End time = 0.6
set Equation/Name = shallow water
set Equation/Bottom = 3
set Mesh/Lower corner = -4, -3.9
set Mesh/Upper corner = 4, 4
set Mesh/Cells = 16
set Adaptation/Levels = 2
set Boundary all/Type = outflow
set Initial state/Expression = if(x + y < 0, 1, 0); 0; 0
set Maps/Cell size = 0.25
set Maps/Least depth = 0.05
set Output/Frames = 0
"""


def read_maps(run):
    """With x along the first axis, and NaN for no data."""
    maps = [np.loadtxt(run.folder / f"maps/{name}.asc", skiprows=6)[::-1].T for name in NAMES]
    return [np.where(values == -9999, np.nan, values) for values in maps]


def test_a_dam_break_has_its_maps_under_adaptation_and_over_a_resume_on_other_ranks(noes):
    whole = noes(DAM).succeeded()
    depth, speed, surface, arrival = map(np.diagonal, read_maps(whole))
    s, c = np.sqrt(2) * (np.arange(32) / 4 - 3.875), np.sqrt(G)
    front = 2 * c - 3 * np.sqrt(0.05 * G)  # the speed of the depth 0.05
    reached, dry = (s > 0.4) & (s < 0.6 * front - 0.3), s > 0.6 * front + 0.3
    assert depth[reached] == pytest.approx((2 * c - s[reached] / 0.6) ** 2 / (9 * G), abs=0.015)
    assert surface[reached] == pytest.approx(3 + depth[reached], abs=1e-6)
    assert arrival[reached] == pytest.approx(s[reached] / front, abs=0.03)
    assert speed[reached] == pytest.approx(2 / 3 * (c + front), rel=0.15)
    assert depth[s < -0.4] == pytest.approx(1, abs=0.02)
    assert not depth[dry].any() and np.isnan(arrival[dry]).all() and np.isnan(surface[dry]).all()
    assert np.isnan(arrival[s < -0.4]).all()

    half = noes(DAM, {"Maximum steps": 40}).succeeded()
    noes(DAM, {}, "--resume", output=half.folder, ranks=2).succeeded()
    np.testing.assert_allclose(read_maps(half), read_maps(whole), atol=1e-7)


def test_a_resume_refuses_maps_that_would_miss_a_part_of_the_run(noes):
    def go_on(steps, settings):
        return noes(DAM, {"Maximum steps": steps, **settings}, "--resume", output=folder)

    folder = noes(DAM, {"Maximum steps": 2}).succeeded().folder
    go_on(4, {"Maps/Least depth": 0.1}).refused("Maps/Cell size", "other settings")
    go_on(4, {"Maps/Cell size": 0}).succeeded()
    go_on(6, {}).refused("ends at t =")
    noes(DAM, {"Maximum steps": 1, "Maps/Cell size": 0}, "--overwrite", output=folder).succeeded()
    assert not list(folder.glob("maps/*"))


@pytest.mark.parametrize("name, options", [("utm.tif", []), ("utm.asc", ["-of", "AAIGrid"])])
def test_gdal_finds_the_maps_where_the_terrain_is(noes, name, options):
    terrain = translate(write_terrain(noes), name, "-a_srs", "EPSG:32633", *options)
    settings = {"Data f/File": terrain, "Maps/Cell size": 2, "End time": 1,
                "Initial state/Expression": "120 - bottom; 0; 0"}
    path = noes(SHOW_RASTER, settings).succeeded().folder / f"maps/max_depth{terrain.suffix}"
    info = json.loads(subprocess.check_output(["gdalinfo", "-json", path]))
    assert info["geoTransform"] == [500010, 2, 0, 4100050, 0, -2] and info["size"] == [30, 20]
    assert "UTM zone 33N" in info["coordinateSystem"]["wkt"]
    depth = subprocess.check_output(["gdallocationinfo", "-valonly", "-geoloc", path,
                                     "500025", "4100045"])
    assert float(depth) == pytest.approx(120 - 110, abs=1e-5)


def test_maps_need_water_in_2d_and_a_size_that_fits(noes):
    noes("shallow-water/bump", {"Maps/Cell size": 1}).refused("Maps/Cell size", "2D")
    noes(DAM, {"Maps/Cell size": 1e-6}).refused("Maps/Cell size", "limit")
