"""The figures of a run that an analyst's text can name, written as the report writes them."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import polars as pl

from assess.reporting.language import spanish
from assess.reporting.language.words import STATES
from assess.reporting.page.quantities import Quantity, Writer, quantity_in
from assess.run import Run

Tables = Mapping[str, pl.DataFrame]
_MANY_RECRUITS = 50  # millions: from this mean on, the table of estimates gives them whole
_YEARLY = (
    *("total_biomass_t", "spawning_biomass_t", "recruits_millions", "fishing_mortality"),
    *("depletion", "biomass_ratio", "fishing_ratio"),
)
_OF_A_SCENARIO = ("spawning_biomass_t", "depletion", "biomass_ratio", "fishing_ratio", "cba_mean_t", "zone")


def named_values(run: Run, derived: Tables) -> dict[str, Quantity]:
    """`derived` has the run's tables with their intervals."""
    identity, years = run.manifest["identity"], run.tables["status"]["year"]
    words = {"stock": identity["name"], "year": run.manifest["year"], "first_year": years[0], "last_year": years[-1]}
    words |= {name: identity[name] for name in ("scientific_name", "unit", "area") if identity.get(name)}
    values = {name: Quantity(words=str(value)) for name, value in words.items()}
    values |= _yearly(run, derived) | _catches(run) | _refits(run) | _natural_mortality(run)
    for row in derived["reference_points"].drop_nulls("value").to_dicts():
        values[row["name"]] = quantity_in(run, "reference_points", row, "value")
    if "status_probabilities" in run.tables:
        for row in run.tables["status_probabilities"].drop_nulls("value").to_dicts():
            values[f"probability.{row['name']}"] = quantity_in(run, "status_probabilities", row, "value")
    return values


def _yearly(run: Run, derived: Tables) -> dict[str, Quantity]:
    """NAME is the last year's, and NAME.YEAR any year's."""
    are_many = (run.tables["trajectory"].select(pl.mean("recruits_millions")).item() or 0) >= _MANY_RECRUITS
    writers = {
        "recruits_millions": partial(spanish.number, decimals=0 if are_many else 2),
        "fishing_mortality": partial(spanish.number, decimals=2),
    }
    rows = derived["trajectory"].join(derived["status"], on="year", maintain_order="left")

    def by_year(table: pl.DataFrame, column: str, write: Writer | None) -> dict[int, Quantity]:
        return {row["year"]: quantity_in(run, "", row, column, write) for row in table.drop_nulls(column).to_dicts()}

    series = {name: by_year(rows, name, writers.get(name)) for name in _YEARLY}
    if run.manifest["settings"].get("advice", {}).get("zones"):
        series["zone"] = by_year(run.tables["status"], "zone", None)
        series["status"] = {row["year"]: _status(row) for row in run.tables["status"].to_dicts()}
    for observed in run.tables["series_fits"].partition_by("series") if "series_fits" in run.tables else []:
        name = observed["series"][0]
        series[f"observed.{name}"] = by_year(
            observed, "observed", spanish.number if name == "landings" else spanish.significant
        )
    series["observed.catch"] = series.get("observed.landings", {})
    if "catches" in run.tables:
        series["observed.landings"] = by_year(run.tables["catches"], "landed_t", spanish.number)
    values: dict[str, Quantity] = {}
    for name, found in series.items():
        values |= {name: found[max(found)]} if found else {}
        values |= {f"{name}.{year}": one for year, one in found.items()}
    return values


def _status(row: Mapping[str, Any]) -> Quantity:
    return Quantity(words=f"{STATES[row['zone']]}, {'con' if row['overfishing'] else 'sin'} sobrepesca")


def _catches(run: Run) -> dict[str, Quantity]:
    settings, cba = run.manifest["settings"], run.tables["cba"]
    share = partial(spanish.percent, decimals=None)
    values = {
        f"cba.{strategy}.{100 * risk:g}": Quantity((catch,), spanish.tonnes)
        for strategy, risk, catch in cba.filter(scenario="base").select("strategy", "risk", "cba_t").rows()
    }
    if decision := settings.get("decision"):
        values["recommended_catch_t"] = Quantity((decision["catch_t"],), spanish.tonnes)
    if not (advice := settings.get("advice")):
        risk = settings["risk"]
        main = values[f"cba.BRL{100 * risk['main_limit']:g}.{100 * risk['level']:g}"]
        return values | {"cba": main, "risk": Quantity((risk["level"],), share)}
    advised = cba.filter(pl.col("risk").is_in(advice["advised_risks"]), strategy=run.manifest["msy_strategy"])
    for name, less in {"cba": "", "cba_net": "less_discards" if advice["discard_rate"] else ""}.items():
        for level in ("", "low_recruitment", "high_recruitment"):
            if catches := tuple(advised.filter(scenario=f"{level}_{less}".strip("_") or "base")["cba_t"]):
                values[f"{name}_{level}".strip("_")] = Quantity(catches, spanish.tonnes)
    return values | {"risk": Quantity(tuple(dict.fromkeys(advice["advised_risks"])), share)}


def _refits(run: Run) -> dict[str, Quantity]:
    values = {}
    for row in run.tables["mohns_rho"].drop_nulls("rho").to_dicts() if "mohns_rho" in run.tables else []:
        values[f"mohns_rho.{row['quantity']}"] = rho = quantity_in(run, "mohns_rho", row, "rho")
        values |= {"mohns_rho": rho} if row["quantity"] == "spawning_biomass_t" else {}
    for row in run.tables["variants"].filter(kind="scenario").to_dicts() if "variants" in run.tables else []:
        if not row["failure"]:
            columns = {"cba": "cba_t", "cba_mean_change": "cba_change", **{name: name for name in _OF_A_SCENARIO}}
            own = {name: quantity_in(run, "", row, one) for name, one in columns.items() if row.get(one) is not None}
            values |= {f"scenario.{row['name']}.{name}": one for name, one in (own | {"status": _status(row)}).items()}
    return values


def _natural_mortality(run: Run) -> dict[str, Quantity]:
    """As it was set or, where it is estimated, as the fit found it. Sexes that differ have no one value."""
    model, by_sex = run.manifest["settings"]["model"], {}
    fitted = run.tables["parameters"].filter(parameter="natural_mortality") if "parameters" in run.tables else None
    lives = model.get("life_history", {"combined": model})
    for sex, life in lives.items():
        if isinstance(given := life["natural_mortality"], float | int):
            by_sex[sex] = Quantity((given,), spanish.plain)
        elif fitted is not None:
            for row in (row for row in fitted.to_dicts() if row["sex"] in (sex, None)):
                by_sex[sex] = quantity_in(run, "parameters", row, "estimate")
    values = {f"natural_mortality.{sex}": one for sex, one in by_sex.items()}
    if len(by_sex) == len(lives) and len({one.numbers for one in by_sex.values()}) == 1:
        values["natural_mortality"] = next(iter(by_sex.values()))
    return values
