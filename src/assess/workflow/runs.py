"""Making an edition's run: fitted from its inputs or, without them, derived from its published estimates."""

import platform
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import polars as pl

from assess import __version__
from assess.assessment.advice.cba import discard_percentages
from assess.assessment.advice.from_published import advice_from_published
from assess.errors import Refusal
from assess.run import Run
from assess.workflow.definitions import Edition, Stock
from assess.workflow.edition_data import EditionData, edition_data
from assess.workflow.inputs import missing_inputs, observations_for
from assess.workflow.published import Published, published_for
from assess.workflow.toml_layers import flatten
from assess.workflow.workspace import Workspace

# Published estimates can be read again under these settings. Any other change needs a fit.
_DERIVABLE_ADVICE = {"zones", "risks", "advised_risks", "discard_rate"}


@dataclass(frozen=True)
class Assessable:
    """An edition with its data, read in one go so that the warehouse stays free during the fit."""

    stock: Stock
    year: int
    edition: Edition
    data: EditionData
    published: Published | None

    @classmethod
    def read(cls, workspace: Workspace, stock_key: str, year: int, as_of: str | None = None) -> "Assessable":
        stock = workspace.catalogue.stock(stock_key)
        edition = stock.edition(year)
        with workspace.reading(as_of) as connection:
            data = edition_data(connection, stock_key, year, edition)
        return cls(stock, year, edition, data, published_for(stock, year))

    @property
    def missing(self) -> list[str]:
        return missing_inputs(self.data.datasets)

    @property
    def uses_pinned_inputs(self) -> bool | None:
        """None where the edition has no pinned inputs to compare with."""
        pinned = {pin.sha256 for pin in self.stock.pinned_files(self.year)}
        # An edition keeps its own settings, so its control file cannot change a result.
        data_files = self.data.files.filter(~pl.col("name").str.contains(r"(?i)\.ctl$"), origin="ingested")
        ingested = set(data_files["sha256"])
        return ingested <= pinned if pinned and ingested else None

    def changed_settings(self, ignoring: set[str] | None = None) -> list[str]:
        """The model and advice settings in which the working folder departs from the bundled edition."""
        bundled = self.stock.bundled_only()
        if self.year not in bundled.years:
            return []
        chosen: dict[str, Any] = {
            "include": {"milestone", "model", "advice"},
            "exclude": {"advice": ignoring or set()},
        }
        ours, theirs = (dict(flatten(one.model_dump(**chosen))) for one in (self.edition, bundled.edition(self.year)))
        return [key for key in ours | theirs if ours.get(key) != theirs.get(key)]

    def data_tables(self) -> dict[str, pl.DataFrame]:
        """What a run shows of the edition's data besides the model's inputs."""
        datasets = self.data.datasets
        discards = datasets["discards"].select(
            "year",
            pl.coalesce("target_species", "fishery"),
            *(name + end for name in ("retained_t", "discarded_t") for end in ("", "_sd")),
        )
        tables = {
            "discards": discard_percentages(discards),
            "quotas": datasets["quotas"].select("year", "area", "quota_t"),
        }
        return {name: table for name, table in tables.items() if table.height}


def fitted_run(subject: Assessable) -> Run:
    # SciPy and CasADi take a second to import, which a report from published estimates need not pay.
    from assess.assessment.assess_stock import assess_stock

    if subject.missing:
        raise Refusal(
            f"{subject.stock.key} {subject.year} cannot be fitted: it lacks {', '.join(subject.missing)}. "
            f"Bring them with: {subject.stock.command_for_inputs(subject.year)}"
        )
    edition = subject.edition
    observations = observations_for(edition, subject.year, subject.data.datasets)
    result = assess_stock(observations, edition.model, edition.advice, edition.fit, subject.year)
    found = {"objective": result.objective, "seed": edition.fit.seed, "convergence": result.convergence}
    return _run(subject, "fitted", result.tables, found)


def best_available_run(subject: Assessable) -> Run:
    if not subject.missing or not subject.published:
        return fitted_run(subject)
    command = subject.stock.command_for_inputs(subject.year)
    if changed := subject.changed_settings(ignoring=_DERIVABLE_ADVICE):
        raise Refusal(
            f"Your settings change {changed[0]}, so the published estimates no longer apply and a fit is needed. "
            f"Bring its inputs with: {command}"
        )
    tables = advice_from_published(subject.published.estimates(), subject.edition.advice)
    found = {
        "objective": None,
        "seed": None,
        "missing_inputs": subject.missing,
        "command_for_inputs": command,
    }
    return _run(subject, "published", tables, found)


def _run(subject: Assessable, estimates: str, tables: dict[str, pl.DataFrame], found: dict[str, Any]) -> Run:
    edition, files, published = subject.edition, subject.data.files, subject.published
    manifest = {
        "estimates": estimates,
        "stock": subject.stock.key,
        "year": subject.year,
        "milestone": edition.milestone,
        **found,
        "identity": edition.stock.model_dump(),
        "msy_strategy": edition.advice.msy_strategy,
        "data": files.select("name", "origin", "sha256").unique(maintain_order=True).to_dicts(),
        "load_ids": sorted(set(files["load_id"])),
        "uses_pinned_inputs": subject.uses_pinned_inputs,
        "changed_settings": subject.changed_settings(),
        "overridden_settings": subject.stock.overridden_settings(subject.year),
        "publication": published and published.index.model_dump(include={"citation", "short_citation"}),
        "settings": edition.model_dump(include={"model", "advice", "fit", "data", "landings"}, exclude_none=True),
        "versions": {"assess": __version__, "python": platform.python_version()}
        | {package: version(package) for package in ("casadi", "numpy", "scipy", "polars", "duckdb")},
    }
    return Run.identified(tables | subject.data_tables(), manifest)
