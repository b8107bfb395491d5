"""Checks of a run's tables and manifest, whether it was fitted, imported or published."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.cautions.caution import Caution, Severity
from assess.assessment.cautions.effects import severity_of
from assess.assessment.cautions.messages import NEAR_OPTIMUM
from assess.assessment.cautions.series import landings_cautions
from assess.assessment.long_term.settings import BASE_RECRUITMENT
from assess.errors import Refusal

Tables = Mapping[str, pl.DataFrame]
Manifest = Mapping[str, Any]
# A fixed F further than this share from the fit's own no longer stands for its target.
_STALE_F = 0.1
# Printed estimates are rounded, so one this near the cap on F may be at it.
_NEAR_CAP = 0.95
_HIGHEST_F = 5.0
_TIMES_FITTED_F = 5.0
_TIMES_CATCHES = 2.0, 25.0  # for a warning, and for a serious one
_VAGUE_SIZE = 0.5, 0.8
_LARGE_DISCARDS = 0.35
_QUOTA_USED = 0.02, 20.0


def result_cautions(tables: Tables, manifest: Manifest) -> Iterator[Caution]:
    checks = (_departures, _catches, _size, _fit, _discards)
    for check in (*checks, *((_targets, _recruitment, _caps) if "advice" in manifest["settings"] else (_production,))):
        yield from check(tables, manifest)


def _departures(tables: Tables, manifest: Manifest) -> Iterator[Caution]:
    severity: Severity = "warning" if manifest.get("publication") else "note"
    if manifest.get("uses_pinned_inputs") is False:
        yield Caution("other_inputs", severity)
    if changed := manifest.get("changed_settings"):
        yield Caution("changed_settings", severity, detail=", ".join(changed))
    if overridden := manifest.get("overridden_settings"):
        yield Caution("overridden_settings", "note", detail=", ".join(overridden))


def _landings(tables: Tables) -> pl.DataFrame:
    if "series_fits" not in tables:
        return pl.DataFrame(schema={"year": pl.Int64, "tonnes": pl.Float64})
    return tables["series_fits"].filter(series="landings").select("year", tonnes="observed").drop_nulls()


def _catches(tables: Tables, manifest: Manifest) -> Iterator[Caution]:
    advice, cba = manifest["settings"].get("advice"), tables["cba"].filter(scenario="base")
    if advice:
        catch = cba.filter(strategy=manifest["msy_strategy"], risk=advice["advised_risks"][0])["cba_t"][0]
    else:
        catch = _main_option(tables, manifest)["cba_t"]
    if advice and not catch:
        yield Caution("zero_cba", "serious")
    landed = _landings(tables)["tonnes"].to_list()
    if manifest["estimates"] != "fitted":  # a fit has weighed these
        yield from landings_cautions(_landings(tables))
    # The second largest, as the largest may be the slip.
    if len(landed) > 2 and (usual := sorted(landed)[-2]) and catch > _TIMES_CATCHES[0] * usual:
        is_absurd = catch > _TIMES_CATCHES[1] * usual
        yield Caution("cba_above_catches", "serious" if is_absurd else "warning", "cba", catch, catch / usual)
    if "quota_uptake" in tables:
        share = tables["quota_uptake"].select(pl.median("landed_share")).item()
        if share and not _QUOTA_USED[0] < share < _QUOTA_USED[1]:
            yield Caution("landings_against_quota", "serious", "landings", share)


def _size(tables: Tables, manifest: Manifest) -> Iterator[Caution]:
    biomass, sd = tables["trajectory"].select("spawning_biomass_t", "spawning_biomass_t_sd").row(-1)
    if sd and (cv := sd / biomass) > _VAGUE_SIZE[0]:
        yield Caution("vague_size", "serious" if cv > _VAGUE_SIZE[1] else "warning", "spawning_biomass_t", cv)


def _fit(tables: Tables, manifest: Manifest) -> Iterator[Caution]:
    if undetermined := manifest.get("convergence", {}).get("undetermined"):
        yield Caution("undetermined", "note", detail="; ".join(undetermined))
    best, *rivals = tables["optima"].to_dicts() if "optima" in tables else [{}]
    for rival in rivals:
        gap, effect = rival["objective"] - best["objective"], rival["cba_mean_t"] / best["cba_mean_t"] - 1
        changes_status = any(rival.get(name) != best.get(name) for name in ("zone", "overfishing"))
        ratios = (abs(rival[name] / best[name] - 1) / 2 for name in ("depletion", "fishing_ratio") if best.get(name))
        is_serious = gap < NEAR_OPTIMUM and severity_of(max([abs(effect), *ratios]), changes_status) == "serious"
        yield Caution(
            "rival_optimum" if gap > 0 else "untuned_optimum",
            "serious" if is_serious else "warning",
            "optima",
            best["cba_mean_t"],
            rival["cba_mean_t"],
            detail=f"{abs(gap):.3f}",
            cba_effect=effect,
            changes_status=changes_status,
        )


def _discards(tables: Tables, manifest: Manifest) -> Iterator[Caution]:
    settings = manifest["settings"]
    rates = {f"data.discard_correction.{year}": one for year, one in settings["data"]["discard_correction"].items()}
    for name, rate in (rates | {"advice.discard_rate": settings.get("advice", {}).get("discard_rate", 0)}).items():
        if rate > _LARGE_DISCARDS:
            yield Caution("large_discards", "warning", name, rate)


def equilibrium_depletion(spr: float, steepness: float) -> float:
    """Under Beverton and Holt's curve. At zero or less, the stock does not replace itself."""
    return (4 * steepness * spr + steepness - 1) / (5 * steepness - 1)


def check_sustained(advice: AdviceSettings, steepness: float) -> None:
    if equilibrium_depletion(advice.msy_spr, steepness) <= 0:
        raise Refusal(
            f"With a steepness of {steepness:g}, the stock replaces itself only while fishing leaves over "
            f"{(1 - steepness) / (4 * steepness):.2f} of its spawning per recruit, and advice.msy_spr is "
            f"{advice.msy_spr:g}. Fishing at {advice.msy_strategy} would collapse it. Raise advice.msy_spr, to "
            f"{((5 * steepness - 1) * advice.msy_depletion + 1 - steepness) / (4 * steepness):.2f} for your "
            "msy_depletion, or check model.recruitment.steepness."
        )


def _targets(tables: Tables, manifest: Manifest) -> Iterator[Caution]:
    advice, name = manifest["settings"]["advice"], manifest["msy_strategy"]
    reached = equilibrium_depletion(advice["msy_spr"], manifest["settings"]["model"]["recruitment"]["steepness"])
    if (ratio := reached / advice["msy_depletion"]) < min(0.8, advice["zones"]["overexploited_below"]):
        severity: Severity = "serious" if ratio < 0.7 else "warning"
        yield Caution("low_equilibrium", severity, name, max(reached, 0), advice["msy_depletion"])
    highest = max(tables["trajectory"]["fishing_mortality"].drop_nulls())
    for strategy in tables["strategies"].drop_nulls("fishing_mortality").to_dicts():
        used, solved = strategy["fishing_mortality"], strategy.get("spr_fishing_mortality")
        is_advised = strategy["strategy"] == name
        if used > _HIGHEST_F or (is_advised and used > _TIMES_FITTED_F * highest):
            severity = "serious" if is_advised and used > _HIGHEST_F else "warning"
            yield Caution("high_target_f", severity, strategy["strategy"], used, highest)
        if is_advised and solved and abs(used / solved - 1) > _STALE_F:
            yield Caution("stale_fixed_f", "serious", name, used, solved)


def _recruitment(tables: Tables, manifest: Manifest) -> Iterator[Caution]:
    if "parameters" not in tables:
        return
    fixed = manifest["settings"]["model"]["recruitment"]["unfished_millions"]
    mean = next(iter(tables["parameters"].filter(parameter="unfished_millions")["estimate"]), fixed)
    levels = tables.get("recruitment_levels")  # the first releases' runs lack it
    known = {} if levels is None else dict(levels.select("recruitment", "recruits_millions").rows())
    mean = known.get("mean", mean)
    for level, sign in (("low", -1), ("high", 1)):
        if isinstance(named := manifest["settings"]["advice"][f"{level}_recruitment"], dict):
            recruits = known.get(level) or tables["trajectory"].filter(year=named["year"])["recruits_millions"].item()
            if sign * (recruits - mean) <= 0:
                yield Caution("misnamed_recruitment", "warning", level, recruits, mean)


def _caps(tables: Tables, manifest: Manifest) -> Iterator[Caution]:
    model = manifest["settings"]["model"]
    if "parameters" in tables:
        last = tables["series_fits"].filter(series="landings").row(-1, named=True)
        if tables["parameters"].filter(parameter="fishing_mortality", at_bound="upper", position=last["year"]).height:
            yield Caution("capped_last_f", "serious", "landings", last["observed"], last["predicted"], [last["year"]])
    elif cap := model["conventions"].get("fishing_mortality_cap"):
        highest = max(tables["trajectory"]["fishing_mortality"].drop_nulls())
        # With two sexes, the males' F is not among the estimates.
        if "male" in model["life_history"] or highest > _NEAR_CAP * cap:
            yield Caution("possible_cap", "warning", "model.conventions.fishing_mortality_cap", cap)


def _main_option(tables: Tables, manifest: Manifest) -> dict[str, Any]:
    limit = manifest["settings"]["risk"]["main_limit"]
    return tables["risk_cba"].filter(recruitment=BASE_RECRUITMENT, limit=limit).row(0, named=True)


def _production(tables: Tables, manifest: Manifest) -> Iterator[Caution]:
    main = _main_option(tables, manifest)
    if (tried := tables.get("assumptions")) is not None and (catches := tried["cba_t"].drop_nulls().to_list()):
        names = [word for word, name in (("K", "virgin_biomass_t"), ("h", "steepness")) if tried[name].count()]
        furthest = max(catches, key=lambda catch: abs(catch - main["cba_t"]))
        yield Caution(
            "assumed_parameters" if len(catches) > 1 else "untried_parameters",
            "serious" if "K" in names else "warning",
            "model.recruitment",
            min(catches),
            max(catches),
            detail=" and ".join(names),
            cba_effect=furthest / main["cba_t"] - 1 if main["cba_t"] and len(catches) > 1 else None,
        )
    for failure in [] if tried is None else tried["failure"].drop_nulls():
        yield Caution("failed_refit", "note", "With one of the other values of K or h", detail=failure)
    if main["final_catch_t"] < 0.9 * main["cba_t"]:
        yield Caution("not_sustained", "warning", "cba", main["cba_t"], main["final_catch_t"])
