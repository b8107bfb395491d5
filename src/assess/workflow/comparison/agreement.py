"""Whether a recomputed table is the stored one."""

from dataclasses import dataclass
from typing import Literal

import polars as pl

# Another machine's arithmetic ends a search at another point within its tolerance.
RELATIVE, ABSOLUTE = 1e-4, 1e-5
# These record the path that a search or a sampler took, which such arithmetic changes altogether.
_PATHS = ("starts", "jitter", "posterior_")


@dataclass(frozen=True)
class Agreement:
    table: str
    outcome: Literal["identical", "agrees", "another path", "differs"]
    detail: str = ""


def agreement(name: str, stored: pl.DataFrame, recomputed: pl.DataFrame | None) -> Agreement:
    """Columns that a later version adds are no difference, and neither are its further projections."""
    if recomputed is None:
        return Agreement(name, "differs", "it is no longer computed")
    if lost := [column for column in stored.columns if column not in recomputed.columns]:
        return Agreement(name, "differs", f"it no longer has {lost[0]}")
    if name == "projections":
        recomputed = recomputed.join(stored, on=["strategy", "recruitment"], how="semi", maintain_order="left")
    old, new = _as_stored(stored), _as_stored(recomputed.select(stored.columns))
    if old.rows() == new.rows():
        return Agreement(name, "identical")
    if name == "bridge":  # a difference between two CBAs is only as exact as they are, and they are compared
        old, new = (table.drop("cba_change_t", strict=False) for table in (old, new))
    if not (gap := _first_gap(old, new)):
        return Agreement(name, "agrees")
    return Agreement(name, "another path" if name.startswith(_PATHS) else "differs", gap)


def _as_stored(table: pl.DataFrame) -> pl.DataFrame:
    """JSON has neither NaN nor infinity."""
    floats = [name for name, dtype in table.schema.items() if dtype.is_float()]
    return table.with_columns(pl.when(pl.col(name).is_finite()).then(name).alias(name) for name in floats)


def _first_gap(old: pl.DataFrame, new: pl.DataFrame) -> str | None:
    if old.height != new.height:
        return f"it had {old.height} rows, and has {new.height}"
    for row, pair in enumerate(zip(old.iter_rows(), new.iter_rows(), strict=True), 1):
        for column, was, now in zip(old.columns, *pair, strict=True):
            are_numbers = isinstance(was, float) and isinstance(now, float)
            if abs(was - now) > ABSOLUTE + RELATIVE * abs(was) if are_numbers else was != now:
                return f"row {row}, {column}: it was {was}, and is {now}"
    return None
