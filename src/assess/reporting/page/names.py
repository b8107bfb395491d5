"""What stands between {{ and }}: a ready name or a cell, of this run or an earlier one, and how to write it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import polars as pl

from assess.errors import Refusal
from assess.reporting.analyst.markdown import unknown_name
from assess.reporting.analyst.narrative import EARLIER
from assess.reporting.language import spanish
from assess.reporting.page.cells import CELL, cell
from assess.reporting.page.named_values import named_values
from assess.reporting.page.quantities import Quantity, Writer, in_points, signed
from assess.run import Run

_STYLED = re.compile(r"(.*?)\s*[:|]\s*([\w ]*)")
_STYLE = re.compile(r"(number|percent)? *(\d)?")
_COMPARISONS = ("change", "difference")
_OF_DIAGNOSTICS = {"mohns_rho": "mohns_rho", "scenario": "variants", "variants": "variants"}


@dataclass(frozen=True)
class Names:
    run: Run
    derived: Mapping[str, pl.DataFrame]
    earlier: Mapping[str, "Names"] = field(default_factory=dict)

    def written(self, name: str, place: str) -> str:
        if not (styled := _STYLED.fullmatch(name)):
            return str(self._quantity(name, place))
        found, style = self._quantity(styled[1], place), _STYLE.fullmatch(styled[2].strip())
        if not (style and style[0]):
            raise Refusal(
                f"{place}: '{styled[2]}' is no way to write a number. After the colon, give number, percent, "
                "the decimals, or both, as in {{ depletion: percent 1 }}."
            )
        write = _restyled(found, _numbers(found, styled[1], place), style[1], int(style[2]) if style[2] else None)
        return str(replace(found, write=write))

    @cached_property
    def _ready(self) -> dict[str, Quantity]:
        return named_values(self.run, self.derived)

    def _quantity(self, name: str, place: str) -> Quantity:
        first, _, rest = name.partition(".")
        if first == "interval" and rest:
            if not (found := self._quantity(rest, place)).interval:
                raise Refusal(f"{place}: '{rest}' has no standard error in this run, and so no interval. Remove it.")
            return Quantity(found.interval, found.write)
        if first in _COMPARISONS and rest:
            return self._compared(first, rest, place)
        if first in EARLIER and rest:
            return self._earlier(first, place)._quantity(rest, f"{place}, in {first}")
        if name in self._ready:
            return self._ready[name]
        if (table := _OF_DIAGNOSTICS.get(re.split(r"[.\[]", name)[0])) and table not in self.run.tables:
            raise Refusal(
                f"{place}: '{name}' comes from the diagnostics' refits, which run {self.run.run_id} lacks. They need "
                "a fitted edition, reported without --no-diagnostics."
            )
        if first in self.run.tables and rest in self.run.tables[first].columns:
            name = f"{first}[].{rest}"
        if named := CELL.fullmatch(name):
            return cell(self.run, self.derived, named, place)
        prefixed = [f"{prefix}.{rest}" for prefix in ("interval", *_COMPARISONS, *EARLIER) if rest in self._ready]
        raise unknown_name(place, name, [*self._ready, *prefixed])

    def _earlier(self, which: str, place: str) -> "Names":
        if which not in self.earlier:
            stock, year = self.run.manifest["stock"], self.run.manifest["year"] - 1
            raise Refusal(
                f"{place}: there is no earlier advice to take that figure from. Type the figure or, if you "
                f"have last year's edition, store its run with: assess fit --stock {stock} --year {year}"
            )
        return self.earlier[which]

    def _compared(self, how: str, name: str, place: str) -> Quantity:
        which, _, rest = name.partition(".")
        which, name = (which, rest) if which in EARLIER else (EARLIER[0], name)
        now, then = self._quantity(name, place), self._quantity(f"{which}.{name}", place)
        new, old = _numbers(now, name, place), _numbers(then, name, place)
        pairs = [(new[0], old[0]), (new[-1], old[-1])]  # a range's ends, each against its own
        if how == "change" and min(old) <= 0:
            raise Refusal(f"{place}: {which}.{name} is {then}, so its change is no percentage. Use difference.{name}.")
        plain: Writer = spanish.percent
        if how == "difference":
            plain = in_points(plain) if now.write(new[0]).endswith("%") else now.write
        changes = sorted(one / other - 1 if how == "change" else one - other for one, other in pairs)
        return Quantity(
            tuple({plain(one): one for one in changes}.values()), signed(plain), is_difference=how == "difference"
        )


def _numbers(found: Quantity, name: str, place: str) -> tuple[float, ...]:
    if not found.numbers:
        raise Refusal(f"{place}: '{name}' is a word or a year, and no amount. Name it alone.")
    return found.numbers


def _restyled(found: Quantity, numbers: tuple[float, ...], kind: str | None, decimals: int | None) -> Writer:
    """Decimals alone keep its unit, and a change keeps its sign."""
    usual = found.write(abs(numbers[0]) or 1)
    is_percent = kind == "percent" or (not kind and usual.endswith(("%", "porcentual", "porcentuales")))
    unit = "%" if is_percent else "t" if not kind and usual.endswith("t") else ""
    digits: Writer = spanish.number if is_percent else spanish.significant
    if decimals is not None:
        digits = partial(spanish.fixed, decimals=decimals)

    def write(value: float) -> str:
        return digits(100 * value if is_percent else value) + (unit and spanish.NO_BREAK + unit)

    restyled = in_points(write) if is_percent and found.is_difference else write
    return signed(restyled) if usual.startswith("+") else restyled
