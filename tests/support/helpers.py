import ctypes
import io
import json
import os
import re
import resource
import signal
import subprocess
import sys
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import polars as pl
from lxml import html
from pypdf import PdfReader
from typer.testing import CliRunner

from assess.assessment.fitting.objective import Objective
from assess.cli import app

# A bundled stock, and a year for which it has no edition.
SIMULATED = ("--stock", "langostino_uan", "--year", 2031)
NORTH = ("--stock", "langostino_uan", "--year", 2018)
SOUTH = ("--stock", "langostino_uas", "--year", 2018)
SARDINA_2014 = ("--stock", "sardina_austral", "--year", 2014)
SARDINA_2025 = ("--stock", "sardina_austral", "--year", 2025)
SARDINA_2025_INITIAL = (*SARDINA_2025, "--milestone", "initial")
CABALLA = ("--stock", "caballa_sur", "--year", 2010)
EXAMPLE = ("--stock", "merluza_ejemplo", "--year", 2024)
_DROP_CAPABILITY, _OVERRIDE_PERMISSIONS = 24, 1


@dataclass
class Folder:
    """A working folder, used through the command line."""

    path: Path

    def call(self, *arguments):
        # The tests already fill the cores.
        arguments += ("--workers", 1) * (
            arguments[0] in ("fit", "report", "diff", "reproduce", "mse") and "--workers" not in arguments
        )
        return CliRunner().invoke(app, [*map(str, arguments), "--dir", str(self.path)], catch_exceptions=False)

    def run(self, *arguments):
        result = self.call(*arguments)
        assert result.exit_code == 0, result.output
        return result.stdout

    def refusal(self, *arguments):
        """The message of a command that must refuse and leave every file as it was."""
        before = self.contents()
        result = self.call(*arguments)
        assert (result.exit_code, result.stdout) == (1, ""), result.output
        assert self.contents() == before
        return result.stderr

    def contents(self):
        return {path: path.is_file() and path.read_bytes() for path in self.path.rglob("*")}

    def query(self, sql, *flags):
        return pl.read_csv(io.StringIO(self.run("query", sql, "--format", "csv", *flags)))

    def ingest(self, name, text, *flags):
        return self.run("ingest", self.write(name, text), *flags)

    def write(self, relative, text):
        path = self.path / relative
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def output(self, edition):
        return self.path / "informes" / "_".join(map(str, edition[1::2]))

    def table(self, edition, name):
        return pl.read_csv(self.output(edition) / "tables" / f"{name}.csv")

    def manifest(self, edition):
        return json.loads((self.output(edition) / "manifest.json").read_text(encoding="utf-8"))

    def pages(self, edition):
        return pages_of((self.output(edition) / "informe.pdf").read_bytes())

    def write_up(self, *arguments):
        """A report as HTML, which takes half the time of a PDF."""
        return self.run("report", *arguments, "--format", "html")

    def page(self, edition):
        return html.fromstring((self.output(edition) / "informe.html").read_text(encoding="utf-8"))

    def text(self, edition):
        is_html = (self.output(edition) / "informe.html").exists()
        return words_of(self.page(edition)) if is_html else " ".join(self.pages(edition))

    def opening(self, edition):
        """The first page and the summary."""
        return self.text(edition).partition("Índice")[0]


@cache
def pages_of(pdf):
    return [squeeze(page.extract_text()) for page in PdfReader(io.BytesIO(pdf)).pages]


def words_of(page):
    page = deepcopy(page.body)
    for drawing in page.xpath("//svg"):
        drawing.drop_tree()
    for element in page.iter("td", "th", "br", "p", "h1", "h2", "h3", "li", "caption"):
        element.tail = " " + (element.tail or "")
    return squeeze(page.text_content())


def squeeze(text):
    return re.sub(r"\s+", " ", text)


def replace_in(path, old, new):
    content = path.read_bytes()
    assert old.encode() in content
    path.write_bytes(content.replace(old.encode(), new.encode(), 1))


def assert_gradient_matches_differences(model, point):
    objective, step = Objective(model.parameters, model.objective_terms), 1e-4
    differences = [
        (objective(point + shift)[0] - objective(point - shift)[0]) / (2 * step) for shift in step * np.eye(len(point))
    ]
    np.testing.assert_allclose(objective(point)[1], differences, rtol=1e-5, atol=1e-3)


def as_process(folder, *arguments, code="", before=lambda: None, **options):
    """A command as a user without root's right to write anything. `code` runs first."""

    def without_privilege():
        if os.geteuid() == 0:
            assert ctypes.CDLL(None).prctl(_DROP_CAPABILITY, _OVERRIDE_PERMISSIONS) == 0
        before()

    script = f"import sys\n{code}\nfrom assess.cli import app\napp(sys.argv[1:])"
    command = [sys.executable, "-c", script, *map(str, arguments), "--dir", folder.path]
    return subprocess.run(command, capture_output=True, preexec_fn=without_privilege, **{"text": True} | options)


def full_disk_at(size):
    """No file can grow beyond it."""

    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    return limit
