"""Running independent tasks on the machine's cores or on a cluster, with a progress bar where there is a terminal."""

import gc
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeVar

from assess.errors import Refusal

T = TypeVar("T")
_MOST_DEATHS = 3
_CONNECTION_SECONDS = 10
_TRY_FEWER = "Nothing was stored. Try again with --workers 1."
_GO_ON = "What has finished is saved: run the same command to go on."


@dataclass(frozen=True)
class Workers:
    count: int | None = None  # by default, one for each core

    def warm_up(self, *modules: str) -> None:
        """Starts the processes and their imports now, while this one has other work."""
        from joblib.externals.loky import get_reusable_executor

        if (count := self._count()) > 1:
            for _ in range(count):
                get_reusable_executor(count).submit(_import_all, modules)

    def run(self, tasks: Sequence[Callable[[], T]], title: str) -> Iterator[T]:
        """The results, in the tasks' order."""
        from tqdm import tqdm

        finished = tqdm(self.as_finished(tasks, _TRY_FEWER), title, len(tasks), leave=False, disable=None)
        results = dict(iter(finished))
        return (results[place] for place in range(len(tasks)))

    def as_finished(self, tasks: Sequence[Callable[[], T]], remedy: str = _GO_ON) -> Iterator[tuple[int, T]]:
        """Each result with its task's place. If a process dies, the tasks that are left go to new ones."""
        from joblib.externals.loky import BrokenProcessPool, as_completed, get_reusable_executor

        if (count := self._count()) == 1:
            yield from enumerate(map(_call, tasks))
            return
        left, deaths = dict(enumerate(tasks)), 0
        while left:
            executor = get_reusable_executor(count)
            try:
                futures = {executor.submit(_call, task): place for place, task in left.items()}
                for future in as_completed(futures):
                    yield futures[future], future.result()
                    del left[futures.pop(future)]
                    deaths = 0
            except BrokenProcessPool as error:
                if (deaths := deaths + 1) == _MOST_DEATHS:
                    raise Refusal(
                        f"The workers died {deaths} times in a row, perhaps for lack of memory. {remedy}"
                    ) from error
            finally:
                if left:
                    executor.shutdown(kill_workers=True)

    def _count(self) -> int:
        from joblib import cpu_count

        # Beyond this, starting a process takes longer than its share of a report's refits.
        return self.count or min(cpu_count(), 8)


@dataclass(frozen=True)
class Cluster:
    """The workers of a dask.distributed scheduler, which itself hands on the tasks of one that dies."""

    address: str
    progress: Callable[[str], None]

    def as_finished(self, tasks: Sequence[Callable[[], T]]) -> Iterator[tuple[int, T]]:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker, as_completed

        with self.connect() as client:
            if not client.nthreads():
                self.progress(f"{self.address} has no workers yet. Waiting for them...")
            futures = {client.submit(_call, task, pure=False): place for place, task in enumerate(tasks)}
            try:
                for future in as_completed(list(futures), loop=client.loop):
                    yield futures.pop(future), future.result()
            except (KilledWorker, CancelledError) as error:
                raise Refusal(f"The cluster at {self.address} lost its scheduler or its workers. {_GO_ON}") from error

    def connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError as error:
            raise Refusal('--scheduler needs Dask. In assess\'s clone, run: pip install ".[cluster]"') from error
        try:
            return Client(self.address, timeout=_CONNECTION_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise Refusal(
                f"No Dask scheduler answers at {self.address}. Give the address that `dask scheduler` prints, "
                "such as tcp://HOST:8786."
            ) from error


def _call(task: Callable[[], T]) -> T:
    return task()


def _import_all(modules: Sequence[str]) -> None:
    gc.set_threshold(100_000)  # as in the command's own process
    for module in modules:
        import_module(module)
