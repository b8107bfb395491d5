from dataclasses import replace

import pytest
from messy.scoring import empty_warehouse, score
from messy.tables import Grid
from messy.truth import Truth
from messy.workbooks import Workbook, draw_workbook

HEADER = ["Año", "Especie", "Desembarque (t)"]
ROWS = [[2020, "Jurel", 100], [2021, "Jurel", 120], [2021, "Reineta", 30]]
TRUTH = Truth(
    kind="landings",
    country="CL",
    levels={"year": [2020, 2021], "species": ["Jurel", "Reineta"]},
    amounts={(2020, "Jurel"): 100, (2021, "Jurel"): 120, (2021, "Reineta"): 30},
    unit="t",
    decimals=0,
)


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    return empty_warehouse(tmp_path_factory.mktemp("empty"))


def workbook_of(rows, truth=TRUTH):
    return Workbook("datos.xlsx", {"Hoja1": Grid([HEADER, *rows])}, truth, [], True, ".", "utf-8")


def test_messy_workbooks_are_never_misread_and_seldom_refused(warehouse):
    """`benchmarks/messy_workbooks.py --show SEED` prints a file that fails."""
    outcomes = {seed: score(draw_workbook(seed), warehouse).outcome for seed in range(36)}
    failed = {seed: outcome for seed, outcome in outcomes.items() if outcome != "read"}
    assert set(failed.values()) <= {"refused"}, failed
    assert len(failed) <= 0.1 * len(outcomes), failed


@pytest.mark.parametrize(
    ("workbook", "outcome", "reason"),
    [
        (workbook_of(ROWS), "read", ""),
        (workbook_of([*ROWS, ROWS[0]]), "misread", "(2020, 'jurel'): 200.0 stored, 100 true."),
        (workbook_of(ROWS[:2]), "misread", "(2021, 'reineta'): nothing stored, 30 true."),
        (workbook_of([*ROWS, [2020, "Reineta", 5]]), "misread", "(2020, 'reineta'): 5.0 stored, nothing true."),
        (workbook_of(ROWS, replace(TRUTH, unit="kg")), "misread", "100.0 stored, 0.1 true."),
        (workbook_of(ROWS, replace(TRUTH, country="AR")), "misread", "The country is CL, not AR."),
        (workbook_of([*ROWS, [2022, "Jurel", "mucho"]]), "refused", "mucho"),
    ],
    ids=["right", "doubled", "lost", "added", "unit", "country", "refused"],
)
def test_the_scoring_tells_a_wrong_load_from_a_right_one(warehouse, workbook, outcome, reason):
    result = score(workbook, warehouse)
    assert result.outcome == outcome
    assert reason in result.reason


def test_a_seed_always_gives_the_same_workbook():
    assert draw_workbook(7) == draw_workbook(7) != draw_workbook(8)
