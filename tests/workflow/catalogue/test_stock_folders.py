"""Slips in a stock's folder, and files in it that would do harm."""

import io

import pytest
from helpers import EXAMPLE, NORTH
from PIL import Image

STOCK = "stocks/merluza_ejemplo"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("report.institution = “IFOP”", "curly quotes"),
        ("advice.discard_rate = 0,35", "decimal comma"),
        ("model.x = { start = 0,35 }", "decimal comma"),
        ("advice.discard_rate =\N{NO-BREAK SPACE}0.1", "no-break"),
        ("data.pinned = False", "lower case"),
        ('report.logo = "C:\\Users\\logo.png"', "backslash"),
        ("report.institution = IFOP", "needs quotes"),
        ('report.institution = "IFOP', "closing quote"),
        ("advice.discard_rate = 10 %", "as a share"),
        ("advice.discard_rate = .1", "zero before"),
        ("fit.seed = 2", "given twice"),
    ],
)
def test_a_line_that_is_not_toml_is_shown_with_its_cause(folder, line, cause):
    folder.write("stocks/langostino_uan/stock.toml", f"fit.seed = 1 # it's “one”\n{line}\n")
    message = folder.refusal("fit", *NORTH)
    assert all(part in message for part in ("stock.toml", "line 2", f"  {line}\n", cause))


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ("diagnostics.draws = 1000000000", "diagnostics.draws"),
        ("diagnostics.warmup = 1000000000", "diagnostics.warmup"),
        ("diagnostics = { chains = 64, draws = 100000 }", "chains times draws"),
        ("fit.starts = 1000000000", "fit.starts"),
        ("fit.max_iterations = 1000000000", "fit.max_iterations"),
        ("risk = { replicates = 100000, years = 200, f_values = 200 }", "replicates times years times f_values"),
        ("risk = { replicates = 100000, years = 2, f_values = 200 }", "risk.replicates and risk.f_values"),
        pytest.param("#" * 2_000_001, "over 2 MB", id="a long file"),
    ],
)
def test_runaway_settings_are_refused(example, settings, named):
    example.write(f"{STOCK}/editions/2024.toml", settings)
    assert named in example.refusal("fit", *EXAMPLE, "--mcmc")


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("discussion.md.txt", "discussion.md"),
        ("editions/2024-revised.toml.txt", "2024-revised.toml"),
        ("background.txt", "background.md"),
        ("sections/cba.MD", "cba.md"),
    ],
)
def test_a_file_with_the_wrong_ending_is_named_once(example, name, meant):
    path = example.write(f"{STOCK}/{name}", "")
    example.write(f"{STOCK}/notes.txt", "")
    warnings = [line for line in example.call("fit", *EXAMPLE).stderr.splitlines() if "is not read" in line]
    assert warnings == [f"{path} is not read, because of how its name ends. Rename it to {meant}."]


@pytest.mark.parametrize("name", ["checklists/2024.toml", "editions/2024.toml", "stock.toml", "checklists"])
def test_settings_that_link_outside_the_stocks_folder_are_refused(example, tmp_path, name):
    (path := example.path / STOCK / name).rename(tmp_path / "outside")
    path.symlink_to(tmp_path / "outside")
    assert "links to a file outside" in example.refusal("report", *EXAMPLE, "--format", "html")


def test_an_image_written_into_the_text_is_a_short_warning(example):
    example.write(f"{STOCK}/discussion.md", f"![Mapa](data:image/png;base64,{'A' * 40_000})")
    result = example.call("report", *EXAMPLE, "--no-diagnostics", "--format", "html")
    assert (result.exit_code, "so it is shown as text" in result.stderr) == (0, True)
    assert "A" * 200 not in result.stderr + example.text(EXAMPLE)


@pytest.mark.parametrize("side", [13_000, 20_000])
def test_an_image_of_too_many_pixels_is_refused(example, side):
    Image.new("1", (side, side)).save(saved := io.BytesIO(), "PNG")
    example.write(f"{STOCK}/discussion.md", "![Mapa](mapa.png)").with_name("mapa.png").write_bytes(saved.getvalue())
    assert "mapa.png has more than 51 million pixels" in example.refusal("report", *EXAMPLE, "--format", "html")
