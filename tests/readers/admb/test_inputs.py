import numpy as np
import pytest
from simulation import BINS, CONTROLS, WEIGHT, simulate

from assess.errors import Refusal
from assess.readers.admb.inputs import read_admb_inputs
from assess.source_file import SourceFile


@pytest.fixture
def data(inputs):
    return SourceFile.read(inputs / "sim.dat").text


def read(data, controls=CONTROLS):
    files = [SourceFile("a.dat", data if isinstance(data, bytes) else data.encode())]
    return read_admb_inputs(files + ([SourceFile("a.ctl", controls.encode())] if controls else []))


def edited(data, line, change):
    lines = data.split("\n")
    lines[line - 1] = "\t".join(change(lines[line - 1].split("\t")))
    return "\n".join(lines)


def test_values_land_in_their_datasets(data):
    datasets = read(data).datasets
    np.testing.assert_allclose(datasets["landings"]["tonnes"], simulate().data.landings["tonnes"], rtol=1e-5)
    np.testing.assert_allclose(datasets["biology"].filter(sex="female")["weight_g"], WEIGHT, rtol=1e-5)
    assert dict(datasets["abundance_indices"].select("series", "cv").unique().rows()) == {"cpue": 0.1, "survey": 0.2}
    assert set(datasets["length_compositions"].select("source", "sex", "sample_size").rows()) == {
        ("fleet", "male", 200),
        ("fleet", "female", 190),
        ("survey", "male", 180),
        ("survey", "female", 170),
    }


def test_zeros_are_missing_observations(data):
    datasets = read(data).datasets
    assert datasets["abundance_indices"].filter(series="survey")["year"].min() == 2017
    assert datasets["length_compositions"].filter(source="fleet", year=2017).is_empty()
    assert datasets["length_compositions"].filter(source="survey", year=2017).height == 2 * len(BINS)


def test_controls_may_be_appended(data):
    assert read(data + CONTROLS, None).controls == read(data).controls
    assert read(data).controls.blocks["survey catchability"] == [2016, 2024]


def test_the_survey_rows_are_female_then_male(data):
    curves = read(data).controls.curves
    assert (curves["survey", "female"], curves["survey", "male"]) == ([3, 2], [3.1, 2])


def test_the_double_normal_layout_is_told_by_its_counts(data):
    domed = CONTROLS.replace("4 2\n4.1 2\n3 2\n3.1 2\n", "30 3 40\n" * 4 + "50\n")
    controls = read(data, domed).controls
    assert (controls.curves["fleet", "male"], controls.right_width_weight) == ([30, 3, 40], 50)


def test_file_names_do_not_matter(data):
    files = [SourceFile("x.dat", CONTROLS.encode()), SourceFile("y.txt", data.encode())]
    assert read_admb_inputs(files).controls.recruitment_sd == 0.5


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_how_the_file_was_saved_does_not_matter(data, encoding, line_end):
    saved = data.replace("# series", "# series… 7 8").replace("\n", line_end).encode(encoding)
    assert all(frame.equals(read(data).datasets[name]) for name, frame in read(saved).datasets.items())


def test_rows_may_be_wrapped(data):
    assert read(data.replace("\t", "\n")).datasets["biology"].equals(read(data).datasets["biology"])


def test_a_file_cut_anywhere_before_its_last_weight_is_refused(data):
    for size in range(0, data.rindex("\t") + 3, 61):
        with pytest.raises(Refusal, match=r"a\.dat"):
            read(data[:size])


def test_a_cut_inside_the_last_weight_is_refused(data):
    with pytest.raises(Refusal, match="as if cut short"):
        read(data[: data.rindex("\t") + 2])


def test_cut_controls_are_refused(data):
    for lines in range(2, CONTROLS.count("\n")):
        with pytest.raises(Refusal, match=r"a\.dat"):
            read(data + "\n".join(CONTROLS.split("\n")[:lines]), None)


@pytest.mark.parametrize(
    ("line", "change", "message"),
    [
        (8, lambda row: [row[0], "-5", *row[2:]], "line 8: landings must be above zero"),
        (8, lambda row: [row[0], "1,5", *row[2:]], "line 8: '1,5' is not a number"),
        (8, lambda row: [row[0], "nan", *row[2:]], "line 8: 'nan' is not a number"),
        (8, lambda row: ["2019", *row[1:]], "line 8: the year should be 2018"),
        (8, lambda row: [*row[:4], "45", *row[5:]], "line 8: female share must be between 0 and 1"),
        (8, lambda row: [*row[:7], "0", *row[8:]], "line 8: the survey of 2018 needs a CV"),
        (8, lambda row: row[:-1], "line 8: 12 numbers where the other rows of the yearly table have 13"),
        (30, lambda row: [*row, "0"], "line 30: 23 numbers where the other rows of the fleet male lengths have 22"),
        (2, lambda row: ["14"], "line 20: after 14 years should come the ages"),
    ],
)
def test_bad_values_are_named_by_line(data, line, change, message):
    with pytest.raises(Refusal, match=message):
        read(edited(data, line, change))


def test_a_short_row_is_not_made_up_for_by_a_long_one(data):
    shifted = edited(edited(data, 30, lambda row: row[:-1]), 33, lambda row: [*row, "0"])
    with pytest.raises(Refusal, match="line 30"):
        read(shifted)


def test_two_sets_of_controls_must_agree(data):
    with pytest.raises(Refusal, match="different controls"):
        read(data + CONTROLS.replace("0.5 0.4", "0.7 0.4"))


def test_numbers_after_the_controls_are_refused(data):
    with pytest.raises(Refusal, match="2 numbers follow the end of the controls"):
        read(data, CONTROLS + "7 7\n")
