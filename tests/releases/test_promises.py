"""What a release offered still works, and what it stored still opens.

Each folder here is a release's. It made working_folder.tar.xz from the guide's simulated stock, with new, ingest,
report and export; and offered.json, by running support/offered.py on that folder.
"""

import json
import shutil
import tarfile
from pathlib import Path

import pytest
from helpers import EXAMPLE, Folder
from offered import offered

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/offered.json"))


@pytest.fixture(scope="module", params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


def unpacked(release, path):
    with tarfile.open(release / "working_folder.tar.xz") as archive:
        archive.extractall(path, filter="data")
    return Folder(path)


@pytest.fixture(scope="module")
def both(release, tmp_path_factory):
    """The release's list and today's, and the headline of each one's report."""
    folder = unpacked(release, tmp_path_factory.mktemp("release"))
    then = folder.table(EXAMPLE, "cba")
    shutil.rmtree(folder.path / "informes")
    folder.run("report", *EXAMPLE, "--format", "xlsx")
    lists = json.loads((release / "offered.json").read_text("utf-8")), offered(folder.path)
    return *lists, then, folder.table(EXAMPLE, "cba")


def lost(then, now, path=()):
    if isinstance(then, dict):
        return [
            one for key in then for one in (lost(then[key], now[key], (*path, key)) if key in now else [(*path, key)])
        ]
    if isinstance(then, list):
        return [(*path, one) for one in then if one not in now]
    return [path] * (then != now)


def test_the_comparison_sees_a_loss():
    assert lost({"a": ["x", "y"], "b": 1, "c": {}}, {"a": ["y", "z"], "b": 2}) == [("a", "x"), ("b",), ("c",)]


@pytest.mark.parametrize("part", ["commands", "python", "views", "columns", "manifest", "names"])
def test_nothing_that_it_offered_is_lost(both, part):
    then, now, *_ = both
    assert then[part]
    assert lost(then[part], now[part]) == []


def test_nothing_new_is_required_and_nothing_changes_place(both):
    then, now, *_ = both
    for name, flags in then["commands"].items():
        assert {flag for flag, one in now["commands"][name].items() if one["required"]} <= set(flags)
    for name, one in then["python"].items():
        assert now["python"][name]["positional"][: len(one["positional"])] == one["positional"]
        assert all("=" in new for new in set(now["python"][name]["parameters"]) - set(one["parameters"]))
    assert all(now["columns"][name][: len(columns)] == columns for name, columns in then["columns"].items())


def test_its_stock_folder_gives_its_cba(both):
    *_, then, now = both
    assert now["cba_t"].to_list() == pytest.approx(then["cba_t"].to_list(), rel=1e-4)


@pytest.mark.parametrize("name", ["informes/merluza_ejemplo_2024", "run.zip"])
@pytest.mark.usefixtures("no_figures")
def test_its_run_reproduces_and_renders(release, tmp_path, name):
    folder = unpacked(release, tmp_path / "work")
    flags = ("--no-diagnostics", "--out", tmp_path / "out", "--format", "html")
    assert "agrees" in folder.run("reproduce", folder.path / name, *flags)
    assert "Texto simulado" in (tmp_path / "out/informe.html").read_text("utf-8")
