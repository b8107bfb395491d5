"""A file's numbers, cut into the blocks of a layout."""

from dataclasses import dataclass, field, replace

import numpy as np

from assess.readers.admb.layout import REST, Block, Layout, Part
from assess.readers.admb.meanings import Meaning
from assess.readers.admb.sizes import Size, size_of
from assess.readers.admb.stream import LARGEST, POSITIVE, YEAR, Array, Mismatch, NumberStream, Rule


@dataclass(frozen=True)
class Values:
    """The numbers of one meaning, in our units. A missing one is NaN."""

    meaning: Meaning
    numbers: Array  # rows by columns, as in the file
    positions: Array  # of each, in the stream
    block: Block
    stream: NumberStream
    years: list[int] | None = None  # where they are not the file's own

    def mismatch(self, problem: str, place: int = 0) -> Mismatch:
        position = self.positions.flat[place] if self.positions.size else self.stream.position - 1
        return self.stream.refusal(int(position), problem, self.block.title)


@dataclass
class Reading:
    layout: Layout
    values: dict[Meaning, Values] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def of(self, *quantities: str) -> list[Values]:
        return [one for meaning, one in self.values.items() if meaning.quantity in quantities]

    def span(self, limits: list[Size], stream: NumberStream, title: str) -> list[int]:
        first, last = (size_of(limit, self.counts) for limit in limits)
        if not (first <= last and YEAR.holds(float(min(max(first, 0), 9999))) and YEAR.holds(float(min(last, 9999)))):
            raise stream.refusal(stream.position, f"its years would run from {first} to {last}", title)
        return list(range(first, last + 1))


def read_blocks(layout: Layout, stream: NumberStream, controls: NumberStream | None = None) -> Reading:
    """Leaves the streams after the layout's last block."""
    reading = Reading(layout)
    for block in layout.blocks:
        stream = controls if block.file and controls else stream
        if block.columns != REST:
            _read_block(reading, block, stream)
        elif stream.remaining:
            reading.notes.append(f"Not read: {stream.leftover()}.")
            stream.position += stream.remaining
    return reading


def _read_block(reading: Reading, block: Block, stream: NumberStream) -> None:
    rows = size_of(block.rows, reading.counts)
    widths = [size_of(block.columns if part.columns is None else part.columns, reading.counts) for part in block.holds]
    if min(rows, *widths) < 0 or max(rows, *widths) > 10**7:
        raise stream.refusal(stream.position, f"its size would be {rows} by {sum(widths)}", block.title)
    stream.check_holds(block.title, rows * sum(widths))
    parts = [part.meaning for part in block.holds]
    scales = [part.times or block.times for part in block.holds]
    codes = [
        next(one for one in (part.missing, block.missing, reading.layout.missing) if one is not None)
        for part in block.holds
    ]
    rules = [_rule(reading.layout, *one, block.plus) for one in zip(block.holds, scales, codes, strict=True)]
    columns = [
        (meaning.words, rule)
        for meaning, rule, width in zip(parts, rules, widths, strict=True)
        for _ in range(width * bool(rows))
    ]
    start = stream.position
    table = stream.table(block.title, rows, columns, names_block=True).reshape(rows, sum(widths))
    positions = start + np.arange(table.size, dtype=float).reshape(table.shape)
    read = []
    for meaning, scale, missing, end, width in zip(parts, scales, codes, np.cumsum(widths), widths, strict=True):
        raw = table[:, end - width : end]
        is_missing = np.isin(raw, missing if _may_be_missing(meaning) else [])
        numbers = raw if meaning.quantity in _AS_WRITTEN else np.where(is_missing, np.nan, raw * scale + block.plus)
        read.append(Values(meaning, numbers, positions[:, end - width : end], block, stream))
    years = _own_years(reading, block, read, stream)
    for one in read:
        _check(reading, one)
        if one.meaning.quantity not in ("skip", "mark"):
            reading.values.setdefault(one.meaning, replace(one, years=years))
    if rows > 1 and sum(widths) > 1:
        stream.check_whole_lines(block.title, start, rows, sum(widths))


_AS_WRITTEN = ("skip", "count", "mark", "year")


def _may_be_missing(meaning: Meaning) -> bool:
    return meaning.kind.shape in ("yearly", "yearly_or_one", "year_by_class")


def _rule(layout: Layout, part: Part, scale: float, missing: list[float], plus: float) -> Rule:
    meaning = part.meaning
    rule = POSITIVE if meaning.quantity == "landings" and not layout.zero_landings else meaning.kind.rule
    if meaning.quantity == "mark":
        return Rule(meaning.series, lambda value: value == int(meaning.series))
    if meaning.quantity in _AS_WRITTEN:
        return rule
    codes = set(missing if _may_be_missing(meaning) else [])
    words = rule.words + f" after times = {scale:g}" * (scale != 1)
    return Rule(words, lambda value: value in codes or (abs(own := value * scale + plus) < LARGEST and rule.holds(own)))


def _own_years(reading: Reading, block: Block, read: list[Values], stream: NumberStream) -> list[int] | None:
    listed = [one for one in read if one.meaning.quantity == "year"]
    if isinstance(block.years, list):
        return reading.span(block.years, stream, block.title)
    if block.years and Meaning("year", block.years) in reading.values:
        listed = [reading.values[Meaning("year", block.years)]]
    return [int(year) for year in listed[0].numbers.flat] if listed else None


def _check(reading: Reading, one: Values) -> None:
    """What later blocks rest on is checked at once, so that the first mismatch is the one reported."""
    numbers, quantity = one.numbers.ravel(), one.meaning.quantity
    steps = np.diff(numbers)
    if quantity == "count":
        if numbers.size != 1:
            raise one.mismatch(f"a count is one number, and this has {numbers.size}")
        reading.counts[one.meaning.series] = int(numbers[0])
    elif quantity == "year":
        has_landings = any(part.meaning.quantity == "landings" for part in one.block.holds)
        for place in np.flatnonzero(steps != 1 if has_landings else steps <= 0)[:1] + 1:
            wanted = f"{'' if has_landings else 'at least '}{numbers[place - 1] + 1:g}"
            raise one.mismatch(f"the year should be {wanted}, not {numbers[place]:g}", place)
    elif quantity == "ages" and not (numbers.size and np.array_equal(numbers, np.arange(numbers.size) + 1)):
        years = reading.values.get(Meaning("year"))
        after = f"{years.numbers.size} years" if years else "the counts"
        raise one.mismatch(f"after {after} should come the ages, 1 to {numbers.size}")
    elif quantity in ("length_bins", "age_labels") and (
        numbers.size < 2 or steps[0] <= 0 or not np.allclose(steps, steps[0])
    ):
        raise one.mismatch(f"the {numbers.size} {quantity.replace('_', ' ')} must increase in equal steps")
    # The file can end here, and a number cut in half is still a number.
    elif quantity == "weight" and numbers.size > 1 and numbers[-1] <= numbers[-2] / 2:
        raise one.mismatch(f"the last weight falls from {numbers[-2]:g} to {numbers[-1]:g} g, as if cut short", -1)
