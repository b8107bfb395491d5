"""Locked files, full disks, links and kills, through the commands."""

import json
import signal

import pytest
from helpers import EXAMPLE, as_process, full_disk_at, replace_in

from assess.errors import Refusal
from assess.workflow.runs import write

HTML = ("report", *EXAMPLE, "--no-diagnostics", "--format", "html", "--workers", 1)
NO_FIGURES = "from assess.reporting.figures.style import Canvas; Canvas.svg = lambda *arguments: ''"
KILLED_AT = """
import os, signal
replace = os.replace
def replace_or_die(source, target):
    if str(target).endswith({name!r}): os.kill(os.getpid(), signal.SIGKILL)
    replace(source, target)
os.replace = replace_or_die
"""


@pytest.fixture
def changed(example):
    replace_in(
        example.path / "stocks/merluza_ejemplo/stock.toml", "natural_mortality = 0.35", "natural_mortality = 0.25"
    )
    return example


@pytest.mark.parametrize(("command", "locked"), [(HTML, "informe.html"), (("fit", *EXAMPLE), "tables/cba.csv")])
def test_a_locked_file_leaves_everything_as_it_was(changed, command, locked):
    (path := changed.output(EXAMPLE) / locked).chmod(0o444)
    before, old = changed.contents(), changed.manifest(EXAMPLE)["run_id"]
    refused = as_process(changed, *command, code=NO_FIGURES)
    assert (refused.returncode, changed.contents()) == (1, before)
    assert f"Cannot use {path}: Permission denied. Close it" in refused.stderr

    path.chmod(0o644)
    changed.run("fit", *EXAMPLE)
    assert [path.name for path in changed.output(EXAMPLE).glob("*.html")] == [f"informe_{old}.html"]


@pytest.mark.parametrize("size", [2_000, 60_000], ids=["for the tables", "for the warehouse"])
def test_a_full_disk_leaves_the_folder_as_it_was(changed, size):
    def folder():
        return {path: content for path, content in changed.contents().items() if "informes" in path.parts}

    before = folder()
    refused = as_process(changed, "fit", *EXAMPLE, before=full_disk_at(size))
    assert (refused.returncode, folder(), changed.query("FROM runs").height) == (1, before, 1)
    assert "Traceback" not in refused.stderr


def test_a_run_that_cannot_be_stored_is_not_written(changed, monkeypatch):
    def refuse(*arguments):
        raise Refusal("No room")

    monkeypatch.setattr(write, "store_run", refuse)
    assert "No room" in changed.refusal("fit", *EXAMPLE)


@pytest.mark.parametrize("name", ["tables/status.csv", "2024/manifest.json"])
def test_the_next_command_repairs_a_killed_ones_folder_and_says_so(changed, name):
    old = changed.manifest(EXAMPLE)["run_id"]
    assert as_process(changed, "fit", *EXAMPLE, code=KILLED_AT.format(name=name)).returncode == -signal.SIGKILL
    assert not (changed.output(EXAMPLE) / "manifest.json").exists()
    assert "It is whole now" in changed.call("runs").stderr
    assert changed.manifest(EXAMPLE)["run_id"] != old
    assert "agrees" in changed.run("reproduce", changed.output(EXAMPLE))
    assert not list(changed.path.rglob(".assess*"))


def test_a_killed_new_is_finished(folder):
    as_process(folder, "new", *EXAMPLE, code=KILLED_AT.format(name="stock.toml"))
    assert not (folder.path / "stocks/merluza_ejemplo/stock.toml").exists()
    assert "merluza_ejemplo" in folder.run("stocks")


def test_reproduce_names_missing_tables(example):
    (example.output(EXAMPLE) / "tables/cba.csv").unlink()
    found = example.call("reproduce", example.output(EXAMPLE))
    assert found.exit_code == 1
    assert "cba.csv is missing" in found.stdout


def test_links_are_replaced_and_never_written_through(changed, tmp_path):
    output, outside = changed.output(EXAMPLE), tmp_path / "outside"
    outside.mkdir()
    for name in ("informe.html", "tables", "manifest.json"):
        (output / name).rename(outside / name)
        (output / name).symlink_to(outside / name)
    before = {path: path.read_bytes() for path in outside.rglob("*.*")}
    changed.run(*HTML)
    assert {path: path.read_bytes() for path in outside.rglob("*.*")} == before
    assert not any(path.is_symlink() for path in output.iterdir())
    assert "agrees" in changed.run("reproduce", output)


def test_a_folders_manifest_can_delete_nothing_outside_it(changed):
    mine, manifest = changed.write("mine.csv", "mine"), changed.manifest(EXAMPLE) | {"tables": ["../../../mine"]}
    (changed.output(EXAMPLE) / "manifest.json").write_text(json.dumps(manifest))
    changed.run("fit", *EXAMPLE)
    assert mine.exists()


@pytest.mark.parametrize(
    ("command", "name"),
    [(("query", "SELECT 1 / 3 FROM range(1000)"), "q.csv"), (("export", "informes/merluza_ejemplo_2024"), "ok.zip")],
)
def test_a_file_that_cannot_be_written_whole_leaves_the_earlier_one(example, command, name):
    example.write("q.csv", "earlier")
    before = example.contents()
    refused = as_process(example, *command, "--out", example.path / name, before=full_disk_at(12_000))
    assert (refused.returncode, example.contents()) == (1, before)
    assert f"Cannot use {example.path / name}" in refused.stderr
