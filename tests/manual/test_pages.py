"""The manual's commands run. The guide's are in test_guide.py."""

import re
import shutil
import subprocess
import sys

import example_stock
import pytest
from manual_reader import ROOT, follow
from typer.main import get_command

from assess.assessment.eggs.simulate import simulate_survey
from assess.cli import app
from assess.reporting import render

PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in ROOT.glob("docs/*.md"))]
WITH_COMMANDS = [
    page for page in PAGES if re.search(r"```sh\n(.*\n)*?assess |```python", (ROOT / page).read_text("utf-8"))
]
# The documented design takes a minute, and the bootstrap ten seconds.
SMALLER = {
    "stocks/sardina_austral/mse.toml": "years = 3\nperiods = { medium = { first = 2, last = 2 }, long = { first = 3, "
    "last = 3 } }\nquick = { simulations = 2, operating_models = ['mo1'] }",
    "stocks/anchoveta_centro_sur/stock.toml": "eggs = { replicates = 0, maps = false }",
}


def bring_the_readers_files(page, folder, reference):
    text = (ROOT / page).read_text(encoding="utf-8")
    for name, settings in SMALLER.items():
        folder.write(name, settings)
    for path in reference.rglob("*.*"):
        if path.name in text and path.is_file():
            shutil.copyfile(path, folder.path / path.name)
    south = reference / "admb/langostino_uas_2019"
    shutil.copytree(south / "input", folder.path / "input", copy_function=shutil.copyfile)
    for ending in ("rep", "std", "par"):
        shutil.copyfile(next(south.glob(f"output/*.{ending}")), folder.path / f"base.{ending}")
    if "estaciones.csv" in text:
        survey = simulate_survey(1).datasets
        for name, dataset in (("estaciones", "egg_stations"), ("adultos", "adult_hauls")):
            survey[dataset].drop("year").write_csv(folder.path / f"{name}.csv")
    if "revised.csv" in text:
        folder.ingest("first.csv", "year,species,tonnes\n2024,Jurel,100")
        folder.write("revised.csv", "year,species,tonnes\n2024,Jurel,120")


@pytest.mark.parametrize("page", [page for page in WITH_COMMANDS if page != "docs/guia.md"])
@pytest.mark.usefixtures("no_figures")
def test_a_pages_commands_run(page, folder, reference, monkeypatch):
    bring_the_readers_files(page, folder, reference)
    monkeypatch.chdir(folder.path)
    # Other tests draw the figures and lay out the pages, which is most of the time.
    monkeypatch.setattr(render, "pdf", lambda *arguments: b"")
    assert list(follow(page, folder))


@pytest.mark.parametrize("page", PAGES)
def test_every_command_flag_and_link_that_a_page_names_exists(page):
    text, commands = (ROOT / page).read_text(encoding="utf-8"), get_command(app).commands
    for name, rest in re.findall(r"`assess (\w+)([^`]*)`", text):
        flags = {flag for option in commands[name].params for flag in option.opts + option.secondary_opts}
        assert set(re.findall(r"--[\w-]+", rest)) <= flags | {"--help"}, name
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", re.sub(r"`[^`\n]+`", "code", text)):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists(), target
        headings = re.findall(r"(?m)^#+ (.+)", path.read_text(encoding="utf-8")) if anchor else []
        assert anchor in ["", *(re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings)], anchor


def test_the_command_reference_is_current(tmp_path):
    arguments = ["assess.cli", "utils", "docs", "--name", "assess", "--title", "Command reference"]
    subprocess.run([sys.executable, "-m", "typer", *arguments, "--output", tmp_path / "cli.md"], check=True)
    assert (tmp_path / "cli.md").read_bytes() == (ROOT / "docs/cli.md").read_bytes(), "Run: make docs"


def test_the_guides_files_are_the_simulated_ones():
    assert {path.name: path.read_text("utf-8") for path in example_stock.FOLDER.iterdir()} == example_stock.files()
