"""A working folder: the user's warehouse, their own stocks, and their reports."""

import logging
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

from assess.errors import Refusal
from assess.readers.bundled import READER, read_bundled_table
from assess.source_file import SourceFile
from assess.species.aliases import FILE, Aliases
from assess.warehouse import database
from assess.warehouse.database import Connection
from assess.warehouse.history import apply_aliases, change_at, settle_overlaps, show_change
from assess.warehouse.loads import Load, bundled_contents, store_load
from assess.warehouse.species.names import has_aliases
from assess.workflow.catalogue.species_file import read_aliases
from assess.workflow.catalogue.stock import BUNDLED_STOCKS
from assess.workflow.catalogue.stock_folders import Catalogue
from assess.writes.recovery import repair_all

_SHOWN_NAMES = 5
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Workspace:
    folder: Path

    def __post_init__(self) -> None:
        if self.folder.exists() and not self.folder.is_dir():
            raise Refusal(f"{self.folder} is a file. Give --dir a folder.")

    @classmethod
    def opened(cls, folder: Path) -> "Workspace":
        """With whatever an interrupted command left half written made whole."""
        workspace = cls(folder)
        repair_all(folder)
        return workspace

    @property
    def warehouse(self) -> Path:
        return self.folder / "assess.duckdb"

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.folder / "stocks")

    @property
    def aliases(self) -> Aliases:
        return read_aliases(self.folder)

    def report_folder(self, stock: str, year: int, earlier_milestone: str | None = None) -> Path:
        return self.folder / "informes" / "_".join(filter(None, (stock, str(year), earlier_milestone)))

    def check_writable(self) -> None:
        database.check_writable(self.warehouse)

    @contextmanager
    def writing(self, wait_seconds: float | None = None) -> Iterator[Connection]:
        """One transaction. Keep it short: it locks the warehouse."""
        self.check_writable()
        aliases = self.aliases
        self.folder.mkdir(parents=True, exist_ok=True)
        with database.writing(self.warehouse, wait_seconds) as connection:
            settle_overlaps(connection)  # of the loads that a migration has just brought in
            _tell_of(apply_aliases(connection, aliases))
            _add_bundled_data(connection)
            yield connection

    @contextmanager
    def rehearsing(self) -> Iterator[Connection]:
        """Writing, on a copy that is thrown away."""
        with self._copy() as copy, copy.writing() as connection:
            yield connection

    @contextmanager
    def _copy(self) -> Iterator["Workspace"]:
        with TemporaryDirectory() as folder:
            copy = Workspace(Path(folder))
            if (self.folder / FILE).is_file():
                shutil.copyfile(self.folder / FILE, copy.folder / FILE)
            if self.warehouse.exists():
                with database.reading(self.warehouse):  # keeps writers out meanwhile
                    for path in self.folder.glob(f"{self.warehouse.name}*"):
                        if path.suffix in (".duckdb", ".wal"):
                            shutil.copyfile(path, copy.folder / path.name)
            yield copy

    @contextmanager
    def reading(self, as_of: str | None = None, for_users_sql: bool = False) -> Iterator[Connection]:
        with self._up_to_date(for_users_sql) as connection:
            if as_of is not None:
                show_change(connection, change_at(connection, as_of))
            yield connection

    @contextmanager
    def _up_to_date(self, for_users_sql: bool) -> Iterator[Connection]:
        """Reading creates nothing: where there is no warehouse yet, the bundled data are served from memory."""
        aliases = self.aliases
        if not self.warehouse.exists():
            with closing(_bundled_data_alone().cursor()) as connection:
                connection.begin()  # and never committed
                yield connection
            return
        with database.reading(self.warehouse, for_users_sql) as connection:
            if (
                database.is_current(connection)
                and has_aliases(connection, aliases)
                and not _missing_bundled_data(connection)
            ):
                yield connection
                return
        with nullcontext(self) if database.is_writable(self.warehouse) else self._copy() as migrated:
            with migrated.writing():
                pass
            with database.reading(migrated.warehouse, for_users_sql) as connection:
                yield connection


def _tell_of(renamed: dict[str, str]) -> None:
    if renamed:
        shown = [f"'{name}' as '{species}'" for name, species in list(renamed.items())[:_SHOWN_NAMES]]
        more = f"; and {len(renamed) - _SHOWN_NAMES:,} more" * (len(renamed) > _SHOWN_NAMES)
        _log.warning(f"The aliases of species have changed. Stored loads now read {'; '.join(shown)}{more}.")


@cache
def _bundled_data_alone() -> Connection:
    connection = database.in_memory()
    _add_bundled_data(connection)
    return connection


def _add_bundled_data(connection: Connection) -> None:
    for load in _missing_bundled_data(connection):
        store_load(connection, load)


def _missing_bundled_data(connection: Connection) -> list[Load]:
    stored = bundled_contents(connection)
    catalogue, missing = Catalogue(BUNDLED_STOCKS), []
    for stock in map(catalogue.bundled_stock, catalogue.keys):
        for year, milestone in stock.editions:
            folders = stock.bundled_folder("data", year, milestone)
            paths = {path.stem: path for folder in folders for path in folder.glob("*.csv")}
            files = {dataset: SourceFile.bundled(path) for dataset, path in sorted(paths.items())}
            load = Load(READER, "published", stock.key, year, list(files.values()), {}, milestone=milestone)
            # An earlier release, checked out on Windows, stored them with other line ends.
            as_on_windows = [replace(one, content=one.content.replace(b"\n", b"\r\n")) for one in files.values()]
            hashes = load.content_sha256, replace(load, files=as_on_windows).content_sha256
            if files and not any((stock.key, year, milestone, one) in stored for one in hashes):
                datasets = {dataset: read_bundled_table(file) for dataset, file in files.items()}
                missing.append(replace(load, datasets=datasets))
    return missing
