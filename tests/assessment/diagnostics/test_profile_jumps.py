"""Made-up profiles of two sources, at steps -4 to 4 from the estimate."""

import polars as pl
import pytest

from assess.assessment.diagnostics.surface import profile_conflicts, with_rises


def profiled(last=(0.0, 0.0), failed=None):
    """`last` is added to each source at the last step."""
    rows = []
    for step in range(-4, 5):
        one, other = 0.25 * (step - 1) ** 2, 0.25 * (step + 1) ** 2
        one, other = (one + last[0], other + last[1]) if step == 4 else (one, other)
        values = {"total": one + other, "survey": one, "cpue": other}
        rows += [(100.0 + step, name, None if step == failed else value) for name, value in values.items()]
    return with_rises(pl.DataFrame(rows, ["size", "source", "objective"], orient="row"))


def test_a_point_in_another_optimum_is_no_conflict_and_no_failure():
    table = profiled((-10, 10))
    assert table.filter("is_jump")["size"].unique().to_list() == [104]
    assert profile_conflicts(table).filter(source="survey").row(0) == ("survey", 101, 0.25, 0)


@pytest.mark.parametrize("last", [(0, 0), (50, 0), (-20, 0)], ids=["smooth", "a wall", "a better optimum"])
def test_these_are_kept(last):
    assert not profiled(last)["is_jump"].any()


def test_a_failed_point_is_still_counted():
    table = profiled(failed=3)
    assert not table["is_jump"].any()
    assert profile_conflicts(table)["failed"].to_list() == [1, 1, 1]
