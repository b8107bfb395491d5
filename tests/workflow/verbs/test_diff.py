"""Several runs side by side."""

import shutil
from dataclasses import replace

import docx
import polars as pl
import pytest
from edited_example import CBA_2024, PEZ, EditedExample
from helpers import CABALLA, SOUTH, Folder, pages_of, squeeze, words_of
from lxml import html

from assess.assessment.cautions.caution import Caution
from assess.assessment.cautions.ranking import with_cautions
from assess.cli.output.diff import describe_side_by_side
from assess.run import Run
from assess.workflow.runs.find import find_record
from assess.workflow.verbs.diff import side_by_side, write_side_by_side
from assess.workflow.workspace import Workspace

CHANGES = {
    "base": "",
    "m": "model.life_history.combined.natural_mortality = 0.3",
    "omit": "data.omit.survey = [2023]",
    "sigma": "model.recruitment.deviation_sd = 0.4",
}


@pytest.fixture(scope="module")
def fitted_runs(tmp_path_factory):
    pez = EditedExample(Folder(tmp_path_factory.mktemp("runs")))
    pez.load()
    path = pez.folder.path / "stocks/pez/editions/2024.toml"
    written = path.read_text(encoding="utf-8")
    for name, line in CHANGES.items():
        pez.set(line)
        pez.fit("--out", pez.folder.path / name)
        path.write_text(written, encoding="utf-8")
    return pez.folder


@pytest.fixture
def runs(fitted_runs, folder):
    shutil.copytree(fitted_runs.path, folder.path)
    return folder


def text_in(path):
    return words_of(html.fromstring((path / "informe.html").read_text(encoding="utf-8")))


def test_the_table_has_each_runs_own_cba_and_only_like_objectives(runs):
    said = runs.run("diff", *CHANGES, "--out", runs.path / "table.csv")
    table = pl.read_csv(runs.path / "table.csv")
    own = [pl.read_csv(runs.path / name / "tables/cba.csv").filter(risk=0.1)["cba_t"][0] for name in CHANGES]
    assert table["cba_t"].to_list() == own
    assert table["cba_change_t"].to_list() == pytest.approx([one - CBA_2024 for one in own], abs=1)
    assert f"{round(own[1]) - CBA_2024:+,}" in said
    terms = [pl.read_csv(runs.path / name / "tables/objective_terms.csv")["value"].sum() for name in ("base", "m")]
    assert table["objective_change"].to_list() == [0, pytest.approx(terms[1] - terms[0]), None, None]


def test_the_document_says_what_differs_in_spanish(runs):
    runs.run("diff", *CHANGES, "--format", "pdf,docx", "--out", out := runs.path / "both")
    pages = pages_of((out / "informe.pdf").read_bytes())
    assert len(pages) <= 4
    for words in (
        "10.380",
        "Mortalidad natural M",
        "0,35 0,3",
        "Datos excluidos",
        "Las de C y D no se pueden comparar",
    ):
        assert words in " ".join(pages)
    assert len(docx.Document(out / "informe.docx").inline_shapes) == 4
    assert pl.read_csv(out / "tables/comparison_differences.csv").select("run", "subject").rows() == [
        (letter, line.partition(" ")[0]) for letter, line in zip("BCD", [*CHANGES.values()][1:], strict=True)
    ]


def test_revised_data_are_told_and_their_objective_is_not_compared(runs, no_figures):
    runs.ingest("more.csv", "año,toneladas\n2023,9000\n", *PEZ)
    runs.run("fit", *PEZ)
    runs.run("diff", "base", runs.output(PEZ), "--format", "html", "--out", runs.path / "both")
    assert "Desembarque de 2023 con datos con otros valores" in (text := text_in(runs.path / "both"))
    assert "La de B no se puede comparar" in text


def test_each_runs_cautions_are_told_and_the_shared_ones_once(runs, no_figures):
    def doubted(name, gap=None):
        record = find_record(Workspace(runs.path), name)
        run = with_cautions(record.run, account=[Caution("assumed_landings", "warning", "landings", years=[2023])])
        optima = {"optima": pl.DataFrame({"objective": [0.0, gap], "cba_mean_t": [900, 1200]})} if gap else {}
        return replace(record, run=run.with_supplement(optima))

    found = side_by_side(workspace := Workspace(runs.path), [doubted("base"), doubted("m", 1.0), doubted("omit")])
    said = describe_side_by_side(found, None)
    assert "SERIOUS in B: Another optimum, 1.000 higher, gives a mean CBA of 1,200 t, against 900 t." in said
    assert said.count("are an assumption") == 1 and "Warning in every run: The landings of 2023" in said
    text = text_in(write_side_by_side(workspace, found, ["html"]).folder)
    assert "En B (grave). El modelo tiene otro óptimo" in text and "da 1.200 t, un 33,3 % más." in text
    assert text.count("es un supuesto") == 1 and "En todas. El desembarque de 2023 es un supuesto." in text


def test_the_headline_has_every_status_and_overfishing_is_not_green(runs, no_figures):
    def fished(name, overfishing, factor):
        record = find_record(Workspace(runs.path), name)
        status = record.run.tables["status"].with_columns(zone=pl.lit("fully_exploited"), overfishing=overfishing)
        cba = record.run.tables["cba"].with_columns(cba_t=1000.0 * factor)
        return replace(record, run=record.run.with_supplement({"status": status, "cba": cba}))

    workspace, records = (
        Workspace(runs.path),
        [fished("base", False, 2), fished("m", True, 1), fished("omit", False, 3)],
    )
    out = write_side_by_side(workspace, side_by_side(workspace, records), ["html"]).folder
    assert (
        "da 2.000 t. En A y C, el stock está en plena explotación, sin sobrepesca, en 2023. "
        "En B está en plena explotación, con sobrepesca."
    ) in text_in(out)
    (cell,) = html.parse(out / "informe.html").xpath("//td[contains(., 'con sobrepesca')]")
    assert "overfishing" in cell.classes and "zone-fully_exploited" not in cell.classes
    errors = pl.read_csv(out / "tables/comparison_trajectories.csv").select("^.*_sd$")
    assert {"total_biomass_t_sd", "recruits_millions_sd", "fishing_mortality_sd"} <= set(errors.columns)
    assert "Las bandas son el intervalo" in text_in(out)


def test_a_trial_goes_by_its_name(runs):
    workspace, name = Workspace(runs.path), "<b>M $baja$"
    trial = find_record(workspace, "m")
    trial = replace(trial, run=Run(trial.run.tables, {**trial.run.manifest, "trial": {"name": name, "changes": {}}}))
    written = write_side_by_side(workspace, side_by_side(workspace, ["base", trial]), ["html"])
    assert f"B: {name}" in text_in(written.folder)


def test_other_models_and_published_estimates(runs):
    runs.run("fit", *CABALLA)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("assess.reporting.figures.style.Canvas.svg", lambda *arguments: "")
        runs.write_up(*SOUTH)
    runs.run("diff", runs.output(CABALLA), runs.output(SOUTH), "base", "--format", "html", "--out", runs.path / "all")
    assert "Las corridas son de stocks distintos" in text_in(runs.path / "all")
    assert pl.read_csv(runs.path / "all/tables/comparison.csv")["cba_change_t"].to_list() == [0, None, None]


def test_refusals(runs):
    assert "named twice" in runs.refusal("diff", "base", "m", "base")
    assert "2 to 8 runs" in runs.refusal("diff", *["base"] * 9)
    assert "holds a run" in runs.refusal("diff", "base", "m", "--format", "html", "--out", runs.path / "m")
    for flags in (("--format", "pdf", "--out", "a.pdf"), ("omit", "--out", "folder"), ("--format", "ppt")):
        result = runs.call("diff", "base", "m", *flags)
        assert (result.exit_code, "Invalid value" in squeeze(result.stderr)) == (2, True)
