"""An edition with everything that a run of it needs, read in one go so that the warehouse stays free meanwhile."""

from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from assess.assessment.advice.catch_options import LAST_CATCH, LAST_QUOTA
from assess.assessment.advice.cba import discard_percentages
from assess.assessment.advice.cycle import quota_uptake
from assess.assessment.inputs.weights import Weights
from assess.milestone import MILESTONES, in_time
from assess.readers.admb.outputs import READER
from assess.source_file import SourceFile
from assess.warehouse.database import Connection
from assess.warehouse.edition_data import edition_loads, raw_files
from assess.workflow.catalogue.changes import Trial
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.catalogue.imported_edition import edition_for_import
from assess.workflow.catalogue.printed.tables import Published, published_for
from assess.workflow.catalogue.stock import Stock
from assess.workflow.catalogue.toml_layers import flatten
from assess.workflow.inputs.datasets import EditionData, edition_data
from assess.workflow.inputs.earlier_assessments import earlier_assessments
from assess.workflow.inputs.observations import MODEL_INPUTS, missing_inputs, missing_years
from assess.workflow.inputs.preparation.landings import catches
from assess.workflow.workspace import Workspace


@dataclass(frozen=True)
class AdmbRun:
    load_id: int
    files: list[SourceFile]
    is_newer_than_inputs: bool


def one_a_line(commands: str) -> str:
    """To follow a colon. Windows' own PowerShell knows no &&."""
    first, *others = commands.split(" && ")
    return "".join(f"\n  {one}" for one in (first, *others)) if others else f" {first}"


def imported_editions(connection: Connection, stock: Stock) -> list[tuple[int, str]]:
    return sorted(
        edition_loads(connection, stock.key).filter(reader=READER).select("edition", "milestone").rows(), key=in_time
    )


@dataclass(frozen=True)
class EditionInputs:
    stock: Stock
    year: int
    edition: AnyEdition
    data: EditionData
    published: Published | None
    admb_run: AdmbRun | None
    earlier_assessments: pl.DataFrame
    as_of: str | None = None  # the past state of the warehouse that it was read from
    trial: Trial | None = None  # its changes are in `edition`

    @classmethod
    def read(
        cls, workspace: Workspace, stock_key: str, year: int, as_of: str | None = None, milestone: str | None = None
    ) -> "EditionInputs":
        stock = workspace.catalogue.stock(stock_key)
        with workspace.reading(as_of) as connection:
            return replace(cls.of(connection, stock, year, milestone), as_of=as_of)

    @classmethod
    def of(
        cls, connection: Connection, stock: Stock, year: int, milestone: str | None, trial: Trial | None = None
    ) -> "EditionInputs":
        imported = [one for advised, one in imported_editions(connection, stock) if advised == year]
        milestone = milestone or max(
            [*stock.edition_files(year), *imported], key=lambda name: MILESTONES[name].order, default=None
        )
        admb_run = None
        edition: AnyEdition
        if milestone and milestone in imported:
            edition = (
                stock.edition(year, milestone, trial.changes) if trial else edition_for_import(stock, year, milestone)
            )
            loads = edition_loads(connection, stock.key).filter(edition=year, milestone=milestone)
            load_id = loads.filter(reader=READER)["load_id"][-1]
            data = edition_data(connection, stock, year, edition)
            inputs = {load for name in MODEL_INPUTS for load in data.datasets[name]["load_id"]} & set(loads["load_id"])
            admb_run = AdmbRun(load_id, raw_files(connection, load_id), load_id > max(inputs, default=0))
        else:
            edition = stock.edition(year, milestone, trial.changes if trial else None)
            data = edition_data(connection, stock, year, edition)
        return cls(
            stock,
            year,
            edition,
            data,
            published_for(stock, year, edition.milestone),
            admb_run,
            earlier_assessments(connection, stock, year, edition.milestone),
            trial=trial,
        )

    @property
    def missing(self) -> list[str]:
        datasets = self.data.datasets
        return missing_years(self.edition, self.year, datasets) or missing_inputs(datasets, self.edition)

    @property
    def command_for_inputs(self) -> str:
        command = self.stock.command_for_inputs(self.year, self.edition.milestone)
        source = self.edition.data.earlier_lengths_from
        return f"{self.stock.command_for_inputs(source)} && {command}" if source else command

    @property
    def remedy(self) -> str:
        return one_a_line(self.command_for_inputs)

    @property
    def default_estimates(self) -> str | None:
        """ADMB's results stand until the edition's inputs change."""
        if self.admb_run and (self.admb_run.is_newer_than_inputs or self.missing):
            return "imported"
        if not self.missing:
            return "fitted"
        return "published" if self.published and "cba" in self.published.estimates() else None

    @property
    def uses_pinned_inputs(self) -> bool | None:
        """None where the edition has no pinned inputs to compare with."""
        pinned = {pin.sha256 for pin in self.stock.pinned_files(self.year)}
        # An edition keeps its own settings, so its control file cannot change a result.
        data_files = self.data.files.filter(~pl.col("name").str.contains(r"(?i)\.ctl$"), origin="ingested")
        ingested = set(data_files["sha256"])
        return ingested <= pinned if (pinned or self.published) and ingested else None

    def changed_settings(self, ignoring: set[str] | None = None) -> list[str]:
        """The model, weights and advice settings in which it departs from the bundled edition."""
        bundled, milestone = self.stock.bundled_only(), self.edition.milestone
        if milestone not in bundled.edition_files(self.year):
            return []
        chosen: dict[str, Any] = {
            "include": dict.fromkeys(("model", "advice", "risk", "yields"), True) | {"data": set(Weights.model_fields)},
            "exclude": {"advice": ignoring or set()},
        }
        editions = self.edition, bundled.edition(self.year, milestone)
        ours, theirs = (dict(flatten(one.model_dump(**chosen, exclude_none=True))) for one in editions)
        return [key for key in ours | theirs if ours.get(key) != theirs.get(key)]

    def data_tables(self) -> dict[str, pl.DataFrame]:
        """What a run shows of the edition's data besides the model's inputs."""
        datasets, settings = self.data.datasets, self.edition.data
        discards = datasets["discards"].select(
            "year",
            pl.coalesce("target_species", "fishery"),
            *(name + end for name in ("retained_t", "discarded_t") for end in ("", "_sd")),
            *["total_t"] * bool(datasets["discards"]["total_t"].count()),
        )
        corrected = catches(settings, datasets["landings"]).drop("cv")
        tables = {
            "discards": discard_percentages(discards).sort("target_species", "year"),
            "quotas": datasets["quotas"].select("year", "area", "quota_t"),
            "catches": corrected if corrected["discard_rate"].sum() else pl.DataFrame(),
            "earlier_assessments": self.earlier_assessments,
        }
        if not settings.shared_quota:
            landings = datasets["landings"].clear() if settings.landings_are_catches else datasets["landings"]
            if self.edition.report.last_landings_assumed:
                landings = landings.filter(pl.col("year") < self.edition.last_data_year(self.year))
            tables["quota_uptake"] = quota_uptake(datasets["quotas"], landings)
        return {name: table for name, table in tables.items() if table.height}

    def known_catches(self) -> dict[str, float]:
        """What the advice is set against: the quota in force, and the catch of the data's last year."""
        last, datasets = self.edition.last_data_year(self.year), self.data.datasets
        quota = 0 if self.edition.data.shared_quota else datasets["quotas"].filter(year=last)["quota_t"].sum()
        caught = catches(self.edition.data, datasets["landings"]).filter(year=last)["catch_t"].sum()
        return {name: float(tonnes) for name, tonnes in ((LAST_QUOTA, quota), (LAST_CATCH, caught)) if tonnes}

    def observed_series(self) -> pl.DataFrame:
        """The catches and indices in the layout of a fit, with nothing predicted."""
        datasets = self.data.datasets
        caught = catches(self.edition.data, datasets["landings"])
        rows = pl.concat(
            [
                caught.select(series=pl.lit("landings"), year="year", observed="catch_t", cv="cv"),
                datasets["abundance_indices"].drop_nulls("value").select("series", "year", observed="value", cv="cv"),
            ]
        )
        grid = rows.select(pl.col("series").unique(maintain_order=True)).join(
            rows.select(pl.col("year").unique().sort()), how="cross", maintain_order="left_right"
        )
        return grid.join(rows, on=["series", "year"], how="left", maintain_order="left").with_columns(
            pl.col("year").cast(pl.Int64), predicted=pl.lit(None, pl.Float64)
        )
