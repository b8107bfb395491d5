"""Without its inputs, an edition renders from print and says so. Expected values are IFOP's (2017)."""

import pytest
from helpers import NORTH, SOUTH, Folder

FETCH = "assess fetch --stock langostino_uan --year 2018"


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("published"))
    return folder, folder.run("report", *NORTH)


def test_it_is_labelled_in_the_terminal_the_manifest_and_on_every_page(reported):
    folder, said = reported
    assert "PUBLISHED" in said
    assert FETCH in said
    manifest = folder.manifest(NORTH)
    assert (manifest["estimates"], manifest["objective"], manifest["command_for_inputs"]) == ("published", None, FETCH)
    pages = folder.pages(NORTH)
    assert FETCH in " ".join(pages).rpartition("Procedencia de los resultados")[2]
    assert all("Estimaciones publicadas" in page for page in pages)
    assert "Ajuste del modelo" not in " ".join(pages)


def test_the_summary_has_the_printed_status_and_cba(reported):
    summary = reported[0].opening(NORTH)
    for printed in ("1.455 t", "41 %", "1,01", "1,90", "613 a 675 t", "Con sobrepesca"):
        assert printed in summary
    assert "de 0,5 % 3 610 3 672" in summary  # 613 and 675, less 0.5 %


def test_recruits_move_to_their_true_year_and_intervals_become_errors(reported):
    trajectory = reported[0].table(NORTH, "trajectory")
    assert trajectory.filter(year=1985)["recruits_millions"].item() == 175  # printed beside 1986
    last = trajectory.row(-1, named=True)
    assert (last["recruits_millions"], last["fishing_mortality_sd"]) == (None, None)
    assert last["spawning_biomass_t_sd"] == pytest.approx((1876 - 1034) / 4)
    assert last["total_biomass_t_sd"] == pytest.approx((10295 - 6533) / 3.92)


def test_a_limit_floored_at_zero_does_not_shrink_the_error(folder):
    folder.write_up(*SOUTH)
    row = folder.table(SOUTH, "trajectory").filter(year=1989)
    assert row["recruits_millions_sd"].item() == pytest.approx((1360 - 531) / 1.96)


def test_a_risk_that_was_not_printed_is_derived(folder):
    folder.write("stocks/langostino_uan/editions/2018.toml", "[advice]\nrisks = [0.05, 0.1, 0.2]")
    assert "change the bundled edition in: advice.risks" in folder.write_up(*NORTH)
    assert "cambia algunos supuestos" in folder.opening(NORTH)
    cba = folder.table(NORTH, "cba").filter(strategy="F40", scenario="base")
    assert cba["cba_t"].to_list() == pytest.approx([946 - 1.644854 * 168, 730, 804])


def test_changed_model_settings_are_not_passed_off_with_printed_results(folder):
    folder.write("stocks/langostino_uan/editions/2018.toml", "[model.life_history.male]\nnatural_mortality = 0.4")
    assert "model.life_history.male.natural_mortality" in folder.refusal("report", *NORTH)


def test_fit_refuses_and_names_what_is_missing(folder):
    message = folder.refusal("fit", *NORTH)
    assert "lacks landings; abundance indices; length compositions" in message
    assert FETCH in message


def test_verify_passes_nothing_that_it_could_not_recompute(folder):
    rows = {line[:8]: line[8:].split() for line in folder.run("verify", *SOUTH).splitlines()}
    assert rows["Tabla 17"][:5] == ["387", "0", "0", "0", "387"]
    # Discard percentages follow from printed tonnes; one of the nine is misprinted.
    assert rows["Tabla 27"][:5] == ["9", "8", "1", "0", "0"]


def test_verify_refuses_an_edition_with_nothing_published(folder):
    assert "no published figures" in folder.refusal("verify", "--year", 1999)
