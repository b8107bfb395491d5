import subprocess
import sys

import pytest
from helpers import EXAMPLE, SIMULATED, replace_in


@pytest.fixture
def fitted(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    folder.run("fit", *SIMULATED)
    return folder


def test_the_contracts_files_and_columns(fitted):
    quantities = ["total_biomass_t", "spawning_biomass_t", "recruits_millions", "fishing_mortality"]
    assert fitted.table(SIMULATED, "trajectory").columns == [
        "year",
        *(q + end for q in quantities for end in ("", "_sd")),
    ]
    assert {"b0_t", "b_msy_t", "f_msy"} <= set(fitted.table(SIMULATED, "reference_points")["name"])
    assert fitted.table(SIMULATED, "cba").columns[:4] == ["strategy", "scenario", "risk", "cba_t"]
    assert fitted.table(SIMULATED, "cba").filter(strategy="F45", scenario="base", risk=0.1).height == 1
    manifest = fitted.manifest(SIMULATED)
    assert manifest["estimates"] == "fitted"
    assert {"run_id", "objective", "data", "settings", "seed", "versions", "convergence"} <= set(manifest)


def test_the_warehouse_holds_what_was_written(fitted):
    stored = fitted.query("SELECT * EXCLUDE (run_id, stock, edition, estimates) FROM run_trajectories ORDER BY year")
    assert stored.equals(fitted.table(SIMULATED, "trajectory"))


def test_the_same_fit_twice_is_one_run(fitted, tmp_path):
    fitted.run("fit", *SIMULATED, "--out", tmp_path / "again")
    assert fitted.query("FROM runs").height == 1
    assert (tmp_path / "again/manifest.json").read_bytes() == (fitted.output(SIMULATED) / "manifest.json").read_bytes()


def test_an_earlier_runs_pdf_is_set_aside_and_the_users_files_stay(fitted):
    output, earlier = fitted.output(SIMULATED), fitted.manifest(SIMULATED)["run_id"]
    (output / "informe.pdf").write_text("earlier")
    (output / "tables/mine.csv").write_text("mine")
    replace_in(fitted.path / "stocks/langostino_uan/editions/2031.toml", "deviation_sd = 0.5", "deviation_sd = 0.7")
    assert f"informe_{earlier}.pdf" in fitted.run("fit", *SIMULATED)
    assert not (output / "informe.pdf").exists()
    assert ((output / f"informe_{earlier}.pdf").read_text(), (output / "tables/mine.csv").read_text()) == (
        "earlier",
        "mine",
    )


def test_an_output_folder_that_is_a_file_is_refused(fitted):
    assert "Cannot use" in fitted.refusal("fit", *SIMULATED, "--out", fitted.write("taken", ""))


def test_a_run_that_cannot_be_written_is_not_stored(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    assert folder.call("fit", *SIMULATED, "--out", folder.write("out/tables", "").parent).exit_code == 1
    assert folder.query("FROM runs").is_empty()


def test_wrong_usage_exits_with_2(folder):
    assert folder.call("fit", "--stock", "langostino_uan").exit_code == 2


def run_python(code, folder):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=folder, check=False)


def test_help_imports_nothing_heavy(tmp_path):
    code = "import sys, assess.cli; print({'polars', 'duckdb', 'numpy', 'pydantic'} & set(sys.modules))"
    assert run_python(code, tmp_path).stdout == "set()\n"


def test_a_missing_pango_says_how_to_get_it(tmp_path):
    code = """
import cffi, assess.cli
def missing(*arguments): raise OSError("cannot load library")
cffi.FFI.dlopen = missing
assess.cli.app(["report", "--stock", "langostino_uan", "--year", "2018"])
"""
    result = run_python(code, tmp_path)
    assert (result.returncode, result.stdout, list(tmp_path.iterdir())) == (1, "", [])
    assert result.stderr.startswith("Error: Writing a PDF needs the Pango library")


def test_files_that_no_run_wrote_are_kept_under_other_names(example):
    names = ["informe.html", "informe.pdf", "informe.xlsx", "informe_anterior.pdf", "tables/parameters.csv"]
    for name in [*names, "manifest.json"]:
        example.write(f"out/{name}", name)
    out = example.path / "out"
    said = example.write_up(*EXAMPLE, "--no-diagnostics", "--out", out)
    for old, new in {
        "informe.html": "informe_anterior.html",
        "informe.pdf": "informe_anterior_2.pdf",
        "informe.xlsx": "informe_anterior.xlsx",
        "tables/parameters.csv": "tables/parameters_anterior.csv",
        "manifest.json": "manifest_1.json",
    }.items():
        assert (out / new).read_text() == old
        assert f"{old} was not a run's file, and is now {out / new}" in said
    assert (out / "informe_anterior.pdf").read_text() == "informe_anterior.pdf"
    assert [path.name for path in out.glob("informe.*")] == ["informe.html"]


def test_in_a_runs_folder_only_its_own_documents_are_replaced(example):
    command = ("report", *EXAMPLE, "--no-diagnostics", "--format", "html,pdf")
    output, run_id = example.output(EXAMPLE), example.manifest(EXAMPLE)["run_id"]
    (output / "informe.pdf").write_text("%PDF-1.4 mine")
    example.run(*command)
    example.write("stocks/merluza_ejemplo/discussion.md", "Otras palabras.")
    assert "is now" not in example.run(*command)
    assert {path.name for path in output.glob("informe*")} == {"informe.html", "informe.pdf", f"informe_{run_id}.pdf"}
    assert (output / f"informe_{run_id}.pdf").read_text() == "%PDF-1.4 mine"
