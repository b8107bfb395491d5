"""What a load does to an edition's series besides adding to them: changes to carried values, and jumps."""

import polars as pl

from assess.assessment.cautions.series import landings_cautions
from assess.errors import Refusal
from assess.warehouse.database import Connection
from assess.warehouse.edition_data import edition_loads
from assess.warehouse.history import show_change
from assess.warehouse.loads import Load
from assess.workflow.catalogue.stock import Stock
from assess.workflow.comparison.differences import SERIES_COLUMNS, SeriesChange, data_changes
from assess.workflow.inputs.datasets import EditionData, edition_data
from assess.workflow.inputs.preparation.account import REASONS
from assess.years import spans

_MEASURES = {"length_compositions": "lengths, in total", "biology": "weights, in total"}


def consequences(connection: Connection, stock: Stock, load: Load, change_id: int) -> list[str]:
    """For the edition that it was loaded for or, if none, the stock's latest."""
    year = load.edition or max(stock.years, default=None)
    landings, notes = load.datasets.get("landings"), []
    try:
        edition = stock.edition(year, load.milestone) if year else None
        if year and edition and (edition.data.carried_from or landings is not None):
            after = edition_data(connection, stock, year, edition)
            if edition.data.carried_from:
                show_change(connection, change_id - 1)
                before = edition_data(connection, stock, year, edition)
                own = edition_loads(connection, stock.key).filter(edition=year, milestone=edition.milestone)
                notes = _carried_changes(f"{stock.key} {year}", before, after, own["load_id"].to_list())
            landings = after.datasets["landings"] if load.edition and landings is not None else landings
    except Refusal:  # the fit will say it
        pass
    finally:
        show_change(connection, None)
    if landings is not None:
        loaded = set(load.datasets["landings"]["year"])
        jumps = landings_cautions(landings.group_by("year").agg(pl.sum("tonnes")))
        notes += [one.message for one in jumps if loaded & set(one.years)]
    return notes


def _carried_changes(title: str, before: EditionData, after: EditionData, own_loads: list[int]) -> list[str]:
    notes = []
    for change in data_changes(before.datasets, after.datasets):
        carried = before.datasets[change.dataset].remove(pl.col("load_id").is_in(own_loads))
        if column := SERIES_COLUMNS.get(change.dataset):
            carried = carried.filter(pl.col(column) == change.series)
        held = set(carried["year"]) if "year" in carried.columns else {None} if carried.height else set()
        if lines := [_old_and_new(change, year) for year in change.years if year in change.old and year in held]:
            what = " ".join(filter(None, (change.series, _MEASURES.get(change.dataset))))
            notes.append("\n  ".join([f"It changes what {title} carried of {what}:", *lines]))
    unused = sorted(entry for entry in after.left_out - before.left_out if entry[2] == "part_of_total")
    for series in dict.fromkeys(entry[1] for entry in unused):
        years = spans(year for _, name, _, year in unused if name == series and year)
        notes.append(f"{title} does not use these rows of {series} in {years}. {REASONS['part_of_total']}")
    return notes


def _old_and_new(change: SeriesChange, year: int | None) -> str:
    old, new = (sum(row[0] for row in values.get(year, [])) for values in (change.old, change.new))
    shown = f"{old:,.6g} -> {new:,.6g}" if year in change.new else f"{old:,.6g} -> removed"
    if old == new and change.has_one_value_a_year:
        others = ([value for value in values[year][0][1:] if value is not None] for values in (change.old, change.new))
        shown += " (its CV or timing: {} -> {})".format(*(", ".join(map(str, one)) or "none" for one in others))
    elif old == new:
        shown += " (the same total, with other values)"
    return f"{year or 'all'}: {shown}"
