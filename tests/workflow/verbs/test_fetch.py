"""Against a mirror on loopback only."""

import csv
import hashlib
import shutil
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest
from helpers import SIMULATED

COMMIT = "0123456789" * 4


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    root = tmp_path / "mirror"
    root.mkdir()
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=root)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield root, ("--mirror", f"http://127.0.0.1:{server.server_port}/")
        server.shutdown()


@pytest.fixture
def served(folder, inputs, mirror):
    pins = "".join(
        f"[[file]]\nyear = 2031\nrepository = 'owner/repository'\ncommit = '{COMMIT}'\n"
        f"path = 'año 1/{path.name}'\nsha256 = '{hashlib.sha256(path.read_bytes()).hexdigest()}'\n"
        for path in inputs.iterdir()
    )
    folder.write("stocks/langostino_uan/sources.toml", pins)
    return shutil.copytree(inputs, mirror[0] / "owner/repository" / COMMIT / "año 1")


def test_fetched_files_are_ingested(folder, mirror, served):
    assert "Wrote the edition" in folder.run("fetch", *SIMULATED, *mirror[1])
    assert folder.query("FROM landings").height == 15


def test_a_changed_file_is_refused(folder, mirror, served):
    (served / "sim.dat").write_bytes((served / "sim.dat").read_bytes() + b"\n")
    assert "is not the pinned file" in folder.refusal("fetch", *SIMULATED, *mirror[1])


def test_a_missing_file_is_refused(folder, mirror, served):
    (served / "sim.ctl").unlink()
    assert "404" in folder.refusal("fetch", *SIMULATED, *mirror[1])


def test_a_mirror_must_be_a_web_address(folder, served):
    assert "must start with http" in folder.refusal("fetch", *SIMULATED, "--mirror", served)


def test_an_edition_without_pins_is_refused(folder, mirror):
    assert "No public inputs are known" in folder.refusal("fetch", *SIMULATED, *mirror[1])


@pytest.mark.parametrize(
    ("stock", "year"), [("langostino_uan", 2018), ("langostino_uas", 2018), ("langostino_uas", 2019)]
)
def test_the_bundled_pins_bring_ifops_files(folder, mirror, admb, stock, year):
    with (admb.parent / "SOURCES.csv").open(encoding="utf-8") as sources:
        wanted = [row for row in csv.DictReader(sources) if row["file"].startswith(f"admb/{stock}_{year}/input/")]
    for row in wanted:
        target = mirror[0] / row["github_repository"] / row["commit"] / row["path"]
        target.parent.mkdir(parents=True, exist_ok=True)
        target.symlink_to(admb.parent / row["file"])
    folder.run("fetch", "--stock", stock, "--year", year, *mirror[1])
    stored = folder.query("SELECT sha256 FROM load_files JOIN loads USING (load_id) WHERE origin = 'ingested'")
    assert set(stored["sha256"]) == {row["sha256_here"] for row in wanted}
