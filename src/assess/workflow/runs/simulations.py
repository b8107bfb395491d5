"""Running a design's simulations wherever there are workers, and keeping each one as it finishes."""

import io
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path

import polars as pl
from threadpoolctl import threadpool_limits

from assess.assessment.arrays import Array
from assess.assessment.mse.design import Conditioned, Design
from assess.assessment.mse.loop import Laboratory
from assess.errors import Refusal
from assess.workflow.runs.parallel import Cluster, Workers
from assess.workflow.runs.versions import code_version
from assess.writes.drafts import write_file

_SECONDS_BETWEEN_REPORTS = 10
# A process keeps the graphs of its current design. They have buffers, so a Dask worker's threads take turns.
_laboratories: dict[str, Laboratory] = {}
_turn = threading.Lock()


def _simulate(
    code: str, design: Design, conditioned: Conditioned, simulation: int, parameters: Array, keys: dict[str, str]
) -> pl.DataFrame:
    """Of the procedures that `keys` names, each under its key."""
    if code != code_version():
        raise Refusal("A worker has another version of assess. Install the same one on every machine.")
    with _turn, threadpool_limits(1):
        if (key := design.key + design.settings.model_dump_json()) not in _laboratories:
            _laboratories.clear()
            _laboratories[key] = Laboratory(design)
        years = _laboratories[key].simulate(conditioned, simulation, parameters, list(keys))
    return years.with_columns(pl.col("procedure").replace_strict(keys))


@dataclass(frozen=True)
class Simulations:
    """A file for each operating model and simulation, with every procedure that has been tried on it."""

    folder: Path
    design: Design
    models: Sequence[tuple[Conditioned, Array]]  # with each simulation's parameters

    def complete(self, pool: Workers | Cluster, progress: Callable[[str], None]) -> None:
        settings, paths, tasks = self.design.settings, [], []
        names = {settings.procedure_key(name): name for name in settings.procedures}
        # Simulation by simulation, so that the time left reflects every operating model.
        cases = list(product(range(1, settings.simulations + 1), self.models))
        for number, (model, points) in cases:
            held = {key for years in _saved(self._path(model, number)) for key in years["procedure"]}
            if keys := {name: key for key, name in names.items() if key not in held}:
                paths.append(self._path(model, number))
                tasks.append(partial(_simulate, code_version(), self.design, model, number, points[number - 1], keys))
        saved, began = len(cases) - len(paths), time.monotonic()
        progress(f"{saved} of {len(cases)} simulations are already in {self.folder}.")
        reported = began - _SECONDS_BETWEEN_REPORTS
        for done, (place, years) in enumerate(pool.as_finished(tasks) if tasks else [], 1):
            others = [
                one.join(years, on="procedure", how="anti", maintain_order="left") for one in _saved(paths[place])
            ]
            pl.concat([*others, years]).write_parquet(content := io.BytesIO())
            write_file(paths[place], content.getvalue())
            if (now := time.monotonic()) - reported >= _SECONDS_BETWEEN_REPORTS and done < len(paths):
                left, reported = (now - began) / done * (len(paths) - done), now
                progress(f"{saved + done} of {len(cases)} simulations; about {_duration(left)} left.")

    def by_operating_model(self) -> Iterator[pl.DataFrame]:
        settings = self.design.settings
        for model, _ in self.models:
            paths = (self._path(model, number) for number in range(1, settings.simulations + 1))
            years = pl.concat(pl.read_parquet(path, glob=False) for path in paths)
            yield pl.concat(
                years.filter(procedure=settings.procedure_key(name)).with_columns(procedure=pl.lit(name))
                for name in settings.procedures
            ).rechunk()

    def _path(self, model: Conditioned, simulation: int) -> Path:
        return self.folder / f"{model.key}_{simulation}.parquet"


def _saved(path: Path) -> list[pl.DataFrame]:
    """Its table, if it has one: a power cut can leave a file empty."""
    try:
        return [pl.read_parquet(path, glob=False)]
    except (OSError, pl.exceptions.PolarsError):
        return []


def _duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 100 else f"{seconds / 60:.0f} min"
