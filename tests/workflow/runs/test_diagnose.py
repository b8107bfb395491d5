"""Diagnostics through the commands: what is stored, what is reused, and what reaches the report."""

import pytest
from helpers import SIMULATED

from assess.assessment.diagnostics import suite
from assess.assessment.kinds import structured_assessment as assess_stock

EDITION = "stocks/langostino_uan/editions/2031.toml"
FEW = """
[diagnostics]
peels = 1
jitters = 1
profile_steps = 1
weightings = []
conventions = false
chains = 2
warmup = 50
draws = 50

[scenarios.mitad]
label = "La mitad del desembarque"
landings.2030 = 300
"""


@pytest.fixture
def edition(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    path = folder.path / EDITION
    path.write_text(path.read_text(encoding="utf-8") + FEW, encoding="utf-8")
    return path


def test_editing_the_prose_never_refits_and_editing_a_setting_does(folder, edition, monkeypatch):
    folder.run("fit", *SIMULATED, "--diagnostics")
    before = folder.manifest(SIMULATED), folder.table(SIMULATED, "variants")

    def refitted(*arguments):
        raise AssertionError("refitted")

    monkeypatch.setattr(assess_stock, "assess_stock", refitted)
    monkeypatch.setattr(suite, "diagnose", refitted)
    edition.write_text(edition.read_text(encoding="utf-8").replace("La mitad", "Una parte"), encoding="utf-8")
    folder.write("stocks/langostino_uan/background.md", "Otro texto.")
    folder.write_up(*SIMULATED)
    assert all(text in folder.text(SIMULATED) for text in ("Una parte del desembarque", "Otro texto."))
    manifest = folder.manifest(SIMULATED)
    assert manifest.pop("figures")
    assert manifest == before[0] | {"tables": sorted([*before[0]["tables"], "pmccac"])}
    assert folder.table(SIMULATED, "variants").equals(before[1])

    folder.run("fit", *SIMULATED)
    assert folder.table(SIMULATED, "variants").equals(before[1])
    with pytest.raises(AssertionError, match="refitted"):
        folder.run("fit", *SIMULATED, "--refit")
    edition.write_text(edition.read_text(encoding="utf-8").replace("= 300", "= 301"), encoding="utf-8")
    with pytest.raises(AssertionError, match="refitted"):
        folder.run("fit", *SIMULATED)


def test_two_workers_give_the_tables_of_one(folder, edition, tmp_path):
    written = []
    for count in (1, 2):
        out = tmp_path / str(count)
        folder.run("fit", *SIMULATED, "--diagnostics", "--refit", "--workers", count, "--out", out)
        written.append({path.name: path.read_bytes() for path in out.glob("tables/*")})
    assert "peels.csv" in written[0]
    assert written[0] == written[1]


def test_short_chains_are_reported_as_unconverged(folder, edition):
    assert "The chains fall short" in folder.write_up(*SIMULATED, "--mcmc", "--no-diagnostics")
    assert "Las cadenas no cumplen todos los criterios" in folder.text(SIMULATED)


def test_a_scenario_that_cannot_be_fitted_is_shown_as_failed(folder, edition):
    edition.write_text(edition.read_text(encoding="utf-8").replace("landings.2030", "landings.2050"), encoding="utf-8")
    assert "no landings of 2050" in folder.write_up(*SIMULATED)
    assert "La mitad del desembarque El ajuste falló" in folder.text(SIMULATED)


def test_a_misspelt_scenario_is_refused_before_the_fit(folder, edition):
    edition.write_text(edition.read_text(encoding="utf-8") + "model.recruitment.stepness = 0.8", encoding="utf-8")
    assert "scenarios.mitad: model.recruitment.stepness is not a setting" in folder.refusal("fit", *SIMULATED)
