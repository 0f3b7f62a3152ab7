"""The functions of each animal, on a Spark frame."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pandas as pd
import pyarrow as pa
from pyspark import TaskContext
from pyspark.sql import functions, types
from pyspark.sql.pandas.types import from_arrow_type

from ._native import HEAD_ROWS
from ._parts import PADDING, Job
from ._results import frame_of
from ._sources import Source, source_of

#: The columns whose metadata hold the coordinate system.
_PLACED = ("geometry", "x")


def _column(name: str) -> Any:
    """In backticks, or a dot would be taken for a field of a struct."""
    return functions.col("`" + name.replace("`", "``") + "`")


def prepared(frame: Any) -> Any:
    """Without the columns that cannot hold a position, a time or a label."""
    if hasattr(frame, "to_spark"):
        frame = frame.to_spark()
    plain = [own.name for own in frame.schema if isinstance(own.dataType, types.AtomicType)]
    return frame.select([_column(name) for name in plain])


def head(frame: Any) -> Source:
    """Its instants are shown in the session's zone, as Spark shows them."""
    table = frame.limit(HEAD_ROWS).toArrow()
    zone = frame.sparkSession.conf.get("spark.sql.session.timeZone")
    fields = [
        own.with_type(pa.timestamp("us", zone)) if getattr(own.type, "tz", None) else own
        for own in table.schema
    ]
    return source_of(table.cast(pa.schema(fields)), {})


def run(frame: Any, job: Job, geometry: str | None) -> Any:
    crs = job.start()
    names = [*job.reader.columns(), *([] if geometry is None else [geometry])]
    if (id_column := job.reader.id_column()) is None:
        frame = frame.repartition(1)
    else:
        key = functions.regexp_replace(_column(id_column).cast("string"), PADDING, "")
        frame = frame.repartition(key)
    # mapInArrow fails on a name with a dot.
    frame = frame.select([_column(name).alias(f"c{place}") for place, name in enumerate(names)])

    def results(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        if whole := list(batches):
            source = source_of(pa.Table.from_batches(whole).rename_columns(names), {})
            yield from job.run(source, TaskContext.get().cpus()).to_batches()

    stated = {} if crs is None else {"crs": crs}
    fields = [
        types.StructField(
            own.name, from_arrow_type(own.type), metadata=stated if own.name in _PLACED else {}
        )
        for own in job.no_results().schema
    ]
    return frame.mapInArrow(results, types.StructType(fields))


def collect(frame: Any) -> pd.DataFrame:
    stated = (own.metadata.get("crs") for own in frame.schema if own.name in _PLACED)
    return frame_of(frame.toArrow(), next(stated, None), nullable=True)
