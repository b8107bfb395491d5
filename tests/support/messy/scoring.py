"""A file ingested with no flag into an empty warehouse, and the rows in force compared with its truth."""

import math
import shutil
import traceback
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from typer.testing import CliRunner

from assess import api
from assess.cli import app
from assess.workflow.workspace import Workspace
from messy import names
from messy.files import save

OUTCOMES = ("read", "refused", "misread", "crash")
_VIEWS = {
    "landings": ("landings", "tonnes"),
    "quotas": ("quotas", "quota_t"),
    "discards": ("discards", "discarded_t"),
    "surveys": ("surveys", "value"),
    "lengths": ("length_compositions", "frequency"),
}
_INGESTED = "load_id IN (SELECT load_id FROM loads WHERE origin = 'ingested')"
# A file that does not state one of these must not be given one.
_NEVER_INVENTED = ("month", "region", "fleet")
_SCALES = {"t": 1, "kg": 0.001, "number": 1}


@dataclass(frozen=True)
class Score:
    outcome: str
    reason: str  # the refusal, the traceback or the differences
    printed: str = ""


def empty_warehouse(folder):
    """To be copied for each file, which is quicker than making one."""
    workspace = Workspace.opened(folder)
    with workspace.writing():
        return workspace.warehouse


def score(workbook, warehouse):
    with TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(warehouse, folder)
        result = CliRunner().invoke(app, ["ingest", str(save(workbook, folder)), "--dir", name])
        if result.exception and not isinstance(result.exception, SystemExit):
            return Score("crash", "".join(traceback.format_exception(result.exception)))
        if result.exit_code:
            return Score("refused" if result.exit_code == 1 else "crash", result.stderr.strip())
        faults = differences(workbook, folder)
    return Score("misread" if faults else "read", "\n".join(faults), result.output)


def differences(workbook, folder):
    truth, (view, column) = workbook.truth, _VIEWS[workbook.truth.kind]
    rows = api.query(
        f"SELECT *, (SELECT count(*) FROM rows_in_force WHERE {_INGESTED}) AS everywhere FROM {view} WHERE {_INGESTED}",
        folder=folder,
    ).to_dicts()
    faults = [f"Rows were stored outside {view}."] if rows and rows[0]["everywhere"] != len(rows) else []
    stored, spellings = Counter(), defaultdict(set)
    for row in rows:
        # No landings and no fish are the same as none; a quota or an index of zero is a claim.
        if row[column] is None or (row[column] == 0 and truth.kind in ("landings", "lengths")):
            continue
        unit = row.get("unit", "t")
        if unit not in (("number",) if truth.unit == "number" else ("t", "kg")):
            faults.append(f"The unit is {unit}, not {truth.unit}.")
        if workbook.states_country and row["country"] != truth.country:
            faults.append(f"The country is {row['country']}, not {truth.country}.")
        faults += [
            f"The file gives no {name}, but {row[name]} was stored."
            for name in _NEVER_INVENTED
            if name not in truth.levels and row.get(name) is not None
        ]
        spellings[_level(row, "species")].add((row["species"], row["species_code"]))
        stored[tuple(_level(row, name) for name in truth.levels)] += row[column] * _SCALES.get(unit, 1)
    faults += [f"One species is stored as {sorted(map(str, found))}." for found in spellings.values() if len(found) > 1]
    true = {tuple(map(_plain, key)): amount * _SCALES[truth.unit] for key, amount in truth.amounts.items()}
    faults += [
        f"{key}: {stored.get(key, 'nothing')} stored, {true.get(key, 'nothing')} true."
        for key in true | stored
        if key not in true or key not in stored or not math.isclose(stored[key], true[key], rel_tol=1e-9)
    ]
    return list(dict.fromkeys(faults))


def _level(row, dimension):
    value = row["length_mm" if dimension == "length" else dimension]
    return _plain(names.true_species(value) if dimension == "species" and value else value)


def _plain(value):
    if isinstance(value, float):
        return round(value, 6)
    return names.folded(value) if isinstance(value, str) else value
