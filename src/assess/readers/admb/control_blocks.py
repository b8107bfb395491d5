"""The lists of blocks of years, which the controls of all of IFOP's programs have."""

from itertools import pairwise

from assess.readers.admb.stream import COUNT, YEAR, NumberStream

BLOCKS = ("fleet selectivity", "survey selectivity", "cpue catchability", "survey catchability")


def block_years(stream: NumberStream, name: str) -> list[int]:
    count = int(stream.number(f"the count of {name} blocks", COUNT))
    years = [int(year) for year in stream.numbers(f"the first years of the {name} blocks", count, YEAR)]
    if any(later <= earlier for earlier, later in pairwise(years)):
        raise stream.refusal(stream.position - 1, f"the first years of the {name} blocks must increase")
    return years
