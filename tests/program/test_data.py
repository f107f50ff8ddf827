"""Tables and rasters as functions in expressions."""

import os
import subprocess

import numpy as np
import pytest
from conftest import ENVIRONMENT

# The solution stays the table's own values.
SHOW_TABLE = """
set End time = 0
set Equation/Name = scalar
set Equation/Flux = u
set Mesh/Upper corner = 3
set Mesh/Cells = 3
set Boundary all/Type = outflow
set Initial state/Expression = f(x)
"""

SHOW_RASTER = """
set Dimension = 2
set End time = 0
set Equation/Name = shallow water
set Equation/Bottom = f(x, y)
set Mesh/Lower corner = 500010, 4100010
set Mesh/Upper corner = 500070, 4100050
set Mesh/Cells = 3
set Boundary all/Type = wall
set Initial state/Expression = 0; 0; 0
set Output/Table = true
"""


def with_table(noes, text, settings=None, **keywords):
    return noes(SHOW_TABLE, {"Data f/File": noes.write(text, "f.csv"), **(settings or {})},
                **keywords)


@pytest.mark.parametrize("text, column", [
    ("0,0.5\n1,1.5\n3,-2.5", ""),
    ("Gauge 7, 2024\n\ntime (s), other, level (m)\n0, 9, 0.5\n\n1, 9, 1.5\n2, 9,\n3, 9, -2.5\n,,\n",
     "Level"),
    ("\ufeffZeit;Höhe\r\ns;m\r\n0,0;0,5\r\n;\r\n1,0;1,5\r\n3,0;\u22122,5\r\n".encode(), "Höhe"),
    ("# t   other thing   water level\n  0,0  7  0,5\n1  7   1,5\n# checked\n3 7 -2,5\n",
     "water level"),
    ("t\ta b\tlevel\n0\t\t0.5\n1\t2\t1.5\n3\t\t-2.5\n".encode("utf-16"), "level"),
    ('"t","h"\n"3","-2,5"\n"1","1,5"\n"0","0,5"\n', "2"),
    ("time(s)     water surface(m)\r0.0E+00\t5.0E-01\r1\t1.5\r3\t-2.5\r", "water surface"),
])
def test_a_table_is_read_as_people_save_it(noes, text, column):
    final = with_table(noes, text, {"Data f/Column": column}).succeeded().final
    assert final["u"] == pytest.approx(np.interp(final["x"], [0, 1, 3], [0.5, 1.5, -2.5]))


@pytest.mark.parametrize("text, settings, fragments", [
    ("0 1\n2 1\n", {}, ["Data f/File", "outside the table, which goes from 0 to 2"]),
    ("0 1\n2 1\n", {"Initial state/Expression": "max(0, f(x))"}, ["outside the table"]),
    ("0 1\n2 high\n3 1\n", {}, ["line 2", "'high'"]),
    ("0 1\n2 1\n1 1\n3 1\n", {}, ["line 3", "turns back"]),
    ('0,"1,000"\n3,2.5\n', {}, ["both decimal points and commas"]),
    ("2024-01-01 00:00,1\n2024-01-01 01:00,2\n", {}, ["no dates"]),
    ("t,level\n0,1\n3,1\n", {"Data f/Column": "levle"}, ["The nearest is 'level'"]),
    ("0 1\n3 1\n", {"Data f/Column": 3}, ["column 3"]),
    ("0 1\n3 1\n", {"Initial state/Expression": "f(x, x)"}, ["takes one argument"]),
    ("0 1\n3 1\n", {"Data sin/File": "f.csv"}, ["Data sin", "built-in function"]),
    ("0 1\n3 1\n", {"Data x/File": "f.csv", "Initial state/Expression": "x(1)"}, ["a variable"]),
    ("0 1\n3 1\n", {"Data g/Column": "2"}, ["Data g/File"]),
])
def test_a_bad_table_is_refused_with_the_cause(noes, text, settings, fragments):
    with_table(noes, text, settings).refused(*fragments)


def test_a_value_that_is_not_used_may_lie_outside(noes):
    settings = {"Initial state/Expression": "if(x < 2, f(x), 5)"}
    final = with_table(noes, "0 1\n2.001 1\n", settings).succeeded().final
    assert final["u"] == pytest.approx(np.where(final["x"] < 2, 1, 5))


def test_a_table_that_ends_too_soon_is_refused_before_the_first_step(noes):
    settings = {"Boundary left/State": "f(t)", "End time": 4, "Equation/Range": "0, 2"}
    run = with_table(noes, "0 1\n3 1\n", settings, ranks=2).refused("4 is outside the table")
    assert not (run.folder / "history.csv").exists()


def test_a_viscosity_can_be_a_table_in_the_temperature(noes):
    def density(viscosity):
        settings = {"Equation/Name": "navier-stokes", "Equation/Dynamic viscosity": viscosity,
                    "Data mu/File": noes.write("0.1 0.001\n4 0.04\n"), "Mesh/Cells": 20}
        return noes("euler/sod", settings).succeeded().final["rho"]
    assert density("mu(T)") == pytest.approx(density("0.01*T"), abs=1e-7)


def test_the_steps_find_one_wet_second_among_100000_dry_ones(noes):
    rain = np.zeros(100_000)
    rain[61_803] = 0.01
    table = noes.write("".join(f"{i / 3600!r},{x}\n" for i, x in enumerate(rain)))
    settings = {"Data rain/File": table, "Source/Expression": "rain(t/3600); 0", "End time": 99_999,
                "Mesh/Lower corner": 0, "Mesh/Upper corner": 1e5, "Mesh/Cells": 2,
                "Initial state/Expression": "0; 0", "Boundary ends/Type": "wall",
                "Exact solution/Type": "none"}
    run = noes("shallow-water/dam-break-dry", settings).succeeded()
    assert run.final["h"] == pytest.approx(0.01, rel=1e-3) and run.summary["steps"] < 400


def write_terrain(noes, header="xllcorner 500000\nyllcorner 4100000\ncellsize 10\n", hole=None):
    """A plane, with `hole` for the height of a corner that no mesh reaches."""
    rows = [[f"{100 + i + 2 * j}" for i in range(8)] for j in reversed(range(6))]
    rows[0][0] = hole or rows[0][0]
    text = "ncols 8\nnrows 6\n" + header + "".join(" ".join(row) + "\n" for row in rows)
    return noes.write(text, "terrain.asc")


def translate(source, name, *options):
    subprocess.run(["gdal_translate", "-q", *options, source, source.with_name(name)], check=True)
    return source.with_name(name)


def assert_is_the_plane(run):
    final = run.succeeded().final
    assert final["bottom"] == pytest.approx(
        100 + (final["x"] - 500005) / 10 + (final["y"] - 4100005) / 5, abs=1e-7)


@pytest.mark.parametrize("options", [
    ["-a_srs", "EPSG:32633"],
    ["-co", "TILED=YES", "-co", "COMPRESS=LZW", "-co", "BIGTIFF=YES", "-ot", "Float64"],
    ["-ot", "Int16", "-scale", "100", "200", "0", "1000", "-a_scale", "0.1", "-a_offset", "100"],
    ["-mo", "AREA_OR_POINT=Point", "-co", "ENDIANNESS=BIG"],
    ["-co", "PROFILE=BASELINE", "-co", "TFW=YES"],
])
def test_a_geotiff_is_read_as_gdal_writes_it(noes, options):
    path = translate(write_terrain(noes), "terrain.tif", *options)
    assert_is_the_plane(noes(SHOW_RASTER, {"Data f/File": path}))


@pytest.mark.parametrize("declared, written, is_tiff", [
    ("-9999.9", "-9999.900390625", False), ("-9999.900390625", "-9999.9", False),
    ("null", "null", False), ("-9999", "NULL", False), ("-9999.9", "-9999.9", True)])
def test_no_data_is_known_in_any_precision(noes, declared, written, is_tiff):
    header = f"xllcorner 500000\nyllcorner 4100000\ncellsize 10\nNODATA_value {declared}\n"
    path = write_terrain(noes, header, written)
    path = translate(path, "terrain.tif") if is_tiff else path
    settings = {"Data f/File": path, "Mesh/Lower corner": "500000, 4100050",
                "Mesh/Upper corner": "500010, 4100060"}
    noes(SHOW_RASTER, settings).refused("no data")


def test_a_grid_in_degrees_is_refused(noes):
    grid = write_terrain(noes, "xllcorner 15.2\nyllcorner 47.1\ncellsize 0.0003\n")
    noes(SHOW_RASTER, {"Data f/File": grid}).refused("seems to have", "degrees", "gdalwarp")
    tiff = translate(grid, "degrees.tif", "-a_srs", "EPSG:4326")
    for path in (tiff, translate(tiff, "degrees.asc", "-of", "AAIGrid")):
        noes(SHOW_RASTER, {"Data f/File": path}).refused(" has its coordinates in degrees")


def test_gdal_opens_nothing_but_a_plain_local_geotiff(noes):
    tiff = translate(write_terrain(noes), "terrain.tif")
    subprocess.run(["gzip", "-k", tiff], check=True)
    virtual = translate(tiff, "virtual.tif", "-of", "VRT")
    for path in (f"/vsigzip/{tiff}.gz", f"GTIFF_DIR:1:{tiff}", virtual,
                 translate(tiff, "other.tif", "-of", "HFA"),
                 noes.write(b"II*\0" + virtual.read_bytes(), "disguised.tif"),
                 translate(tiff, "bands.tif", "-b", "1", "-b", "1")):
        settings = {"Equation/Bottom": "", "Equation/Bottom file": path}
        noes(SHOW_RASTER, settings).refused("Equation/Bottom file")


def test_gdal_is_loaded_only_for_a_geotiff(noes):
    grid = write_terrain(noes)
    for path, is_loaded in ((grid, False), (translate(grid, "terrain.tif"), True)):
        run = noes(SHOW_RASTER, {"Data f/File": path}, environment={"LD_DEBUG": "files"})
        assert ("libgdal" in run.succeeded().stderr) == is_loaded


def test_a_hundredth_of_a_large_geotiff_takes_little_memory(noes):
    path = noes.folder / "large.tif"
    subprocess.run(["gdal_create", "-q", "-outsize", "10000", "10000", "-ot", "Float32", "-burn",
                    "7", "-co", "COMPRESS=PACKBITS", "-co", "SPARSE_OK=YES", "-a_ullr", "495000",
                    "4105000", "505000", "4095000", path], check=True)
    settings = {"Data f/File": path, "Mesh/Lower corner": "500000, 4100000", "Mesh/Cells": 50,
                "Mesh/Upper corner": "501000, 4101000", "Output/Table": "false", "Output/Frames": 0}
    process = subprocess.Popen(noes.command(SHOW_RASTER, settings, output=noes.folder / "large"),
                               env=ENVIRONMENT)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0 and usage.ru_maxrss * 1024 < 300e6


def test_a_resume_refuses_changed_data_only_where_the_equation_uses_it(noes):
    settings = {"Data f/File": write_terrain(noes), "Data rain/File": noes.write("0 0\n9 0", "r"),
                "Source/Expression": "rain(t); 0; 0", "End time": 1}
    folder = noes(SHOW_RASTER, settings).succeeded().folder
    noes.write("0 0\n9 1e-3", "r")
    noes(SHOW_RASTER, {**settings, "End time": 2}, "--resume", output=folder).succeeded()
    write_terrain(noes, hole="3")
    noes(SHOW_RASTER, {**settings, "End time": 3}, "--resume", output=folder).refused(
        "Equation/Bottom")


@pytest.mark.parametrize("settings, state, source", [
    ({"Equation/Name": "euler", "Dimension": 3, "Mesh/Cells": 3, "Equation/Tracers": "dye"},
     "1 + 0.5*(x + t > z); sin(3*y); 0.1; 0; exp(-x); y^2", "0.1*t; -3*rho*u; -p*v; x; 0; -dye"),
    ({"Equation/Name": "mhd", "Equation/Tracers": "dye"},
     "1; 0.3*cos(t + 4*x); 0; 0; 1; 0.5; x; 0; x", "0; -1e5*u; by; 0; -p^1.5; 0; 0; dye; 0; u"),
    ({"Equation/Name": "shallow water", "Dimension": 2, "Mesh/Cells": 5},
     "max(0, 0.6 + t - x); 0; y", "mod(x, 0.3); -h*u*hypot(u, v); 0"),
], ids=["euler", "mhd", "water"])
def test_data_on_vector_lanes_are_those_of_single_points(noes, settings, state, source):
    """An expression that calls a table is evaluated point by point."""
    noes.write("a,one\n-1,1\n2,1\n", "one.csv")
    on_lanes, by_points = (noes("set Data one/File = one.csv\n", {
        "Mesh/Cells": 11, **settings, "End time": 0.02, "Maximum steps": 10, "Output/Frames": 0,
        "Output/Table": "true", "Initial state/Expression": state + tail,
        "Boundary all/State": state + tail, "Source/Expression": source + tail,
    }).succeeded().final for tail in ("", " + 0*one(x)"))
    for name in on_lanes.dtype.names:
        assert on_lanes[name] == pytest.approx(by_points[name], abs=1e-7)
