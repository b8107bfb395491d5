"""A layout: the blocks of an ADMB data file, their sizes and their meanings, as a TOML file gives them."""

import tomllib
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from assess.readers.admb.meanings import INDICES, Meaning
from assess.readers.admb.sizes import Size, size_of
from assess.strict import Positive, Strict

BUILT_IN = ("two_sex", "one_sex", "length_structured")
REST = "rest"
FLEET = "fleet"
Span = Annotated[list[Size], Field(min_length=2, max_length=2)]  # the first year and the last


class Part(Strict):
    """Some columns of a block. What it does not set is the block's."""

    holds: Annotated[str, AfterValidator(lambda text: str(Meaning.parse(text)))]
    columns: Size | None = None
    times: Positive | None = None
    missing: list[float] | None = None

    @property
    def meaning(self) -> Meaning:
        return Meaning.parse(self.holds)


def _as_parts(holds: Any) -> Any:
    return [{"holds": one} if isinstance(one, str) else one for one in (holds if isinstance(holds, list) else [holds])]


class Block(Strict):
    name: Annotated[str, Field(max_length=80)] | None = None
    holds: Annotated[list[Part], BeforeValidator(_as_parts), Field(min_length=1, max_length=200)]
    rows: Size = 1
    columns: Size = 1  # of each part
    years: str | Span | None = None
    times: Positive = 1.0
    plus: float = 0.0
    missing: list[float] | None = None
    take: Literal["last", "mean"] | None = None  # of weights or maturity that are given by year
    file: Literal["ctl"] | None = None  # from this block on

    @property
    def title(self) -> str:
        return self.name or f"'{', '.join(part.holds for part in self.holds[:3])}{', ...' * (len(self.holds) > 3)}'"


class Layout(Strict):
    extends: Literal["two_sex", "one_sex", "length_structured"] | None = None
    length_unit: Literal["mm", "cm"] | None = None
    ages: Size | None = None
    years: Span | None = None  # where the file does not list them
    missing: list[float] = Field(default_factory=list)
    zero_landings: bool = True
    blocks: Annotated[list[Block], Field(min_length=1, max_length=500)]

    @model_validator(mode="before")
    @classmethod
    def _after_its_base(cls, values: Any) -> Any:
        if isinstance(values, dict) and values.get("extends") in BUILT_IN:
            base, own = _built_in_table(values["extends"]), values.get("blocks", [])
            return base | values | {"blocks": base["blocks"] + own if isinstance(own, list) else own}
        return values

    @property
    def meanings(self) -> list[Meaning]:
        return [part.meaning for block in self.blocks for part in block.holds]

    @property
    def has_control_file(self) -> bool:
        return any(block.file for block in self.blocks)

    @model_validator(mode="after")
    def _sizes_are_known(self) -> Self:
        counts: dict[str, int] = {}
        lists: set[str | None] = set()
        for block in self.blocks:
            is_rest = block.columns == REST and block.rows == 1 and [one.holds for one in block.holds] == ["skip"]
            sizes = [block.rows, *[block.columns] * (not is_rest), *(part.columns or 1 for part in block.holds)]
            try:
                if REST in sizes:
                    raise ValueError(f'{REST} is only for a block {{ holds = "skip", columns = "{REST}" }}')
                for size in sizes + (block.years if isinstance(block.years, list) else []):
                    size_of(size, counts)
            except ValueError as error:
                raise ValueError(f"in {block.title}, {error}") from None
            meanings = [part.meaning for part in block.holds]
            counts |= {one.series: 1 for one in meanings if one.quantity == "count"}
            lists |= {one.subject for one in meanings if one.quantity == "year"}
            if isinstance(block.years, str) and block.years not in lists:
                raise ValueError(f"in {block.title}, no earlier block holds 'year {block.years}'. Add it")
        for size in [self.ages or 1, *(self.years or [])]:
            size_of(size, counts)
        return self

    @model_validator(mode="after")
    def _meanings_agree(self) -> Self:
        meanings = self.meanings
        quantities = {one.quantity for one in meanings}
        indices = [one.series for one in meanings if one.quantity in INDICES]
        fleets = [one.series for one in meanings if one.quantity == "landings"]
        once = [str(one) for one in meanings if one.quantity not in ("skip", "mark") and str(one) != "year"]
        for names in (once, [*indices, *{*fleets, "landings", "female_share", FLEET}]):
            for name in (name for name, count in Counter(names).items() if count > 1):
                raise ValueError(f"'{name}' stands for two things. Name each, as in 'survey summer', or skip one")
        if not fleets:
            raise ValueError("no block holds the landings, which give the years. Add them")
        if "landings" in fleets and len(fleets) > 1:
            raise ValueError("'landings' is the total of all fleets. Skip either it or the fleets' own")
        if "length_bins" in quantities and not self.length_unit:
            raise ValueError('the length bins have no unit. Add length_unit = "mm" or "cm" above the blocks')
        known = {
            "cv": [*indices, "landings", *["female_share"] * ("female_share" in quantities)],
            "timing": indices,
            "lengths": [FLEET, *indices],
            "sample_size": [one.series for one in meanings if one.kind.shape == "year_by_class"],
        }
        for one in meanings:
            if one.series not in known.get(one.quantity, [one.series]):
                names = list(dict.fromkeys(known[one.quantity]))
                raise ValueError(f"'{one}' must name one of: {', '.join(names) or 'none'}. Correct it, or skip it")
            if one.kind.classes and one.kind.classes not in quantities:
                raise ValueError(f"'{one}' needs a block that holds the {one.kind.classes}. Add it")
        return self


def built_in(name: str) -> Layout:
    return Layout.model_validate(_built_in_table(name))


@cache
def _built_in_table(name: str) -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / "layouts" / f"{name}.toml").read_text(encoding="utf-8"))
