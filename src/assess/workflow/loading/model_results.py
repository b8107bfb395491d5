"""An analyst's own ADMB run: storing its files, and reading them as estimates."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from assess.errors import Refusal
from assess.readers.admb.outputs import READER, AdmbOutputs, read_admb_outputs
from assess.source_file import SourceFile
from assess.warehouse.loads import Load
from assess.workflow.catalogue.edition import Edition
from assess.workflow.catalogue.imported_edition import edition_for_import
from assess.workflow.catalogue.stock_folders import Catalogue
from assess.workflow.loading.admb_destination import check_not_another_units, check_sexes, destination_of
from assess.workflow.loading.planned_load import PlannedLoad


def plan_import(
    catalogue: Catalogue, files: Sequence[SourceFile], stock_key: str | None, year: int | None, asked: str | None
) -> PlannedLoad:
    outputs = read_admb_outputs(files)
    stock, year, milestone = destination_of(catalogue, stock_key, year, asked, outputs.years[-1])
    edition = edition_for_import(stock, year, milestone)
    check_sexes(stock, edition.model.sexes, outputs)
    check_not_another_units(catalogue, stock, edition, outputs.years[0])
    imported_estimates(outputs, edition)
    load = Load(READER, "ingested", stock.key, year, files, {}, milestone=milestone)
    note = f"ADMB's results for {outputs.years[0]} to {outputs.years[-1]}. Render them with: assess report"
    return PlannedLoad(load, [f"{note} {stock.flags(year, milestone)}"])


def imported_estimates(outputs: AdmbOutputs, edition: Edition) -> dict[str, pl.DataFrame]:
    """In a run's layout, for the edition's strategies."""
    advice = edition.advice
    if advice.unfished_biomass == "dynamic" or advice.fixed_mortalities:
        raise Refusal("This edition uses a dynamic B0 or a fixed F, and ADMB's results use neither. Check --year.")
    if edition.milestone not in outputs.catches:
        raise Refusal(
            "The two-sex program gives only the next year's CBA. Use the year after the data for --year."
            if outputs.has_two_sexes
            else "This run projects a recruitment other than the mean, so it lacks the base CBA. "
            "Run ADMB again with the recruitment option (oprec) at 1."
        )
    mean, sd = outputs.catches[edition.milestone]
    named = pl.DataFrame({"strategy": list(advice.strategies), "spr": np.round(list(advice.strategies.values()), 3)})
    targets = outputs.targets.with_columns(cba_mean_t=mean, cba_sd_t=sd).unique("spr", keep="first")
    strategies = named.join(targets, on="spr", maintain_order="left")
    if advice.msy_strategy not in strategies["strategy"]:
        raise Refusal(
            f"The run has no {advice.msy_strategy}, the stock's F_RMS. Add {advice.msy_spr:g} to its SPR targets."
        )
    msy = strategies.filter(strategy=advice.msy_strategy).row(0, named=True)
    status = pl.DataFrame({"year": outputs.years, "depletion_sd": outputs.depletion_sd}).with_columns(
        biomass_ratio_sd=pl.col("depletion_sd") / advice.msy_depletion
    )
    # The program divides by its third target, which need not be F_RMS.
    ratio = outputs.trajectory["fishing_mortality"] / msy["fishing_mortality"]
    if outputs.fishing_ratio and np.allclose(outputs.fishing_ratio[0], ratio, rtol=1e-3):
        status = status.with_columns(fishing_ratio_sd=outputs.fishing_ratio[1])
    points = [("b0_t", *outputs.unfished_biomass), ("f_msy", msy["fishing_mortality"], msy["fishing_mortality_sd"])]
    return {
        "trajectory": outputs.trajectory,
        "reference_points": pl.DataFrame(points, ["name", "value", "sd"], orient="row"),
        "status": status,
        "strategies": strategies,
        "series_fits": outputs.series_fits,
        "dynamic_b0": outputs.dynamic_b0,
    }
