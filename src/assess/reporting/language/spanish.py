"""Numbers and lists as Spanish documents write them: 1.455 and 0,41."""

import math
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal

from babel import Locale
from babel.numbers import format_decimal

_LOCALE = Locale("es", "CL")
MISSING = "–"
NO_BREAK = "\N{NO-BREAK SPACE}"
_ROUNDING_NOISE = 1e-6  # a millionth of a tonne is a gram


def number(value: float | None, decimals: int = 0) -> str:
    """With more decimals where these would leave under two significant digits.

    A value that loses nothing gains none, so a count, a zero or a published 0,05 stays as it is.
    """
    if value is not None and _ROUNDING_NOISE <= abs(value) < math.inf:
        # Of the rounded value: 9,96 is 10, and not 10,0.
        needed = 1 - Decimal(f"{value:.1e}").adjusted()
        while decimals < needed and not math.isclose(round(value, decimals), value):
            decimals += 1
    return fixed(value, decimals)


def fixed(value: float | None, decimals: int = 0) -> str:
    if value is None or not math.isfinite(value):
        return MISSING
    pattern = "#,##0" + ("." + "0" * decimals if decimals else "")
    # Halves round up, as readers expect. Adding zero turns -0 into 0.
    rounded = Decimal(str(value)).quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP) + 0
    return format_decimal(rounded, pattern, locale=_LOCALE).replace("-", "−")


def significant(value: float | None, digits: int = 3) -> str:
    """At least this many significant digits, and every whole one."""
    if not value or not math.isfinite(value):
        return fixed(value)
    return fixed(value, max(0, digits - 1 - math.floor(math.log10(abs(value)))))


def plain(value: float | None) -> str:
    """A setting, with the digits that it needs, up to four significant ones."""
    text = significant(value, 4)
    return text.rstrip("0").rstrip(",") if "," in text else text


def tonnes(value: float | None) -> str:
    return f"{number(value)}{NO_BREAK}t"


def percent(share: float, decimals: int | None = 0) -> str:
    """With `decimals=None`, as many as it needs."""
    return f"{plain(100 * share) if decimals is None else number(100 * share, decimals)}{NO_BREAK}%"


def probability(value: float) -> str:
    """A normal tail is never exactly 0 or 1, so it is not printed as such. Nor is it known to a tenth of a point."""
    if value < 0.01:
        return f"menos de {percent(0.01)}"
    return f"más de {percent(0.99)}" if value > 0.99 else f"{fixed(100 * value)}{NO_BREAK}%"


def ratio(value: float, limits: Sequence[float] = ()) -> str:
    """Two decimals, or more where two would land on a limit that the value does not equal."""
    decimals = 2
    while decimals < 5 and any(
        value != limit and number(value, decimals).rstrip("0") == number(limit, decimals).rstrip("0")
        for limit in limits
    ):
        decimals += 1
    return number(value, decimals)


def listing(items: Iterable[object]) -> str:
    words = [str(item) for item in items]
    if len(words) < 2:
        return "".join(words)
    last = words[-1].lower()
    sounds_like_i = last.startswith(("i", "í", "hi")) and not last.startswith(("hie", "hia"))
    return f"{', '.join(words[:-1])} {'e' if sounds_like_i else 'y'} {words[-1]}"


def year_list(years: Iterable[int]) -> str:
    """Three or more in a row become a range."""
    spans: list[list[int]] = []
    for year in sorted(set(years)):
        if spans and spans[-1][-1] == year - 1:
            spans[-1].append(year)
        else:
            spans.append([year])
    return listing(part for span in spans for part in (span if len(span) < 3 else [f"{span[0]}–{span[-1]}"]))


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


FILTERS = {
    function.__name__: function
    for function in (
        *(number, fixed, significant, plain, tonnes, percent, probability, ratio),
        *(listing, year_list, sentence_case),
    )
}
