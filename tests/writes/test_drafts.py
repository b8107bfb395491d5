"""A run's folder, with each step of writing it made to fail in turn."""

import errno
import io
import os
import shutil
import threading
from itertools import count

import polars as pl
import pytest

from assess.errors import Refusal
from assess.reporting.run_folder import NOTHING_FROM_OUTSIDE, draft_run_folder
from assess.run import Run
from assess.workflow.workspace import Workspace
from assess.writes import recovery
from assess.writes.drafts import drafting, write_file

STEPS = [(os, name) for name in ("replace", "fsync", "unlink", "mkdir", "rmdir", "utime", "chmod")] + [(io, "open")]
OURS = {"pdf": "%PDF-1.7\n%🖤\n".encode(), "html": NOTHING_FROM_OUTSIDE.encode()}
NEW = {"manifest.json", "tables/cba.csv", "tables/new.csv", "tables/mine.csv", "informe.html"}


def write(work, folder, name, documents):
    tables = {table: pl.DataFrame({"run": [name]}) for table in ("cba", name)}
    with drafting(folder, work) as drafts:
        run = Run(tables, {"run_id": name, "tables": sorted(tables)})
        draft_run_folder(drafts, run, {kind: OURS[kind] + name.encode() for kind in documents})


def files(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != "lock")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def shown(folder):
    return {name: content for name, content in files(folder).items() if not name.startswith(".")}


@pytest.fixture
def old(tmp_path):
    write(tmp_path, tmp_path / "old", "old", ["pdf", "html"])
    (tmp_path / "old/tables/mine.csv").write_text("mine")
    return tmp_path / "old"


def write_failing(work, folder, step, for_good):
    """`for_good`, nothing works from that step on, as after a kill. Returns whether it came, and whether refused."""
    calls = count()

    def failing(function):
        def call(*arguments, **options):
            if (number := next(calls)) == step or (for_good and number > step):
                raise OSError(errno.ENOSPC, "No space left on device")
            return function(*arguments, **options)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for module, name in STEPS:
            patch.setattr(module, name, failing(getattr(module, name)))
        try:
            write(work, folder, "new", ["html"])
            is_refused = False
        except (Refusal, OSError):
            is_refused = True
    return next(calls) > step, is_refused


@pytest.mark.parametrize("for_good", [False, True])
def test_whichever_step_fails_the_folder_is_one_runs(tmp_path, old, for_good, monkeypatch):
    said = []
    monkeypatch.setattr(recovery._log, "warning", said.append)
    write(tmp_path, whole := shutil.copytree(old, tmp_path / "new"), "new", ["html"])
    before, after, outcomes = files(old), files(whole), set()
    assert set(after) == {*NEW, "informe_old.pdf"}
    for step in count():
        folder = shutil.copytree(old, tmp_path / "elsewhere" / str(step))
        has_failed, is_refused = write_failing(tmp_path, folder, step, for_good)
        if not has_failed:
            break
        left = shown(folder)
        if not for_good:
            assert left == (before if is_refused else after), step
        assert left in (before, after) or "manifest.json" not in left, step
        said.clear()
        Workspace.opened(tmp_path)
        assert files(folder) in (before, after), step
        assert left in (before, after) or "It is whole now" in said[0], step
        outcomes.add("old" if left == before else "new" if left == after else "repaired")
    assert outcomes == {"old", "new", *["repaired"] * for_good}


def test_what_someone_saves_before_the_repair_is_kept(tmp_path, old):
    for step in count():
        folder = shutil.copytree(old, tmp_path / str(step))
        write_failing(tmp_path, folder, step, for_good=True)
        if not (folder / "informe.html").exists():
            break
    (folder / "informe.html").write_text("saved meanwhile")
    Workspace.opened(tmp_path)
    assert (folder / "informe.html").read_text().endswith("new")
    assert (folder / "informe_1.html").read_text() == "saved meanwhile"


def test_a_running_commands_drafts_are_left_to_it_and_another_writer_waits(tmp_path, old):
    second = threading.Thread(target=write_file, args=(old / "a.txt", b"second"))
    with drafting(old, tmp_path) as drafts:
        drafts.put("a.txt", b"first")
        second.start()
        Workspace.opened(tmp_path)
        assert not (old / "a.txt").exists()
    second.join()
    assert (old / "a.txt").read_bytes() == b"second"
    assert not list(tmp_path.rglob(".assess*"))


@pytest.mark.parametrize("name", ["../outside.csv", "tables/../../outside.csv", "/outside.csv", ""])
def test_no_name_leaves_the_folder(tmp_path, name):
    with pytest.raises(Refusal, match="cannot name a file"), drafting(tmp_path / "run") as drafts:
        drafts.put(name, b"")
    assert not list(tmp_path.iterdir())


def test_a_private_file_stays_private(tmp_path):
    (path := tmp_path / "mine.csv").touch(0o600)
    write_file(path, b"new")
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"new", 0o600)
