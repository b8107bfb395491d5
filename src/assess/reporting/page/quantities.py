"""A value that a text names, and how its column is written in Spanish."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from assess.reporting.language import spanish, words
from assess.run import Run

Writer = Callable[[float], str]
_SAID_ONCE = re.compile(rf"{spanish.NO_BREAK}(t|puntos? porcentual(es)?)$")  # the units that a range has at its end
_WORDS = {
    "zone": words.ZONES,
    "recruitment": words.RECRUITMENT,
    "sex": words.SEXES,
    "milestone": words.MILESTONES,
    "estimates": words.ESTIMATES,
    "state": words.PROGRESS,
}


@dataclass(frozen=True)
class Quantity:
    numbers: tuple[float, ...] = ()  # two, for a range
    write: Writer = spanish.significant
    interval: tuple[float, ...] = ()
    words: str = ""  # if it is no number
    is_difference: bool = False  # as a percentage, it is in points

    def __str__(self) -> str:
        if not self.numbers:
            return self.words
        *lower, upper = map(self.write, self.numbers)
        return " a ".join([*(_SAID_ONCE.sub("", one) for one in lower), upper])


def signed(write: Writer) -> Writer:
    return lambda value: "+" * (value > 0 and write(value) != write(0)) + write(value)


def in_points(write: Writer) -> Writer:
    """A difference of percentages, which "%" would pass off as a relative change."""

    def written(value: float) -> str:
        figure = write(value).removesuffix(f"{spanish.NO_BREAK}%")
        return figure + spanish.NO_BREAK + ("punto porcentual" if figure.lstrip("−") == "1" else "puntos porcentuales")

    return written


def quantity_in(run: Run, table: str, row: Mapping[str, Any], column: str, write: Writer | None = None) -> Quantity:
    value = row[column]
    if isinstance(value, bool):
        return Quantity(words="sí" if value else "no")
    if not isinstance(value, int | float):
        return Quantity(words=_WORDS.get(column, {}).get(value, str(value)))
    if isinstance(value, int) and (column.endswith("year") or column == "edition"):
        return Quantity(words=str(value))
    ends = [row.get(f"{column}_{end}") for end in ("lower", "upper")]
    # In a table of names and values, the name has the unit.
    name = row["name"] if column in ("value", "sd") and table == "reference_points" else column
    write = write or _writer(run, table, name.removesuffix("_sd"), isinstance(value, int))
    return Quantity((value,), write, tuple(one for one in ends if one is not None))


def _writer(run: Run, table: str, name: str, is_whole: bool) -> Writer:
    zones = run.manifest["settings"].get("advice", {}).get("zones", {})
    if name.endswith("_t") or name == "tonnes":
        return spanish.tonnes
    if name.startswith("probability") or table.endswith("_probabilities"):
        return spanish.probability
    if name.endswith("biomass_ratio"):
        limits = [limit for key, limit in zones.items() if key.endswith(("exploited_below", "exploited_above"))]
        return partial(spanish.ratio, limits=[1, *limits, zones.get("depleted_below", 1)])
    if name.endswith("fishing_ratio"):
        return partial(spanish.ratio, limits=[zones.get("overfishing_above", 1)])
    if name.endswith("_change"):
        return signed(spanish.percent)
    if name.endswith(("depletion", "share", "risk", "safeguard")):
        return spanish.percent
    if name == "rho":
        return partial(spanish.number, decimals=2)
    return spanish.number if is_whole else spanish.significant
