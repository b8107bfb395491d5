"""Changes as they are typed, and as they are written into a file."""

import pytest

from assess.errors import Refusal
from assess.workflow.catalogue.changes import as_layer, checked_changes, parse_changes
from assess.workflow.catalogue.edition import settings_of
from assess.workflow.catalogue.edition_writer import rewritten
from assess.workflow.catalogue.ownership import DataSettings
from assess.workflow.catalogue.toml_layers import Layer, validate


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1e-3", 0.001),
        ("true", True),
        ("francis", "francis"),
        ('"0.7"', "0.7"),
        ("Instituto de Fomento, año 2", "Instituto de Fomento, año 2"),
        ("a=b", "a=b"),
        ("2024-05-01", "2024-05-01"),
        ("[francis,chi_square]", ["francis", "chi_square"]),
        ("{form=logistic,a.b=1e-3,c={d=false}}", {"form": "logistic", "a": {"b": 0.001}, "c": {"d": False}}),
    ],
)
def test_values_are_toml_and_words_need_no_quotes(typed, value):
    assert as_layer(checked_changes(parse_changes([f'x."y.z"={typed}']))).values == {"x": {"y.z": value}}


def test_unset_takes_away_an_earlier_files_key():
    first = Layer("first", {"first_year": 2000, "index_cv": {"survey": 0.2, "cpue": 0.3}})
    found = validate(DataSettings, [first, Layer("second", {"first_year": "unset", "index_cv": {"cpue": "unset"}})])
    assert (found.first_year, found.index_cv) == (None, {"survey": 0.2})
    with pytest.raises(Refusal, match=r"second: frist_year is not set.* Did you mean first_year"):
        validate(DataSettings, [first, Layer("second", {"frist_year": "unset"})])


BELOW = Layer("", {"model": {"ages": 7, "gear": {"form": "logistic", "a": 1, "b": 2}, "m": {"start": 1, "x": 2}}})


@pytest.mark.parametrize(
    "text",
    [
        "# one\n# two\n",
        "# one\nmodel.ages = 6  # two\nmodel.gear.a = 3\ndata.pinned = true\nmodel.m = 4\nfit.starts = 1\n",
        "# one\r\n[model]\r\nages = 6  # two\r\n[data]\r\npinned = true\r\n[model.gear]\r\na = 3\r\n",
        "# one\nmodel = { ages = 6, gear = { a = 3 }, m = 4 }  # two\n",
        "# one\n[model.gear]\na = 3  \n\n[model]\nm.start = 4\nages = 6 # two\n[data]\nomit.cpue = [1]",
    ],
)
@pytest.mark.parametrize(
    "changes",
    [
        {"model.ages": 8, "data.omit.survey": [2021], "model.new.deep.key": 1},
        {"model.gear": {"form": "dome", "c": {"start": 1}}},
        {"model.m.start": 5},
        {"model.m": 0.3, "model.gear.a": None},
        {"model.gear": None, "data.weighting": "francis"},
    ],
)
def test_any_layout_takes_any_change(text, changes):
    wanted = settings_of([BELOW, Layer.parse("", text), as_layer(checked_changes(changes))])
    edited = rewritten(text, [BELOW], wanted, "Adopted.")
    assert settings_of([BELOW, Layer.parse("", edited)]) == wanted
    assert "# one" in edited and "# two" in edited and ("\r" in edited) == ("\r" in text)
