"""The guide's stock, pinned, and verified from a copy of stocks/ alone."""

import json
import os
import platform
import re
import runpy
import shutil
from xml.etree import ElementTree

import polars as pl
import pytest
from edited_example import CBA_2024
from helpers import EXAMPLE, Folder, as_process, full_disk_at, replace_in, squeeze
from manual_reader import blocks, text_of

from assess import api
from assess.errors import Refusal
from assess.run import Run
from assess.workflow.pins import changes, verification

STOCK = "stocks/merluza_ejemplo"
PIN = f"{STOCK}/pins/2024-initial"
TYPED = """short_citation = "Informe <2024> & anexos"
decimal = "comma"
[[table]]
name = "Tabla 1"
file = "cba.csv"
results = "cba"
keys = ["risk"]
"""


@pytest.fixture(scope="module")
def pinned(reported_example, tmp_path_factory):
    folder = Folder(shutil.copytree(reported_example.path, tmp_path_factory.mktemp("pinned") / "work"))
    folder.run("pin", *EXAMPLE)
    return folder


@pytest.fixture(autouse=True)
def shared_fits(monkeypatch, fits={}):  # noqa: B006
    """Most tests change nothing that the fit sees."""
    fit = verification.fit_or_failure

    def once(snapshot):
        key = repr(snapshot["edition"]), *(rows.write_csv() for rows in snapshot["data"].values())
        return fits.get(key) or fits.setdefault(key, fit(snapshot))

    monkeypatch.setattr(verification, "fit_or_failure", once)


@pytest.fixture
def clone(pinned, folder):
    shutil.copytree(pinned.path / "stocks", folder.path / "stocks")
    return folder


@pytest.fixture
def office(pinned, folder):
    """With its warehouse."""
    shutil.copytree(pinned.path, folder.path)
    return folder


def failure(folder, *flags):
    result = folder.call("verify", "--pins", *flags)
    assert result.exit_code == 1, result.output
    return squeeze(result.output)


def change_m(folder):
    replace_in(folder.path / STOCK / "stock.toml", "natural_mortality = 0.35", "natural_mortality = 0.36")


def as_on_windows(folder):
    for path in (one for one in (folder.path / "stocks").rglob("*") if one.is_file()):
        path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))


def type_in(folder, table, more=""):
    folder.write(f"{STOCK}/published/2024/index.toml", TYPED + more)
    folder.write(f"{STOCK}/published/2024/cba.csv", table)


def with_cba_times(factor, monkeypatch):
    """As a new version of the program might."""
    fit = verification.fit_or_failure

    def other(snapshot):
        run = fit(snapshot)
        return Run({**run.tables, "cba": run.tables["cba"].with_columns(pl.col("cba_t") * factor)}, run.manifest)

    monkeypatch.setattr(verification, "fit_or_failure", other)
    monkeypatch.setattr(changes, "code_version", lambda: "another")


def test_the_pin_has_the_figures_of_the_report(pinned):
    reported, recorded = pinned.table(EXAMPLE, "cba"), pl.read_csv(pinned.path / PIN / "figures/cba.csv")
    assert recorded["cba_t"].to_list() == pytest.approx(reported["cba_t"].to_list(), rel=1e-5)
    assert round(recorded["cba_t"][0]) == CBA_2024


@pytest.mark.parametrize("save", [lambda folder: None, as_on_windows])
def test_stocks_alone_verify_until_m_or_a_landing_changes(clone, save):
    save(clone)
    before = clone.contents()
    said = clone.run("verify", "--pins")
    assert re.search(r"all +(\d{3,}) +\1 +0 +0 +0", said)
    assert "caballa" not in said
    assert clone.contents() == before

    landings = clone.path / PIN / "inputs/landings.csv"
    replace_in(landings, "2012,5724", "2012,6724")
    said = failure(clone)
    assert "landings of 2012, in the pin's inputs: tonnes is now 6724" in said
    assert re.search(r"cba, F45, base, 0.1, cba_t: pinned 10380\.\d, recomputed \d+", said)
    replace_in(landings, "2012,6724", "2012,5724")

    change_m(clone)
    said = failure(clone)
    assert "model.life_history.combined.natural_mortality was 0.35, and is 0.36" in said
    assert re.search(r"trajectory, 2010, total_biomass_t: pinned [\d.]+, recomputed [\d.]+", said)
    assert "landings" not in said


def test_without_the_flag_a_pin_is_verified_too(clone):
    assert "against its pin" in clone.run("verify", "--year", 2024)
    change_m(clone)
    assert clone.call("verify", "--stock", "merluza_ejemplo").exit_code == 1


def test_a_landing_that_changes_in_the_warehouse_is_named_and_pinning_again_needs_the_flag(office):
    office.run("verify", "--pins")
    office.ingest("revised.csv", "year,tonnes\n2012,6724\n", *EXAMPLE)
    moved = "landings of 2012, in the warehouse: tonnes was 5724, and is 6724"
    for said in (failure(office), office.refusal("pin", *EXAMPLE), office.run("pin", *EXAMPLE, "--replace")):
        assert moved in said
        assert "cba, F45, base, 0.1, cba_t: pinned 10380." in said
    assert "Changed" not in office.run("verify", "--pins")


def test_a_landing_too_small_to_move_a_figure_still_fails(office):
    office.ingest("revised.csv", "year,tonnes\n2012,5724.0001\n", *EXAMPLE)
    said = failure(office)
    assert "landings of 2012" in said
    assert "Unexplained" not in said


def test_a_warehouse_of_other_stocks_is_no_difference(clone):
    clone.ingest("other.csv", "year,tonnes\n2009,100\n", "--stock", "caballa_sur")
    assert "nothing loaded for this edition" in clone.run("verify", "--pins")


def test_pinning_again_with_no_change_writes_the_same_bytes(office):
    def files():
        return {path: path.read_bytes() for path in (office.path / "stocks").rglob("*.*")}

    before = files()
    assert "Nothing moves" in office.refusal("pin", *EXAMPLE)
    shutil.rmtree(office.path / PIN)
    office.run("pin", *EXAMPLE, "--workers", 2)
    assert files() == before


def test_a_full_disk_leaves_the_old_pin_whole(office):
    change_m(office)
    before = Folder(office.path / "stocks").contents()
    result = as_process(office, "pin", *EXAMPLE, "--replace", before=full_disk_at(10_000))
    assert (result.returncode, "No file was changed" in result.stderr) == (1, True)
    assert Folder(office.path / "stocks").contents() == before


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="the kernels are x86's")
@pytest.mark.parametrize(("kernels", "workers"), [("Prescott", 1), ("Nehalem", 2)])
def test_a_pin_holds_under_other_kernels_and_workers(clone, kernels, workers):
    environment = os.environ | {"OPENBLAS_CORETYPE": kernels}
    result = as_process(clone, "verify", "--pins", "--workers", workers, env=environment)
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize("factor", [0.995, 1.005])
@pytest.mark.parametrize(
    ("table", "more"),
    [
        ("risk;cba_t\n0,1;10\n", "scale = 1000"),
        ("risk;cba_t\n0,1;10.380\n", "tolerance.cba_t = { relative = 0.004, reason = 'Rounding.' }"),
        ("risk;cba_t\n0,1;9.000\n", "[[errata]]\nwhere = 'Tabla 1'\nreason = 'A slip.'\ntable = 'Tabla 1'"),
    ],
)
def test_half_a_percent_in_the_cba_never_passes(clone, monkeypatch, factor, table, more):
    type_in(clone, table, more)
    clone.run("verify", "--pins")
    with_cba_times(factor, monkeypatch)
    said = failure(clone)
    assert "advised, lowest, base, cba_t: pinned 10380." in said
    assert "the cause is the new version of assess" in said


@pytest.mark.parametrize("tolerance", ["relative = 0.005", "absolute = 52"])
def test_no_tolerance_of_a_typed_cba_reaches_half_a_percent(clone, tolerance):
    type_in(clone, "risk;cba_t\n0,1;10.380\n", f"tolerance.cba_t = {{ {tolerance}, reason = 'Wide.' }}")
    assert "a CBA's may not" in failure(clone)


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("advice.discard_rate = 0.005", "advised, lowest, less_discards, cba_t: pinned nothing"),
        ("advice.advised_risks = [0.2, 0.3]", "advised, lowest, base, cba_t: pinned 10380."),
        ("data.first_year = 2012", "data.first_year was not set, and is 2012. It can change which data"),
        ("advice.legal_range_floor = 0.8", "cba, F45, base, 0.1, legal_minimum_t: pinned nothing, recomputed 8304."),
        ("advice.legal_range_floor = 0.5", "headline, legal_minimum_low_t: pinned 8304."),
        ("stock.country = 'AR'", 'stock.country was "CL", and is "AR"'),
        ("advice.last_year_is_preliminary = true", "headline, status_year: pinned 2023, recomputed 2022"),
        ("advice.risks = [0.1, 0.2, 0.25, 0.3, 0.4, 0.5]", "cba, F45, base, 0.25, cba_t: pinned nothing"),
        ("advice.base_recruitment = { years = '2018-2020' }", "headline, cba_t: pinned 11203."),
        ("data.omit.cpue = [2023]", "data.omit.cpue was not set, and is [2023]"),
        ("model.agez = 3", "model.agez is not a setting"),
    ],
)
def test_a_setting_that_changes_the_advice_fails(clone, line, named):
    clone.write(f"{STOCK}/editions/2024.toml", line)
    assert named in failure(clone)


@pytest.mark.parametrize(
    ("line", "is_failure"),
    [("", False), ("fit.max_iterations = 4999", False), ("advice.legal_range_floor = 0.8", True)],
)
def test_more_output_of_a_newer_version_fails_nothing_and_hides_no_settings(clone, monkeypatch, line, is_failure):
    fit = verification.fit_or_failure

    def with_more(snapshot):
        run = fit(snapshot)
        status, points = run.tables["status"], run.tables["reference_points"]
        more = {
            "status": status.with_columns(novelty=1.0),
            "reference_points": pl.concat([points, points.head(1).with_columns(name=pl.lit("novelty"))]),
            "outlook": pl.DataFrame({"recruitment": ["novelty"], "biomass_ratio": [1.0]}),
        }
        return Run({**run.tables, **more}, run.manifest)

    monkeypatch.setattr(verification, "fit_or_failure", with_more)
    monkeypatch.setattr(changes, "code_version", lambda: "another")
    clone.write(f"{STOCK}/editions/2024.toml", line)
    result = clone.call("verify", "--pins")
    assert (result.exit_code, "legal_minimum_t" in result.output) == (is_failure, is_failure)
    assert "figures that the pin lacks" in result.output
    assert "novelty" not in result.output


def test_a_first_year_that_leaves_nothing_out_passes(clone):
    clone.write(f"{STOCK}/editions/2024.toml", "data.first_year = 2010")
    clone.run("verify", "--pins")
    clone.write(f"{STOCK}/editions/2024.toml", "data.first_year = 2011")
    assert "cannot show its effect" in failure(clone)


def test_a_clone_pins_again_what_the_warehouse_would(clone, pinned, tmp_path):
    office = Folder(shutil.copytree(pinned.path, tmp_path / "office"))
    for folder in (clone, office):
        change_m(folder)
        said = folder.run(*["pin", "--replace"], *EXAMPLE)
        assert ("kept from the old pin" in said) == (folder is clone)
    for name in ("figures/advised.csv", "inputs/length_compositions.csv"):
        assert (clone.path / PIN / name).read_text() == (office.path / PIN / name).read_text()
    assert (clone.path / PIN / "figures/cba.csv").read_text() != (pinned.path / PIN / "figures/cba.csv").read_text()
    clone.run("verify", "--pins")
    assert [path.name for path in clone.path.iterdir()] == ["stocks"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (f"{STOCK}/editions/2024.toml", "data.first_year = 2012"),
        (f"{PIN}/inputs/landings.csv", "year,tonnes\n2023,1\n"),
        (f"{PIN}/pin.json", ""),
    ],
)
def test_a_clone_does_not_pin_inputs_that_no_longer_stand(clone, name, text):
    clone.write(name, text)
    before = clone.contents()
    assert "needs the warehouse" in clone.refusal("pin", *EXAMPLE, "--replace")
    assert clone.contents() == before


@pytest.mark.parametrize("printed", ["11.240", "11.203"])
def test_an_erratum_explains_only_the_difference_that_it_was_pinned_for(clone, printed):
    erratum = "[[errata]]\nwhere = 'At 20 %'\nreason = 'Swapped.'\ntable = 'Tabla 1'"
    type_in(clone, f"risk;cba_t\n0,2;{printed}\n", erratum)
    assert "will fail" not in clone.run("pin", *EXAMPLE, "--replace")
    said, is_used = clone.run("verify", "--pins"), printed == "11.240"
    assert ("Known errata" in said, "explain no difference:\n- At 20 %" in said) == (is_used, not is_used)
    change_m(clone)
    for _ in range(2):
        assert "'At 20 %' was pinned for another difference" in failure(clone)
        assert "assess verify will fail" in clone.run("pin", *EXAMPLE, "--replace")
    type_in(clone, f"risk;cba_t\n0,2;{printed}\n", erratum.replace("Swapped.", "It had another M."))
    assert "'At 20 %' came after the pin" in clone.run("verify", "--pins")
    assert "will fail" not in clone.run("pin", *EXAMPLE, "--replace")
    assert "came after" not in clone.run("verify", "--pins")


def test_every_damaged_file_is_named(clone):
    (clone.path / PIN / "figures/cba.csv").unlink()
    (clone.path / PIN / "inputs/biology.csv").write_text("")
    replace_in(clone.path / PIN / "figures/status.csv", "2010,", "2009,")
    said = failure(clone)
    assert all(one in said for one in ("cba.csv is missing", "biology.csv is empty", "status.csv was edited"))


@pytest.mark.parametrize(
    "name", [f"{PIN}/pin.json", f"{PIN}/inputs/landings.csv", f"{STOCK}/stock.toml", f"{STOCK}/published/2024/cba.csv"]
)
def test_a_merge_conflict_is_called_one(clone, name):
    type_in(clone, "risk;cba_t\n0,1;10.380\n")
    first, second, rest = (clone.path / name).read_text("utf-8").split("\n", 2)
    clone.write(name, f"{first}\n<<<<<<< HEAD\n{second}\n=======\n{second}\n>>>>>>> other\n{rest}")
    assert f"{name}, line 2 has the marks of a merge conflict" in failure(clone)


def test_a_misnamed_folder_of_typed_figures_is_called_one(clone):
    type_in(clone, "risk;cba_t\n0,1;10.380\n")
    (clone.path / STOCK / "published/2024").rename(clone.path / STOCK / "published/informe")
    said = failure(clone)
    assert "published/informe is not named as an edition, as 2024 or" in said
    assert "Settings" not in said
    assert ".." not in said


def test_a_deleted_definition_is_named_without_the_flag_too(clone):
    (clone.path / STOCK / "stock.toml").unlink()
    assert "merluza_ejemplo/stock.toml is missing" in squeeze(clone.call("verify").output)


def test_a_setting_that_moves_no_figure_passes(clone):
    replace_in(clone.path / STOCK / "stock.toml", '"Crucero"', '"Crucero acústico"')
    clone.run("verify", "--pins")


CUTS = {
    "its last row": lambda text: "".join(text.splitlines(keepends=True)[:-1]),
    "mid-line": lambda text: text[:-4],
    "all but a line": lambda text: text.partition("\n")[0],
    "emptied": lambda text: "",
    "deleted": None,
}


@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.parametrize("name", ["pin.json", "figures/cba.csv", "figures/yield_points.csv", "inputs/landings.csv"])
def test_a_pin_that_is_cut_fails(clone, name, cut):
    path = clone.path / PIN / name
    path.write_text(CUTS[cut](path.read_text())) if CUTS[cut] else path.unlink()
    assert path.name in failure(clone)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("inputs/landings.csv", "5724", "many"),
        ("inputs/landings.csv", "5724", "-5724"),
        ("inputs/landings.csv", "5724", "nan"),
        ("inputs/landings.csv", "2012", ""),
        ("inputs/biology.csv", "weight_g", "peso"),
        ("inputs/biology.csv", "12.1", ""),
        ("inputs/abundance_indices.csv", "cpue", ""),
        ("inputs/length_compositions.csv", "fleet,combined,2010,number,160", "fleet,,2010,,"),
        ("figures/cba.csv", "10380.", "x"),
        ("figures/cba.csv", "risk", "riesgo"),
        ("figures/status.csv", "underexploited", "1"),
    ],
)
def test_a_pin_that_is_edited_fails_with_no_traceback(clone, name, old, new):
    replace_in(clone.path / PIN / name, old, new)
    assert f"{name} was edited" in failure(clone)


def test_a_pin_with_no_table_to_compare_fails_though_its_record_is_mended(clone):
    shutil.rmtree(clone.path / PIN / "figures")
    assert "is missing" in failure(clone)
    record = json.loads((clone.path / PIN / "pin.json").read_text())
    record["files"] = {name: value for name, value in record["files"].items() if name.startswith("inputs")}
    clone.write(f"{PIN}/pin.json", json.dumps(record))
    assert "pin.json was edited" in failure(clone)


def test_a_damaged_pin_is_mended_by_the_command_that_it_names(office):
    (office.path / PIN / "pin.json").write_text("<<<<<<< HEAD")
    office.run(*re.search(r"assess (pin .*--replace)", failure(office))[1].split())
    office.run("verify", "--pins")


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        (PIN, f"{STOCK}/pins/old", "is not named as an edition"),
        (PIN, f"{STOCK}/pins/2024-revised", "editions/2024-revised.toml is missing"),
        (PIN, "gone", "pins/2024-initial is missing"),
        (f"{STOCK}/editions/2024.toml", "gone", "editions/2024.toml is missing"),
        (f"{STOCK}/stock.toml", "gone", "stock.toml is missing"),
        (f"{STOCK}/pins", "gone", "has no pin to verify"),
        ("stocks", "gone", "has no pin to verify"),
    ],
)
def test_what_cannot_be_verified_does_not_pass(clone, old, new, named):
    (clone.path / old).rename(clone.path / new)
    assert named in failure(clone, "--junit", clone.path / "out.xml")
    assert ElementTree.parse(clone.path / "out.xml").getroot().get("failures") == ("2" if "pins/" in new else "1")


def test_junit_has_a_case_for_each_table_and_users_text_stays_text(clone):
    type_in(clone, "risk;cba_t\n10%;10.380\n")
    replace_in(clone.path / STOCK / "published/2024/index.toml", "Tabla 1", r"</a> \"ñ\" & \u0001]]>")
    clone.run("verify", "--pins", "--junit", report := clone.path / "out.xml")
    tables = {path.stem for path in (clone.path / PIN / "figures").iterdir()}
    root = ElementTree.parse(report).getroot()
    assert {case.get("name") for case in root.iter("testcase")} == {*tables, '</a> "ñ" & \\x01]]>'}
    assert (root.get("tests"), root.get("failures")) == (str(len(tables) + 1), "0")
    assert root[1].get("name").endswith("Informe <2024> & anexos")
    change_m(clone)
    failure(clone, "--junit", report)
    told = ElementTree.parse(report).find(".//testcase[@name='cba']/failure").text
    assert "cba, F45, base, 0.5, cba_t: pinned" in told
    assert "natural_mortality was 0.35" in told


def test_typed_figures_hold_to_their_digits_and_cannot_be_cut_once_pinned(office):
    type_in(office, "risk\tcba_t\n10 %\t10.380\n20 %\t11.240\n")
    assert "Tabla 1, 0.2, cba_t: printed 11240, recomputed 11203." in failure(office)
    erratum = "[[errata]]\nwhere = 'Tabla 1'\nreason = 'Swapped.'\ntable = 'Tabla 1'\nrow = { risk = 0.2 }"
    type_in(office, "risk\tcba_t\n10 %\t10.380\n20 %\t11.240\n", erratum)
    assert re.search(r"Tabla 1 +2 +1 +1 +0 +0", office.run("pin", *EXAMPLE, "--replace"))
    office.run("verify", "--pins")
    type_in(office, "risk\tcba_t\n10 %\t10.380\n", erratum)
    assert "The typed cba.csv changed or went" in failure(office)
    shutil.rmtree(office.path / STOCK / "published")
    assert "The typed cba.csv changed or went" in failure(office)


@pytest.mark.parametrize(
    ("table", "change", "named"),
    [
        ("risk;cba_t\n", ("", ""), "has no figure to compare"),
        ("risk;cba_t\n0,15;10.380\n", ("", ""), "printed 10380, and no longer computed"),
        ("risk;cba\n0,1;10.380\n", ("", ""), "cba has no column 'cba'"),
        ("risk;cba_t\n0,1;10.380\n", ('results = "cba"', 'results = "cbas"'), "has no table 'cbas'"),
        ("strategy;cba_t\nF45;10.380\n", ('"risk"', '"strategy"'), "fit several rows"),
        ("risk;cba_t\n0,1;10.380\n", ('"cba.csv"', '"../../stock.toml"'), "outside"),
    ],
)
def test_typed_figures_never_pass_for_want_of_cells(clone, table, change, named):
    type_in(clone, table)
    replace_in(clone.path / STOCK / "published/2024/index.toml", *change)
    assert named in failure(clone)


def test_typed_figures_need_a_pin(clone):
    type_in(clone, "risk;cba_t\n0,1;10.380\n")
    shutil.rmtree(clone.path / STOCK / "pins")
    assert "no pinned inputs to compute them from" in failure(clone)


def test_the_manuals_workflow_and_its_test_pass_until_m_changes(clone, monkeypatch):
    files = {title: body for _, title, body, _ in blocks(text_of("docs/tasks/pin-a-report.md"))}
    step = re.search(r"- run: assess (.+)", files[".github/workflows/verify.yml"])[1].split()
    test = runpy.run_path(clone.write("tests/test_reports.py", files["tests/test_reports.py"]))
    monkeypatch.chdir(clone.path)
    clone.run(*step)
    assert (clone.path / "verify.xml").exists()
    test["test_the_pinned_reports_hold"]()
    change_m(clone)
    assert clone.call(*step).exit_code == 1
    with pytest.raises(AssertionError, match=r"natural_mortality was 0\.35"):
        test["test_the_pinned_reports_hold"]()


def test_python_pins_again_only_if_asked(office):
    with pytest.raises(Refusal, match="already pinned"):
        api.pin("merluza_ejemplo", 2024, folder=office.path)
    assert api.pin("merluza_ejemplo", 2024, replace=True, folder=office.path) == office.path / PIN


def test_each_milestone_has_its_pin_with_the_data_that_it_carries(office):
    revised = (*EXAMPLE, "--milestone", "revised")
    office.run("new", *revised)
    office.ingest("2024.csv", "year,tonnes\n2024,9000\n", *revised)
    office.run("pin", *revised)
    landings = pl.read_csv(office.path / STOCK / "pins/2024-revised/inputs/landings.csv")
    assert landings["year"].to_list() == list(range(2010, 2025))
    (office.path / "assess.duckdb").unlink()
    assert office.run("verify", "--pins").count("against its pin") == 2
    # The revision would then no longer carry the landing of 2023.
    office.write(f"{STOCK}/editions/2024.toml", "report.last_landings_assumed = true")
    assert "report.last_landings_assumed of 2024 initial was not set" in failure(office, "--milestone", "revised")
    office.write(f"{STOCK}/editions/2024.toml", "")

    shutil.rmtree(office.path / STOCK / "pins/2024-revised")
    assert "pins/2024-revised is missing" in failure(office)
    replace_in(office.path / STOCK / "pins/pinned.txt", "2024-revised\n", "")
    assert "no pin:\n- merluza_ejemplo 2024, revised advice" in office.run("verify", "--pins")
