import pytest
from helpers import NORTH, SIMULATED

from assess.workflow.catalogue.stock_folders import Catalogue

EDITION = "stocks/langostino_uan/editions/2018.toml"


def edition(folder):
    return Catalogue(folder.path / "stocks").stock("langostino_uan").edition(2018)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[model.recruitment]\nsteepnes = 0.8", "model.recruitment.steepnes is not a setting. Did you mean steepness?"),
        ("[advise]\nmsy_spr = 0.4", "advise is not a setting. Did you mean advice?"),
        ("[model.selectivity.fleet.male]\nage50 = 3", "model.selectivity.fleet.male.age50 is not a setting"),
        (
            "[model.life_history.male]\nlength_cv = { strat = 1 }",
            "length_cv.strat is not a setting. Did you mean start?",
        ),
        ("[model.life_history.mael]\nlength_cv = 1", "Did you mean male?"),
        ("[model.indices.survy]\ntiming = 0.3", "model.indices.survy.selectivity is missing"),
        ("[model.selectivity.flet]\nform = 'flat'", "selectivity.flet is not used by any index"),
        ("[advice]\ndiscard_rate = 5", "advice.discard_rate: it should be less than 1 (it is 5)"),
        ("[advice]\ndiscard_rate = '0,05'", "advice.discard_rate: it should be a valid number"),
        ("[advice]\nadvised_risks = [0.1, 0.25]", "advised_risks must be"),
        ("[model.selectivity.fleet]\nform = 'dome'", "'logistic', 'double_normal', 'flat'"),
        ("[model.selectivity.fleet.male]\nage_50 = { start = 9 }", "start 9 is outside the bounds"),
        ("[advice\n", "is not valid TOML"),
    ],
)
@pytest.mark.parametrize("command", ["fit", "report"])
def test_a_bad_setting_is_refused_by_file_and_name(folder, command, text, message):
    path = folder.write(EDITION, text)
    refusal = folder.refusal(command, *NORTH)
    assert message in refusal
    assert str(path) in refusal


def test_the_file_at_fault_is_named_when_it_is_not_the_last(folder, inputs):
    path = folder.write("stocks/langostino_uan/stock.toml", "[fit]\nstart = 3")
    assert f"{path}: fit.start is not a setting" in folder.refusal("ingest", inputs, *SIMULATED)


def test_an_unknown_stock_or_year_lists_what_there_is(folder):
    assert "langostino_uan, langostino_uas" in folder.refusal("report", "--stock", "merluza", "--year", 2018)
    assert "no edition 1999; it has 2018" in folder.refusal("report", "--stock", "langostino_uan", "--year", 1999)


def test_an_override_keeps_what_it_does_not_mention(folder):
    folder.write(EDITION, "[model.life_history.male]\nlength_cv = { start = 0.2 }")
    cv = edition(folder).model.life_history.male.length_cv
    assert (cv.start, cv.prior.median, edition(folder).advice.discard_rate) == (0.2, 0.1, 0.005)


def test_an_inherited_prior_can_be_removed(folder):
    folder.write(EDITION, "[model.life_history.male]\nlength_cv = { prior = 'none' }")
    assert edition(folder).model.life_history.male.length_cv.prior is None


def test_a_new_edition_gets_the_textbook_and_no_discard_rate(folder):
    folder.write("stocks/langostino_uan/editions/2020.toml", "")
    new = Catalogue(folder.path / "stocks").stock("langostino_uan").edition(2020)
    assert new.model.conventions.fishing_mortality_cap is None
    assert (new.model.conventions.equilibrium_plus_group, new.advice.discard_rate) == ("textbook", 0)


def test_a_stock_of_ones_own_gets_a_whole_report(folder, inputs):
    folder.write(
        "stocks/jaiba/stock.toml",
        "stock.name = 'Jaiba'\n[advice]\nmsy_spr = 0.45\nmsy_depletion = 0.4\n"
        "zones = { depleted_below = 0.5, overexploited_below = 0.9, underexploited_above = 1.25 }",
    )
    own = ("--stock", "jaiba", "--year", 2031)
    folder.run("ingest", inputs, *own)
    folder.write_up(*own, "--no-diagnostics")
    assert "Jaiba" in folder.opening(own)
    assert "Estimaciones ajustadas" in folder.opening(own)
    assert "angostino" not in folder.text(own)


@pytest.mark.parametrize(
    "path", ["langostino_uan.toml", "langostino_uan/2018.toml", "langostino_aun/editions/2018.toml"]
)
def test_a_file_that_would_never_be_read_is_refused(folder, path):
    folder.write(f"stocks/{path}", "advice.discard_rate = 0.1")
    assert "would never be read" in folder.refusal("report", *NORTH)


def test_a_setting_that_the_edition_overrides_is_named(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    folder.write("stocks/langostino_uan/stock.toml", "model.life_history.female.natural_mortality = 0.2")
    assert "has its own value of: model.life_history.female.natural_mortality" in folder.run("fit", *SIMULATED)
