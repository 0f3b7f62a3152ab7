"""The package's functions. Each is the command of the same name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack

import pandas as pd
import pyarrow as pa
from geopandas import GeoDataFrame

from ._arguments import Options, checked
from ._density import array_of, label_of
from ._population import Population, is_results, of_results, warn_of_failures
from ._report import Report
from ._results import sheet_of
from ._run import answer, each_animal, engine_of
from .errors import ArgumentError, ArgumentTypeError

if TYPE_CHECKING:
    from xarray import DataArray

Methods: TypeAlias = str | Sequence[str] | None
Levels: TypeAlias = float | str | Sequence[float | str]
#: For fixes on Dask or Spark, a lazy frame of that engine.
Ranges: TypeAlias = GeoDataFrame | Any


def estimate(
    fixes: Any = None, methods: Methods = None, levels: Levels = 95, **options: Unpack[Options]
) -> Ranges:
    """Draw each animal's range by each method at each level.

    Parameters
    ----------
    fixes
        A path, a table, trajectories or arrays: see the package's own help.
    methods
        Specs such as "akde" or "kde:h=plugin". The default is a panel of several.
    levels
        In percent.
    **options
        The columns, coordinate system and choice of fixes: see `Options`.

    Returns
    -------
    A GeoDataFrame in the coordinate system of the fixes, with a row for each range. Its area is
    `area_m2`; read its `warnings`. For a Dask or Spark frame, a lazy frame of that engine.
    """
    return each_animal("estimate", fixes, {"methods": methods, "levels": levels}, options)


def best(
    fixes: Any = None, methods: Methods = None, level: float | str = 95, **options: Unpack[Options]
) -> Ranges:
    """Rank methods by how well each predicts fixes that it has not seen.

    It takes what `estimate` takes, at one level. Each animal's ranges come best first, with their
    `rank`, `held_out_coverage`, `held_out_score`, `held_out_standing` and the interval of their
    area. The winner has a `verdict` to quote.
    """
    return each_animal("best", fixes, {"methods": methods, "level": level}, options)


def rank(
    fixes: Any = None,
    methods: Methods = None,
    level: float | str = 95,
    *,
    ranges: Mapping[str, Any] | None = None,
    tune: bool = False,
    check: bool = True,
    lambda_: float | None = None,
    top: int | str | None = None,
    box_area: float | None = None,
    **options: Unpack[Options],
) -> Ranges:
    """Rank ranges by the selection index R_p, which is their `score`, best first.

    It takes what `estimate` takes, at one level, and:

    Parameters
    ----------
    ranges
        Polygons made elsewhere, by name: each a path, a GeoDataFrame or a Shapely geometry. If they
        have a column `id`, each animal gets its own.
    tune
        Add KDE and LoCoH with their parameters tuned.
    check
        Test the winner on fixes that it has not seen.
    lambda_, top, box_area
        R_p's weight of a ragged outline, the number or share ("1%") of its largest empty cells
        that count, and its box area in m².
    """
    own = {"methods": methods, "level": level, "ranges": ranges, "tune": tune, "check": check}
    own.update(lambda_=lambda_, top=top, box_area=box_area)
    return each_animal("rank", fixes, own, options)


def tune(
    fixes: Any = None,
    methods: Methods = None,
    level: float | str = 95,
    *,
    over: str | Sequence[str] | Mapping[str, tuple[float | str, float | str] | None] | None = None,
    criterion: Literal["rp", "holdout", "cv"] = "rp",
    lambda_: float | None = None,
    top: int | str | None = None,
    box_area: float | None = None,
    **options: Unpack[Options],
) -> Ranges:
    """Find the parameters that give one method its best range.

    There is a row for every value tried, best first, and only the best has polygons. Its `tuned` is
    the spec that draws it again. It takes what `estimate` takes, with one method and level, and:

    Parameters
    ----------
    over
        One or two keys to search, as "k", "k=10..120" or {"k": (10, 120)}. The default is the one
        that sets the method's scale.
    criterion
        R_p, the held-out score, or for local hulls the cross-validated log density.
    lambda_, top, box_area
        R_p's weight of a ragged outline, the number or share ("1%") of its largest empty cells
        that count, and its box area in m².
    """
    own = {"methods": methods, "level": level, "over": over, "criterion": criterion}
    own.update(lambda_=lambda_, top=top, box_area=box_area)
    return each_animal("tune", fixes, own, options)


def validate(
    fixes: Any = None,
    methods: Methods = None,
    levels: Levels = 95,
    *,
    holdout: Literal["blocks", "random"] = "blocks",
    seed: int = 1,
    corridor_width: float | str | None = None,
    auc_cell: float | str | None = None,
    **options: Unpack[Options],
) -> Ranges:
    """Test methods by held-out fixes, sample size, shape and AUC.

    It takes what `estimate` takes, and:

    Parameters
    ----------
    holdout, seed
        Whether fixes are held out in blocks of time or at random, and the seed for that.
    corridor_width, auc_cell
        The width under which a neck counts as a corridor, and the side of AUC's cells: in metres,
        or as "2km".
    """
    own = {"methods": methods, "levels": levels, "holdout": holdout, "seed": seed}
    own.update(corridor_width=corridor_width, auc_cell=auc_cell)
    return each_animal("validate", fixes, own, options)


def sample(
    fixes: Any = None,
    methods: Methods = None,
    levels: Levels = 95,
    *,
    n: int = 1000,
    seed: int = 1,
    **options: Unpack[Options],
) -> Ranges:
    """Put `n` random points in each range, beside the fixes, for habitat selection.

    It takes what `estimate` takes, and needs a method. Each row is a point: `used` is 1 for a fix
    and 0 for a random point. The points depend on `seed`, and not on the other animals.
    """
    own = {"methods": methods, "levels": levels, "n": n, "seed": seed}
    return each_animal("sample", fixes, own, options)


def inspect(fixes: Any = None, **options: Unpack[Options]) -> pd.DataFrame | Any:
    """Tell how each animal was sampled, and what is doubtful about its fixes."""
    return each_animal("inspect", fixes, {}, options)


def overlap(
    fixes: Any = None,
    methods: Methods = None,
    levels: Levels = 95,
    *,
    within_ranges: bool = False,
    conditional: bool = False,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Measure what each pair of animals shares, in both directions. The default method is "kde".

    It takes what `estimate` takes, but for Dask and Spark, and:

    Parameters
    ----------
    within_ranges
        Cut each density to its own range, and scale it back to a mass of 1.
    conditional
        Cut it and do not scale it back, as adehabitatHR does.
    """
    own: dict[str, Any] = {"methods": methods, "levels": levels}
    own.update(within_ranges=within_ranges, conditional=conditional)
    return sheet_of(answer("overlap", fixes, own, options))


def population(
    fixes: Any = None,
    methods: Methods = None,
    levels: Levels | None = None,
    *,
    compare: str | None = None,
    pooled: bool = False,
    **options: Unpack[Options],
) -> Population:
    """Give the mean area of the animals with its interval, and the ratios between groups.

    It takes what `estimate` takes; the default method is "akde". In place of fixes it also takes
    the results of `estimate`, from any engine.

    Parameters
    ----------
    compare
        A column with one value for each animal, such as its sex.
    pooled
        Also draw the range of each whole group. That needs the fixes, on one machine.
    """
    interval = options.get("interval")
    if is_results(fixes):
        given = {"methods": methods, "levels": levels, "pooled": pooled or None}
        given.update(checked("population", options), interval=None)
        if needless := [name for name, value in given.items() if value is not None]:
            raise ArgumentError(f"{needless[0]}= needs fixes, and these are results; leave it out")
        return of_results(collect(fixes), compare, interval)
    if engine_of(fixes) is not None and not pooled:
        keep = options.get("keep") or []
        kept = ([keep] if isinstance(keep, str) else list(keep)) + ([compare] if compare else [])
        options["keep"] = list(dict.fromkeys(kept))
        own = {"methods": methods or "akde", "levels": levels}
        return of_results(collect(each_animal("estimate", fixes, own, options)), compare, interval)
    settings = {"methods": methods, "levels": levels, "compare": compare, "pooled": pooled}
    found = answer("population", fixes, settings, options)
    return Population(sheet_of(found, "means"), sheet_of(found, "ratios"), sheet_of(found))


def density(
    fixes: Any = None, method: str = "kde", *, squeeze: bool = True, **options: Unpack[Options]
) -> DataArray | dict[str, DataArray] | Any:
    """Give each animal's density on a grid of its own, in probability per m².

    The grid is in the projection that the animal's range is computed in; choose it with `project`.
    After `import rioxarray`, `array.rio.to_raster(path)` writes it.

    Parameters
    ----------
    method
        The spec of a method with a density.
    squeeze
        If the fixes are of one animal, give its array and not a dictionary.

    Returns
    -------
    A dictionary from each animal, with its group if it has one, to an `xarray.DataArray`.
    """
    if not isinstance(method, str):
        raise ArgumentTypeError(f'method= is a {type(method).__name__}; give one spec, as "kde"')
    found = answer("density", fixes, {"method": method}, options)
    arrays = {label_of(own): array_of(own) for own in found["densities"]}
    return arrays.popitem()[1] if squeeze and found["animals"] == 1 else arrays


def report(
    fixes: Any = None, methods: Methods = None, task: str = "best", **options: Any
) -> Report:
    """Make the report of a task, with its maps and charts.

    Parameters
    ----------
    task
        "best", "estimate", "rank", "tune", "validate", "overlap" or "population". The other
        arguments are those of that function.
    """
    functions = (best, estimate, rank, tune, validate, overlap, population)
    codes = {function.__name__: function.__code__ for function in functions}
    if (code := codes.get(task)) is None:
        raise ArgumentError(f"task={task!r} has no report; give one of {', '.join(codes)}")
    names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    own = {name: options.pop(name) for name in names if name in options}
    found = answer(f"report:{task}", fixes, {"methods": methods, **own}, options)
    return Report(found["html"] or "")


def collect(results: Any) -> GeoDataFrame:
    """Bring the results of Dask or Spark here, in order of the animals, with their geometry.

    Each row that has an `error` in place of a result gives a `FailureWarning`.
    """
    if (engine := engine_of(results)) is not None:
        frame = engine.collect(results)
    else:
        frame = results if isinstance(results, pd.DataFrame) else pa.table(results).to_pandas()
    warn_of_failures(frame)
    order = [name for name in ("id", "group") if name in frame]
    return frame.sort_values(order, kind="stable", ignore_index=True)
