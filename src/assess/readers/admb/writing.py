"""A data file in a layout, from the frames that reading it gives."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from assess.errors import Refusal
from assess.readers.admb.datasets import MM_PER_UNIT
from assess.readers.admb.layout import REST, Block, Layout, Part
from assess.readers.admb.meanings import INDICES, Meaning
from assess.readers.admb.sizes import Size, size_of
from assess.readers.admb.stream import Array

_LARGEST_COUNT = 9999
_YEARLY = ("yearly", "yearly_or_one", "year_by_class")
# Where a series has no CV at all. A program may divide by it, even in a year without data.
_IDLE_CV = 1.0


@dataclass(frozen=True)
class Contents:
    datasets: Mapping[str, pl.DataFrame]
    ages: int
    settings: Mapping[str, Any]  # by dotted key


@dataclass
class Writing:
    texts: dict[str, str] = field(default_factory=dict)  # "dat", and "ctl" if the layout has one
    unknown: list[str] = field(default_factory=list)  # what the layout has and the run lacks, written as zeros


def commented(title: str, rows: Iterable[Iterable[float]]) -> str:
    """Numbers under their title, in ASCII so that any editor shows it."""
    heading = " ".join(title.encode("ascii", "replace").decode().split())
    return f"# {heading}\n" + "".join(" ".join(f"{value:.12g}" for value in row) + "\n" for row in rows)


def write_blocks(layout: Layout, contents: Contents) -> Writing:
    return _Writer(layout, contents).written()


class _Writer:
    def __init__(self, layout: Layout, contents: Contents) -> None:
        self._layout, self._contents, self._data = layout, contents, contents.datasets
        self._years: list[int] = sorted(self._data["landings"]["year"])
        self._bins = self._data["biology"]["length_mm"].unique().sort().to_numpy()
        self._counts: dict[str, int] = {}
        self._writing = Writing()

    def written(self) -> Writing:
        fleets = [one.series for one in self._layout.meanings if one.quantity == "landings"]
        if len(fleets) > 1:
            raise Refusal(
                f"The layout has the landings of {' and '.join(fleets)}, and the run only their total. "
                "Give one of them as 'landings', and skip the others."
            )
        self._solve_counts()
        file = "dat"
        for block in (block for block in self._layout.blocks if block.columns != REST):
            file = block.file or file
            rows = np.hstack([self._part(block, part) for part in block.holds])
            listed = ", ".join(part.holds for part in block.holds)
            title = f"{block.name}: {listed}" if block.name and len(block.holds) > 1 else block.name or listed
            self._writing.texts[file] = self._writing.texts.get(file, "") + commented(title, rows)
        return self._writing

    def _solve_counts(self) -> None:
        """Each is what makes the first size that has it right. The others only size what is skipped."""
        layout = self._layout
        wanted: list[tuple[Size, int]] = [(layout.ages, self._contents.ages)] if layout.ages else []
        wanted += zip(layout.years or [], (self._years[0], self._years[-1]), strict=False)
        for block in layout.blocks:
            if isinstance(block.years, list):
                wanted += zip(block.years, (self._years[0], self._years[-1]), strict=True)
        names = [one.series for one in layout.meanings if one.quantity == "count"]
        self._solve(wanted, names)
        for block in layout.blocks:
            self._solve([one for part in block.holds for one in self._sizes(block, part)], names)
        for name in (name for name in names if name not in self._counts):
            self._counts[name] = 0
            self._writing.unknown.append(f"count {name}")

    def _solve(self, wanted: Sequence[tuple[Size, int]], names: Sequence[str]) -> None:
        for size, value in wanted:
            for name in (name for name in names if name not in self._counts):
                try:
                    at_zero, at_one = (size_of(size, self._counts | {name: trial}) for trial in (0, 1))
                except ValueError:
                    continue  # it has another count too
                if at_one != at_zero and 0 <= (found := (value - at_zero) // (at_one - at_zero)) <= _LARGEST_COUNT:
                    self._counts[name] = found

    def _sizes(self, block: Block, part: Part) -> list[tuple[Size, int]]:
        meaning, columns = part.meaning, block.columns if part.columns is None else part.columns
        shape, count = meaning.kind.shape, None
        if shape == "year_by_class":
            classes = len(self._bins) if meaning.quantity == "lengths" else self._contents.ages
            return [(block.rows, len(self._years_of(block, meaning))), (columns, classes)]
        if shape == "by_class" and 1 not in (block.rows, columns):
            return [(block.rows, len(self._years)), (columns, len(self._bins))]
        if shape in _YEARLY or meaning.quantity == "year":
            count = len(self._years_of(block, meaning))
        elif shape == "by_class" or meaning.quantity == "length_bins":
            count = len(self._bins)
        elif meaning.quantity in ("ages", "age_labels"):
            count = self._contents.ages
        elif meaning.quantity == "setting":
            count = np.size(self._setting(meaning))
        return [] if count is None else [(columns if block.rows == 1 else block.rows, count)]

    def _years_of(self, block: Block, meaning: Meaning) -> list[int]:
        layout = self._layout
        listed = [part.meaning for part in block.holds if part.meaning.quantity == "year"]
        if isinstance(block.years, list):
            return self._span(block.years)
        if meaning.quantity == "year":
            return self._listed(meaning, block)
        if isinstance(block.years, str) or listed:
            return self._listed(Meaning("year", str(block.years)) if block.years else listed[0], block)
        if meaning.quantity in ("cv", "timing", "sample_size"):  # it follows its series
            quantities = ("lengths",) if meaning.quantity == "sample_size" else (*INDICES, "landings", "female_share")
            for other in layout.blocks:
                is_as_long = other.rows == block.rows != 1 or other.columns == block.columns != 1
                for one in (part.meaning for part in other.holds):
                    if is_as_long and one.quantity in quantities and one.series == meaning.series:
                        return self._years_of(other, one)
        return self._span(layout.years) if layout.years else self._years

    def _span(self, limits: list[Size]) -> list[int]:
        first, last = (size_of(limit, self._counts) for limit in limits)
        return list(range(first, min(last, first + _LARGEST_COUNT) + 1))

    def _listed(self, years: Meaning, block: Block) -> list[int]:
        """The file's years are all of them. Any other list has those in which its blocks have data."""
        blocks = self._layout.blocks
        holders = [one for one in blocks if any(part.meaning == years for part in one.holds)]
        if not years.subject and block is holders[0]:
            return self._years
        users = [*holders, *(one for one in blocks if one.years == years.subject)] if years.subject else [block]
        held = [part.meaning for one in users for part in one.holds if part.meaning.kind.shape != "yearly_or_one"]
        if any(self._shares_rows(one, holders[0]) for one in blocks):
            return self._years
        return sorted({year for one in held for year in self._by_year(one)})

    @staticmethod
    def _shares_rows(block: Block, holder: Block) -> bool:
        """Whether the count that sizes a list of years sizes the landings too."""
        has_landings = any(part.meaning.quantity == "landings" for part in block.holds)
        return has_landings and bool({block.rows, block.columns} & {holder.rows, holder.columns} - {1})

    def _by_year(self, meaning: Meaning) -> dict[int, Any]:
        data, name, quantity = self._data, meaning.series, meaning.quantity
        if quantity in ("lengths", "sample_size"):
            rows = data["length_compositions"].filter(source=name)
            if meaning.sex or quantity == "lengths":
                rows = rows.filter(sex=meaning.sex or "combined")
            samples = rows.sort("length_mm").partition_by("year")
            return {
                one["year"][0]: one["frequency"].to_numpy() if quantity == "lengths" else one["sample_size"][0]
                for one in samples
            }
        series = name if quantity in ("cv", "timing", *INDICES) else quantity
        rows, column = {
            "landings": (data["landings"], "tonnes"),
            "female_share": (data["sex_ratios"], "female_share"),
        }.get(series, (data["abundance_indices"].filter(series=series), "value"))
        return dict(rows.select("year", quantity if quantity in ("cv", "timing") else column).drop_nulls().rows())

    def _setting(self, meaning: Meaning) -> Any:
        settings = self._contents.settings
        value = settings.get(meaning.series, settings.get(f"{meaning.series}.start"))
        return value if np.asarray(value).dtype.kind in "iuf" else None

    def _part(self, block: Block, part: Part) -> Array:
        """Rows by columns, in the file's units."""
        meaning, layout = part.meaning, self._layout
        shape = (
            size_of(block.rows, self._counts),
            size_of(block.columns if part.columns is None else part.columns, self._counts),
        )
        if min(shape) < 0 or shape[0] * shape[1] > 10**7:
            raise Refusal(f"In the layout, {block.title} would be {shape[0]} by {shape[1]}. Check its sizes.")
        if (values := self._values(block, meaning, shape)) is None:
            if shape[0] * shape[1] and (name := f"{part.holds} in {block.title}") not in self._writing.unknown:
                self._writing.unknown.append(name)
            return np.zeros(shape)
        numbers = np.array(values, dtype=float)
        if numbers.size != shape[0] * shape[1]:
            raise Refusal(
                f"In the layout, {block.title} is {shape[0]} by {shape[1]}, and the run has {numbers.size} numbers "
                f"of {meaning}. Give that block's sizes as counts."
            )
        if meaning.quantity not in ("count", "mark", "year"):
            codes = next(one for one in (part.missing, block.missing, layout.missing) if one is not None)
            numbers = (numbers - block.plus) / (part.times or block.times)
            numbers = np.nan_to_num(numbers, nan=codes[0] if codes else 0.0)
        return numbers.reshape(shape)

    def _values(self, block: Block, meaning: Meaning, shape: tuple[int, int]) -> Any:
        """In our units, with NaN for what is missing. None where the run has nothing to say."""
        match meaning.quantity:
            case "skip" | "age_composition":
                return None
            case "count":
                return self._counts[meaning.series]
            case "mark":
                return int(meaning.series)
            case "setting":
                return self._setting(meaning)
            case "year":
                return self._years_of(block, meaning)
            case "ages" | "age_labels":
                return np.arange(self._contents.ages) + 1
            case "length_bins":
                return self._bins / MM_PER_UNIT[self._layout.length_unit or "mm"]
            case "weight" | "maturity":
                rows = self._data["biology"].sort("length_mm")
                sex = meaning.sex or ("female" if "female" in rows["sex"] else "combined")
                found = rows.filter(sex=sex)["weight_g" if meaning.quantity == "weight" else "maturity"].drop_nulls()
                return np.tile(found.to_numpy(), max(shape[0] * shape[1] // len(found), 1)) if len(found) else None
        known, years = self._by_year(meaning), self._years_of(block, meaning)
        if meaning.quantity == "lengths":
            return [known.get(year, np.zeros(len(self._bins))) for year in years]
        if meaning.kind.shape == "yearly":
            return [known.get(year, np.nan) for year in years]
        if not known:
            return np.full(shape, _IDLE_CV * (meaning.quantity == "cv"))
        if shape == (1, 1):
            return known[max(known)]
        return [known[min(known, key=lambda other: (abs(other - year), other))] for year in years]
