"""ADMB's inputs that we write load again, and give the same fit."""

import shutil
from dataclasses import astuple
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from helpers import CABALLA, EXAMPLE, Folder, replace_in
from simulation import simulate, write_admb

from assess import api
from assess.readers.admb.inputs import read_admb_inputs
from assess.source_file import SourceFile
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.loading.admb_export import admb_files
from assess.workflow.loading.admb_layouts import read_layout
from assess.workflow.loading.controls import settings_from_controls
from assess.workflow.runs.qualify import prepare
from assess.workflow.workspace import Workspace

SUPPORT = Path(__file__).parents[2] / "support/admb"
STOCK = ("--stock", "inventado", "--year", 2031)


@pytest.fixture(scope="module")
def two_sexes(tmp_path_factory):
    """Invented, and started from ADMB's files."""
    folder = Folder(tmp_path_factory.mktemp("two_sexes"))
    folder.run("new", *STOCK, "--name", "Inventado", "--from", write_admb(simulate(), folder.path / "input"))
    folder.run("fit", *STOCK)
    return folder


def read(folder, layout=None):
    return read_admb_inputs([*map(SourceFile.read, sorted(folder.iterdir()))], layout and read_layout(layout).layout)


def exported(folder, edition, *flags):
    return folder.run("export", folder.output(edition), "--admb", "--out", folder.path / "admb", *flags)


def test_an_invented_stock_gives_the_same_fit(two_sexes, folder):
    assert "differ" not in exported(two_sexes, STOCK)
    given, written = read(two_sexes.path / "input"), read(two_sexes.path / "admb")
    assert [name for name, rows in given.datasets.items() if not rows.equals(written.datasets[name])] == []
    folder.run("new", *STOCK, "--name", "Inventado", "--from", two_sexes.path / "admb")
    folder.run("fit", *STOCK)
    for name in ("trajectory", "cba", "parameters"):
        assert folder.table(STOCK, name).equals(two_sexes.table(STOCK, name))


def test_two_sexes_at_age_add_up(two_sexes):
    rows, trajectory = two_sexes.table(STOCK, "at_age"), two_sexes.table(STOCK, "trajectory")
    numbers, total, fishing = pl.col("numbers_millions"), pl.col("total_mortality"), pl.col("fishing_mortality")
    yearly = rows.group_by("year", maintain_order=True).agg(
        total=numbers.dot("weight_g"),
        spawning=(numbers * (-0.6 * total).exp() * pl.col("mature_weight_g")).sum(),
        catch=pl.col("catch_millions").dot("catch_weight_g"),
    )
    np.testing.assert_allclose(yearly["total"], trajectory["total_biomass_t"])
    np.testing.assert_allclose(yearly["spawning"], trajectory["spawning_biomass_t"])
    np.testing.assert_allclose(
        yearly["catch"], two_sexes.table(STOCK, "series_fits").filter(series="landings")["predicted"]
    )
    np.testing.assert_allclose(
        rows["catch_millions"], rows.select(numbers * fishing / total * (1 - (-total).exp())).to_series()
    )
    np.testing.assert_allclose(rows.select(total - fishing), 0.35)
    young, older = (rows.filter(sex="male", year=2020 + step, age=2 + step) for step in (0, 1))
    assert older["numbers_millions"].item() == pytest.approx(young.select(numbers * (-total).exp()).item())
    assert rows.filter(sex="male")["mature_weight_g"].max() == 0


def test_settings_without_a_control_are_named_in_the_file_too(example):
    said = exported(example, EXAMPLE, "--no-fit")
    assert "BD" not in said
    assert "early_fishing_penalty weighs most" in exported(example, EXAMPLE)  # with the CPUE's timing
    text = (example.path / "admb/merluza_ejemplo_2024.dat").read_text(encoding="ascii")
    for line in (
        "model.conventions.early_fishing_penalty is 0.0 in the run, and 1000.0 in ADMB.",
        "model.indices.cpue.timing is 0.5 in the run, and 1.0 in ADMB.",
    ):
        assert line in said
        assert line in text
    lengths = read(example.path / "admb").datasets["length_compositions"]
    given = pl.read_csv(SUPPORT.parents[2] / "docs/ejemplo/tallas.csv", skip_rows=1)
    assert lengths["frequency"].sum() == pytest.approx(given["frecuencia"].sum())


def test_it_tells_what_the_files_give_and_which_setting_decides(pez):
    def figures(run):
        catch = run.tables["cba"].filter(strategy="F45", scenario="base", risk=0.1)["cba_t"].item()
        return pytest.approx((run.headline.spawning_biomass_t, catch), rel=1e-3)

    penalty = "model.conventions.early_fishing_penalty"
    pez.next_year()
    example = pez.folder
    found = api.export_admb(api.fit("pez", 2025, folder=example.path), example.path / "admb", folder=example.path)
    assert astuple(found.refit.run) == figures(found.run)
    assert f"another assessment, and {penalty} decides it" in repr(found)

    api.new("copia", 2025, from_path=example.path / "admb", name="Copia", folder=example.path)
    same_rule = {"advice.msy_spr": 0.45, "advice.advised_risks": [0.1, 0.2], "fit.starts": 1}
    tied, free = (
        api.fit("copia", 2025, changes=same_rule | {penalty: weight}, folder=example.path) for weight in (1000, 0)
    )
    assert astuple(found.refit.files) == figures(tied)
    assert astuple(found.refit.without) == figures(free)
    doubt = tied.tables["cautions"].row(by_predicate=pl.col("caution") == "early_penalty", named=True)
    with_it, without = (one.tables["optima"]["cba_mean_t"][0] for one in (tied, free))
    assert (doubt["severity"], doubt["cba_effect"]) == ("serious", pytest.approx(without / with_it - 1, rel=1e-3))
    assert "early_penalty" not in free.tables["cautions"]["caution"]


def test_a_users_layout_is_written_in_its_units_or_refused(example):
    layout = Path(shutil.copy(SUPPORT / "otro_formato.toml", example.path))
    arguments = "export", example.output(EXAMPLE), "--admb", "--layout", layout
    assert "no place for the survey lengths of 2010 to 2023" in example.refusal(*arguments)
    replace_in(
        layout, "    { columns = 4,", '    { rows = "T", columns = "L", holds = "lengths survey" },\n    { columns = 4,'
    )
    said = exported(example, EXAMPLE, "--layout", layout)
    assert "no place for the cv of the cpue index" in said
    assert "no place for the sample_size of the fleet lengths" in said
    assert "Written as zeros" in said
    lines = [
        line for line in (example.path / "admb/merluza_ejemplo_2024.dat").read_text().splitlines() if line[0] != "#"
    ]
    survey = pl.read_csv(SUPPORT.parents[2] / "docs/ejemplo/indices.csv", skip_rows=1).filter(serie="survey")
    assert [float(one) for one in lines[1].split()[:3]] == pytest.approx([2010, survey["índice"][0] / 1000, 0.15])
    life = example.manifest(EXAMPLE)["settings"]["model"]["life_history"]["combined"]
    assert float(lines[-18]) == life["asymptotic_length_mm"] / 10


def test_a_third_index_is_refused_until_it_is_left_out_and_another_name_is_placed(example):
    definition = example.path / "stocks/merluza_ejemplo/stock.toml"
    rows = example.query(
        "SELECT year, value * 2 AS value, 0.3 AS cv, 'otra' AS series FROM abundance_indices WHERE series = 'cpue' "
        "AND stock = 'merluza_ejemplo'"
    )
    example.ingest("otra.csv", rows.write_csv(), *EXAMPLE)
    definition.write_text(
        definition.read_text("utf-8")
        + '\n[model.indices.otra]\nselectivity = "fleet"\ntiming = 1\ncatchability = { start = 0.002 }\n',
        "utf-8",
    )
    example.run("fit", *EXAMPLE)
    assert 'data.omit.otra = "all"' in example.refusal("export", example.output(EXAMPLE), "--admb")
    edition = example.path / "stocks/merluza_ejemplo/editions/2024.toml"
    before = edition.read_text("utf-8")
    for omitted, said in (("otra", "wrote"), ("cpue", "The index 'otra' is written as the cpue.")):
        edition.write_text(f'data.omit.{omitted} = "all"\n' + before.replace("[data]", ""), "utf-8")
        example.run("fit", *EXAMPLE)
        printed = example.run("export", example.output(EXAMPLE), "--admb")
        assert said in printed
        assert "the files:  BD" in printed


def test_an_edited_file_is_not_replaced(example):
    exported(example, EXAMPLE, "--no-fit")
    exported(example, EXAMPLE, "--no-fit")
    replace_in(example.path / "admb/merluza_ejemplo_2024.dat", "# the ages", "# mis edades")
    arguments = "export", example.output(EXAMPLE), "--admb", "--out", example.path / "admb"
    assert "is left as it is" in example.refusal(*arguments)


def test_a_production_model_has_ages_and_no_layout(folder):
    run = api.fit("caballa_sur", 2010, folder=folder.path)
    assert "no fit by age or by length" in folder.refusal("export", folder.output(CABALLA), "--admb")
    caught = (
        run.tables["at_age"].group_by("year", maintain_order=True).agg(pl.col("catch_millions").dot("catch_weight_g"))
    )
    np.testing.assert_allclose(
        caught["catch_millions"], run.tables["series_fits"].filter(series="landings")["observed"]
    )
    assert (run.headline.zone, run.headline.cba_t) == (None, run.tables["cba"].filter(strategy="BRL30")["cba_t"].item())


def test_the_length_model_has_its_classes_and_its_data(folder):
    files = [SUPPORT / name for name in ("un_sexo_por_tallas.dat", "controles_por_tallas.ctl")]
    year = read_admb_inputs([*map(SourceFile.read, files)]).years[-1] + 1
    api.new("tallas", year, from_path=files, name="Por tallas", folder=folder.path)
    run = api.fit("tallas", year, folder=folder.path)
    yearly = (
        run.tables["at_length"].group_by("year", maintain_order=True).agg(pl.col("numbers_millions").dot("weight_g"))
    )
    np.testing.assert_allclose(yearly["numbers_millions"], run.tables["trajectory"]["total_biomass_t"])
    assert "No controls are written" in folder.run("export", run.run_id, "--admb", "--out", folder.path / "admb")
    given, written = read_admb_inputs([*map(SourceFile.read, files)]), read(folder.path / "admb")
    np.testing.assert_allclose(*(one.datasets["length_compositions"]["frequency"] for one in (given, written)))


@pytest.mark.parametrize("name", ["dos_sexos.dat", "dos_sexos_sin_selectividad_de_crucero.dat"])
def test_each_form_of_the_two_sex_controls_is_written_as_it_was_read(folder, name):
    year = read_admb_inputs([SourceFile.read(SUPPORT / name)]).years[-1] + 1
    api.new("otro", year, from_path=SUPPORT / name, name="Otro", folder=folder.path)
    subject = EditionInputs.read(Workspace(folder.path), "otro", year)
    found = admb_files(subject.edition, prepare(subject)[0], "otro", "", None)
    given, written = read_admb_inputs([SourceFile.read(SUPPORT / name)]), read_admb_inputs(found.files)
    assert found.differences == []
    assert settings_from_controls(written)["model"] == settings_from_controls(given)["model"]
