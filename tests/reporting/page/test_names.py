"""Names of cells and of earlier advice. Expected figures are IFOP's printed ones, or are read from the CSV files."""

import re
from dataclasses import replace
from pathlib import Path

import polars as pl
import pytest
from helpers import EXAMPLE, SARDINA_2025, Folder

from assess.errors import Refusal
from assess.reporting.page.names import Names
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.runs.documents import derived_tables
from assess.workflow.runs.make import published_run
from assess.workflow.workspace import Workspace


@pytest.fixture(scope="module")
def north(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("names"))
    run = published_run(EditionInputs.read(Workspace(folder.path), "langostino_uan", 2018))
    return Names(run, derived_tables(run.tables, run.manifest))


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("trajectory[year=1985].spawning_biomass_t", "747 t"),
        ("trajectory[ year = last_year ].spawning_biomass_t", "1.455 t"),
        ("trajectory[year=1985].year", "1985"),
        ("trajectory[year=1985].total_biomass_t: number", "9.010"),
        ("cba[strategy=F40, scenario='base', risk=0.10].cba_t", "730 t"),
        ("cba[strategy=F40, scenario=base, risk=0.1].risk", "10 %"),
        ("cba[strategy=F40, scenario=base, risk=0.1].risk | number 2", "0,10"),
        ("status[year=2017].zone", "plena explotación"),
        ("status[year=2017].overfishing", "sí"),
        ("status[year=2017].depletion", "41 %"),
        ("cba: 1", "613,0 a 675,0 t"),
        ("natural_mortality", "0,3"),
    ],
)
def test_a_cell_is_written_in_spanish(north, name, printed):
    assert north.written(name, "a.md").replace("\xa0", " ") == printed


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("trajectori[year=2010].year", "has no table 'trajectori'. Did you mean trajectory?"),
        ("trajectory[yeer=2010].year", "has no column 'yeer'. Did you mean year?"),
        ("trajectory[year=2010].spawning_biomass", "Did you mean spawning_biomass_t?"),
        ("trajectory[year=2010]", "needs a column"),
        ("trajectory[year=2020].year", "no row with year=2020. Did you mean 2017?"),
        ("cba[strategy=F45, scenario=basse].cba_t", "no row with strategy=F45, scenario=basse. Did you mean base?"),
        (
            "cba[strategy=F45, scenario=base].cba_t",
            "matches 5 rows, and a name takes one. In the brackets, add: risk (0.1,",
        ),
        ("trajectory.spawning_biomass_t", "matches 33 rows"),
        ("cba[risk=0,1].cba_t", "a decimal point"),
        ("strategies[strategy=F40].fishing_mortality", "is empty in this run"),
        ("interval.cba", "no standard error"),
        ("previous.cba", "assess fit --stock langostino_uan --year 2017"),
        ("previos.cba", "Did you mean previous.cba?"),
        ("mohns_rho", "comes from the diagnostics"),
        ("cba: miles", "no way to write a number"),
        ("status: 2", "no amount"),
    ],
)
def test_what_is_not_one_cell_is_refused(north, name, said):
    with pytest.raises(Refusal, match=f"^a.md, line 4: .*{re.escape(said)}"):
        north.written(name, "a.md, line 4")


@pytest.mark.parametrize(
    ("name", "then", "now", "printed"),
    [
        ("difference.probability.overfishing", 0.03, 0.28, "+25 puntos porcentuales"),
        ("change.probability.overfishing", 0.20, 0.25, "+25 %"),
        ("difference.probability.overfishing", 0.004, 0.994, "+99 puntos porcentuales"),
        ("difference.depletion", 0.41, 0.40, "−1 punto porcentual"),
        ("difference.depletion: 1", 0.03, 0.28, "+25,0 puntos porcentuales"),
        ("difference.depletion: number 2", 0.03, 0.28, "+0,25"),
        ("difference.biomass_ratio", 1.0, 1.25, "+0,25"),
        ("difference.biomass_ratio: percent", 1.0, 1.25, "+25 puntos porcentuales"),
        ("change.biomass_ratio: percent 1", 1.0, 1.25, "+25,0 %"),
    ],
)
def test_a_difference_of_percentages_is_in_points(north, name, then, now, printed):
    def having(value):
        tables = {
            "status": north.run.tables["status"].with_columns(depletion=pl.lit(value), biomass_ratio=pl.lit(value)),
            "status_probabilities": pl.DataFrame({"name": "overfishing", "value": value}),
        }
        derived = {**north.derived, **tables}
        derived["trajectory"] = derived["trajectory"].drop("depletion", strict=False)
        return Names(north.run.with_supplement(tables), derived)

    names = replace(having(now), earlier={"previous": having(then)})
    assert names.written(name, "a.md").replace("\xa0", " ") == printed


def named(folder, edition, path, *names, flags=()):
    folder.write(path, "«" + "|".join("{{ " + name + " }}" for name in names) + "»")
    folder.write_up(*edition, *flags)
    return re.search(r"Discusión «(.*?)»", folder.text(edition))[1].split("|")


def tonnes(value):
    return f"{value:,.0f} t".replace(",", ".")


@pytest.mark.usefixtures("no_figures")
def test_a_revision_names_the_initial_advice(folder):
    cell = "cba[strategy=F60, scenario=base, risk=0.5].cba_t"
    names = cell, f"previous.{cell}", "cba_low_recruitment"
    initial = (*SARDINA_2025, "--milestone", "initial")
    own = named(folder, initial, "stocks/sardina_austral/editions/2025-initial/discussion.md", cell, names[2])
    low = folder.table(initial, "cba").filter(strategy="F60", scenario="low_recruitment")["cba_t"]
    assert own[1].endswith(tuple(map(tonnes, low)))
    path = "stocks/sardina_austral/editions/2025-revised/discussion.md"
    assert named(folder, SARDINA_2025, path, names[1]) == own[:1]
    assert re.search(r"asesoría inicial para 2025 \w+, con estimaciones publicadas", folder.text(SARDINA_2025))
    folder.write(path, "\n{{ previous_year.cba }}")  # its edition of 2014 must not stand in
    assert "discussion.md, line 2: there is no earlier advice" in folder.refusal("report", *SARDINA_2025)


def test_last_years_run_and_the_refits_are_named_and_travel_in_the_archive(example, tmp_path):
    later, data = (*EXAMPLE[:3], 2025), Path(__file__).parents[3] / "docs/ejemplo"
    example.run("new", *later)
    example.run("ingest", *(data / f"{name}_2024.csv" for name in ("desembarques", "indices", "tallas")), *later)
    with (example.path / "stocks/merluza_ejemplo/editions/2025.toml").open("a") as edition:
        edition.write("\n[scenarios.m]\nlabel = 'M'\nmodel.life_history.combined.natural_mortality = 0.4\n")
        edition.write("[diagnostics]\npeels = 1\n")
    cell = "cba[strategy=F45, scenario=base, risk=0.1].cba_t"
    names = "previous.cba", f"change.{cell}: 1", f"difference.previous_year.{cell}", "interval.spawning_biomass_t"
    names += "scenario.m.cba", "mohns_rho: 3", "natural_mortality", "previous.trajectory[year=2020].spawning_biomass_t"
    found = named(example, later, "stocks/merluza_ejemplo/discussion.md", *names, flags=["--no-bridge"])

    old, new = (example.table(one, "cba").filter(strategy="F45", scenario="base")["cba_t"] for one in (EXAMPLE, later))
    mean, sd = example.table(later, "trajectory").select("spawning_biomass_t", "spawning_biomass_t_sd").row(-1)
    spanish = str.maketrans(".-", ",−")
    assert found == [
        f"{tonnes(old[0])[:-2]} a {tonnes(old[1])}",
        f"{100 * (new[0] / old[0] - 1):+.1f} %".translate(spanish),
        ("+" if new[0] > old[0] else "−") + tonnes(abs(new[0] - old[0])),
        f"{tonnes(mean - 1.96 * sd)[:-2]} a {tonnes(mean + 1.96 * sd)}",
        tonnes(example.table(later, "variants").filter(name="m")["cba_t"].item()),
        f"{example.table(later, 'mohns_rho').filter(quantity='spawning_biomass_t')['rho'].item():.3f}".translate(
            spanish
        ),
        "0,35",
        tonnes(example.table(EXAMPLE, "trajectory").filter(year=2020)["spawning_biomass_t"].item()),
    ]
    example.run("export", example.output(later), "--out", archive := tmp_path / "run.zip")
    elsewhere = Folder(tmp_path / "elsewhere")
    elsewhere.run("reproduce", archive, "--no-diagnostics", "--out", tmp_path / "again", "--format", "html")
    assert (tmp_path / "again/informe.html").read_bytes() == (example.output(later) / "informe.html").read_bytes()

    # Unpacked where there is no 2024, under its own key or another.
    for key in ("merluza_ejemplo", "copia"):
        assert "2025/previous.zip" in elsewhere.run("unpack", archive, "--stock", key)
    copy, carried = ("--stock", "copia", "--year", 2025), elsewhere.path / "stocks/copia/editions/2025"
    assert named(elsewhere, copy, carried / "discussion.md", *names[:3], flags=["--no-diagnostics"]) == found[:3]
    assert elsewhere.query("SELECT edition FROM runs")["edition"].to_list() == [2025]
    (carried / "previous.zip").write_text("")
    assert "previous.zip is not the earlier run" in elsewhere.refusal("report", *copy, "--no-diagnostics")
