"""Results on Dask or Spark, and bringing them back with all that pandas would have said."""

from __future__ import annotations

from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pandas as pd
import pyarrow as pa

from ._kept import restored
from ._parts import SUMMARY, Job
from ._results import set_attributes, tell, warn
from ._sources import Source
from .errors import FailureWarning, InputError, Note, RangeWarning

if TYPE_CHECKING:
    from ._native import Answer

#: Where a lazy frame that we return keeps its `Origin`.
_ORIGIN = "_homerange_origin"
#: More would push the results off the screen.
_MOST_NOTES = 20


@dataclass(frozen=True)
class Origin:
    """What a lazy frame of results was made from."""

    #: The same rows, and one more for each part with its summary.
    whole: Any
    job: Job
    #: The notes on the first rows.
    notes: list[str]
    #: What the engine's `identity` gave, which changes if the frame is changed in place.
    identity: object


def lazy_results(engine: ModuleType, frame: Any, job: Job, head: Source) -> Any:
    before = job.reader.before()
    before["notes"][:0] = head.notes
    try:
        job.reader.require_animals(job.head)
    except InputError:
        if (id_column := job.reader.id_column()) is None:
            raise
        # Only a pass over all ids tells a mistyped animal from one that comes late.
        job.reader.require_animals(engine.distinct(frame, id_column).arrays())
    tell(before)
    whole = engine.run(frame, job, None if head.points is None else head.geometry, before["crs"])
    lazy = engine.without_summaries(whole)
    vars(lazy)[_ORIGIN] = Origin(whole, job, before["notes"], engine.identity(lazy))
    return lazy


def warn_of_failures(results: pd.DataFrame) -> None:
    """For the rows that Dask and Spark give in place of a result. They may lack any column."""
    if "error" in results:
        failed = results[results["error"].notna()]
        cells = failed.reindex(columns=["id", "group", "method", "error"]).astype(object).fillna("")
        for name, group, method, error in cells.itertuples(index=False):
            subject = " ".join(filter(None, [name, group, method and f"({method})"]))
            warn(f"{subject or 'an animal'}: {error}", FailureWarning)


def _tell_from_rows(results: pd.DataFrame) -> None:
    """What the rows still say, after the user has changed the frame."""
    if "notes" in results:
        noted = results[results["notes"].notna()].reindex(columns=["id", "notes"]).drop_duplicates()
        for name, notes in noted[:_MOST_NOTES].itertuples(index=False):
            warn(notes if pd.isna(name) else f"{name}: {notes}", Note)
        if len(noted) > _MOST_NOTES:
            warn('there are more notes in the column "notes"', Note)
    if "warnings" in results and (count := (results["warnings"].fillna("") != "").sum()):
        warn(f'{count} of the rows have warnings; read the column "warnings"', RangeWarning)
    warn_of_failures(results)


def collected(engine: ModuleType, lazy: Any) -> tuple[pd.DataFrame, Answer | None]:
    """The rows, and the messages and means of the whole frame if it is as we returned it."""
    origin = vars(lazy).get(_ORIGIN)
    if origin is None or origin.identity != engine.identity(lazy):
        frame = engine.collect(lazy)
        _tell_from_rows(frame)
        return frame, None
    frame = engine.collect(origin.whole)
    summaries = frame.pop(SUMMARY)
    answer = origin.job.reader.after(summaries.dropna().tolist())
    tell(answer)
    frame = frame[summaries.isna().to_numpy()].copy()
    if untyped := [name for name, kind in origin.job.types.items() if kind is None]:
        texts = pa.table({name: pa.array(frame[name], pa.string()) for name in untyped})
        for name, values in restored(texts, untyped, {}).to_pandas().items():
            frame[name] = values.to_numpy()
    answer["notes"][:0] = origin.notes
    set_attributes(frame, answer)
    return frame, answer


def in_order(frame: pd.DataFrame) -> pd.DataFrame:
    """By animal and group, whichever of those columns it has."""
    order = [name for name in ("id", "group") if name in frame]
    return frame.sort_values(order, kind="stable", ignore_index=True, key=_bare)


def _bare(names: pd.Series) -> pd.Series:
    return names.str.strip() if pd.api.types.is_string_dtype(names) else names
