"""Starting a stock from ADMB inputs. The files are invented, and their totals are added up by hand."""

import shlex
import tomllib
from pathlib import Path

import pytest
from helpers import replace_in

from assess import api
from assess.errors import Refusal

SAMPLES = Path(__file__).parents[2] / "support/admb"
TWO_SEXES, BY_LENGTH = SAMPLES / "dos_sexos.dat", SAMPLES / "un_sexo_por_tallas.dat"
SHORTER = SAMPLES / "dos_sexos_sin_selectividad_de_crucero.dat"
NEW = ("--stock", "camaron_ejemplo", "--year", 2020)
DEFINITION, EDITION = "stocks/camaron_ejemplo/stock.toml", "stocks/camaron_ejemplo/editions/2020.toml"
WHOLE = "8 rows, 2012 to 2019, 8,786 t"


def settings(folder, name=EDITION):
    return tomllib.loads((folder.path / name).read_text(encoding="utf-8"))


def scaled(tmp_path, factor):
    """The landings and the survey, as if the stock were that many times as large."""
    lines = [line.split() for line in TWO_SEXES.read_text(encoding="utf-8").splitlines()]
    for row in (row for row in lines if len(row) == 13):
        row[1], row[3] = (f"{float(row[place]) * factor:g}" for place in (1, 3))
    (path := tmp_path / f"{factor}.dat").write_text("\n".join(map(" ".join, lines)), encoding="utf-8")
    return path


def test_ingest_for_an_unknown_stock_gives_the_command_that_starts_it(folder):
    command = folder.refusal("ingest", TWO_SEXES, *NEW).partition("these files: assess ")[2]
    said = folder.run(*shlex.split(command))
    assert WHOLE in said
    assert "state no reference points" in said
    assert list(settings(folder)["model"]["life_history"]) == ["male", "female"]
    assert "Nothing was stored" in folder.run(*shlex.split(command))


@pytest.mark.parametrize("model", ["age", "length"])
def test_ingest_replaces_the_example_that_new_wrote(folder, model):
    folder.run("new", *NEW, "--model", model)
    replace_in(folder.path / DEFINITION, "# species_code = 243", "species_code = 612")
    replace_in(folder.path / DEFINITION, "msy_spr = 0.45", "msy_spr = 0.4" if model == "age" else "msy_spr = 0.45")
    folder.write(EDITION, "# Mi nota\n[fit]\nstarts = 2\n")
    assert WHOLE in folder.run("ingest", TWO_SEXES, *NEW)
    definition, edition = settings(folder, DEFINITION), settings(folder)
    assert (definition["stock"]["species_code"], "model" in definition) == (612, False)
    assert definition["advice"]["msy_spr"] == (0.4 if model == "age" else 0.45)
    assert (edition["fit"], edition["model"]["life_history"]["female"]["growth_rate"]) == ({"starts": 2}, 0.18)
    assert "# Mi nota" in (folder.path / EDITION).read_text(encoding="utf-8")
    assert "It has the data for a fit" in folder.run("new", *NEW)


def test_a_model_that_was_edited_is_never_replaced(folder):
    folder.run("new", *NEW)
    replace_in(folder.path / DEFINITION, "growth_rate = 0.28", "growth_rate = 0.3")
    assert "start another stock from them with assess new --from" in folder.refusal("ingest", TWO_SEXES, *NEW)
    assert WHOLE in folder.run("new", "--stock", "otro", "--year", 2020, "--from", TWO_SEXES)


def test_a_definition_without_a_model_is_left_as_it_is(folder):
    path = folder.write(DEFINITION, text := '[stock]\nname = "Camarón"\n[advice]\nmsy_spr = 0.5\n')
    assert WHOLE in folder.run("ingest", TWO_SEXES, *NEW)
    advice = settings(folder)["advice"]
    assert (path.read_text(encoding="utf-8"), "msy_spr" in advice, advice["msy_depletion"]) == (text, False, 0.4)


def test_a_new_edition_keeps_the_stocks_reference_points(folder):
    folder.run("new", *NEW, "--from", TWO_SEXES)
    replace_in(folder.path / DEFINITION, "msy_spr = 0.45", "msy_spr = 0.5")
    said = folder.run("new", "--stock", "camaron_ejemplo", "--year", 2019, "--from", TWO_SEXES)
    assert "reference points" not in said
    edition = settings(folder, EDITION.replace("2020", "2019"))
    assert (edition["milestone"], "msy_spr" in edition["advice"]) == ("revised", False)


def test_the_starts_and_the_biomass_follow_the_datas_scale(folder, tmp_path):
    found = {}
    for name, factor in (("grande", 100), ("chico", 0.01)):
        api.new(name, 2020, from_path=scaled(tmp_path, factor), folder=folder.path)
        model = settings(folder, f"stocks/{name}/editions/2020.toml")["model"]
        run = api.fit(name, 2020, folder=folder.path)
        start, biomass = model["recruitment"]["unfished_millions"]["start"], run.tables["trajectory"]["total_biomass_t"]
        found[name] = start / factor, biomass[-1] / factor
    assert found["grande"] == pytest.approx(found["chico"], rel=1e-4)


@pytest.mark.parametrize("start", [None, 150])
def test_hard_data_reach_their_best_optimum(folder, start):
    folder.run("new", *NEW, "--from", SAMPLES / "dos_sexos_no_converge.dat")
    if start:
        written = settings(folder)["model"]["recruitment"]["unfished_millions"]["start"]
        replace_in(folder.path / EDITION, f"start = {written}", f"start = {start}")
    run = api.fit("camaron_ejemplo", 2020, folder=folder.path)
    assert run.tables["objective_terms"]["value"].sum() == pytest.approx(4614.83, abs=0.005)
    assert run.tables["trajectory"]["spawning_biomass_t"][-1] == pytest.approx(31_300, abs=100)


@pytest.mark.parametrize("stock", ["camaron_ejemplo", "langostino_uan"])
def test_the_shorter_controls_give_the_survey_the_fleets_curve(folder, stock):
    said = folder.run("new", "--stock", stock, "--year", 2020, "--from", SHORTER)
    assert WHOLE in said
    model = settings(folder, f"stocks/{stock}/editions/2020.toml")["model"]
    assert model["indices"]["survey"]["selectivity"] == "fleet"
    assert model["selectivity"]["fleet"]["male"]["left_width_mm"]["bounds"] == pytest.approx([3**0.5, 3**1.2])
    assert "It has the data for a fit" in said


def test_length_structured_data_alone_take_the_stocks_model(folder):
    said = folder.run("ingest", BY_LENGTH, "--stock", "sardina_austral", "--year", 2020)
    assert all(words in said for words in (WHOLE, "admb_length_structured", "has the model of sardina_austral"))
    survey = folder.query("SELECT value, cv FROM surveys WHERE edition = 2020 AND year = 2012")
    assert survey.rows() == [(3445, 0.25)]


def test_length_structured_controls_give_that_model(folder):
    folder.run("new", *NEW, "--from", BY_LENGTH, "--from", SAMPLES / "controles_por_tallas.ctl")
    model = settings(folder)["model"]
    life, survey = model["life_history"]["combined"], model["selectivity"]["survey"]
    assert (model["kind"], life["asymptotic_length_mm"], life["natural_mortality"]) == ("length_structured", 180, 0.8)
    assert (life["recruit_length_mm"]["prior"], life["growth_cv"]) == ({"median": 90, "log_sd": 0.15}, 0.2)
    assert (survey["changes"], survey["combined"]["right_width_mm"]) == ([2016], 5000)
    assert "differ from the controls" not in folder.run("ingest", BY_LENGTH, SAMPLES / "controles_por_tallas.ctl", *NEW)


def test_a_data_file_finds_the_controls_beside_it(folder, inputs):
    assert "sim.dat, sim.ctl" in folder.run("new", "--stock", "nuevo", "--year", 2031, "--from", inputs / "sim.dat")


@pytest.mark.parametrize(("old", "new"), [("-6\n7\n", "-6\n7 7 7\n"), ("# controles", None)])
def test_unknown_or_absent_controls_leave_the_data_to_be_loaded_alone(folder, tmp_path, old, new):
    text = TWO_SEXES.read_text(encoding="utf-8")
    (path := tmp_path / "a.dat").write_text(text.replace(old, new) if new else text.partition(old)[0], encoding="utf-8")
    remedy = folder.refusal("new", *NEW, "--from", path).strip().removesuffix(".").split()[-2:]
    said = folder.run("new", *NEW, "--from", path, *remedy)
    assert WHOLE in said
    assert "These are placeholders" in said
    assert any("provisorios" in remark for remark in settings(folder)["report"]["remarks"])


def test_the_wrong_year_writes_nothing_and_its_remedy_loads(folder):
    message = folder.refusal("new", "--stock", "camaron_ejemplo", "--year", 2025, "--from", TWO_SEXES)
    assert WHOLE in folder.run("new", *NEW[:2], *message.strip(".\n").split()[-2:], "--from", TWO_SEXES)


def test_a_failure_to_store_leaves_no_stock(folder, monkeypatch):
    def refuse(*arguments):
        raise Refusal("The disk is full.")

    monkeypatch.setattr("assess.workflow.verbs.data.ingest.store_load", refuse)
    with pytest.raises(Refusal, match="full"):
        api.new("nuevo", 2020, from_path=TWO_SEXES, folder=folder.path)
    assert not (folder.path / "stocks").exists()


def test_a_dry_run_leaves_the_example(folder):
    folder.run("new", *NEW)
    before = folder.contents()
    assert api.ingest(TWO_SEXES, "camaron_ejemplo", 2020, dry_run=True, folder=folder.path).is_dry_run
    assert folder.contents() == before


def test_other_files_and_flags_are_refused(folder):
    table = folder.write("a.csv", "year,tonnes\n2019,5\n")
    assert "leave --from out" in folder.refusal("new", *NEW, "--from", table)
    assert "Leave --model out" in folder.refusal("new", *NEW, "--from", TWO_SEXES, "--model", "age")
    assert "Add --from" in folder.refusal("new", *NEW, "--layout", "two_sex")
    folder.run("new", *NEW)
    assert "5 t" in folder.run("ingest", table, *NEW)
