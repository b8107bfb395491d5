"""Years as words."""

from collections.abc import Iterable


def spans(years: Iterable[int]) -> str:
    held = set(years)
    firsts, lasts = (sorted(year for year in held if year + step not in held) for step in (-1, 1))
    return ", ".join(
        str(first) if first == last else f"{first} to {last}" for first, last in zip(firsts, lasts, strict=True)
    )
