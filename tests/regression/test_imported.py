"""Reports from ADMB's own results. Expected values are read from its files, or printed in IFOP (2017)."""

import shutil

import pytest
from helpers import NORTH, replace_in

JUNE = ("--stock", "sardina_austral", "--year", 2019)


@pytest.fixture
def results(admb, tmp_path):
    """A copy that a test may damage."""
    return shutil.copytree(admb / "langostino_uan_2018/output", tmp_path / "output", copy_function=shutil.copyfile)


def test_a_two_sex_run_is_labelled_on_every_page(folder, results):
    folder.run("ingest", results, *NORTH)
    assert "IMPORTED estimates" in folder.run("report", *NORTH)
    manifest, pages = folder.manifest(NORTH), folder.pages(NORTH)
    assert (manifest["estimates"], manifest["objective"]) == ("imported", pytest.approx(10038.231))
    assert all("Estimaciones importadas" in page for page in pages)
    assert all(figure in pages[1] for figure in ("1.455 t", "1,90", "613 a 675 t"))
    assert "cannot be fitted" in folder.refusal("fit", *NORTH)


def test_a_one_sex_run_needs_no_edition_and_yields_to_later_inputs(folder, admb):
    folder.run("ingest", admb / "sardina_austral_2019/output", *JUNE)
    assert not (folder.path / "stocks").exists()
    assert "already load" in folder.run("ingest", admb / "sardina_austral_2019/output", *JUNE)
    folder.write_up(*JUNE)
    assert folder.table(JUNE, "strategies").select("strategy", "cba_mean_t", "cba_sd_t").rows() == [
        ("F60", 6926.5, 1592.5)
    ]
    assert folder.table(JUNE, "status")["fishing_ratio"][-1] == pytest.approx(1.7114, abs=1e-3)

    def listed():
        return next(line for line in folder.run("stocks").splitlines() if " 2019 " in line)

    assert "imported" in listed()
    folder.run("ingest", admb / "sardina_austral_2019/input", *JUNE)
    assert "fitted" in listed()
    assert "IMPORTED" in folder.write_up(*JUNE, "--estimates", "imported")


def test_a_projection_with_other_recruits_is_not_passed_off_as_the_base(folder, admb):
    message = folder.refusal(
        "ingest", admb / "sardina_austral_2019/output", "--stock", "sardina_austral", "--year", 2020
    )
    assert "recruitment other than the mean" in message


def test_the_two_files_must_be_of_one_run(folder, results):
    assert "Name its .std too" in folder.refusal("ingest", results / "base.rep", *NORTH)
    replace_in(results / "base.rep", "747.363", "757.363")
    assert "differ in BD" in folder.refusal("ingest", results, *NORTH)


@pytest.mark.parametrize("name", ["base.rep", "base.std"])
@pytest.mark.parametrize("share", [0, 0.3])
def test_a_file_cut_short_is_refused(folder, results, name, share):
    content = (results / name).read_bytes()
    (results / name).write_bytes(content[: int(share * len(content))])
    assert name in folder.refusal("ingest", results, *NORTH)


def test_another_units_results_are_refused(folder, admb):
    assert "Use --stock langostino_uas" in folder.refusal("ingest", admb / "langostino_uas_2018/output", *NORTH)


def test_results_yield_only_to_inputs_of_the_model(folder, admb):
    september = ("--stock", "sardina_austral", "--year", 2022)
    for part in ("input", "output"):
        folder.run("ingest", admb / "sardina_austral_2022" / part, *september)
    folder.ingest("quota.csv", "year,quota_t\n2021,15765", *september)
    assert "imported" in next(line for line in folder.run("stocks").splitlines() if " 2022 " in line)
