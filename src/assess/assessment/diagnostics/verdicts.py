"""Every diagnostic as one row that passes, fails, or cannot be judged."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from assess.assessment.cautions.refits import LARGEST_CBA_CHANGE
from assess.assessment.diagnostics.settings import SIGNIFICANT_RISE, DiagnosticSettings
from assess.assessment.diagnostics.surface import PENALTIES, TOTAL

RUNS_LEVEL = 0.05
Verdict = tuple[str, str | None, float | None, bool | None]
_COLUMNS = {"test": pl.String, "subject": pl.String, "value": pl.Float64, "passed": pl.Boolean}


def verdict_table(tables: Mapping[str, pl.DataFrame], settings: DiagnosticSettings) -> pl.DataFrame:
    return pl.DataFrame(list(_verdicts(tables, settings)), _COLUMNS, orient="row")


def _verdicts(tables: Mapping[str, pl.DataFrame], settings: DiagnosticSettings) -> Iterator[Verdict]:
    def rows(name: str, *columns: str) -> list[tuple[Any, ...]]:
        return tables[name].select(columns).rows() if name in tables else []

    bound = tables["parameters"]["at_bound"].count()
    yield "bounds", None, bound, not bound
    if outcomes := [outcome for (outcome,) in rows("jitter", "outcome")]:
        yield "jitter", None, outcomes.count("same") / len(outcomes), "better" not in outcomes and "same" in outcomes
    for series, chance in rows("runs_tests", "series", "p_value"):
        yield "runs", series, chance, None if chance is None else chance >= RUNS_LEVEL
    for source, sex, spread, highest in rows(
        "length_residual_spread", "source", "sex", "one_step_spread", "highest_spread"
    ):
        yield "one_step", f"lengths/{source}/{sex}", spread, None if spread is None else spread <= highest
    if peels := rows("peels", "failure"):
        rho = dict(rows("mohns_rho", "quantity", "rho")).get("spawning_biomass_t")
        lowest, highest = settings.rho_limits
        is_whole = not any(failure for (failure,) in peels)
        yield "retrospective", None, rho, is_whole and rho is not None and lowest <= rho <= highest
    for series, failed, mase in rows("hindcast_skill", "series", "failed", "mase"):
        yield "hindcast", series, mase, False if failed else None if mase is None else mase < 1
    if conflicts := rows("profile_conflicts", "source", "rise_at_estimate", "failed"):
        worst = max(rise or 0 for source, rise, _ in conflicts if source not in (TOTAL, PENALTIES))
        yield "profile", None, worst, worst <= SIGNIFICANT_RISE and not conflicts[0][2]
    for kind, name, change, changes_status in rows("variants", "kind", "name", "cba_change", "changes_status"):
        if kind == "weighting":
            yield "weighting", name, change, changes_status is False and abs(change) <= LARGEST_CBA_CHANGE


def with_changes(variants: pl.DataFrame) -> pl.DataFrame:
    """How each variant differs from the base, which is the first."""
    return variants.with_columns(
        cba_change=pl.col("cba_mean_t") / pl.first("cba_mean_t") - 1,
        changes_status=(pl.col("zone") != pl.first("zone")) | (pl.col("overfishing") != pl.first("overfishing")),
    )
