"""The verb `unpack`: an archived or stored run as a working edition. It writes and loads all of it, or nothing."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb
import polars as pl

from assess.assessment.cautions.ranking import key_to_accept
from assess.assessment.summaries.derived import derived_tables
from assess.errors import Refusal
from assess.reporting.analyst.narrative import Narrative, ReportSettings
from assess.run import Run
from assess.source_file import SourceFile
from assess.warehouse.database import Connection
from assess.warehouse.edition_data import edition_loads, stock_datasets, stored_columns
from assess.warehouse.loads import Load, store_load
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.catalogue.stock import BUNDLED_STOCKS, Stock
from assess.workflow.comparison.cited_runs import carried_files
from assess.workflow.inputs.datasets import edition_data
from assess.workflow.loading.archived_edition import archived_edition, other_key
from assess.workflow.runs.find import Record, blaming_archives, find_record
from assess.workflow.runs.snapshot import restored_inputs, restored_narrative
from assess.workflow.workspace import Workspace
from assess.writes.drafts import drafting

READER = "archive"
# The warehouse works these out from the species' names.
_DERIVED = ("load_id", "species_key", "management_unit")
_NAMING = ("species", "species_code", "country")
# In a text: a cell of a table, and a reference to a part that only the run's own folder could give.
_CELL = re.compile(r"(?:(?:interval|change|difference)\.)*(\w+)[\[.]")
_PART_LEFT_BEHIND = re.compile(r"section-(bridge|comparison|strategies|cpue)$|(table|figure)-(bridge|earlier)")


@dataclass(frozen=True, repr=False)
class Unpacked:
    run: Run
    stock: str
    year: int
    milestone: str
    flags: str  # that name the edition in a command
    created: list[Path]
    load_id: int | None  # None if the warehouse had its data
    notes: list[str]

    def __repr__(self) -> str:
        loaded = [f"Load {self.load_id} has its data."] * bool(self.load_id)
        wrote = (f"Wrote {path}" for path in self.created)
        title = f"Run {self.run.run_id} is now the {self.milestone} advice for {self.stock} {self.year}."
        return "\n".join([title, *wrote, *loaded, *self.notes, f"Fit it with: assess fit {self.flags}"])


def unpack(workspace: Workspace, name: str, stock: str | None = None) -> Unpacked:
    """`name` is an archive, a run's id or its folder. `stock` is the key to give it, in place of its own."""
    record = find_record(workspace, name)
    if record.run.manifest["estimates"] != "fitted":
        raise Refusal(
            f"Run {record.run.run_id} is {record.run.manifest['estimates']}, and only a fit unpacks into an edition. "
            f"For its tables and report: assess reproduce {name} --out DIR"
        )
    with blaming_archives(record):
        return _unpacked(workspace, record, stock)


def _unpacked(workspace: Workspace, record: Record, asked: str | None) -> Unpacked:
    run, subject = record.run, restored_inputs(record.needed_inputs(), as_computed=True)
    key, year, milestone, catalogue = (
        asked or subject.stock.key,
        subject.year,
        subject.edition.milestone,
        workspace.catalogue,
    )
    if key not in catalogue.keys and not re.fullmatch(r"[a-z][a-z0-9_]{0,59}", key):
        raise Refusal(f"{key!r} cannot name a stock. Give --stock lower-case letters, digits and underscores.")
    if not 1900 <= year <= 2200:
        raise ValueError(f"its year is {year}")
    stock = catalogue.stock(key) if key in catalogue.keys else Stock(key, [])
    if stock.folders and (here := stock.ownership().stock.name) != subject.edition.stock.name:
        raise Refusal(f"{key} is {here}, and the run is of {subject.edition.stock.name}. {other_key(stock)}")
    for path in stock.edition_files(year).get(milestone, []):
        if not path.is_relative_to(BUNDLED_STOCKS):
            raise Refusal(f"{key} {year} exists, in {path}, and is left as it is. {other_key(stock)}")
    edition, words = subject.edition, restored_narrative(record.report["words"]) if record.report else None
    if key != subject.stock.key and run.manifest.get("publication"):
        edition, words = _without_published_results(edition, words)
    drafted = archived_edition(stock, year, edition, words, _accepted(run), f"Unpacked from run {run.run_id}.")
    cited = carried_files(drafted.stem, words.earlier_runs if words else {})
    folder, load_id = catalogue.own_stocks / key, None
    with drafting(folder, workspace.folder) as drafts, workspace.writing() as connection:
        if edition_loads(connection, key).filter(edition=year, milestone=milestone).height:
            raise Refusal(f"You have loaded data for {key} {year}, which are left as they are. {other_key(stock)}")
        bundled = stock_datasets(connection, key, year, milestone)
        datasets = {
            name: _storable(connection, name, subject.data.datasets.get(name, rows.clear()))
            for name, rows in bundled.items()
        }
        lacking = {
            name: rows for name, rows in datasets.items() if not _are_same(connection, name, rows, bundled[name])
        }
        tables = [SourceFile(f"{name}.csv", rows.write_csv().encode()) for name, rows in lacking.items() if rows.height]
        files = {f"data/{drafted.stem}/{one.name}": one.content for one in tables} | drafted.files | cited
        for path in (folder / name for name in files if os.path.lexists(folder / name)):
            raise Refusal(f"{path} exists, and is left as it is. {other_key(stock)}")
        if lacking:
            load_id = _store(connection, Load(READER, "ingested", key, year, tables, lacking, milestone=milestone))
        _check_loaded(connection, stock, datasets, edition_data(connection, stock, year, drafted.edition).datasets)
        created = [drafts.put(name, content) for name, content in files.items()]
    notes = [*drafted.notes, *_left_behind(run)]
    notes += [
        f"Its texts take their earlier figures from {folder / name}. To cite this folder's advice, delete that file."
        for name in cited
    ]
    if words:
        texts = {folder / name: text.decode() for name, text in drafted.files.items() if name.endswith(".md")}
        notes += _names_left_behind(run, words, texts)
    if load_id and stock.pinned_files(year):
        notes.append("An archive has the rows, and not the public files, so reports will not call them those inputs.")
    flags = catalogue.stock(key).flags(year, milestone)
    return Unpacked(run, key, year, milestone, flags, sorted(created), load_id, notes)


def _store(connection: Connection, load: Load) -> int:
    try:
        return store_load(connection, load)[0]
    except (duckdb.IntegrityError, duckdb.DataError) as error:
        raise ValueError(error) from error  # the archive's fault, which is then named


def _without_published_results(edition: AnyEdition, words: Narrative | None) -> tuple[AnyEdition, Narrative | None]:
    """A bundled edition's report drops them once it is changed. Under another key, nothing would."""
    dropped = {name: getattr(ReportSettings(), name) for name in ("original", "remarks", "without_cap")}
    if words:
        general = words.general_discussion_markdown
        discussion = words.discussion_markdown if general is None else general
        words = replace(words, settings=words.settings.model_copy(update=dropped), discussion_markdown=discussion)
    return edition.model_copy(update={"report": edition.report.model_copy(update=dropped)}), words


def _accepted(run: Run) -> dict[str, str]:
    """Each reason under the narrowest key, so that it covers no other caution."""
    doubts = run.tables["cautions"].to_dicts() if "cautions" in run.tables else []
    return {
        max(key_to_accept(one), ":".join(filter(None, (one["caution"], one["subject"]))), key=len): one["accepted"]
        for one in doubts
        if one.get("accepted")
    }


def _storable(connection: Connection, name: str, rows: pl.DataFrame) -> pl.DataFrame:
    """The columns that the warehouse keeps and that hold anything, in its types: an archive may have any."""
    types = {column: kind for column, kind in stored_columns(connection, name).items() if column not in _DERIVED}
    held = {column: kind for column, kind in types.items() if column in rows.columns and rows[column].count()}
    return rows.select(list(held)).cast(pl.Schema(held)).sort(pl.all()) if rows.height else pl.DataFrame(schema=types)


def _are_same(connection: Connection, name: str, one: pl.DataFrame, other: pl.DataFrame) -> bool:
    """Whatever their order, and however their species is spelt."""
    one, other = (_storable(connection, name, rows).drop(_NAMING, strict=False) for rows in (one, other))
    return one.columns == other.columns and one.sort(pl.all()).equals(other.sort(pl.all()))


def _check_loaded(
    connection: Connection, stock: Stock, archived: Mapping[str, pl.DataFrame], loaded: Mapping[str, pl.DataFrame]
) -> None:
    for name in (name for name, rows in archived.items() if not _are_same(connection, name, rows, loaded[name])):
        raise Refusal(f"Here {stock.key} would have other {name} than the run had. {other_key(stock)}")


def _left_behind(run: Run) -> list[str]:
    notes = {
        "cpue_source": "Its standardised CPUE is now a series like any other, without the tables of its regression.",
        "earlier_assessments": "Its reports will compare it with this folder's earlier assessments, and not the run's.",
    }
    return [note for table, note in notes.items() if table in run.tables]


def _names_left_behind(run: Run, words: Narrative, texts: Mapping[Path, str]) -> Iterator[str]:
    """A report would refuse each, and by then its value would not be at hand."""
    from assess.reporting.page.draft import shown_run
    from assess.reporting.page.names import Names

    tables = {*words.bridge, *words.fishery, *(name for name in run.tables if name.startswith(("cpue_", "earlier_")))}
    names = Names(shown_run(run, words), derived_tables(run.tables, run.manifest))
    for path, text in texts.items():
        for found in re.finditer(r"(?<!\\)\{\{([^{}\n]+)\}\}", text):
            name, line = found[1].strip(), text.count("\n", 0, found.start()) + 1
            opening = f"{path}, line {line}: {found[0]} names what is not unpacked. If a report refuses it,"
            if _PART_LEFT_BEHIND.match(name):
                yield f"{opening} remove it."
            elif (cell := _CELL.match(name)) and cell[1] in tables:
                try:
                    yield f"{opening} type its value instead: {names.written(name, '')}"
                except Refusal:
                    yield f"{opening} type its value instead."
