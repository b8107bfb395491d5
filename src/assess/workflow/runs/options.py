"""What a command asks for besides the fit, and how it is to be computed."""

from collections.abc import Callable
from dataclasses import dataclass

from assess.workflow.runs.parallel import Workers


@dataclass(frozen=True)
class RunOptions:
    diagnostics: bool = False
    mcmc: bool = False
    refit: bool = False  # even if the same run is stored
    worker_count: int | None = None
    progress: Callable[[str], None] = lambda step: None
    bridge: bool = True  # in a report, from the edition before

    @property
    def workers(self) -> Workers:
        return Workers(self.worker_count)
