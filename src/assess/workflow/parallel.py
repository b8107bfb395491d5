"""Running independent tasks on the machine's cores, with a progress bar where there is a terminal."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import TypeVar

T = TypeVar("T")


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
        from joblib.externals.loky import get_reusable_executor
        from tqdm import tqdm

        count = self._count()
        results = get_reusable_executor(count).map(_call, tasks) if count > 1 else map(_call, tasks)
        yield from tqdm(results, title, len(tasks), leave=False, disable=None)

    def _count(self) -> int:
        from joblib import cpu_count

        # Beyond this, starting a process takes longer than its share of a report's refits.
        return self.count or min(cpu_count(), 8)


def _call(task: Callable[[], T]) -> T:
    return task()


def _import_all(modules: Sequence[str]) -> None:
    for module in modules:
        import_module(module)
