"""The assessments that lie between two, each a single change from the one before."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import reduce
from itertools import chain, combinations
from typing import Any

import polars as pl

from assess.assessment.inputs.weights import Weights
from assess.errors import Refusal
from assess.milestone import FIRST, MILESTONES
from assess.workflow.catalogue.edition import edition_of
from assess.workflow.catalogue.toml_layers import Layer, Table
from assess.workflow.comparison.differences import (
    SERIES_COLUMNS,
    SeriesChange,
    comparable_data,
    data_changes,
    setting_changes,
)
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.observations import MODEL_INPUTS, observations_for
from assess.workflow.inputs.row_defaults import row_defaults

_WEIGHTS = {
    *Weights.model_fields,
    "discard_correction",
    "landings_cv",
    "female_share_cv",
    "index_cv",
    "sample_size",
    "omit",
    "omit_lengths",
    "accept_part_years",
    "frequencies_are_counts",
}
_ADVICE = {"base_recruitment", "msy_spr", "msy_depletion", "unfished_biomass", "discard_rate", "discards_from_median"}


@dataclass(frozen=True)
class Change:
    kind: str
    subject: str = ""
    dataset: str | None = None
    years: tuple[int | None, ...] = ()
    settings: tuple[tuple[tuple[str, ...], Any], ...] = ()  # each path and its new value
    moves_the_year: bool = False
    companion: "Change | None" = None


class Steps:
    """Revised data, then new data, then settings. A change that cannot stand alone waits, or goes with another."""

    def __init__(self, old: EditionInputs, new: EditionInputs, common_year: int) -> None:
        self._old, self._new, self._common_year = old, new, common_year
        self._data = comparable_data(old), comparable_data(new)
        self._settings = _deciding_settings(old), _deciding_settings(new)

    def states(self) -> list[tuple[Change, EditionInputs]]:
        applied: list[Change] = []
        pending, states = (
            [*self._data_changes(), *self._setting_changes()],
            [(Change("start", "fitted"), self._state([]))],
        )
        while pending:
            groups = chain(combinations(pending, 1), combinations(pending, 2))
            group = next((one for one in groups if self._can_stand([*applied, *one])), tuple(pending))
            applied, pending = [*applied, *group], [one for one in pending if one not in group]
            named = (
                group[0] if len(group) == 1 else Change("several", ", ".join(one.subject or one.kind for one in group))
            )
            states.append((named, self._state(applied)))
        return states

    def _data_changes(self) -> list[Change]:
        series = [one for one in data_changes(*self._data) if one.dataset in MODEL_INPUTS]
        past, recent = (
            [change for one in series for change in self._of_period(one, is_recent)] for is_recent in (False, True)
        )
        # A year that loses its landings takes its other data with it.
        gone = {year for one in past if (one.kind, one.dataset) == ("removed", "landings") for year in one.years}
        past = [one for one in past if one.dataset == "landings" or not set(one.years) <= gone]
        # With only its landings, nothing would split a new year's F between two sexes.
        if len(recent) > 1 and (ratios := [one for one in recent if one.dataset == "sex_ratios"]):
            recent = [replace(recent[0], companion=ratios[0]), *(one for one in recent[1:] if one not in ratios)]
        # A revised CBA hardly depends on its own year's catch, so revising that catch first would hide its effect.
        if MILESTONES[self._old.edition.milestone].refishes and self._new.year > self._old.year:
            return [Change("year", moves_the_year=not recent), *past, *recent]
        moves = (self._old.year, self._old.edition.milestone) != (self._new.year, self._new.edition.milestone)
        return [*past, *recent, *[Change("year", moves_the_year=True)] * (moves and not recent)]

    def _of_period(self, series: SeriesChange, is_recent: bool) -> list[Change]:
        moves = is_recent and series.dataset == "landings"
        return [
            Change(kind, series.series, series.dataset, own, moves_the_year=moves)
            for kind, years in series.years_by_kind.items()
            if (own := tuple(year for year in years if ((year or 0) > self._common_year) == is_recent))
        ]

    def _setting_changes(self) -> list[Change]:
        old, new = self._settings
        by_name: dict[str, list[tuple[tuple[str, ...], Any]]] = {}
        defaults = [one for end in (self._old, self._new) for one in row_defaults(end.edition, end.data.datasets)]
        idle = {one.path for one in defaults} - {one.path for one in defaults if one.is_in_use}
        for path, _, value in setting_changes(old, new):
            if path in idle and old["model"].get("indices", {}).keys() == new["model"].get("indices", {}).keys():
                continue  # every row brings its own
            is_search = path[0] == "fit" or path[-1] == "start"
            is_of_kind = old["model"]["kind"] != new["model"]["kind"] and path[0] != "data"
            name = "model.kind" if is_of_kind else "" if is_search else ".".join(path).partition(".prior")[0]
            by_name.setdefault(name, []).append((path, value))
        return [Change("setting" if name else "search", name, settings=tuple(one)) for name, one in by_name.items()]

    def _can_stand(self, changes: Sequence[Change]) -> bool:
        try:
            subject = self._state(changes)
            observations_for(subject.edition, subject.year, subject.data.datasets)
        except Refusal:
            return False
        return not subject.missing

    def _state(self, changes: Sequence[Change]) -> EditionInputs:
        settings, datasets = deepcopy(self._settings[0]), dict(self._data[0])
        for change in [*changes, *(one.companion for one in changes if one.companion)]:
            for path, value in change.settings:
                reduce(lambda table, key: table[key], path[:-1], settings)[path[-1]] = deepcopy(value)
            if name := change.dataset:
                is_changed = pl.col("year").is_in(change.years) if change.years != (None,) else pl.lit(True)
                is_changed &= pl.col(SERIES_COLUMNS[name]) == change.subject if name in SERIES_COLUMNS else True
                parts = datasets[name].filter(~is_changed), self._data[1][name].filter(is_changed)
                datasets[name] = pl.concat(parts, how="diagonal_relaxed")
        is_landed = pl.col("year").is_in(datasets["landings"]["year"].to_list())
        datasets |= {name: datasets[name].filter(is_landed) for name in MODEL_INPUTS if name != "biology"}
        dated = self._old
        if any(change.moves_the_year for change in changes):
            dated = self._new
        elif any(change.kind == "year" for change in changes):
            dated = replace(
                dated, year=dated.year + 1, edition=dated.edition.model_copy(update={"milestone": FIRST.name})
            )
        edition = edition_of([Layer("the bridge", _completed(settings, dated))])
        return replace(dated, edition=edition, data=replace(dated.data, datasets=datasets), published=None)


def _deciding_settings(subject: EditionInputs) -> Table:
    """Only those that can move the headline's figures."""
    edition = subject.edition
    settings = edition.model_dump(
        include={"model": True, "data": _WEIGHTS, "advice": _ADVICE, "fit": True}, exclude_none=True
    )
    if edition.advice is None:
        return settings | {"risk": edition.risk.model_dump(exclude={"limits"}, exclude_none=True)}
    advice, name = edition.advice, edition.advice.msy_strategy
    fixed = {name: advice.fixed_mortalities[name]} if name in advice.fixed_mortalities else {}
    return settings | {
        "advice": settings["advice"] | {"advised_risks": advice.advised_risks[0], "fixed_mortalities": fixed}
    }


def _completed(settings: Table, dated: EditionInputs) -> Table:
    whole: Table = _without_unset(settings) | {
        "stock": dated.edition.stock.model_dump(),
        "milestone": dated.edition.milestone,
    }
    if not (advice := whole.get("advice")):
        nothing_else: Table = {"virgin_biomass_multiples": [], "steepness": []}
        return whole | {"risk": whole["risk"] | {"limits": [whole["risk"]["main_limit"]]}, "assumptions": nothing_else}
    risk, zones = advice["advised_risks"], {"depleted_below": 0.5, "overexploited_below": 1, "underexploited_above": 2}
    # The zones name the ratios, and the bridge gives only the ratios.
    return whole | {
        "advice": advice | {"risks": [risk], "advised_risks": [risk, risk], "zones": zones, "projection_years": 1}
    }


def _without_unset(table: Table) -> Table:
    return {key: _without_unset(one) if isinstance(one, dict) else one for key, one in table.items() if one is not None}
