"""The figures of a run that an analyst's text can name, written as the report writes them."""

from collections.abc import Callable
from functools import partial

import polars as pl

from assess.reporting.language import spanish
from assess.reporting.language.words import STATES, ZONES
from assess.run import Run

Writer = Callable[[float], str]
_MANY_RECRUITS = 50  # millions: from this mean on, the table of estimates gives them whole


def named_values(run: Run) -> dict[str, str]:
    identity, years = run.manifest["identity"], run.tables["status"]["year"]
    values = {"stock": identity["name"], "year": run.manifest["year"], "first_year": years[0], "last_year": years[-1]}
    values |= {name: identity[name] for name in ("scientific_name", "unit", "area") if identity.get(name)}
    values |= _yearly(run) | _catches(run)
    for name, value in run.tables["reference_points"].select("name", "value").drop_nulls().rows():
        values[name] = spanish.tonnes(value) if name.endswith("_t") else spanish.significant(value)
    if "status_probabilities" in run.tables:
        chances = run.tables["status_probabilities"].select("name", "value").drop_nulls().rows()
        values |= {f"probability.{name}": spanish.probability(value) for name, value in chances}
    return {name: str(value) for name, value in values.items()}


def _yearly(run: Run) -> dict[str, str]:
    """NAME is the last year's, and NAME.YEAR any year's."""
    status, zones = run.tables["status"], run.manifest["settings"].get("advice", {}).get("zones", {})
    limits = [1, *(limit for name, limit in zones.items() if name.endswith(("exploited_below", "exploited_above")))]
    are_many = (run.tables["trajectory"].select(pl.mean("recruits_millions")).item() or 0) >= _MANY_RECRUITS
    writers: dict[str, Writer] = {
        "total_biomass_t": spanish.tonnes,
        "spawning_biomass_t": spanish.tonnes,
        "recruits_millions": partial(spanish.number, decimals=0 if are_many else 2),
        "fishing_mortality": partial(spanish.number, decimals=2),
        "depletion": spanish.percent,
        "biomass_ratio": partial(spanish.ratio, limits=[*limits, zones.get("depleted_below", 1)]),
        "fishing_ratio": partial(spanish.ratio, limits=[zones.get("overfishing_above", 1)]),
    }
    rows = run.tables["trajectory"].join(status, on="year", maintain_order="left")
    series = {name: _written(rows, name, write) for name, write in writers.items()}
    if zones:
        series["zone"] = {year: ZONES[zone] for year, zone in status.select("year", "zone").rows()}
        series["status"] = {
            year: f"{STATES[zone]}, {'con' if overfishing else 'sin'} sobrepesca"
            for year, zone, overfishing in status.select("year", "zone", "overfishing").rows()
        }
    for observed in run.tables["series_fits"].partition_by("series") if "series_fits" in run.tables else []:
        name = observed["series"][0]
        series[f"observed.{name}"] = _written(
            observed, "observed", spanish.number if name == "landings" else spanish.significant
        )
    series["observed.catch"] = series.get("observed.landings", {})
    if "catches" in run.tables:
        series["observed.landings"] = _written(run.tables["catches"], "landed_t", spanish.number)
    values: dict[str, str] = {}
    for name, by_year in series.items():
        values |= {name: by_year[max(by_year)]} if by_year else {}
        values |= {f"{name}.{year}": text for year, text in by_year.items()}
    return values


def _written(rows: pl.DataFrame, column: str, write: Writer) -> dict[int, str]:
    return {year: write(value) for year, value in rows.select("year", column).drop_nulls().rows()}


def _catches(run: Run) -> dict[str, str]:
    settings, cba = run.manifest["settings"], run.tables["cba"]
    values = {
        f"cba.{strategy}.{100 * risk:g}": spanish.tonnes(catch)
        for strategy, risk, catch in cba.filter(scenario="base").select("strategy", "risk", "cba_t").rows()
    }
    if decision := settings.get("decision"):
        values["recommended_catch_t"] = spanish.tonnes(decision["catch_t"])
    if not (advice := settings.get("advice")):
        risk = settings["risk"]
        main = values[f"cba.BRL{100 * risk['main_limit']:g}.{100 * risk['level']:g}"]
        return values | {"cba": main, "risk": spanish.percent(risk["level"], None)}
    advised = cba.filter(pl.col("risk").is_in(advice["advised_risks"]), strategy=run.manifest["msy_strategy"])
    for name, scenario in {"cba": "base", "cba_net": "less_discards" if advice["discard_rate"] else "base"}.items():
        *lower, upper = advised.filter(scenario=scenario)["cba_t"]
        values[name] = " a ".join([*map(spanish.number, lower), spanish.tonnes(upper)])
    return values | {"risk": " a ".join(spanish.percent(one, None) for one in dict.fromkeys(advice["advised_risks"]))}
