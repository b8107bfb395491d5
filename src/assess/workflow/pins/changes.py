"""What a pin records of its settings, data and programs, and what has changed in them since."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from assess.milestone import comes_before
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.catalogue.printed.cells import Rows
from assess.workflow.catalogue.stock import Stock
from assess.workflow.catalogue.toml_layers import UNSET, flatten
from assess.workflow.inputs.computed_indices import EGGS, SWEPT_AREA
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.preparation.indices import weighed_in_tonnes
from assess.workflow.pins.folders import Record, digest
from assess.workflow.pins.inputs import COLUMNS
from assess.workflow.runs.versions import code_version, versions

Settings = dict[str, Any]
_GATHERING = {"pinned", "carried_from", "first_year", "accept_part_years", "earlier_lengths_from", "standardised_cpue"}
_FIRST_YEAR = "data.first_year"
_NO_FIGURE = ("diagnostics.", "scenarios.")
_WORDS = {
    "landings": "landings",
    "abundance_indices": "index",
    "length_compositions": "lengths",
    "biology": "biology",
    "sex_ratios": "sex ratio",
    "quotas": "quota",
}
_MOST_SHOWN = 12


def record_of(subject: EditionInputs, inputs: Mapping[str, Rows]) -> Record:
    return {
        "stock": subject.stock.key,
        "year": subject.year,
        "milestone": subject.edition.milestone,
        "programs": _programs(),
        "settings": _settings(subject.edition),
        "gathering": _gathering(subject.stock, subject.year, subject.edition),
        "data": _digests(inputs),
    }


def _programs() -> dict[str, str]:
    found = versions("casadi")
    return {name: found[name] for name in ("assess", "casadi", "numpy", "scipy")} | {"code": code_version()[:16]}


def _flat(settings: Settings) -> Settings:
    return dict(sorted(flatten(json.loads(json.dumps(settings)))))


def _settings(edition: AnyEdition) -> Settings:
    deciding: Settings = {"last_landings_assumed": edition.report.last_landings_assumed}
    deciding["series"] = {name: {"unit": "t"} for name in weighed_in_tonnes(edition)}
    found = _flat(edition.run_settings() | {"report": deciding, "stock": {"country": edition.stock.country}})
    return {key: value for key, value in found.items() if not key.startswith(_NO_FIGURE)}


def _gathering(stock: Stock, year: int, edition: AnyEdition) -> Settings:
    """The settings that act as the data leave the warehouse, and so cannot act on pinned ones."""
    data, indices = edition.data, edition.model.indices
    found = edition.model_dump(include={"landings": True, "data": _GATHERING}, exclude_defaults=True)
    found = _flat(found) | {f"model.indices.{name}": "in use" for name in (EGGS, SWEPT_AREA) if name in indices}
    floors = [SWEPT_AREA, *([data.standardised_cpue.series] if data.standardised_cpue else [])]
    found |= {f"data.index_cv.{name}": data.index_cv[name] for name in floors if name in data.index_cv}
    later, when = edition, (year, edition.milestone)
    while source := later.data.carried_from:
        earlier = stock.edition(source.year, source.milestone)
        if not comes_before((source.year, earlier.milestone), when):
            break
        when, carried = (source.year, earlier.milestone), earlier.data
        passed_on = {
            "report.last_landings_assumed": earlier.report.last_landings_assumed,
            "data.carried_from": carried.carried_from and carried.carried_from.year,
            "data.discard_correction": carried.landings_are_catches and sorted(carried.discard_correction.items()),
        }
        found |= {f"{key} of {when[0]} {when[1]}": value for key, value in passed_on.items() if value}
        found |= {"data.landings_are_catches": True} if data.landings_are_catches else {}
        later = earlier
    return _flat(found)


def changed_gathering(record: Record, stock: Stock, edition: AnyEdition) -> list[str]:
    then, now = dict(record["gathering"]), _gathering(stock, record["year"], edition)
    # A later first year only leaves rows out, and the pin shows whether it has any such.
    dated = (re.search(r" of (\d+)$", words) for words in record["data"] if not words.startswith(_WORDS["quotas"]))
    earliest = min((int(found[1]) for found in dated if found), default=0)
    if _FIRST_YEAR in now and then.get(_FIRST_YEAR, 0) <= now[_FIRST_YEAR] <= earliest:
        then[_FIRST_YEAR] = now[_FIRST_YEAR]
    return _changed(then, now)


def changed_model(record: Record, edition: AnyEdition) -> list[str]:
    """The kind of model decides which datasets a pin keeps, and its sexes how their lengths may be pooled."""

    def outline(settings: Settings) -> Settings:
        sexes = {key.split(".")[2] for key in settings if re.match(r"model\.life_history\.\w+\.", key)}
        return {"model.kind": settings.get("model.kind"), "model.life_history": sorted(sexes)}

    return _changed(outline(record["settings"]), outline(_settings(edition)))


def changed_settings(record: Record, edition: AnyEdition) -> list[str]:
    return _changed(record["settings"], _comparable(record, edition))


def undoing(record: Record, edition: AnyEdition) -> Settings:
    """The changes that give `edition` its pinned settings again."""
    then, now = record["settings"], _comparable(record, edition)
    return {key: then.get(key, UNSET) for key in then | now if then.get(key) != now.get(key)}


def _comparable(record: Record, edition: AnyEdition) -> Settings:
    """Less the settings that a later version adds, while they have their default."""
    chosen = _flat(edition.model_dump(exclude={"stock"}, exclude_defaults=True))
    return {key: value for key, value in _settings(edition).items() if key in record["settings"] or key in chosen}


def _changed(then: Settings, now: Settings) -> list[str]:
    def shown(settings: Settings, key: str) -> str:
        return json.dumps(settings[key], ensure_ascii=False) if key in settings else "not set"

    keys = [key for key in sorted(then | now) if then.get(key) != now.get(key)]
    return [f"{key} was {shown(then, key)}, and is {shown(now, key)}" for key in keys]


def changed_programs(record: Record) -> list[str]:
    then, now = record["programs"], _programs()
    changed = [name for name in now if then.get(name) != now[name]]
    return [
        "assess's code has changed" if name == "code" else f"{name} was version {then.get(name)}, and is {now[name]}"
        for name in changed
        if name != "code" or "assess" not in changed
    ]


def _by_datum(inputs: Mapping[str, Rows]) -> dict[str, list[dict[str, str]]]:
    """The rows of each series and year, under the words for it."""
    found: dict[str, list[dict[str, str]]] = {}
    for name, (header, *rows) in inputs.items():
        for values in rows:
            row = {column: cell for column, cell in zip(header, values, strict=True) if cell}
            series, year = row.get("series") or row.get("source"), row.get("year")
            words = " ".join(filter(None, (_WORDS[name], series and f"'{series}'", year and f"of {year}")))
            found.setdefault(words, []).append(row)
    return found


def _digests(inputs: Mapping[str, Rows]) -> dict[str, str]:
    return {words: digest(rows)[:8] for words, rows in _by_datum(inputs).items()}


def changed_data(record: Record, pinned: Mapping[str, Rows], now: Mapping[str, Rows], where: str) -> list[str]:
    """`pinned` gives the old values, of those data that it still has as they were pinned."""
    then, old, new = record["data"], _by_datum(pinned), _by_datum(now)
    digests, kept = _digests(now), _digests(pinned)
    lines = []
    for words in (one for one in then | digests if then.get(one) != digests.get(one)):
        what = "added" if words not in then else "removed" if words not in digests else "changed"
        if what == "changed" and len(new[words]) == 1:
            before = old[words][0] if kept.get(words) == then[words] and len(old[words]) == 1 else None
            what = ", ".join(_values(before, new[words][0])) or what
        lines.append(f"{words}, {where}: {what}")
    more = len(lines) - _MOST_SHOWN
    return lines[:_MOST_SHOWN] + [f"{more:,} more data, {where}"] * (more > 0)


def _values(before: Mapping[str, str] | None, now: Mapping[str, str]) -> Iterator[str]:
    for column in dict.fromkeys(column for _, others in COLUMNS.values() for column in others):
        if before is None and column in now:
            yield f"{column} is now {now[column]}"
        elif before is not None and before.get(column) != now.get(column):
            yield f"{column} was {before.get(column, 'empty')}, and is {now.get(column, 'empty')}"
