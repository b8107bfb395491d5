"""A run's table of cautions: those that its fit and its data gave, those of its results, and the worst first."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

import polars as pl

from assess.assessment.cautions.caution import Caution, caution_table
from assess.assessment.cautions.refits import diagnostic_cautions, posterior_cautions
from assess.assessment.cautions.results import result_cautions
from assess.run import Run, is_changed_by

_DATA = ("landings", "abundance_indices", "length_compositions")
_ORDER = {"serious": 0, "warning": 1, "note": 2}


def with_cautions(run: Run, accepted: Mapping[str, str] | None = None, **stages: Iterable[Caution]) -> Run:
    """The stages `fit` and `account` and the reasons are kept unless given anew. The rest follow from its tables."""
    if run.form not in ("status", "production"):
        return run
    held = run.tables.get("cautions", pl.DataFrame())
    if "stage" in held.columns:
        kept = [held.filter(~pl.col("stage").is_in([*stages, "results"]))]
        if accepted is None:
            accepted = {_keys(row)[0]: row["accepted"] for row in held.drop_nulls("accepted").to_dicts()}
    else:
        kept, stages = [], {"fit": _of_first_releases(run, held), **stages}
    found = {**stages, "results": _of_results(run)}
    parts = [caution_table(cautions).with_columns(stage=pl.lit(stage)) for stage, cautions in found.items()]
    table = pl.concat([*(part.drop("accepted") for part in kept), *parts])
    reasons = [key and (accepted or {})[key] for key in _accepting_keys(table.to_dicts(), accepted or {})]
    ranked = table.with_columns(accepted=pl.Series(reasons, dtype=pl.String)).sort(
        pl.col("accepted").is_not_null(),
        pl.col("severity").replace_strict(_ORDER, return_dtype=pl.Int8),
        -pl.col("cba_effect").abs(),
        pl.col("stage").replace_strict({"fit": 0, "results": 1, "account": 2}, return_dtype=pl.Int8),
        nulls_last=True,
        maintain_order=True,
    )
    return run.with_supplement({"cautions": ranked})


def open_serious(run: Run) -> list[dict[str, Any]]:
    """Those that no written reason accepts."""
    return run.tables["cautions"].filter(pl.col("accepted").is_null(), severity="serious").to_dicts()


def shown_cautions(cautions: pl.DataFrame, manifest: Mapping[str, Any]) -> pl.DataFrame:
    """A trial's table is that of its change made in the edition, but a reader must not take it for the edition's."""
    if not (trial := manifest.get("trial")):
        return cautions
    keys = [key for key in manifest.get("overridden_settings", ()) if not is_changed_by(trial, key)]
    is_overriding = pl.col("caution") == "overridden_settings"
    if not keys:
        return cautions.remove(is_overriding)
    rest = Caution("overridden_settings", "note", detail=", ".join(keys))
    return cautions.with_columns(
        pl.when(is_overriding).then(pl.lit(getattr(rest, name))).otherwise(name).alias(name)
        for name in ("detail", "message")
    )


def unused_acceptances(run: Run, accepted: Collection[str]) -> list[str]:
    return sorted(set(accepted) - set(_accepting_keys(run.tables["cautions"].to_dicts(), accepted)))


def key_to_accept(row: Mapping[str, Any]) -> str:
    return _keys(row)[0] if _is_one_datum(row) else str(row["caution"])


def _is_one_datum(row: Mapping[str, Any]) -> bool:
    return bool(row["years"]) and " " not in row["years"] and row["dataset"] in _DATA


def _keys(row: Mapping[str, Any]) -> list[str]:
    """From the narrowest."""
    parts = [row["caution"], *[row["subject"]] * bool(row["subject"]), *[row["years"]] * _is_one_datum(row)]
    return [":".join(parts[:count]) for count in range(len(parts), 0, -1)]


def _accepting_keys(rows: list[dict[str, Any]], accepted: Collection[str]) -> list[str | None]:
    """One reason never covers several odd data, or it would cover the next slip too."""
    keys = [next((key for key in _keys(row) if key in accepted), None) for row in rows]
    uses = Counter(key for key, row in zip(keys, rows, strict=True) if _is_one_datum(row))
    return [None if uses[key] > 1 else key for key in keys]


def _of_results(run: Run) -> Iterator[Caution]:
    yield from result_cautions(run.tables, run.manifest)
    if "diagnostics" in run.tables:
        yield from diagnostic_cautions(run.tables)
    if "posterior_mixing" in run.tables:
        yield from posterior_cautions(run.tables["posterior_mixing"])


def _of_first_releases(run: Run, held: pl.DataFrame) -> Iterator[Caution]:
    """Their runs kept few cautions, and did not weigh a bound."""
    for row in held.to_dicts():
        if row["caution"] == "strained_catch":
            yield Caution("strained_catch", "serious", row["subject"], row["used"], row["fitted"])
    if "parameters" in run.tables:
        for rows in run.tables["parameters"].drop_nulls("at_bound").partition_by("setting", "at_bound"):
            first = rows.row(0, named=True)
            is_cap = (first["parameter"], first["at_bound"]) == ("fishing_mortality", "upper")
            years = {year for year in rows["position"].drop_nulls() if year > 1000}
            kind = "capped_f" if is_cap else "at_bound"
            yield Caution(kind, "warning", first["setting"], first["estimate"], years=years, detail=first["parameter"])
