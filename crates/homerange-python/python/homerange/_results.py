"""The native module's answers as frames and warnings."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from types import FrameType
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa

from ._native import VERSION
from .errors import FailureWarning, HomeRangeWarning, Note, RangeWarning

if TYPE_CHECKING:
    from ._native import Answer

Sheet = list[tuple[str, str, Any]]

#: With these, a column has one type whether or not a row lacks its value.
_NULLABLE = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}


def warn(message: str, category: type[HomeRangeWarning]) -> None:
    """Warns from the line of the user's that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def tell(answer: Answer) -> None:
    for note in answer["notes"]:
        warn(note, Note)
    for warning in answer["warnings"]:
        warn(warning, RangeWarning)
    for failure in answer["failures"]:
        warn(failure, FailureWarning)


def _arrow(kind: str, values: Any) -> pa.Array:
    if kind == "text":
        texts, rows = values
        return pa.array(texts, pa.string()).take(pa.array(rows, mask=rows < 0))
    if kind == "shape":
        return pa.array(values, pa.binary())
    if kind == "time":
        millis = pa.array(np.round(values * 1e3), from_pandas=True).cast(pa.int64())
        return millis.cast(pa.timestamp("ms", "UTC")).cast(pa.timestamp("us", "UTC"))
    kinds = {"number": pa.float64(), "integer": pa.int64(), "truth": pa.bool_()}
    return pa.array(values, from_pandas=True).cast(kinds[kind])


def table_of(sheet: Sheet) -> pa.Table:
    """Its geometry is WKB."""
    return pa.table({name: _arrow(kind, values) for name, kind, values in sheet})


def frame_of(table: pa.Table, crs: str | None, *, nullable: bool = False) -> pd.DataFrame:
    """A GeoDataFrame if it has polygons or points."""
    frame = table.to_pandas(types_mapper=_NULLABLE.get if nullable else None, use_threads=False)
    if "geometry" in frame:
        geometry = gpd.GeoSeries.from_wkb(frame.pop("geometry"))
    elif {"used", "x", "y"} <= set(frame.columns):
        geometry = gpd.GeoSeries.from_xy(frame["x"], frame["y"]).where(frame["x"].notna())
    else:
        return frame
    return gpd.GeoDataFrame(frame, geometry=geometry.array, crs=crs)


def sheet_of(
    answer: Answer, name: str = "results", kept: Callable[[pa.Table], pa.Table] | None = None
) -> pd.DataFrame:
    """`kept` gives the kept columns their types."""
    table = table_of(answer["sheets"][name])
    frame = frame_of(table if kept is None else kept(table), answer["crs"])
    set_attributes(frame, answer)
    return frame


def set_attributes(frame: pd.DataFrame, answer: Answer) -> None:
    frame.attrs.update(notes=answer["notes"], failures=answer["failures"], version=VERSION)
