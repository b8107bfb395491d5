"""The lists of blocks of years, which the controls of all of IFOP's programs have."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from assess.readers.admb.stream import COUNT, YEAR, NumberStream
from assess.readers.admb.writing import commented

BLOCKS = ("fleet selectivity", "survey selectivity", "cpue catchability", "survey catchability")
_PHASES = {
    "unfished_millions": 1,
    "fishing mortality": 1,
    "recruitment deviations": 2,
    "initial deviations": 2,
    "cpue catchability": 3,
    "survey catchability": 3,
    "fleet selectivity": 4,
    "survey selectivity": 4,
    "reference F": 6,
}
_LATE_PHASE = 5


def block_years(stream: NumberStream, name: str) -> list[int]:
    count = int(stream.number(f"the count of {name} blocks", COUNT))
    years = [int(year) for year in stream.numbers(f"the first years of the {name} blocks", count, YEAR)]
    if any(later <= earlier for earlier, later in pairwise(years)):
        raise stream.refusal(stream.position - 1, f"the first years of the {name} blocks must increase")
    return years


def blocks_text(blocks: Mapping[str, list[int]]) -> str:
    return "".join(
        commented(f"{name}: the count of blocks, and their first years", [[len(blocks[name])], blocks[name]])
        for name in BLOCKS
    )


def phases_text(names: Sequence[str], is_estimated: Mapping[str, bool]) -> str:
    """The stock's size and F come first, and the shapes of curves once those have settled."""
    phases = [_PHASES.get(name, _LATE_PHASE) * (1 if is_estimated.get(name) else -1) for name in names]
    return commented(f"phases, below zero if not estimated: {', '.join(names)}", [phases])
