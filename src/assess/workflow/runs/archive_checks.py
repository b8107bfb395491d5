"""An archive is somebody else's file. Nothing in it may name a path, or be an image too large to draw."""

import json
import re
from collections.abc import Iterator
from typing import Any

import polars as pl

from assess.errors import Refusal
from assess.milestone import MILESTONES
from assess.run import is_table_name
from assess.workflow.catalogue.images import check_image

_ESTIMATES = ("fitted", "imported", "published", "standardised", "eggs", "swept_area", "simulated")
# A stock is its folder's name, which anyone may have chosen.
_ONE_FOLDER = re.compile(r"(?!\.\.?$)[^/\\:\x00-\x1f]{1,200}")


def checked_archive(content: dict[str, Any], name: str) -> dict[str, Any]:
    try:
        problem = next(_problems(content, name), None)
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError):
        problem = "it lacks a part of a run"
    if problem:
        raise Refusal(f"{name} is no archive of `assess export`: {problem}. Export the run again.")
    return content


def _problems(content: dict[str, Any], name: str) -> Iterator[str]:
    manifest, inputs, report = json.loads(content["manifest.json"]), content["inputs"], content["report"]
    words = report["words"] if report else {"bridge": {}, "images": {}, "simulation": None}
    simulated = words["simulation"]["tables"] if words["simulation"] else {}
    added = *words["bridge"].items(), *words.get("fishery", {}).items()
    for table, rows in (*content["tables"].items(), *added, *simulated.items()):
        if not is_table_name(table) or not isinstance(rows, pl.DataFrame):
            yield f"{table[:80]!r} cannot be one of its tables"
    for stock in (manifest["stock"], inputs.get("stock", manifest["stock"])):
        if not _ONE_FOLDER.fullmatch(stock):
            yield f"{stock[:80]!r} cannot name a stock"
    if not all(isinstance(year, int) for year in (manifest["year"], inputs.get("year", 0))):
        yield "its year is no number"
    if not re.fullmatch(r"[0-9a-f]{12}", manifest["run_id"]):
        yield "its id is not a run's"
    if manifest["estimates"] not in _ESTIMATES or manifest.get("milestone") not in (None, *MILESTONES):
        yield "it is of an unknown kind of run"
    if manifest.get("form") not in (None, "status", "production"):
        yield "it is of an unknown kind of report"
    for image, data in words["images"].items():
        check_image(data, f"{name}: {image[:80]}")
