"""Whether a table of lengths holds counts or proportions: by its unit, its header, or else its sums."""

import polars as pl

from assess.proportions import PROPORTION, seem_proportions
from assess.readers.tables import labels
from assess.readers.tables.grid.columns import Header

_AS_PROPORTIONS = (PROPORTION, "percent")
_PROPORTIONS = "proporcion, proporciones, proportion, proportions, relativa, relative"
_COUNTS = "n, count, counts, ejemplares, individuos"
_REMEDY = "If they are counts, withdraw this load and ingest the file with --set unit=number."


def with_proportions(
    rows: pl.DataFrame, given: pl.DataFrame, header: Header, unit: str | None, notes: list[str]
) -> pl.DataFrame:
    """`given` are the rows before their units were converted, and `unit` is that of the header or the title."""
    heading = header.names.get(header.columns.get("frequency", ""), "")
    if "frequency" not in header.units and unit in _AS_PROPORTIONS and not header.wide:
        unit = None  # a title may speak of a percentage of anything
    stated = given["unit"] if "unit" in given.columns else pl.repeat(None, given.height, dtype=pl.String, eager=True)
    if stated.count() or (unit and unit not in _AS_PROPORTIONS):
        marked, why, remedy = stated.is_in(_AS_PROPORTIONS).fill_null(False), "as their unit says", ""
    elif unit or labels.mentions(heading, _PROPORTIONS):
        marked, why, remedy = pl.repeat(True, rows.height, eager=True), f"as they are headed '{heading or unit}'", ""
    else:
        marked = seem_proportions(rows, may_be_percentages=not labels.mentions(heading, _COUNTS))
        why, remedy = "as their samples add up to about 1 or 100", f" {_REMEDY}"
    if marked.all():
        notes.append(f"The frequencies are stored as proportions, {why}.{remedy}")
    elif marked.any():
        notes.append(
            f"{int(marked.sum()):,} of the frequencies, from line {rows.filter(marked)['line'][0]}, are stored as "
            f"proportions, {why}. The others are not, and are never added to them.{remedy}"
        )
    return rows.with_columns(unit=pl.when(marked).then(pl.lit(PROPORTION)).otherwise("unit"))
