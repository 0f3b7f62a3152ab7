"""Times the package against the command: python speed.py COMMAND FOLDER [SPEC]...

COMMAND is a release build. FOLDER keeps the simulated studies between runs.
"""

import io
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import dask.dataframe as dd
import geopandas as gpd
import homerange as hr
import pandas as pd
from distributed import Client

CRS = "EPSG:32646"
ANIMALS_IN_A_FILE = 25


def seconds(work: Callable[[], object], runs: int) -> float:
    """The least of some runs."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def simulated(command: str, path: Path, animals: int, fixes: int) -> pd.DataFrame:
    if not path.exists():
        words = [command, "simulate", "-n", str(fixes), "--autocorrelation", "1d", "--seed"]
        for animal in range(animals):
            text = subprocess.run([*words, str(animal)], capture_output=True, check=True).stdout
            track = pd.read_csv(io.BytesIO(text), dtype=str).assign(id=f"A{animal:04}")
            track.to_csv(path, mode="a", header=animal == 0, index=False)
    return pd.read_csv(path, engine="pyarrow")


def by_command(command: str, path: Path, spec: str, runs: int) -> float:
    words = [command, "estimate", str(path), "--crs", CRS, "-m", spec, "--format", "json"]
    return seconds(lambda: subprocess.run(words, capture_output=True, check=True), runs)


def in_memory(command: str, folder: Path) -> None:
    fixes = simulated(command, path := folder / "million.csv", 1, 1_000_000)
    points = gpd.points_from_xy(fixes["x"], fixes["y"])
    frames = {
        "pandas": fixes,
        "pandas, times as text": pd.read_csv(path),
        "GeoDataFrame": gpd.GeoDataFrame(fixes.drop(columns=["x", "y"]), geometry=points),
    }
    for spec in ("mcp", "kde:h=href", "akde"):
        print(f"a million fixes, {spec}: the command {by_command(command, path, spec, 7):.3f} s")
        for name, frame in frames.items():
            own = seconds(lambda: hr.estimate(frame, spec, crs=CRS), 7)  # noqa: B023
            print(f"  {name} {own:.3f} s")


def peak_megabytes() -> float:
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1e3


def on_dask(command: str, folder: Path, specs: list[str], animals: int) -> None:
    path, parquet = folder / f"study{animals}.csv", folder / f"study{animals}"
    if not parquet.exists():
        fixes = simulated(command, path, animals, 10_000)
        dd.from_pandas(fixes, npartitions=animals // ANIMALS_IN_A_FILE).to_parquet(
            parquet, write_index=False
        )
    for spec in specs:
        theirs = by_command(command, path, spec, 1)
        with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
            # Workers import the package at their first task, once in a cluster's life.
            client.run(lambda: __import__("homerange._dask").__name__)
            start = time.perf_counter()
            hr.estimate(dd.read_parquet(parquet), spec, crs=CRS).compute()
            own = time.perf_counter() - start
            peak = max(client.run(peak_megabytes).values())
        print(
            f"{animals} animals, {spec}: the command {theirs:.1f} s, Dask {own:.1f} s "
            f"({own / theirs:.2f} times), a worker's peak {peak:.0f} MB"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", hr.HomeRangeWarning)
    binary, scratch, *chosen = sys.argv[1:]
    in_memory(binary, Path(scratch))
    for count in (250, 1000):
        on_dask(binary, Path(scratch), chosen or ["kde:h=href", "akde", "locoh:k=35"], count)
