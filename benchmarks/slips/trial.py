"""One set of inputs through `ingest` and `fit`, in a working folder of its own."""

import shutil
import time
import traceback
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from assess import api
from assess.errors import Refusal
from assess.workflow.verbs.data.ingest import Request, ingest
from assess.workflow.workspace import Workspace

from .inputs import KEY, YEAR_ADVISED, Inputs
from .stocks import LAST_YEAR

_RISK = 0.1


@dataclass(frozen=True)
class Caution:
    caution: str
    subject: str
    years: str
    dataset: str
    severity: str
    message: str

    @property
    def identity(self) -> tuple[str, str, str]:
        return self.caution, self.subject, self.years

    @property
    def is_alarm(self) -> bool:
        return self.severity in ("serious", "warning")

    def __str__(self) -> str:
        return f"{self.severity} [{self.dataset}] {' '.join(filter(None, self.identity))}: {self.message}"


@dataclass(frozen=True)
class Outcome:
    cba_t: float | None = None
    status: str = ""
    spawning_t: float | None = None
    cautions: tuple[Caution, ...] = ()
    refusal: str = ""
    crash: str = ""
    seconds: float = 0.0

    @property
    def is_fitted(self) -> bool:
        return self.cba_t is not None


def empty_warehouse(folder: Path) -> Path:
    """Copying one is much quicker than making one for each case."""
    workspace = Workspace(folder)
    with workspace.writing():
        pass
    return workspace.warehouse


def assessed(inputs: Inputs, warehouse: Path) -> Outcome:
    began = time.perf_counter()
    with TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copyfile(warehouse, Workspace(folder).warehouse)
        paths = inputs.write(folder)
        try:
            ingest(Workspace.opened(folder), paths, Request(KEY, YEAR_ADVISED))
            run = api.fit(KEY, YEAR_ADVISED, folder=folder)
        except Refusal as refusal:
            outcome = Outcome(refusal=str(refusal).replace(name, "."))
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            outcome = Outcome(crash=f"{error!r} at {Path(place.filename).name}:{place.lineno}")
        else:
            outcome = _read(run)
    return replace(outcome, seconds=time.perf_counter() - began)


def _read(run: api.Run) -> Outcome:
    last = run.tables["status"].filter(year=LAST_YEAR).row(0, named=True)
    if run.form == "production":
        limit = run.manifest["settings"]["risk"]["main_limit"]
        strategy, status = f"BRL{100 * limit:g}", "below_limit" if last["depletion"] < limit else "above_limit"
    else:
        strategy, status = run.manifest["msy_strategy"], last["zone"] + "+overfishing" * last["overfishing"]
    cba = run.tables["cba"].filter(strategy=strategy, scenario="base", risk=_RISK)["cba_t"].item()
    spawning = run.tables["trajectory"].filter(year=LAST_YEAR)["spawning_biomass_t"].item()
    rows = run.tables["cautions"].to_dicts() if "cautions" in run.tables else []
    cautions = tuple(Caution(*(str(row.get(name) or "") for name in Caution.__annotations__)) for row in rows)
    return Outcome(cba, status, spawning, cautions)
