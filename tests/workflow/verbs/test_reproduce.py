"""Every kind of run reproduces from its archive. stored/format_N.zip is the release's own, of the guide's stock."""

import re
from pathlib import Path

import logbook_truth
import polars as pl
import pytest
from helpers import CABALLA, EXAMPLE, NORTH, SARDINA_2025, Folder

from assess.warehouse import archives
from assess.workflow.comparison.agreement import agreement


def reproduced_elsewhere(folder, said):
    run_id, archive = said.rpartition("Run ")[2][:12], folder.path / "run.zip"
    folder.run("export", run_id, "--out", archive)
    return re.search(r"Of (\d+) tables: \1 identical", Folder(folder.path.with_name("empty")).run("reproduce", archive))


@pytest.mark.parametrize(
    "command",
    [
        ("fit", *CABALLA),
        ("report", *SARDINA_2025, "--format", "xlsx"),
        ("eggs", "--stock", "sardina_comun", "--no-pdf"),
        ("eggs", "--stock", "anchoveta_norte", "--example", "--no-maps", "--replicates", 20, "--no-pdf"),
    ],
)
def test_a_bundled_run(folder, command):
    assert reproduced_elsewhere(folder, folder.run(*command))


def test_imported_results(folder, admb):
    folder.run("ingest", admb / "langostino_uan_2018/output", *NORTH)
    assert reproduced_elsewhere(folder, folder.run("report", *NORTH, "--format", "xlsx"))


def test_a_standardisation_whose_archive_has_the_records(folder):
    folder.write("stocks/simulada/stock.toml", "stock.name = 'Especie simulada'\ncpue.factors = ['vessel']")
    hauls = logbook_truth.simulate(hauls=600, vessels=6).write_csv(datetime_format="%Y-%m-%d %H:%M:%S")
    folder.ingest("hauls.csv", hauls, *logbook_truth.STOCK, "--decimal", "point")
    assert reproduced_elsewhere(folder, folder.run("cpue", *logbook_truth.STOCK, "--no-pdf"))
    assert "Check that you may share" in folder.run("export", folder.path / "informes/simulada_cpue")


@pytest.mark.parametrize("number", range(1, archives.FORMAT + 1))
def test_a_released_archive_still_reproduces_and_renders(folder, number):
    archive = Path(__file__).with_name("stored") / f"format_{number}.zip"
    assert "agrees" in folder.run("reproduce", archive, "--out", folder.path / "out", "--format", "xlsx")
    assert (folder.path / "out/informe.xlsx").exists()


def test_a_pack_gives_back_what_it_was_given():
    frames = {
        "text": pl.DataFrame({"a": ["", None, 'x,"y"\n'], "b": [0.1 + 0.2, None, float("inf")]}),
        "a/b": pl.DataFrame({"only": [None, 1]}),
        "a_b": pl.DataFrame({"only": [2]}),
        "empty": pl.DataFrame(),
    }
    found = archives.unpack(archives.pack({"frames": frames, "file": b"\0", "list": [1, None]}), "")
    assert (found["file"], found["list"]) == (b"\0", [1, None])
    assert [name for name, rows in frames.items() if not rows.equals(found["frames"][name])] == []


@pytest.mark.parametrize(
    ("table", "values", "outcome"),
    [
        ("cba", [1000.0, float("nan")], "identical"),
        ("cba", [1000.09, None], "agrees"),
        ("cba", [1000.2, None], "differs"),
        ("cba", [1000.0, 0.0], "differs"),
        ("cba", [1000.0], "differs"),
        ("jitter", [1200.0, None], "another path"),
    ],
)
def test_what_counts_as_agreeing(table, values, outcome):
    assert (
        agreement(table, pl.DataFrame({"x": [1000.0, None]}), pl.DataFrame({"x": values, "new": 1})).outcome == outcome
    )


def test_the_bridge_is_recomputed_from_an_archive_or_said_to_be_copied(example):
    edition, data = (*EXAMPLE[:3], 2025), Path(__file__).parents[3] / "docs/ejemplo"
    example.run("new", *edition)
    example.run("ingest", data / "desembarques_2024_revisado.csv", *edition)
    example.run("report", *edition, "--no-diagnostics", "--format", "xlsx")
    example.run("export", example.output(edition), "--out", archive := example.path / "run.zip")
    elsewhere = Folder(example.path.with_name("empty"))
    said = elsewhere.run("reproduce", archive)
    assert "Of the bridge's 2 tables: 2 identical" in said
    assert "the bridge" not in said.partition("Only copied: the earlier assessments")[2]
    assert "the bridge" in elsewhere.run("reproduce", archive, "--no-bridge").partition("Only copied:")[2]

    content = archives.unpack(archive.read_bytes(), "")
    bridge = content["report"]["words"]["bridge"]
    bridge["bridge"] = bridge["bridge"].with_columns(pl.col("cba_t") * 1.005)
    archive.write_bytes(archives.pack(content, seal=True))
    result = elsewhere.call("reproduce", archive)
    assert (result.exit_code, "bridge: row 1, cba_t: it was" in result.stdout) == (1, True)

    del content["report"]["bridge_start"]  # as earlier releases wrote it
    archive.write_bytes(archives.pack(content, seal=True))
    assert "the bridge" in elsewhere.run("reproduce", archive).partition("Only copied:")[2]
