"""The objective's surface: its profile over R0, and where scattered starts end."""

from dataclasses import replace

import numpy as np
import polars as pl

from assess.assessment.diagnostics.settings import SIGNIFICANT_RISE
from assess.assessment.diagnostics.setup import FitSetup, Tables, at_point
from assess.assessment.fitting.optimiser import SAME_OPTIMUM, descend_from

PROFILED = ("unfished_millions", "virgin_biomass_t")  # whichever sets the size of the stock
PENALTIES = "penalties"
TOTAL = "total"
_PROFILE_SDS = 4
_WIDEST_PROFILE = 1.5
_JUMP_OVER_USUAL = 4
_PROFILE = {"size": pl.Float64, "source": pl.String, "objective": pl.Float64}
_JITTER = {"start": pl.Int64, "converged": pl.Boolean} | dict.fromkeys(("objective", "spawning_biomass_t"), pl.Float64)


def profile(setup: FitSetup, steps: int, log_sd: float) -> Tables:
    """Refits with R0 or K fixed at `steps` points on each side of its estimate. A failed point has no objective."""
    built, objective, warm = setup.build()
    place, rows = next(place for place, key in enumerate(warm.keys) if key[0] in PROFILED), []
    centre, reach = warm.point[place], min(_PROFILE_SDS * log_sd, _WIDEST_PROFILE)
    series = {fit.name for fit in built.series}
    sources = [
        name if name in series else name.rpartition("/")[0] if name.startswith("lengths/") else PENALTIES
        for name in objective.term_names
    ]
    for offsets in (np.linspace(0, reach, steps + 1), np.linspace(0, -reach, steps + 1)[1:]):
        start = warm
        for offset in offsets:
            objective.lower[place] = objective.upper[place] = centre + offset
            descent = descend_from(objective, start, setup.fitting)
            start = replace(start, point=descent.point) if descent.converged else start
            terms = list(zip(sources, objective.terms(descent.point).values(), strict=True))
            for source in (TOTAL, *dict.fromkeys(sources)):
                value = sum(term for owner, term in terms if source in (owner, TOTAL))
                rows.append((float(np.exp(centre + offset)), source, value if descent.converged else None))
    return {"profile": with_rises(pl.DataFrame(rows, _PROFILE, orient="row").sort("size", maintain_order=True))}


def with_rises(table: pl.DataFrame) -> pl.DataFrame:
    """Each source above its own minimum. A point in another optimum has no rise, and sets no minimum."""
    is_jump = pl.col("size").is_in(_jumps(table))
    own = pl.when(~is_jump).then("objective")
    return table.with_columns(rise=own - own.min().over("source"), is_jump=is_jump)


def _jumps(table: pl.DataFrame) -> list[float]:
    """The sizes from the first, on each side, at which a source drops far below the line of the two before it.

    That is a trade between sources. A steep rise is only a wall, and a better total is a finding: both are kept.
    """
    wide = table.pivot("source", index="size", values="objective")
    sizes, total, values = wide["size"].to_list(), wide[TOTAL].to_numpy(), wide.drop("size", TOTAL).to_numpy()
    centre, found = len(sizes) // 2, []
    for outward in (list(range(centre - 1, len(sizes))), list(range(centre + 1, -1, -1))):
        bends = np.diff(values[outward], 2, axis=0)
        for step in range(1, len(bends)):
            usual = np.nan_to_num(np.abs(bends[:step])).max()
            if usual and bends[step].min() < -max(SIGNIFICANT_RISE, _JUMP_OVER_USUAL * usual):
                found += [sizes[place] for place in outward[step + 2 :] if total[place] > total[centre]]
                break
    return found


def profile_conflicts(table: pl.DataFrame) -> pl.DataFrame:
    """For each source, the size that it prefers, and how much worse it finds the estimate, the middle point."""
    return table.group_by("source", maintain_order=True).agg(
        preferred_size=pl.col("size").get(pl.col("rise").arg_min()),
        rise_at_estimate=pl.col("rise").get(pl.len() // 2),
        failed=pl.col("objective").null_count().cast(pl.Int64),
    )


def jitter(setup: FitSetup, starts: list[int]) -> Tables:
    """Each start scatters the optimum by `fit.jitter`, with a seed of its own."""
    built, objective, warm = setup.build()
    rows = []
    for number in starts:
        scattered = np.random.default_rng([setup.fitting.seed, number]).normal(warm.point, setup.fitting.jitter)
        descent = descend_from(objective, replace(warm, point=scattered), setup.fitting)
        ending: tuple[float | None, ...] = None, None
        if descent.converged:
            ending = descent.value, at_point(built, descent.point).values({"last": built.watched()[0]})["last"].item()
        rows.append((number, descent.converged, *ending))
    gap = pl.col("objective") - objective(warm.point)[0]
    outcome = (
        pl.when(~pl.col("converged"))
        .then(pl.lit("failed"))
        .when(gap.abs() < SAME_OPTIMUM)
        .then(pl.lit("same"))
        .when(gap > 0)
        .then(pl.lit("worse"))
        .otherwise(pl.lit("better"))
    )
    return {"jitter": pl.DataFrame(rows, _JITTER, orient="row").with_columns(outcome=outcome)}
