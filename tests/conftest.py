import os
import shutil
from pathlib import Path

import pytest
from edited_example import EditedExample
from helpers import EXAMPLE, Folder
from simulation import simulate, write_admb

from assess.warehouse import database
from assess.workflow.workspace import Workspace

REFERENCE_DATA = os.environ.get("ASSESS_REFERENCE_DATA")


def pytest_configure(config):
    if config.getoption("force_regen") or config.getoption("regen_all"):
        raise pytest.UsageError("Expected values are the printed ones. They are never regenerated from our output.")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests go to one worker, and so do all the files that share the slow reports of both units."""
    sharing = {item.path for item in items if "fitted" in item.fixturenames and "admb" in item.fixturenames}
    for item in items:
        item.add_marker(pytest.mark.xdist_group("both_units" if item.path in sharing else str(item.path)))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and REFERENCE_DATA:
        report.outcome, report.longrepr = "failed", f"Skipped although the reference data are set: {report.longrepr}"
    return report


@pytest.fixture(scope="session", autouse=True)
def new_warehouses_are_copies(tmp_path_factory):
    """Making one is half a second of most tests. Those that start a process still make their own."""
    first = Workspace(tmp_path_factory.mktemp("first"))
    with first.writing():
        pass
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(database, "_create", lambda path: shutil.copyfile(first.warehouse, path))
        yield


@pytest.fixture(scope="session")
def reference():
    """The folder of real public files."""
    if not REFERENCE_DATA:
        pytest.skip("needs the real files: set ASSESS_REFERENCE_DATA to the folder that holds admb/")
    folder = Path(REFERENCE_DATA).resolve()
    assert (folder / "admb").is_dir(), f"ASSESS_REFERENCE_DATA has no admb folder: {folder}"
    return folder


@pytest.fixture(scope="session")
def admb(reference):
    """IFOP's real inputs and outputs."""
    return reference / "admb"


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path / "work")


@pytest.fixture
def inputs(tmp_path):
    """A simulated stock's .dat and .ctl, with data to 2030."""
    return write_admb(simulate(), tmp_path / "input")


@pytest.fixture
def pez(folder, no_figures):
    return EditedExample(folder)


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr("assess.reporting.figures.style.Canvas.svg", lambda *arguments: "")


@pytest.fixture(scope="session")
def reported_example(tmp_path_factory):
    folder, data = Folder(tmp_path_factory.mktemp("example")), Path(__file__).parent.parent / "docs/ejemplo"
    folder.run("new", *EXAMPLE, "--name", "Merluza de ejemplo")
    folder.run(
        "ingest", *(data / f"{name}.csv" for name in ("desembarques", "indices", "tallas", "biologia")), *EXAMPLE
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("assess.reporting.figures.style.Canvas.svg", lambda *arguments: "")
        folder.write_up(*EXAMPLE, "--no-diagnostics")
    folder.run("export", folder.output(EXAMPLE), "--out", folder.path / "ok.zip")
    return folder


@pytest.fixture
def example(reported_example, folder, no_figures):
    """A copy of the guide's simulated stock, reported as HTML and exported as ok.zip."""
    shutil.copytree(reported_example.path, folder.path)
    return folder
