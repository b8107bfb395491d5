"""Named trials, adopting one, and the settings in force."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from edited_example import NEXT, PEZ, EditedExample
from helpers import CABALLA, SARDINA_2014, SARDINA_2025, Folder, replace_in, words_of
from lxml import html

from assess.warehouse.runs import latest_runs
from assess.workflow.inputs.trials import read_subject
from assess.workflow.runs.find import find_record
from assess.workflow.workspace import Workspace

M = "model.life_history.combined.natural_mortality"
CHANGES = (f"{M}=0.3", "data.omit.survey=[2023]", "data.omit_lengths.survey=[2023]")
EDITION = "stocks/pez/editions/2024.toml"


def trial(*changes, name=None):
    return (*(part for one in changes for part in ("--set", one)), *(("--name", name) if name else ()))


def files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def run_id(folder, name):
    return find_record(Workspace(folder.path), name).run.run_id


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    pez = EditedExample(Folder(tmp_path_factory.mktemp("trials")))
    pez.load()
    pez.fit()
    before = {name: files(pez.folder.path / name) for name in ("stocks", "informes/pez_2024")}
    return pez.folder, before, pez.fit(*trial(*CHANGES, name="m03"))


@pytest.fixture
def tried(prepared, folder, no_figures):
    shutil.copytree(prepared[0].path, folder.path)
    return folder


def test_a_trial_leaves_the_edition_alone_and_equals_the_change_made_in_toml(prepared, tried):
    _, before, printed = prepared
    assert printed.startswith("TRIAL m03") and f"{M} = 0.3 (the edition: 0.35)" in printed
    assert {name: files(tried.path / name) for name in before} == before
    tried.run("fit", *PEZ)
    assert files(tried.output(PEZ)) == before["informes/pez_2024"]
    its_tables = files(tried.path / "informes/pez_2024_ensayo_m03/tables")
    assert its_tables != files(tried.output(PEZ) / "tables")
    tried.write(EDITION, "\n".join([*CHANGES, (tried.path / EDITION).read_text()]))
    tried.run("fit", *PEZ)
    assert its_tables == files(tried.output(PEZ) / "tables")


def test_no_trial_is_next_years_previous_assessment(tried):
    base, data = tried.manifest(PEZ)["run_id"], Path(__file__).parents[3] / "docs/ejemplo"
    # Reported, and written last, it would otherwise come before the base.
    tried.write_up(*PEZ, "--name", "m03", "--no-diagnostics")
    page = html.parse(tried.path / "informes/pez_2024_ensayo_m03/informe.html").getroot()
    assert page.xpath("//@data-origin") == ["Ensayo «m03» · Estimaciones ajustadas"]
    assert "no es la asesoría" in words_of(page) and "0,3, en vez de 0,35" in words_of(page)
    tried.run("new", *NEXT)
    names = ("desembarques_2024_revisado", "indices_2024", "tallas_2024")
    tried.run("ingest", *(data / f"{name}.csv" for name in names), *NEXT)
    tried.run("fit", *NEXT)
    tried.run("fit", *NEXT, *trial(f"{M}=0.3", name="m03"))
    assert set(tried.table(NEXT, "earlier_assessments")["run_id"]) == {base}
    compared = tried.run("diff", *NEXT, "--no-bridge")
    assert f"Old: run {base}" in compared and f"New: run {tried.manifest(NEXT)['run_id']}" in compared
    assert "Several editions have a trial m03" in tried.refusal("export", "m03")


def test_its_name_stands_for_its_run(tried):
    (tried.path / "m03").mkdir()
    tried.run("export", "m03", "--out", tried.path / "m.zip")
    tried.run("reproduce", tried.path / "m.zip")
    assert f"{M}: 0.35 -> 0.3" in tried.run("diff", tried.output(PEZ), "m03", "--no-bridge")
    assert "Did you mean m03?" in tried.refusal("reproduce", "m04")
    header, base, own = tried.run("runs").splitlines()
    assert header.split()[5:] == ["estimates", "name", "status", "cba_t", "change"]
    assert base.endswith("underexploited  10,380")
    assert " m03 " in own and own.endswith(f"{M} = 0.3")


def test_a_name_in_use_is_refused_until_it_is_replaced(tried):
    first = run_id(tried, "m03")
    assert first in tried.run("fit", *PEZ, *trial(*reversed(CHANGES), name="m03"))
    message = tried.refusal("fit", *PEZ, *trial(f"{M}=0.4", name="M03"))
    assert "in use" in message and "--name m03-2" in message and "--replace" in message
    tried.run("fit", *PEZ, *trial(f"{M}=0.4", name="m03"), "--replace")
    assert run_id(tried, "m03") != first and "m03 (replaced)" in tried.run("runs")
    tried.run("fit", *PEZ, *trial(*CHANGES, name="m03"), "--replace")
    assert run_id(tried, "m03") == first


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (trial(f"{M[:-2]}y=0.3"), "Did you mean natural_mortality?"),
        (trial("M=0.3"), f"Did you mean {M}?"),
        (trial("natural_mortality=0.3"), f"Did you mean {M}?"),
        (trial("model.indices.survy.timing=0.3"), "Did you mean model.indices.survey.timing?"),
        (trial("model.indices.cpu=unset"), "Did you mean model.indices.cpue?"),
        (trial("data.omit.survy=[2023]"), "Did you mean survey?"),
        (trial("data.cv_multiplier.survy=2"), "did you mean survey"),
        (trial(f"{M}=high"), "it should be a valid number (it is 'high')"),
        (trial(f"{M}=0,3"), "write a number as 0.35"),
        (trial("data.weighting=Francis"), "'francis'"),
        (trial("data.omit.survey=2023"), "valid list"),
        (trial("data.omit.survey=[2023"), "no TOML list"),
        (trial("data.omit.crucero=[2023]"), "The series are: cpue, survey."),
        (trial("advice.advised_risks=[0,1,0,3]"), "it takes at most 2 values, and has 4"),
        (trial("advice.advised_risks=[0,1,0,3]"), "with a point: [0.1,0.3]"),
        (trial("advice.advised_risks=[0,05,0,3]"), "with a point: [0.05,0.3]"),
        (trial("advice.risks=[0,1,0,2]"), "with a point: [0.1,0.2]"),
        (trial("model.ages"), "is not KEY=VALUE"),
        (trial("model.ages=6", "model.ages=8"), "twice"),
        (trial(f"{M}=0.3", f"{M}.start=0.3"), "is a part of"),
        (trial("milestone=revised"), "--milestone"),
        (trial("model.ages=6", name="../sin crucero"), "--name sin_crucero"),
        (trial(name="m3"), "Did you mean m03?"),
    ],
)
def test_a_slip_is_refused_with_its_remedy(prepared, flags, words):
    assert words in prepared[0].refusal("fit", *PEZ, *flags)


def test_a_trial_cannot_take_the_editions_folder_or_its_published_estimates(tried):
    assert "own folder" in tried.refusal("fit", *PEZ, "--name", "m03", "--out", tried.output(PEZ))
    flags = (*SARDINA_2025, *trial("data.omit.survey=[2023]"), "--format", "html")
    assert "cannot be fitted" in tried.refusal("report", *flags)
    assert "needs a fit" in tried.refusal("report", *flags, "--estimates", "published")


def test_changes_from_python_need_no_name(prepared):
    changes = {M: np.float64(0.3), "data.cv_override.survey": {2023: 0.5}, "data.index_cv.cpue": None}
    subject = read_subject(Workspace(prepared[0].path), "pez", 2024, changes=changes)
    assert subject.edition.model.life_history.combined.natural_mortality == 0.3
    assert (subject.edition.data.index_cv, subject.edition.data.cv_override) == (
        {"survey": 0.2},
        {"survey": {"2023": 0.5}},
    )
    assert json.dumps(subject.trial.changes) and subject.trial.name


def test_adopting_gives_the_trials_results_and_keeps_the_comments(tried):
    text = (tried.path / EDITION).read_text()
    tried.write(EDITION, f"# Según el comité\n{text}")
    assert "assess report --stock pez --year 2024" in tried.run("adopt", "m03")
    assert set(f"# Según el comité\n{text}".splitlines()) <= set((tried.path / EDITION).read_text().splitlines())
    tried.run("fit", *PEZ)
    assert "trial" not in tried.manifest(PEZ)
    assert files(tried.output(PEZ) / "tables") == files(tried.path / "informes/pez_2024_ensayo_m03/tables")
    assert "nothing to adopt" in tried.refusal("adopt", "m03")
    assert "is no trial" in tried.refusal("adopt", tried.output(PEZ))


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [("deviation_sd = 0.6", "deviation_sd = 0.5", "deviation_sd"), ("mortality = 0.35", "mortality = 0.4", M)],
)
def test_adopting_is_refused_once_the_edition_has_moved(tried, old, new, named):
    replace_in(tried.path / "stocks/pez/stock.toml", old, new)
    assert named in tried.refusal("adopt", "m03")


def test_adopting_is_refused_once_the_data_have_moved_and_the_remedy_works(tried):
    tried.ingest("more.csv", "año,toneladas\n2023,9000\n", *PEZ)
    message = tried.refusal("adopt", "m03")
    assert "its data" in message
    tried.run(*message.rpartition("assess ")[2].split())
    tried.run("adopt", "m03")


def test_a_bundled_edition_adopts_into_a_file_of_the_users_and_stands_as_advice(folder):
    folder.run("fit", *SARDINA_2014, *trial(f"{M}=0.8", "fit.starts=1", "advice.fixed_mortalities=unset", name="m08"))
    folder.run("adopt", "m08")
    listed = folder.run("settings", *SARDINA_2014)
    origins = {line.partition(" = ")[0]: line.rpartition("# ")[2] for line in listed.splitlines()}
    assert origins[M] == origins["advice.fixed_mortalities"] == "stocks/sardina_austral/editions/2014.toml"
    assert origins["fit.jitter"] == "bundled sardina_austral/editions/2014.toml"
    assert origins["stock.name"] == "bundled sardina_austral/stock.toml"
    assert origins["data.weighting"] == origins["diagnostics.chains"] == "default"
    folder.run("fit", *SARDINA_2014)
    assert files(folder.output(SARDINA_2014) / "tables") == files(
        folder.path / "informes/sardina_austral_2014_ensayo_m08/tables"
    )
    with Workspace(folder.path).reading() as connection:
        assert [*latest_runs(connection, "sardina_austral").values()] == [folder.manifest(SARDINA_2014)["run_id"]]


def test_settings_are_found_by_a_part_of_their_key(prepared):
    assert prepared[0].run("settings", *PEZ, "natural_mortality") == f"{M} = 0.35  # stocks/pez/stock.toml\n"
    assert "every row brings its own" in prepared[0].run("settings", *PEZ, "index_cv.survey")
    assert "Did you mean data.weighting?" in prepared[0].refusal("settings", *PEZ, "data.wieghting")


RECOMMENDS = r"(?i)se recomienda|lo recomendado|captura recomendada|para recomendar"


def test_a_trials_report_recommends_nothing_and_owns_its_change(tried):
    tried.write_up(*PEZ, "--name", "m03", "--no-diagnostics")
    text = words_of(html.parse(tried.path / "informes/pez_2024_ensayo_m03/informe.html").getroot())
    assert not re.findall(f"{RECOMMENDS}|de este año prevalecen|la edición reemplaza", text)
    for title in ("Resumen ejecutivo", "Conclusiones"):
        assert f"{title} Este es el ensayo «m03»: no es la asesoría, ni recomienda una captura. Cambia" in text
    # What the edition itself overrides is still told, and alone.
    tried.write(EDITION, f"model.recruitment.deviation_sd = 0.5\n{(tried.path / EDITION).read_text()}")
    said = tried.run("fit", *PEZ, "--name", "m03")
    assert "its own value of: model.recruitment.deviation_sd. Editing stock.toml will not change that." in said


def test_nor_does_a_production_models(folder, no_figures):
    folder.write_up(*CABALLA, *trial("risk.level=0.2", name="r"), "--no-diagnostics", "--out", folder.path / "r")
    text = words_of(html.parse(folder.path / "r/informe.html").getroot())
    assert not re.findall(RECOMMENDS, text)
    assert text.count("Este es el ensayo «r»") == 2 and "El ensayo no la recomienda" in text


def test_years_before_the_data_are_said_to_have_no_effect(tried):
    said = tried.run("fit", *PEZ, *trial("data.first_year=2005", "data.omit.survey=[2006]"))
    assert "data.first_year has no effect: the landings begin in 2010, not in 2005, and so does the fit" in said
    assert "data.omit.survey = [2006] has no effect: the fit begins in 2010" in said


def test_runs_that_their_edition_has_left_behind_are_flagged_until_renewed(tried):
    base, sigma = tried.manifest(PEZ)["run_id"], "model.recruitment.deviation_sd"
    tried.run("fit", *PEZ, *trial(f"{sigma}=0.4", name="s"))
    said = tried.run("runs") + tried.run("diff", base, "m03", "s") + tried.run("project", base, "--f", "msy")
    assert "OUTDATED" not in said and "in more than" not in said
    tried.run("adopt", "s")
    listed = tried.run("runs").splitlines()[-1]
    assert listed == f"OUTDATED: since {base}, {run_id(tried, 'm03')}, the edition has changed {sigma}."
    assert f"since this run, its edition has changed {sigma}" in tried.run("project", base, "--f", "msy")
    tried.run("fit", *PEZ)
    pair = tried.run("diff", tried.output(PEZ), "m03", "--no-bridge")
    assert "OUTDATED: since the new run" in pair and f"own changes: {sigma}." in pair
    said = tried.run("diff", tried.output(PEZ), "m03", "s", "--format", "html", "--out", tried.path / "all")
    assert f"B differs from A in more than a trial's own changes: {sigma}." in said and "C differs" not in said
    text = words_of(html.parse(tried.path / "all/informe.html").getroot())
    assert "B está desactualizada" in text and "Además de los cambios de los ensayos, B difiere de A en «" in text
    tried.run(*re.search("since B, .* To renew it: assess (.*)", said)[1].split())
    said = tried.run("diff", tried.output(PEZ), "m03", "s")
    assert "OUTDATED" not in said and "in more than" not in said
    tried.ingest("more.csv", "año,toneladas\n2023,9000\n", *PEZ)
    tried.run("fit", *PEZ)
    assert "own changes: the data." in tried.run("diff", "m03", "--no-bridge")
