"""Against a mirror on loopback only."""

import csv
import hashlib
import os
import pty
import select
import shutil
import signal
import subprocess
import sys
import threading
import time
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest
from helpers import NORTH, SARDINA_2025, SIMULATED

from assess.workflow.verbs.data import fetch

COMMIT = "0123456789" * 4


class Cutting(SimpleHTTPRequestHandler):
    """Drops the connection halfway through a file that has a CUT beside it."""

    def copyfile(self, source, target):
        content = source.read()
        target.write(content[: len(content) // 2] if Path(source.name).with_name("CUT").exists() else content)


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    root = tmp_path / "mirror"
    root.mkdir()
    with HTTPServer(("127.0.0.1", 0), partial(Cutting, directory=root)) as server:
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


@pytest.mark.parametrize("command", [("fetch",), ("report", "--fetch", "--format", "html")])
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda served: (served / "sim.dat").write_text("another"), "is not the pinned file"),
        (lambda served: (served / "sim.ctl").unlink(), "404"),
        (lambda served: (served / "CUT").touch(), "the connection was cut after"),
    ],
)
def test_a_changed_missing_or_cut_file_stores_nothing(folder, mirror, served, command, spoil, message):
    spoil(served)
    assert message in folder.refusal(*command, *SIMULATED, *mirror[1])


def test_a_mirror_must_be_a_web_address(folder, served):
    assert "must start with http" in folder.refusal("fetch", *SIMULATED, "--mirror", served)


@pytest.mark.usefixtures("no_downloads")
@pytest.mark.parametrize("address", ["127.0.0.1:80", "http://", "http://127.0.0.1:x", "http://[", "http://a b"])
def test_a_mirror_that_is_no_address_opens_no_connection(folder, served, address):
    assert folder.refusal("fetch", *SIMULATED, "--mirror", address).startswith("Error: --mirror ")


def test_a_mirrors_path_may_have_accents(folder, mirror, served):
    (mirror[0] / "año 2").mkdir()
    (mirror[0] / "owner").rename(mirror[0] / "año 2/owner")
    assert "Wrote the edition" in folder.run("fetch", *SIMULATED, "--mirror", mirror[1][1] + "año 2")


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (b"hello\r\n", "the answer was not a web server's"),
        (b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nffff\r\nabc", "the connection was cut"),
        (b"HTTP/1.1 503 Busy\r\n\r\n", "the server answered 503 Busy"),
    ],
)
def test_a_failed_download_is_explained_in_words(folder, mirror, served, monkeypatch, answer, cause):
    monkeypatch.setattr(Cutting, "do_GET", lambda self: self.wfile.write(answer))
    assert f": {cause}" in folder.refusal("fetch", *SIMULATED, *mirror[1])


def test_an_edition_without_pins_is_refused(folder, mirror):
    assert "No public inputs are known" in folder.refusal("fetch", *SIMULATED, *mirror[1])


def serve_ifops_files(mirror, admb, stock, year):
    with (admb.parent / "SOURCES.csv").open(encoding="utf-8") as sources:
        wanted = [row for row in csv.DictReader(sources) if row["file"].startswith(f"admb/{stock}_{year}/input/")]
    for row in wanted:
        target = mirror[0] / row["github_repository"] / row["commit"] / row["path"]
        target.parent.mkdir(parents=True, exist_ok=True)
        target.symlink_to(admb.parent / row["file"])
    return wanted


@pytest.mark.parametrize(
    ("stock", "year"), [("langostino_uan", 2018), ("langostino_uas", 2018), ("langostino_uas", 2019)]
)
def test_the_bundled_pins_bring_ifops_files(folder, mirror, admb, stock, year):
    wanted = serve_ifops_files(mirror, admb, stock, year)
    folder.run("fetch", "--stock", stock, "--year", year, *mirror[1])
    stored = folder.query("SELECT sha256 FROM load_files JOIN loads USING (load_id) WHERE origin = 'ingested'")
    assert set(stored["sha256"]) == {row["sha256_here"] for row in wanted}


@pytest.fixture
def no_downloads(monkeypatch):
    monkeypatch.setattr(fetch, "urlopen", lambda *arguments, **options: pytest.fail("It opened a connection"))


@pytest.mark.usefixtures("no_figures")
def test_one_command_takes_an_empty_folder_to_a_fitted_report(folder, mirror, admb, request):
    serve_ifops_files(mirror, admb, "langostino_uan", 2018)
    command = (*NORTH, "--fetch", *mirror[1], "--no-diagnostics")
    assert "risk 10 % to 20 %: 613 to 675 t" in folder.write_up(*command)  # IFOP (2017), Tabla 18
    assert folder.manifest(NORTH)["estimates"] == "fitted"
    request.getfixturevalue("no_downloads")
    assert "613 to 675 t" in folder.write_up(*command)


@pytest.mark.usefixtures("no_figures")
def test_a_joint_report_stores_no_stock_if_anothers_download_fails(folder, mirror, admb):
    serve_ifops_files(mirror, admb, "langostino_uan", 2018)
    assert "404" in folder.refusal("report", *NORTH, "--stock", "langostino_uas", "--fetch", *mirror[1])


@pytest.mark.usefixtures("no_figures", "no_downloads")
def test_without_a_terminal_nothing_is_asked_or_downloaded(folder):
    result = folder.call("report", *NORTH, "--format", "html")
    assert ("PUBLISHED" in result.stdout, "Download" in result.output) == (True, False)


def test_commands_are_given_one_a_line(folder):
    assert "with:\n  assess fetch --stock sardina_austral --year 2022\n  assess ingest" in folder.refusal(
        "fit", *SARDINA_2025
    )


@pytest.mark.parametrize(
    ("answer", "outcome"),
    [
        (b"\n", "Wrote the edition"),
        ("Sí\n".encode(), "Wrote the edition"),
        (b"n\n", "has no edition 2031"),
        (b"x\n", "Answer y or n"),
    ],
)
def test_a_terminal_is_offered_the_download(folder, mirror, served, answer, outcome):
    ours, theirs = pty.openpty()
    arguments = ["report", *SIMULATED, *mirror[1], "--estimates", "fitted", "--format", "xlsx", "--dir", folder.path]
    command = [sys.executable, "-m", "assess", *map(str, arguments)]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        seen = read_until(ours, "[Y/n]")
        assert "Download 2 public files from http://127.0.0.1" in seen
        assert not (folder.path / "assess.duckdb").exists()
        os.write(ours, answer)
        read_until(ours, outcome)
        process.kill()
    os.close(ours)


def test_ctrl_c_at_the_question_needs_no_enter(folder, mirror, served):
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "assess", *map(str, ["report", *SIMULATED, *mirror[1], "--dir", folder.path])]
    default = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, preexec_fn=default) as process:
        try:
            read_until(ours, "[Y/n]")
            time.sleep(0.5)  # for the read to begin
            process.send_signal(signal.SIGINT)
            assert process.wait(20) == 130
        finally:
            process.kill()
    os.close(ours)
    os.close(theirs)


def read_until(terminal, words):
    seen = ""
    while words not in seen:
        assert select.select([terminal], [], [], 120)[0], seen
        seen += os.read(terminal, 4096).decode()
    return seen
