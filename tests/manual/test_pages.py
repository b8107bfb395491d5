"""The manual's commands print what it shows. The guide, and the pages that continue it, are in test_guide.py."""

import pickle
import re
import runpy
import shutil
import subprocess
import sys
import tomllib
from copy import deepcopy

import example_stock
import pytest
from manual_reader import (
    AFTER_THE_GUIDE,
    GUIDE,
    NEEDS_REAL_FILES,
    ROOT,
    blocks,
    check_shown,
    commands,
    follow,
    pages,
    text_of,
)
from typer.main import get_command

from assess.assessment.eggs.simulate import simulate_survey
from assess.assessment.kinds.registry import KINDS
from assess.cli import app
from assess.reporting import render

VERIFICATION = "docs/methods/verification.md"


@pytest.fixture(scope="module")
def shared_fits():
    """Several pages fit the same bundled edition. The same settings and data are fitted once."""
    done = {}

    def once(assess):
        def shared(kind, data, analyses):
            if (key := (repr(kind), pickle.dumps(data), repr(analyses))) not in done:
                done[key] = assess(kind, data, analyses)
            return deepcopy(done[key])

        return shared

    with pytest.MonkeyPatch.context() as patch:
        for kind in KINDS.values():
            patch.setattr(kind, "assess", once(kind.assess))
        yield


def stands_alone(page):
    text = text_of(page)
    has_commands = any(kind == "python" or (kind == "sh" and commands(body)) for kind, _, body, _ in blocks(text))
    return has_commands and page != GUIDE and AFTER_THE_GUIDE not in text


def bring_the_real_files(text, folder, reference):
    for path in reference.rglob("*.*"):
        if path.name in text and path.is_file():
            shutil.copyfile(path, folder.path / path.name)
    south = reference / "admb/langostino_uas_2019"
    shutil.copytree(south / "input", folder.path / "input", copy_function=shutil.copyfile)
    for ending in ("rep", "std", "par"):
        shutil.copyfile(next(south.glob(f"output/*.{ending}")), folder.path / f"base.{ending}")


def bring_a_simulated_survey(folder):
    survey = simulate_survey(1).datasets
    for name, dataset in (("estaciones", "egg_stations"), ("adultos", "adult_hauls")):
        survey[dataset].drop("year").write_csv(folder.path / f"{name}.csv")


@pytest.mark.parametrize("page", [page for page in pages() if stands_alone(page)])
@pytest.mark.usefixtures("no_figures", "shared_fits")
def test_a_pages_commands_print_what_it_shows(page, folder, request, monkeypatch):
    text = text_of(page)
    folder.path.mkdir()
    if NEEDS_REAL_FILES in text:
        bring_the_real_files(text, folder, request.getfixturevalue("reference"))
    if "estaciones.csv" in text:
        bring_a_simulated_survey(folder)
    monkeypatch.chdir(folder.path)
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")  # the Python examples have no --workers
    # Other tests draw the figures and lay out the pages, which is most of the time.
    monkeypatch.setattr(render, "pdf", lambda *arguments: "%PDF-1.7\n%🖤".encode())  # as WeasyPrint begins one
    assert list(follow(text, folder))


def links(page):
    """The file and the anchor of each."""
    prose = re.sub(r"`[^`\n]+`", "code", text_of(page))
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        yield ((ROOT / page).parent / target if target else ROOT / page).resolve(), anchor


@pytest.mark.parametrize("page", pages())
def test_every_command_flag_and_link_that_a_page_names_exists(page):
    known = get_command(app).commands
    for name, rest in re.findall(r"`assess (\w+)([^`]*)`", text_of(page)):
        flags = {flag for option in known[name].params for flag in option.opts + option.secondary_opts}
        assert set(re.findall(r"--[\w-]+", rest)) <= flags | {"--help"}, name
    for path, anchor in links(page):
        assert path.exists(), path
        headings = re.findall(r"(?m)^#+ (.+)", path.read_text(encoding="utf-8")) if anchor else []
        assert anchor in ["", *(re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings)], anchor


def test_the_index_lists_every_page():
    listed = {path for path, _ in links("docs/README.md")}
    assert [page for page in pages() if (ROOT / page).resolve() not in listed] == ["README.md", "docs/README.md"]


def test_every_toml_example_parses_and_all_shown_output_follows_a_command():
    for page in pages():
        for language, _, body, shown in blocks(text_of(page)):
            assert language != "text", page
            assert shown is None or (language in ("sh", "python") and shown.strip(".\n")), page
            if language == "toml":
                tomllib.loads(body)


def test_the_command_reference_is_current(tmp_path):
    arguments = ["assess.cli", "utils", "docs", "--name", "assess", "--title", "Command reference"]
    subprocess.run([sys.executable, "-m", "typer", *arguments, "--output", tmp_path / "commands.md"], check=True)
    assert (tmp_path / "commands.md").read_text("utf-8") == text_of("docs/reference/commands.md"), "Run: make docs"


@pytest.mark.usefixtures("shared_fits")
def test_the_verification_page_is_current(reference):
    """If it is not, run: make docs"""
    script = runpy.run_path(str(ROOT / "docs/write_verification.py"))
    check_shown(text_of(VERIFICATION), script["page"](script["verified"](reference)), is_fitted=True)


def test_the_readmes_figures_are_those_of_the_verification_page():
    table = re.compile(r"(?m)^\| Report \| Quantity \|.*\n(?:\|.*\n)+")
    quoted, verified = (table.search(text_of(page))[0].splitlines() for page in ("README.md", VERIFICATION))
    assert [row for row in quoted if row not in verified] == []


def test_the_guides_files_are_the_simulated_ones():
    assert {path.name: path.read_text("utf-8") for path in example_stock.FOLDER.iterdir()} == example_stock.files()
