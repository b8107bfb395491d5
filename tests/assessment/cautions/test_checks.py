"""The checks that need no fit, on series made by hand."""

import re
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import assess
from assess.assessment.cautions.messages import MESSAGES, TRIED
from assess.assessment.cautions.refits import posterior_cautions
from assess.assessment.cautions.series import jumps, landings_cautions
from assess.reporting.language.words import LEFT_OUT
from assess.workflow.inputs.preparation.account import REASONS

TEMPLATES = Path(assess.__file__).parent / "templates"
STEADY = [100.0, 110, 95, 105, 120, 90, 100, 115]


def found_in(tonnes):
    rows = pl.DataFrame({"year": range(2001, 2001 + len(tonnes)), "tonnes": np.array(tonnes, float)})
    return [(one.kind, *one.years) for one in landings_cautions(rows)]


@pytest.mark.parametrize("place", [0, 3, 7])
@pytest.mark.parametrize("factor", [10, 0.1])
def test_one_wrong_value_is_blamed_and_not_its_neighbours(place, factor):
    values = np.array(STEADY)
    values[place] *= factor
    assert [one.year for one in jumps(list(range(8)), values)] == [place]


def test_a_last_year_that_may_be_incomplete():
    assert found_in([*STEADY, 44]) == [("low_last_landings", 2009)]
    assert found_in([*STEADY, 46]) == []


def test_a_closure_with_a_token_catch_is_one_doubt():
    assert found_in([*STEADY[:4], 0.2, 0.3, *STEADY[4:]]) == [("landings_jump", 2005, 2006)]


def test_a_change_of_unit_is_one_step():
    assert found_in(STEADY[:5] + [one / 1000 for one in STEADY[5:]]) == [("landings_step", 2006)]


@pytest.mark.parametrize("tonnes", [STEADY, [10, 25, 60, 150, 400, 900, 700, 300], [*STEADY[:4], 0, *STEADY[4:]]])
def test_growth_and_closures_are_not_slips(tonnes):
    assert found_in(tonnes) == []


@pytest.mark.parametrize(
    ("r_hat", "size", "divergences", "words"),
    [(1.002, 3500, 2, "target_acceptance"), (1.05, 3500, 0, r"in R-hat \(cba_t\)\."), (1.0, 90, 0, "in effective")],
)
def test_the_chains_fail_by_the_criterion_that_failed(r_hat, size, divergences, words):
    mixing = pl.DataFrame({"quantity": "cba_t", "r_hat": r_hat, "effective_size": size, "divergences": divergences})
    [only] = posterior_cautions(mixing)
    assert re.search(words, only.message)


def test_every_kind_and_reason_has_its_spanish():
    macros = "".join((TEMPLATES / "cautions" / name).read_text("utf-8") for name in ("data.html", "results.html"))
    assert set(re.findall(r"macro ([a-z]\w+)\(one\)", macros)) == set(MESSAGES)
    tried = re.findall(r'"(\w+)": "', (TEMPLATES / "macros/caveats.html").read_text("utf-8"))
    assert set(tried) == set(TRIED) - {"at_bound", "capped_f"}
    assert set(LEFT_OUT) == set(REASONS)


def test_the_manual_has_every_kind():
    page = (Path(__file__).parents[3] / "docs/reference/cautions.md").read_text("utf-8")
    assert {kind for kind in MESSAGES if f"`{kind}`" not in page} == set()
