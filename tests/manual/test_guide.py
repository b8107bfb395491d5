"""The guide, played from an empty folder: new, ingest, fit, report, a revised file, diff, export and reproduce."""

import re
import shutil
import subprocess
import sys
import zipfile

import polars as pl
import pytest
from example_stock import FOLDER, HEAVIER, TRUTH
from helpers import Folder, replace_in
from manual_reader import AFTER_THE_GUIDE, GUIDE, follow, pages, text_of

from assess.workflow.runs.find import find_record
from assess.workflow.workspace import Workspace

STOCK = ("--stock", "merluza_ejemplo")
LAST_YEARS, THIS_YEARS = (*STOCK, "--year", 2024), (*STOCK, "--year", 2025)


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("year"))
    shutil.copytree(FOLDER, folder.path / "ejemplo")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder.path)
        said = list(follow(text_of(GUIDE), folder))
    return folder, lambda start: [output for command, output in said if command.startswith(start)]


@pytest.fixture
def copy(played, folder):
    shutil.copytree(played[0].path, folder.path)
    return folder


def runs(folder):
    """Last year's, this year's with the slip, and this year's."""
    return folder.query("SELECT run_id FROM runs ORDER BY created_at_utc")["run_id"].cast(str).to_list()


def cba(folder, run_id):
    return folder.query(
        f"SELECT cba_t FROM run_cba WHERE run_id = '{run_id}' AND scenario = 'base' AND risk = 0.1"
    ).item()


@pytest.mark.parametrize("page", [page for page in pages() if AFTER_THE_GUIDE in text_of(page)])
@pytest.mark.usefixtures("no_figures")
def test_a_page_that_continues_the_guide_prints_what_it_shows(page, copy, monkeypatch):
    monkeypatch.chdir(copy.path)
    assert list(follow(text_of(page), copy))


def test_new_lists_what_is_missing(played):
    stock, edition = played[1]("new")
    assert all(what in stock for what in ("landings of every year to 2023", "index 'survey'", "weight and maturity"))
    assert re.search(
        r"Needed for a fit:\s+- the landings of 2024 .*Not needed.*the fleet lengths of 2024", edition, re.S
    )
    assert "It has the data for a fit" in played[0].run("new", *THIS_YEARS)


def test_the_unseen_stocks_advice_is_near_the_truth(played):
    folder = played[0]
    last, strategy = (folder.table(THIS_YEARS, name).row(-1, named=True) for name in ("trajectory", "strategies"))
    assert last["spawning_biomass_t"] == pytest.approx(HEAVIER * TRUTH.spawning_biomass[-1], rel=0.1)
    assert TRUTH.spr_at(strategy["fishing_mortality"]) == pytest.approx(0.45, abs=0.02)
    assert strategy["cba_mean_t"] == pytest.approx(HEAVIER * TRUTH.catch_at(strategy["fishing_mortality"]), rel=0.1)


def test_the_report_has_the_analysts_words_the_bridge_and_the_open_recommendation(played):
    text = " ".join(played[0].pages(THIS_YEARS))
    for words in ("Instituto de ejemplo", "Qué cambió desde la asesoría anterior", "Se agrega: desembarque de 2024"):
        assert words in text
    assert re.search(r"Revisar la mortalidad natural.*En curso \(2025\) Pendiente \(2024\)", text)
    assert "El desembarque de 2024 fue de 10.822 t" in text
    assert not re.search(r"\b(nan|inf|None|null|fleet|survey|landings)\b|\{\{|&\w+;|</", text)


def test_the_bridge_joins_the_two_runs(played):
    folder = played[0]
    old, _, new = runs(folder)
    bridge = folder.table(THIS_YEARS, "bridge")
    assert (bridge["cba_t"][0], bridge["cba_t"][-1]) == (cba(folder, old), cba(folder, new))
    assert bridge["cba_change_t"].sum() == pytest.approx(cba(folder, new) - cba(folder, old))
    assert bridge["subject"].to_list()[1:] == ["landings", "cpue", "survey", "fleet", "survey"]


def test_each_step_is_the_fit_that_an_analyst_would_get_by_hand(played, folder):
    shutil.copytree(played[0].path / "stocks", folder.path / "stocks")
    names = ("desembarques", "indices", "tallas", "biologia", "desembarques_2024_revisado")
    folder.run("ingest", *(FOLDER / f"{name}.csv" for name in names), *STOCK)
    folder.run("fit", *THIS_YEARS)
    by_hand = folder.table(THIS_YEARS, "cba").filter(risk=0.1)["cba_t"].item()
    assert played[0].table(THIS_YEARS, "bridge")["cba_t"][1] == pytest.approx(by_hand, rel=1e-6)


def test_diff_names_the_revised_value_and_its_effect(played):
    folder = played[0]
    _, slipped, revised = runs(folder)
    said = folder.run("diff", slipped, revised[:6])
    assert "landings: revised 2024\n    2024: 16,233 -> 10,822\n\nSettings:\n  the same" in said
    assert re.search(r"Overfishing +yes +no", said)
    assert re.search(rf"revised landings 2024 .* \+{cba(folder, revised) - cba(folder, slipped):,.0f}\n", said)


def test_settings_are_bridged_one_at_a_time_and_a_new_index_waits_for_its_own(copy):
    copy.ingest("eggs.csv", "year,series,value,cv\n2022,huevos,30000,0.3\n2024,huevos,36000,0.3", *THIS_YEARS)
    edition = copy.path / "stocks/merluza_ejemplo/editions/2025.toml"
    more = (
        "\n[model]\nlife_history.combined.natural_mortality = 0.3\n"
        "indices.huevos = { selectivity = 'mature', timing = 0.6, catchability = 1 }\n[advice]\ndiscard_rate = 0.1"
    )
    edition.write_text(edition.read_text() + more)
    copy.run("fit", *THIS_YEARS)
    said = copy.run("diff", *runs(copy)[-2:], "--out", copy.path / "bridge.csv")
    assert "model.life_history.combined.natural_mortality: 0.35 -> 0.3" in said
    bridge = pl.read_csv(copy.path / "bridge.csv")
    assert bridge["subject"].to_list()[1:] == [
        "model.life_history.combined.natural_mortality",
        "model.indices.huevos",
        "huevos",
        "advice.discard_rate",
    ]
    assert bridge["cba_change_t"][1] < 0
    assert [bridge["cba_change_t"][step] for step in (2, 4)] == pytest.approx([0, 0], abs=0.01)
    assert bridge["deduction_t"].to_list() == pytest.approx([0, 0, 0, 0, 0.1 * bridge["cba_t"][-1]])


def test_a_load_that_an_editions_own_would_hide_is_flagged(copy):
    said = copy.ingest("later.csv", "year,tonnes\n2024,9000", *STOCK)
    assert "The initial advice for 2025 keeps its own landings of 2024" in said
    assert "advice for 2024" not in said


@pytest.mark.parametrize("trial", [("fit",), ("report", "--format", "xlsx", "--no-diagnostics")])
@pytest.mark.usefixtures("no_figures")
def test_a_trial_does_not_pass_for_last_years_advice(copy, trial):
    advice, _, current = runs(copy)
    if "report" in trial:
        copy.run(*trial, *LAST_YEARS)
    definition = copy.path / "stocks/merluza_ejemplo/stock.toml"
    replace_in(definition, "natural_mortality = 0.35", "natural_mortality = 0.2")
    copy.run(*trial, *LAST_YEARS, "--out", copy.path / "trial")
    replace_in(definition, "natural_mortality = 0.2", "natural_mortality = 0.35")
    assert f"Old: run {advice}" in copy.run("diff", current, "--no-bridge")


@pytest.mark.usefixtures("no_figures")
def test_after_a_revision_the_final_landings_show_their_whole_effect(copy, monkeypatch):
    monkeypatch.setattr("assess.reporting.render.pdf", lambda *arguments: b"The revised one")
    following = (*STOCK, "--year", 2026)
    copy.run("new", *THIS_YEARS, "--milestone", "revised")
    copy.ingest("assumed.csv", "year,tonnes\n2025,12000", *THIS_YEARS)
    initial = (copy.output(THIS_YEARS) / "informe.pdf").read_bytes()
    copy.run("report", *THIS_YEARS, "--no-diagnostics", "--no-bridge")
    assert (copy.path / "informes/merluza_ejemplo_2025_initial/informe.pdf").read_bytes() == initial
    copy.run("new", *following)
    for tonnes in (12000, 14000):
        copy.ingest("final.csv", f"year,tonnes\n2025,{tonnes}", *following)
        copy.run("fit", *following)
    copy.run("diff", *following, "--out", copy.path / "bridge.csv")
    bridge, (as_assumed, final) = pl.read_csv(copy.path / "bridge.csv"), runs(copy)[-2:]
    assert bridge["kind"].to_list() == ["start", "year", "revised"]
    assert bridge["cba_change_t"][-1] == pytest.approx(cba(copy, final) - cba(copy, as_assumed), abs=0.1)


@pytest.mark.usefixtures("no_figures")
def test_the_words_follow_discards_another_risk_and_removed_years(copy):
    edition = copy.path / "stocks/merluza_ejemplo/editions/2025.toml"
    replace_in(edition, "first_year = 2010", "first_year = 2012\ndiscard_correction = { 2020 = 0.1 }")
    edition.write_text(edition.read_text() + "\n[advice]\nadvised_risks = [0.3, 0.4]")
    copy.write_up(*THIS_YEARS, "--no-diagnostics")
    text = copy.text(THIS_YEARS)
    assert "El desembarque de 2024 fue de 10.822 t" in text
    assert "que la captura de 2024 (11.904 t" in text
    assert re.search(r"la CBA pasa de [\d.]+ t con riesgo de 10 % a [\d.]+ t con riesgo de 30 %", text)
    assert re.findall(r"Se (?:quita|revisa): \D+\d+ y \d+", text) == ["Se quita: captura con descarte de 2010 y 2011"]


def test_a_folder_whose_table_was_changed_does_not_agree(copy):
    table = copy.output(THIS_YEARS) / "tables/cba.csv"
    assert "agrees" in copy.run("reproduce", table.parents[1], "--no-diagnostics")
    pl.read_csv(table).with_columns(pl.col("cba_t") * 2).write_csv(table)
    result = copy.call("reproduce", table.parents[1], "--no-diagnostics")
    assert (result.exit_code, "cba.csv was changed" in result.stdout) == (1, True)


@pytest.mark.usefixtures("no_figures")
def test_other_files_are_not_overwritten_and_every_format_is_remembered(copy):
    assert "no archive" in copy.refusal("export", runs(copy)[0], "--out", copy.write("mine.zip", "Mine"))
    copy.write("again/manifest.json", "Mine")
    copy.run("report", *THIS_YEARS, "--format", "xlsx")
    copy.run("fit", *THIS_YEARS, "--out", copy.path / "again")
    assert (copy.path / "again/manifest_1.json").read_text() == "Mine"
    assert set(find_record(Workspace(copy.path), runs(copy)[-1]).report["sha256"]) == {"pdf", "docx", "xlsx"}


def test_a_run_reproduces_whatever_has_changed_since(copy):
    slipped = runs(copy)[1]
    for load in copy.query("SELECT load_id FROM loads WHERE stock = 'merluza_ejemplo'")["load_id"][:2]:
        copy.run("history", "--withdraw", load, "--reason", "a test")
    shutil.rmtree(copy.path / "stocks")
    before = copy.contents()
    assert re.search(rf"Run {slipped} .* agrees.\nOf (\d+) tables: \1 identical.", copy.run("reproduce", slipped))
    assert copy.contents() == before


def test_a_run_that_no_longer_comes_out_the_same_fails(copy):
    import duckdb

    with duckdb.connect(copy.path / "assess.duckdb") as connection:
        connection.execute(
            """UPDATE core.run_tables SET records = replace(records, '"cba_t":', '"cba_t":1') WHERE name = 'cba'"""
        )
    result = copy.call("reproduce", runs(copy)[0])
    assert result.exit_code == 1
    assert "DIFFERS" in result.stdout
    assert "cba: row 1, cba_t: it was 1" in result.stdout


def test_the_archive_gives_the_same_bytes_in_an_empty_folder_and_another_process(played, tmp_path):
    archive = shutil.copy(played[0].path / "merluza_2025.zip", tmp_path)
    command = [sys.executable, "-m", "assess", "reproduce", archive, "--out", "again", "--format", "pdf,docx"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "agrees" in said
    for name in ("informe.pdf", "informe.docx", "tables/cba.csv", "tables/bridge.csv"):
        assert (tmp_path / "again" / name).read_bytes() == (played[0].output(THIS_YEARS) / name).read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["again", "merluza_2025.zip"]


def test_a_changed_or_damaged_archive_is_refused(played, folder):
    source = played[0].path / "merluza_2025.zip"
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(changed := folder.write("changed.zip", ""), "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"10822", b"10000") if "landings" in name else old.read(name))
    assert "inputs/data/landings.csv has changed" in folder.refusal("reproduce", changed)
    changed.write_bytes(source.read_bytes()[:-500])
    assert "is damaged" in folder.refusal("reproduce", changed)
    assert "no run or file 'abcd'" in folder.refusal("diff", "abcd", "abcd")


@pytest.mark.usefixtures("no_figures")
def test_editing_the_text_changes_no_run(copy):
    replace_in(copy.path / "stocks/merluza_ejemplo/editions/2025/discussion.md", "El desembarque", "La captura")
    before = runs(copy)
    copy.run("report", *THIS_YEARS, "--format", "xlsx", "--no-bridge")
    assert runs(copy) == before
