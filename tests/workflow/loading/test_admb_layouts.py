"""Layouts that a user writes, on an invented file of another program."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from assess.errors import Refusal
from assess.readers.admb.inputs import read_admb_inputs
from assess.readers.admb.sizes import size_of
from assess.source_file import SourceFile
from assess.workflow.loading.admb_layouts import read_layout

ROOT = Path(__file__).parents[3]
DATA_FILE, LAYOUT_FILE = ROOT / "tests/support/admb/otro_programa.dat", ROOT / "tests/support/admb/otro_formato.toml"
DATA, LAYOUT = (path.read_text(encoding="utf-8") for path in (DATA_FILE, LAYOUT_FILE))
NEW = ("--stock", "nuevo", "--year", 2024)
LAST_BLOCK = '{ columns = 4, holds = "skip" },'


@pytest.fixture
def read(tmp_path):
    def read(layout=LAYOUT, data=DATA, **others):
        (tmp_path / "a.toml").write_text(layout, encoding="utf-8")
        files = [SourceFile(f"a.{end}", text.encode()) for end, text in ({"dat": data} | others).items()]
        return read_admb_inputs(files, read_layout(tmp_path / "a.toml").layout)

    return read


def test_each_block_lands_in_its_dataset(read):
    datasets = read().datasets
    assert datasets["landings"]["tonnes"].sum() == 30_800
    survey = datasets["abundance_indices"].filter(series="survey")
    assert survey.select("year", "value", "cv").rows()[:3] == [
        (2018, 41e3, 0.2),
        (2020, 35.5e3, 0.2),
        (2021, 31.2e3, 0.3),
    ]
    assert 2021 not in datasets["abundance_indices"].filter(series="cpue")["year"]
    assert datasets["length_compositions"].filter(length_mm=160).select("year", "frequency").rows() == [
        (2019, 35),
        (2021, 33),
        (2023, 31),
    ]
    assert datasets["biology"].row(2) == ("combined", 140, 22, 0.5)


def test_a_file_that_needs_a_layout_says_so_and_then_starts_a_stock(folder):
    assert "add --layout FILE.toml" in folder.refusal("new", *NEW, "--from", DATA_FILE)
    said = folder.run("new", *NEW, "--from", DATA_FILE, "--layout", LAYOUT_FILE)
    assert ("30,800 t" in said, "placeholders" in said, "data.index_cv.cpue" in said) == (True, False, True)
    edition = tomllib.loads((folder.path / "stocks/nuevo/editions/2024.toml").read_text(encoding="utf-8"))
    life = edition["model"]["life_history"]["combined"]
    assert (life["asymptotic_length_mm"], life["growth_rate"], life["natural_mortality"]) == (250, 0.4, 0.5)
    assert "fitted" in folder.run("fit", *NEW)

    # The layout is part of the load, so a corrected one is no repeat.
    corrected = folder.write("b.toml", LAYOUT.replace('"landings"', '{ holds = "landings", times = 2 }'))
    assert "61,600 t" in folder.run("ingest", DATA_FILE, *NEW, "--layout", corrected)


@pytest.mark.parametrize(
    "order", [(0, 1, 3, 2, *range(4, 13)), (*range(13), 12), (0, 5, 1, 6, 2, 7, 3, 8, 4, 9, 10, 11, 12)]
)
def test_another_yearly_table_is_not_read_as_a_known_one(order):
    lines = [line.split() for line in (LAYOUT_FILE.parent / "un_sexo_por_tallas.dat").read_text("utf-8").splitlines()]
    for row in (row for row in lines if len(row) == 13):
        row[3] = "1500"
        row[:] = [row[place] for place in order]
    with pytest.raises(Refusal, match="--layout"):
        read_admb_inputs([SourceFile("a.dat", "\n".join(map(" ".join, lines)).encode())])


def test_vectors_by_year_fleets_sexes_ages_and_a_second_file(read):
    layout = """
        length_unit = "mm"
        years = ["Y", "Y + T - 1"]
        blocks = [
            { holds = ["count Y", "count T"] },
            { columns = "T", holds = ["landings trawl", "landings longline"], times = 0.001 },
            { columns = 2, years = ["Y + 1", 2003], holds = "survey summer" },
            { columns = 2, holds = "length_bins", plus = 5 },
            { holds = ["year", "sample_size summer", { holds = "lengths summer female", columns = 2 }] },
            { columns = 2, holds = "age_labels" },
            { rows = "T", columns = 2, holds = "age_composition trawl" },
            { file = "ctl", holds = ["cv summer", "cv landings", "mark -999"] },
        ]"""
    data = "2001 3\n1000 2000 3000\n0 500 250\n70 80\n10 20\n2003 30 4 6\n0.5 1.5\n1 2\n3 4\n5 6\n"
    inputs = read(layout, data, ctl="0.3 0.05 -999")
    assert inputs.datasets["landings"].rows() == [(2001, 1, 0.05), (2002, 2.5, 0.05), (2003, 3.25, 0.05)]
    assert inputs.datasets["abundance_indices"].rows()[1] == (2003, 80, 0.3, "summer", "survey", "t")
    assert inputs.datasets["length_compositions"].rows()[1] == (2003, 25, 6, 30, "summer", "female", "number")
    assert (inputs.ages, inputs.has_two_sexes) == (2, True)
    assert ["added up" in inputs.notes[0], "not stored" in inputs.notes[1]] == [True, True]


def test_leftover_numbers_are_refused_until_the_layout_skips_them(read):
    with pytest.raises(Refusal, match=r"leaves 4 numbers of a\.dat, from line 24 on") as raised:
        read(LAYOUT.replace(LAST_BLOCK, ""))
    inputs = read(LAYOUT.replace(LAST_BLOCK, str(raised.value).partition("at the end: ")[2]))
    assert (inputs.notes, len(inputs.years)) == (["Not read: 4 numbers of a.dat, from line 24 on."], 6)


@pytest.mark.parametrize(("take", "weights"), [("last", [3, 6]), ("mean", [2, 5])])
def test_weights_that_change_by_year_need_a_choice(read, take, weights):
    layout = """length_unit = "mm"
        blocks = [{ rows = 2, holds = ["year", "landings"] }, { columns = 2, holds = "length_bins" },
        { rows = 2, columns = 2, holds = "weight" }]"""
    data = "2001 5\n2002 6\n10 20\n1 4\n3 6\n"
    with pytest.raises(Refusal, match=f'line 5: weight changes between rows.*take = "{take}"'):
        read(layout, data)
    inputs = read(layout.replace('"weight"', f'"weight", take = "{take}"'), data)
    assert inputs.datasets["biology"]["weight_g"].to_list() == weights


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"cpue", ', "", "line 4: year must be a year, not 5200, in the yearly table"),
        ("missing = [-1]", "", "line 5: survey must be zero or more after times = 1000, not -1, in the yearly table"),
        ('"N", columns = "L"', '"N", columns = "L - 1"', "line 17: 3 rows of 7 end in the middle .* 'lengths fleet'"),
        ('years = "sampled", ', "", "line 15: it is 3 by 8, for 6 years and 8 classes, in 'lengths fleet'"),
        ('"weight", "maturity"', '"maturity", "weight"', "line 19: maturity must be between 0 and 1, not 8"),
        ("columns = 4", "columns = 5", "ends at line 24, in 'skip': that needs 5 numbers and only 4 remain"),
        ('rows = "N"', 'rows = "M"', "M is not a count of an earlier block"),
        ('"cpue"', '"cpeu"', "a.toml: .*'cpeu' is no meaning. Did you mean cpue"),
        ('"cv survey"', '"cv crucero"', "'cv crucero' must name one of: survey, cpue, landings"),
        ('"cpue"', '"survey"', "'survey' stands for two things"),
        ('length_unit = "cm"', "", "the length bins have no unit"),
        ("rows =", "row =", "row is not a setting. Did you mean rows"),
    ],
)
def test_a_mismatch_names_its_block_and_its_line(read, old, new, message):
    assert old in LAYOUT
    with pytest.raises(Refusal, match=message):
        read(LAYOUT.replace(old, new))


def test_sizes_are_arithmetic_and_nothing_else():
    assert size_of("2 * (T + 1) - L", {"T": 5, "L": 3}) == 9
    for text in ("T ** 9", "abs(T)", "T.real", "1.5", "True", "", "(" * 200):
        with pytest.raises(ValueError, match="is no size"):
            size_of(text, {"T": 5})


def test_mutated_files_are_read_or_refused():
    result = subprocess.run(
        [sys.executable, ROOT / "benchmarks/fuzz_admb.py", "--seconds", "3"], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr
