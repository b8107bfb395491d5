"""A simulated stock with exact catches and one index, written apart from the model that is tested."""

import numpy as np

M, AGES = 0.3, 8
WEIGHT = 40.0 * np.arange(1, AGES + 1)
MATURITY = np.array([0, 0.5, 1, 1, 1, 1, 1, 1])
SELECTIVITY = np.array([0.2, 0.6, 1, 1, 1, 1, 1, 1])
YEARS = np.arange(2001, 2026)
# Down and up again, which is what tells the size of a stock from its productivity.
FISHING = np.interp(YEARS, [2001, 2011, 2015, 2018, 2025], [0.05, 0.6, 0.6, 0.08, 0.08])
EDITION = ("--stock", "simulada", "--year", 2026)


def simulate(virgin=50_000.0, steepness=0.7, shocks=None):
    """Catch, spawning biomass, and the mid-year biomass of ages 3 and older, by year."""
    per_recruit = np.exp(-M * np.arange(AGES))
    per_recruit[-1] /= 1 - np.exp(-M)
    recruits = virgin / (per_recruit @ WEIGHT)
    numbers, total = recruits * per_recruit, np.full(AGES, M)
    unfished = spawning = numbers * np.exp(-M / 2) @ (WEIGHT * MATURITY)
    rows = []
    for fishing, shock in zip(FISHING, np.ones(len(YEARS)) if shocks is None else shocks, strict=True):
        alive = numbers * np.exp(-total)
        born = 4 * steepness * recruits * spawning / (unfished * (1 - steepness) + spawning * (5 * steepness - 1))
        numbers = np.array([born * shock, *alive[:-2], alive[-2] + alive[-1]])
        total = M + fishing * SELECTIVITY
        midyear = numbers * np.exp(-total / 2) * WEIGHT
        spawning = midyear @ MATURITY
        catch = (numbers * fishing * SELECTIVITY / total * (1 - np.exp(-total))) @ WEIGHT
        rows.append((catch, spawning, midyear[2:].sum()))
    return np.array(rows).T


def set_up(folder, recruitment, catch, index, cv=0.1):
    """The index covers the last years."""
    weights = WEIGHT.tolist()
    folder.write(
        "stocks/simulada/stock.toml",
        f"""stock.name = "Especie simulada"
[model]
kind = "age_production"
natural_mortality = {M}
spawning_timing = 0.5
recruitment = {{ {recruitment} }}
indices.survey = {{ timing = 0.5, ages = [3, {AGES}], weight_g = {weights} }}
[model.at_age]
january_weight_g = {weights}
catch_weight_g = {weights}
spawning_weight_g = {weights}
maturity = {MATURITY.tolist()}
selectivity = {SELECTIVITY.tolist()}
""",
    )
    folder.write("stocks/simulada/editions/2026.toml", "")
    landings = "".join(f"{year},{tonnes:.6f}\n" for year, tonnes in zip(YEARS, catch, strict=True))
    folder.ingest("catch.csv", "year,tonnes\n" + landings, *EDITION[:2])
    seen = "".join(f"{year},survey,{one:.6f},{cv}\n" for year, one in zip(YEARS[-len(index) :], index, strict=True))
    folder.ingest("index.csv", "year,series,value,cv\n" + seen, *EDITION[:2])
