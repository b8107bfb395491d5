"""Whatever course a stock has taken, each sentence about it is true of its tables."""

import html
import re
from dataclasses import replace

import numpy as np
import polars as pl
from helpers import squeeze
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from simulation import ADVICE

from assess.assessment.advice.status import classify, with_zone
from assess.assessment.advice.trends import TRAJECTORY_COLUMNS, trends
from assess.reporting.render import render_html
from assess.workflow.runs.documents import report_of

SERIES = {
    "la biomasa total": "total_biomass_t",
    "la biomasa desovante": "spawning_biomass_t",
    "la mortalidad por pesca": "fishing_mortality",
}
STATES = ("agotado", "sobreexplotado", "en plena explotación", "subexplotado")
STATE = "|".join(STATES)


def state_of(ratio):
    zones = ADVICE.zones
    limits = ratio >= zones.depleted_below, ratio >= zones.overexploited_below, ratio > zones.underexploited_above
    return STATES[sum(limits)]


def wandered(run, seed, step):
    """The run, with every series and projection on a random walk."""
    random, tables = np.random.default_rng(seed), dict(run.tables)

    def walk(rows):
        return pl.Series(np.exp(np.cumsum(random.normal(0, step, rows.height))))

    past = tables["trajectory"].with_columns(pl.col(name) * walk(tables["trajectory"]) for name in TRAJECTORY_COLUMNS)
    b_msy, f_msy = (run.value("reference_points", name) for name in ("b_msy_t", "f_msy"))
    ratios = {"biomass_ratio": past["spawning_biomass_t"] / b_msy, "fishing_ratio": past["fishing_mortality"] / f_msy}
    paths = pl.concat(
        one.with_columns(pl.col("spawning_biomass_t") * walk(one))
        for one in tables["projections"].partition_by("strategy", "recruitment")
    )
    options = tables["catch_options"]
    last_catch = pl.when(option="last_catch").then(pl.col("catch_t") * random.uniform(0.3, 2)).otherwise("catch_t")
    tables |= {
        "trajectory": past,
        "status": classify(tables["status"].with_columns(**ratios), ADVICE.zones),
        "trends": trends(past, tables["series_fits"]),
        "projections": with_zone(paths.with_columns(biomass_ratio=pl.col("spawning_biomass_t") / b_msy), ADVICE.zones),
        "catch_options": options.with_columns(
            pl.col("biomass_ratio", "next_biomass_ratio") * walk(options), catch_t=last_catch
        ),
    }
    return replace(run, tables=tables)


def check_series(text, past):
    claims = 0
    for phrase, column in SERIES.items():
        values, years = past[column].to_numpy(), past["year"].to_numpy()
        change, level = values[-1] / values[-2] - 1, values[-1] / values.mean()
        for verb, share in re.findall(
            rf"{phrase} (?:fue de [^:]+: )?(subió|bajó|casi no cambió)(?: ([\d.,]+) %)?", text
        ):
            claims += 1
            assert verb == ("casi no cambió" if abs(change) < 0.02 else "subió" if change > 0 else "bajó")
            assert not share or abs(float(share.replace(".", "").replace(",", ".")) - 100 * abs(change)) <= 0.5
        for place in re.findall(rf"{phrase} fue de [^:]+: .*? y (alcanzó el máximo|llegó al mínimo|quedó \w+)", text):
            truths = {
                "alcanzó el máximo": values[-1] == values.max(),
                "llegó al mínimo": values[-1] == values.min(),
                "quedó sobre": level > 1,
                "quedó bajo": level < 1,
                "quedó cerca": abs(level - 1) <= 0.15,
            }
            assert truths[place]
        pattern = (
            rf"(?i){phrase} tuvo su máximo en (\d+) \([^)]+\)(?: y (crece|disminuye) sin interrupción desde (\w+))?"
        )
        for peak, verb, since in re.findall(pattern, text):
            claims += 1
            assert int(peak) == years[values.argmax()]
            steps = np.diff(values[years >= int(since.replace("entonces", peak) or years[-1])])
            assert (steps > 0).all() if verb == "crece" else (steps < 0).all()
    assert claims >= 4


def check_recruits(text, recruits):
    said = r"(?:fue ([^,]+), con|es incierto: se estima en) el ([\d.,]+) % de la media(?: \(([^)]+)\))?"
    words, share, aside = re.search(f"El reclutamiento de 2030 {said}", text).groups()
    words = words or aside
    level = recruits[-1] / recruits.mean()
    assert abs(float(share.replace(".", "").replace(",", ".")) - 100 * level) <= 0.5
    assert (words == "el más bajo de la serie") == (recruits[-1] == recruits.min())
    assert (words == "el más alto de la serie") == (recruits[-1] == recruits.max())
    assert {"débil": level < 0.85, "fuerte": level > 1.15, "normal": 0.85 <= level <= 1.15}.get(words, True)


def check_zones(text, tables):
    now = tables["status"].row(-1, named=True)
    fishing = "con" if now["fishing_ratio"] > 1 else "sin"
    assert set(re.findall(rf"el stock está ({STATE}), (con|sin) sobrepesca", text)) == {
        (state_of(now["biomass_ratio"]), fishing)
    }
    options = {row["option"]: row for row in tables["catch_options"].to_dicts()}
    assert re.search(rf"Con la CBA, en 2031 (?:seguiría|pasaría a estar) ({STATE})", text)[1] == state_of(
        options["risk_20"]["biomass_ratio"]
    )
    assert re.search(rf"en 2032 el stock estaría ({STATE})", text)[1] == state_of(
        options["last_catch"]["next_biomass_ratio"]
    )
    for level, opening in (
        ("mean", "reclutamiento medio, el stock"),
        ("low", "Con uno bajo,"),
        ("high", "con uno alto,"),
    ):
        path = tables["projections"].filter(pl.col("year") > 2030, strategy="F45", recruitment=level)["biomass_ratio"]
        said = re.findall(STATE, re.search(rf"{opening} ([^(]+)\(", text)[1])
        since = int(re.search(rf"{opening} [^(]*?(\d+) \(", text)[1]) - 2031
        assert {state_of(ratio) for ratio in path[since:]} == {said[-1]}
        assert since == 0 or state_of(path[since - 1]) != said[-1]
        assert state_of(path.min()) in (said[0], *STATES[2:])


def check_change(text, tables):
    last = tables["catch_options"].filter(option="last_catch")["catch_t"].item()
    low, high = tables["cba"].filter(pl.col("risk") <= 0.2, strategy="F45", scenario="base")["cba_t"] / last - 1
    at_msy = tables["strategies"].filter(strategy="F45")["cba_mean_t"].item()
    assert re.search(r"daría [\d.,]+ t (más|menos) que esa captura", text)[1] == ("más" if at_msy > last else "menos")
    words = re.search(r"Es ([^(]+) que la captura", text)[1]
    assert words == "casi lo mismo" or ("más" in words, "menos" in words) == (high > 0, low < 0)


@settings(max_examples=30, deadline=None, derandomize=True, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(seed=st.integers(0, 10**6), step=st.sampled_from([0.03, 0.15, 0.4]))
def test_each_claim_is_true_of_the_tables(simulated, no_figures, seed, step):
    run = wandered(simulated[0], seed, step)
    text = squeeze(html.unescape(re.sub(r"<[^>]+>", "", render_html(report_of(run, simulated[1])))))
    check_series(text, run.tables["trajectory"])
    check_recruits(text, run.tables["trajectory"]["recruits_millions"].to_numpy())
    check_zones(text, run.tables)
    check_change(text, run.tables)
