"""Running a design's simulations wherever there are workers, and keeping each one as it finishes."""

import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import polars as pl
from threadpoolctl import threadpool_limits

from assess.assessment.arrays import Array
from assess.assessment.mse.design import Conditioned, Design
from assess.assessment.mse.loop import Laboratory
from assess.errors import Refusal
from assess.workflow.parallel import Cluster, Workers
from assess.workflow.runs import code_version

_SECONDS_BETWEEN_REPORTS = 10
# A process keeps the graphs of its current design. They have buffers, so a Dask worker's threads take turns.
_laboratories: dict[str, Laboratory] = {}
_turn = threading.Lock()


def _simulate(code: str, design: Design, conditioned: Conditioned, simulation: int, parameters: Array) -> pl.DataFrame:
    if code != code_version():
        raise Refusal("A worker has another version of assess. Install the same one on every machine.")
    with _turn, threadpool_limits(1):
        if design.key not in _laboratories:
            _laboratories.clear()
            _laboratories[design.key] = Laboratory(design)
        return _laboratories[design.key].simulate(conditioned, simulation, parameters)


@dataclass(frozen=True)
class Simulations:
    """A file for each operating model and simulation."""

    folder: Path
    design: Design
    models: Sequence[tuple[Conditioned, Array]]  # with each simulation's parameters

    def complete(self, pool: Workers | Cluster, progress: Callable[[str], None]) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        count = self.design.settings.simulations
        # Simulation by simulation, so that the time left reflects every operating model.
        wanted = {
            self._path(model, number): partial(
                _simulate, code_version(), self.design, model, number, points[number - 1]
            )
            for number in range(1, count + 1)
            for model, points in self.models
        }
        paths = [path for path in wanted if not _is_whole(path)]
        saved, began = len(wanted) - len(paths), time.monotonic()
        progress(f"{saved} of {len(wanted)} simulations are already in {self.folder}.")
        reported = began - _SECONDS_BETWEEN_REPORTS
        for done, (place, years) in enumerate(pool.as_finished([wanted[path] for path in paths]) if paths else [], 1):
            unfinished = paths[place].with_suffix(f".{os.getpid()}.part")
            years.write_parquet(unfinished)
            unfinished.replace(paths[place])
            if (now := time.monotonic()) - reported >= _SECONDS_BETWEEN_REPORTS and done < len(paths):
                left, reported = (now - began) / done * (len(paths) - done), now
                progress(f"{saved + done} of {len(wanted)} simulations; about {_duration(left)} left.")

    def by_operating_model(self) -> Iterator[pl.DataFrame]:
        numbers = range(1, self.design.settings.simulations + 1)
        for model, _ in self.models:
            yield pl.concat(pl.read_parquet(self._path(model, number), glob=False) for number in numbers).rechunk()

    def _path(self, model: Conditioned, simulation: int) -> Path:
        return self.folder / f"{model.key}_{simulation}.parquet"


def _is_whole(path: Path) -> bool:
    """A power cut can leave a file empty."""
    try:
        return bool(pl.read_parquet(path, glob=False).height)
    except (OSError, pl.exceptions.PolarsError):
        return False


def _duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 100 else f"{seconds / 60:.0f} min"
