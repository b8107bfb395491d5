"""Several runs against the first, as tables: their results, their histories, and what differs."""

import json
from collections.abc import Iterator, Sequence
from string import ascii_uppercase
from typing import Any

import polars as pl
from polars.testing import assert_frame_equal

from assess.assessment.cautions.ranking import with_cautions
from assess.assessment.inputs.observations import Observations
from assess.run import Run
from assess.workflow.catalogue.toml_layers import flatten
from assess.workflow.comparison.bridge import End, headline
from assess.workflow.comparison.differences import BESIDE_THE_RUN, comparable_data, data_changes, setting_changes
from assess.workflow.comparison.outdated import Outdated, beyond_trials
from assess.workflow.runs.qualify import prepare

_DIFFERENCES = dict.fromkeys(("run", "change", "dataset", "subject", "years", "first_value", "value"), pl.String)
_HISTORY = (
    *("total_biomass_t", "spawning_biomass_t", "spawning_biomass_t_sd", "recruits_millions", "fishing_mortality"),
    *("depletion", "biomass_ratio", "biomass_ratio_sd", "fishing_ratio", "fishing_ratio_sd"),
    *("total_biomass_t_sd", "recruits_millions_sd", "fishing_mortality_sd"),
)
# Settings of the model that weigh a term of the objective, or add one.
_WEIGHING = {"kind", "prior", "deviation_sd", "initial_deviation_sd", "initial_cohorts", "conventions"}
# The tables of settings that cannot reach the objective.
_AFTER_THE_FIT = {"advice", "risk", "yields", "catch_options", "assumptions", "decision", "fit", "milestone"}


def side_by_side_tables(ends: Sequence[End], outdated: Sequence[Outdated | None]) -> dict[str, pl.DataFrame]:
    """Each run goes by a letter, in the column `run`."""
    lettered = dict(zip(ascii_uppercase, ends, strict=False))
    runs = {letter: end.run for letter, end in lettered.items() if end.run}
    differences = [(letter, *row) for letter, end in list(lettered.items())[1:] for row in _differences(ends[0], end)]
    fits = [_lettered(letter, run.tables["series_fits"]) for letter, run in runs.items() if "series_fits" in run.tables]
    keys = {
        "outdated_in": [one.keys if one else [] for one in outdated],
        "also_differs_in": [[], *(beyond_trials(ends[0], end) for end in ends[1:])],
    }
    return {
        "comparison": _results(runs, [_has_same_objective(ends[0], end) for end in ends]).with_columns(
            pl.Series(name, [", ".join(one) or None for one in lists], pl.String) for name, lists in keys.items()
        ),
        "comparison_cautions": compared_cautions(runs),
        "comparison_differences": pl.DataFrame(differences, _DIFFERENCES, orient="row"),
        "comparison_trajectories": pl.concat(_lettered(letter, _history(run)) for letter, run in runs.items()),
        **({"comparison_fits": pl.concat(fits, how="diagonal_relaxed")} if fits else {}),
    }


def compared_cautions(runs: dict[str, Run]) -> pl.DataFrame:
    """All but the notes. Those of one `group` are the same doubt, though its figures may vary with the fit."""
    found = (_lettered(name, with_cautions(run).tables["cautions"]) for name, run in runs.items())
    rows = pl.concat(found, how="diagonal_relaxed").remove(severity="note")
    words = pl.when(pl.col("dataset").is_in(["fit", "settings"])).then("message")
    doubt = pl.struct("caution", "subject", "years", "severity", "accepted", words)
    return rows.with_columns(group=pl.int_range(pl.len())).with_columns(
        pl.min("group").over(doubt).rank("dense").cast(pl.Int64)
    )


def _lettered(letter: str, rows: pl.DataFrame) -> pl.DataFrame:
    return rows.select(pl.lit(letter).alias("run"), pl.all())


def _history(run: Run) -> pl.DataFrame:
    both = run.tables["trajectory"].join(run.tables["status"], on="year", how="left", maintain_order="left")
    columns = (
        (pl.col(name) if name in both.columns else pl.lit(None)).cast(pl.Float64).alias(name) for name in _HISTORY
    )
    return both.select(pl.col("year").cast(pl.Int64), *columns)


def _results(runs: dict[str, Run], has_same_objective: list[bool]) -> pl.DataFrame:
    common = min(run.tables["status"]["year"][-1] for run in runs.values())
    rows = []
    for letter, run in runs.items():
        manifest, figures, status = run.manifest, headline(run, common), run.tables["status"].row(-1, named=True)
        rows.append(
            {"run": letter, "run_id": run.run_id, "trial": (manifest.get("trial") or {}).get("name")}
            | {name: manifest[name] for name in ("stock", "year", "milestone", "estimates")}
            | {"last_year": status["year"], "zone": status.get("zone"), "overfishing": status.get("overfishing")}
            | {"spawning_biomass_t": run.tables["trajectory"]["spawning_biomass_t"][-1]}
            | {name: figures[name] for name in ("depletion", "biomass_ratio", "fishing_ratio", "risk", "cba_t")}
            | {"cba_less_discards_t": figures["cba_t"] - figures["deduction_t"], "objective": manifest["objective"]}
            | {"serious_cautions": _serious(run)}
        )
    catch, objective = pl.col("cba_t"), pl.col("objective").cast(pl.Float64)
    is_same_stock = pl.col("stock") == pl.col("stock").first()
    return pl.DataFrame(rows).with_columns(
        pl.col("trial", "zone").cast(pl.String),
        pl.col("overfishing").cast(pl.Boolean),
        pl.col("biomass_ratio", "fishing_ratio", "objective").cast(pl.Float64),
        cba_change_t=pl.when(is_same_stock).then(catch - catch.first()),
        cba_change=pl.when(is_same_stock, catch.first() > 0).then(catch / catch.first() - 1),
        objective_change=pl.when(pl.Series(has_same_objective)).then(objective - objective.first()),
    )


def _serious(run: Run) -> int | None:
    return run.tables["cautions"].filter(severity="serious").height if "cautions" in run.tables else None


def _differences(first: End, other: End) -> Iterator[tuple[str | None, ...]]:
    for change in data_changes(comparable_data(first.subject), comparable_data(other.subject)):
        for kind, years in change.years_by_kind.items():
            if years:
                yield kind, change.dataset, change.series, " ".join(map(str, filter(None, years))) or None, None, None
    for key, *values in _settings(first, other):
        was, now = (None if one is None else json.dumps(one, ensure_ascii=False) for one in values)
        yield "setting", None, key, None, was, now


def _settings(first: End, other: End) -> Iterator[tuple[str, Any, Any]]:
    """Each dotted key that differs, with its two values."""
    for path, *values in setting_changes(*(end.run.manifest["settings"] for end in (first, other) if end.run)):
        was, now = (dict(flatten({".".join(path): value})) for value in values)
        for key in was | now:
            if was.get(key) != now.get(key) and not key.startswith(BESIDE_THE_RUN):
                yield key, was.get(key), now.get(key)


def _has_same_objective(first: End, other: End) -> bool:
    """Whether both were fitted to the same data with the same weights, so that the lower objective fits better."""
    if not all(end.run and end.run.manifest["estimates"] == "fitted" for end in (first, other)):
        return False
    for key, _, _ in _settings(first, other):
        table, *parts = key.split(".")
        if not _WEIGHING.isdisjoint(parts) if table == "model" else table not in _AFTER_THE_FIT:
            return False
    return first is other or _are_same(prepare(first.subject)[0], prepare(other.subject)[0])


def _are_same(one: Observations, other: Observations) -> bool:
    try:
        for name in ("landings", "indices", "sex_ratios", "lengths"):
            assert_frame_equal(
                getattr(one, name), getattr(other, name), check_row_order=False, rel_tol=1e-10, abs_tol=0
            )
    except AssertionError:
        return False
    return True
