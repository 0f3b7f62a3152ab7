"""Warnings and exceptions are typed, and speak of Python's arguments."""

import pickle

import geopandas as gpd
import homerange as hr
import numpy as np
import pytest
import shapely
from conftest import UTM


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda f: hr.estimate(f, "kdee"), hr.ArgumentError, 'methods="kdee".*kde'),
        (lambda f: hr.estimate(f, levels=0.95), hr.ArgumentError, "levels=0.95.*write 95"),
        (lambda f: hr.best(f, level=100), hr.ArgumentError, "needs level= below 100"),
        (lambda f: hr.best(f, level=[95, 50]), TypeError, "level= is a list"),
        (lambda f: hr.estimate(f, levels=[]), hr.ArgumentError, "levels= is empty"),
        (lambda f: hr.estimate(f, level=95), TypeError, "did you mean levels="),
        (lambda f: hr.estimate(f, threads=0), hr.ArgumentError, "threads=0"),
        (lambda f: hr.estimate(f, tz="Mars"), hr.ArgumentError, 'tz="Mars"'),
        (lambda f: hr.estimate(f, skip_bad_rows="no"), hr.ArgumentError, "true or false"),
        (lambda f: hr.estimate(f, keep="method"), hr.ArgumentError, "have a column of that name"),
        (lambda f: hr.estimate(f, keep="hdop"), hr.InputError, "has both"),
        (lambda f: hr.rank(f, lambda_=-1), hr.ArgumentError, "lambda_="),
        (lambda f: hr.rank(f, ranges={"a": 3}), TypeError, "ranges= is a int"),
        (lambda f: hr.sample(f, "mcp", n=0), hr.ArgumentError, "n= is 0"),
        (lambda f: hr.tune(f, "kde", criterion="x"), hr.ArgumentError, '"holdout"'),
        (lambda f: hr.density(f, "mcp"), hr.ArgumentError, 'method="kde"'),
        (lambda f: hr.report(f, task="draw"), hr.ArgumentError, "give one of best"),
        (lambda f: hr.estimate(f, id="name"), hr.ColumnError, 'no column "name" for id='),
        (lambda f: hr.estimate(f[["id", "hdop"]]), hr.ColumnError, "with x= and y="),
        (lambda f: hr.estimate(f, crs="EPSG:1"), hr.CrsError, 'crs="EPSG:1"'),
        (lambda f: hr.estimate(f.assign(x=1.5, y=2.5)), hr.CrsError, 'crs="EPSG:4326"'),
        (lambda f: hr.estimate(f, start="2030"), hr.InputError, "check start=, end= and by="),
        (lambda f: hr.estimate(f[:0]), hr.InputError, "empty"),
        (lambda f: hr.estimate(f.assign(x=np.inf)), hr.InputError, "row 1: inf"),
        (lambda f: hr.estimate(f[:2], "mcp"), hr.EstimationError, "F1"),
        (lambda f: hr.estimate("absent.csv"), OSError, "absent.csv"),
        (lambda f: hr.estimate(3), TypeError, "fixes is a int"),
        (lambda f: hr.estimate(f, x=f["x"]), TypeError, "x= is an array"),
        (lambda f: hr.estimate(np.ones((9, 3))), hr.ArgumentError, r"\(n, 2\)"),
        (lambda f: hr.estimate(np.ones((9, 2)), id=[1]), hr.ArgumentError, "id has 1"),
        (
            lambda f: hr.estimate(gpd.GeoDataFrame(geometry=[shapely.box(0, 0, 1, 1)])),
            hr.InputError,
            "row 1 is a Polygon",
        ),
    ],
)
def test_bad_input(call, kind, words, one):
    with pytest.raises(kind, match=words) as caught:
        call(one)
    assert isinstance(caught.value, hr.HomeRangeError)
    assert "--" not in str(caught.value) and "`" not in str(caught.value)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_one_failed_animal_leaves_the_rest(failing):
    with pytest.warns(hr.FailureWarning, match="brief") as caught:
        found = hr.estimate(failing, "mcp", crs=UTM)
    assert found["id"].nunique() == 12 and found.attrs["failures"][0].startswith("brief")
    assert caught[0].filename == __file__


def test_a_warning_is_given_once_and_stays_in_its_rows(herd):
    few = herd.groupby("id").sample(20, random_state=1)
    with pytest.warns(hr.RangeWarning) as caught:
        found = hr.estimate(few, ["mcp", "kde"], crs=UTM)
    assert sum("only 20 fixes" in str(own.message) for own in caught) == 1
    assert found["warnings"].str.contains("only 20 fixes").all()
