import html
import pickle
import subprocess

import geopandas as gpd
import homerange as hr
import numpy as np
import pandas as pd
import pyproj
import pytest
import rioxarray
from conftest import CALLS, COMMAND, HERD, ROOT, UTM, assert_as_command, command


@pytest.mark.parametrize(
    ("function", "arguments", "flags"),
    [*CALLS, ("overlap", {"methods": "akde", "conditional": True}, "-m akde --conditional")],
)
def test_each_function_gives_the_commands_table(function, arguments, flags, herd):
    found = getattr(hr, function)(herd, crs=UTM, **arguments)
    assert_as_command(found, command(f"{function} --crs {UTM} {flags}"))
    assert pickle.loads(pickle.dumps(found)).equals(found)
    assert found.attrs["version"] == hr.__version__


def test_polygons_have_their_area_and_can_be_written(herd, tmp_path):
    found = hr.estimate(herd, crs=UTM, keep="sex")
    assert found.crs == UTM and found.is_valid.all()
    np.testing.assert_allclose(found.area, found["area_m2"], rtol=1e-7)
    assert (found["sex"] == found["id"].str[0].map({"F": "female", "M": "male"})).all()
    found.to_file(tmp_path / "ranges.gpkg")
    found.to_parquet(tmp_path / "ranges.parquet")
    assert gpd.read_file(tmp_path / "ranges.gpkg")["area_m2"].equals(found["area_m2"])


def test_sampled_points_lie_in_their_range(one):
    points, polygon = hr.sample(one, "mcp", crs=UTM), hr.estimate(one, "mcp", crs=UTM).geometry[0]
    assert points.crs == UTM and points["used"].value_counts()[0] == 1000
    assert (points.intersects(polygon) == (points["inside"] == 1)).all()


@pytest.mark.parametrize("project", [UTM, "+proj=laea +lat_0=45 +lon_0=93 +datum=WGS84 +units=ft"])
def test_a_density_is_written_as_the_commands_is(project, one, tmp_path):
    array = hr.density(one, "kde", crs=UTM, project=project)
    pickle.loads(pickle.dumps(array)).rio.to_raster(tmp_path / "ours.tif")
    flags = ["--crs", UTM, "--project", project, "--animal", "F1", "--ud", tmp_path / "its.tif"]
    subprocess.run([COMMAND, "estimate", HERD, "-m", "kde", *flags], check=True)
    ours, its = (rioxarray.open_rasterio(tmp_path / name) for name in ["ours.tif", "its.tif"])
    np.testing.assert_allclose(ours, its, rtol=1e-6, atol=1e-30)
    np.testing.assert_allclose(*(own.rio.transform_bounds(4326) for own in (ours, its)), atol=1e-8)


def test_densities_of_several_animals_and_of_three_dimensions(herd, one):
    arrays = hr.density(herd, by="month", animal=["F1", "F2"])
    assert list(arrays) == ["F1 2024-05", "F1 2024-06", "F2 2024-05", "F2 2024-06"]
    assert list(hr.density(one, squeeze=False)) == ["F1"]
    cube = hr.density(one.assign(z=100 * one["hdop"]), "mkde:z=z")
    cell = np.prod([abs(cube[axis].diff(axis).mean()) for axis in ("height", "y", "x")])
    assert float(cube.sum()) * cell == pytest.approx(1, abs=0.01)


def test_a_population_from_fixes_or_from_results(herd):
    found = hr.population(herd, compare="sex", pooled=True, crs=UTM)
    assert_as_command(found.means, command(f"population --crs {UTM} --compare sex --pooled"))
    np.testing.assert_allclose(found.means.area, found.means["pooled_area_m2"], rtol=1e-7)
    assert found.ratios["ratio"].round(1).tolist() == [0.6, 1.6]
    stored = pd.DataFrame(hr.estimate(herd, "akde", crs=UTM, keep="sex"))[::-1]
    again = pickle.loads(pickle.dumps(hr.population(stored, compare="sex")))
    assert again.means.equals(pd.DataFrame(found.means)[again.means.columns])
    assert again.ratios.equals(found.ratios) and "male" in repr(again)
    with pytest.raises(hr.ArgumentError, match="pooled= needs fixes"):
        hr.population(stored, pooled=True)
    with pytest.raises(hr.ColumnError, match='keep="age"'):
        hr.population(stored, compare="age")


def test_stored_results_still_name_animals_that_are_not_resident(herd):
    drift = np.where(herd["id"] == "F2", 150.0 * herd.groupby("id").cumcount(), 0)
    results = hr.estimate(herd.assign(x=herd["x"] + drift), "mcp")
    # Older releases gave no kinds. With kinds, the wording plays no part.
    old = results.drop(columns="warning_kinds")
    reworded = results.assign(warnings="other words")
    mixed = pd.concat([old[:3], reworded[3:]])
    for stored in [results, old, reworded, mixed]:
        assert hr.population(stored).means["not_resident"].tolist() == ["F2"]


def test_each_result_has_the_kinds_of_its_warnings(herd):
    short = herd.groupby("id").head(12)
    population = hr.population(short, "mcp", compare="sex", crs=UTM)
    for table in [population.animals, hr.overlap(short, "mcp", crs=UTM)]:
        assert set(table["warning_kinds"]) == {"small_sample"}
    assert set(population.means["warning_kinds"]) == {"assumption"}
    assert set(population.ratios["warning_kinds"]) == {""}
    assert "warning_kinds" not in repr(population)
    assert hr.density(short, animal="F1").attrs["warning_kinds"] == "small_sample"
    assert set(hr.inspect(short.drop(columns="time"))["warning_kinds"]) == {"assumption"}


def test_a_system_given_as_wkt_comes_back_as_it_was_given(one):
    wkt = pyproj.CRS("+proj=laea +lat_0=45 +lon_0=93 +datum=WGS84 +units=ft").to_wkt()
    points = gpd.GeoSeries.from_xy(one["x"], one["y"], crs=UTM).to_crs(wkt)
    assert hr.estimate(points, "mcp").crs.to_wkt() == wkt
    assert hr.estimate(points.get_coordinates(), "mcp", crs=wkt).crs.to_wkt() == wkt


def test_the_report_is_shown_and_saved_with_names_as_text(one, tmp_path):
    report = hr.report(one.assign(id='<b onload="x">'), "mcp", "rank", level=50, check=False)
    assert "<b onload" not in report.html and "&lt;b onload" in report.html
    assert "homerange.rank(fixes, methods=" in report.html and "50%" in report.html
    assert html.escape(report.html) in pickle.loads(pickle.dumps(report))._repr_html_()
    report.save(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == report.html


def test_a_population_weighs_by_intervals_only_when_asked(herd):
    asked = {"crs": UTM, "interval": "jackknife"}
    ranges = hr.estimate(herd, "kde", **asked)
    assert_as_command(ranges, command(f"estimate --crs {UTM} -m kde --interval jackknife"))
    weighed = hr.population(ranges, interval="jackknife").means
    assert weighed["mean_m2"][0] == hr.population(herd, "kde", **asked).means["mean_m2"][0]
    assert weighed["model"][0] != "plain" == hr.population(ranges).means["model"][0]
    with pytest.raises(hr.ArgumentError, match="no intervals"):
        hr.population(hr.estimate(herd, "mcp", crs=UTM), interval="jackknife")


@pytest.mark.skipif(pd.__version__ < "3", reason="pandas 2 cannot open what pandas 3 pickled")
def test_a_pickle_of_an_earlier_release_opens_whole():
    released = ROOT / "tests/data/released"
    stored = pickle.loads((released / "06c44b7/stored/results.pickle").read_bytes())
    now = hr.estimate(released / "inputs/pair.csv", "mcp", crs=UTM, end="2020-01-01")
    population = stored["population"]
    np.testing.assert_allclose(population.animals.area, now["area_m2"])
    means = hr.population(population.animals).means.drop(columns="warning_kinds")
    # That release found its quantiles by bisection, so an interval's last digit may differ.
    pd.testing.assert_frame_equal(population.means, means, rtol=1e-12, atol=0)
    assert "mean_m2" in repr(population)
    assert stored["best"].crs == UTM and "Ada" in stored["best"]["verdict"][0]
    width, height = stored["density"].rio.resolution()
    assert float(stored["density"].sum()) * abs(width * height) == pytest.approx(1)
    assert "Ada" in stored["report"]._repr_html_()
