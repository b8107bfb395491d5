"""Counts and proportions at length never replace or join each other."""

import polars as pl
import pytest
from helpers import SARDINA_2025_INITIAL

from assess.assessment.fishery.lengths import monthly_lengths
from assess.proportions import seem_proportions
from assess.workflow.inputs.datasets import edition_data
from assess.workflow.inputs.preparation.account import Account
from assess.workflow.inputs.preparation.lengths import sampled
from assess.workflow.workspace import Workspace

SPECIES = ("--set", "species=Sardina austral")
STOCK = ("--stock", "sardina_austral")
SUMS = (
    "SELECT unit, month, round(sum(frequency), 6) FROM length_compositions WHERE year = 2020 GROUP BY ALL ORDER BY ALL"
)


def table(*months, heading="frequency", first=1):
    rows = [
        f"2020,{month},{100 + 10 * step},{value}"
        for month, values in enumerate(months, start=first)
        for step, value in enumerate(values)
    ]
    return "\n".join([f"year,month,length_mm,{heading}", *rows])


def frame(*months, units=None):
    rows = pl.read_csv(table(*months).encode(), schema_overrides={"frequency": pl.Float64})
    unit = pl.col("month").replace_strict(dict(enumerate(units or ["number"] * len(months), start=1)))
    return rows.with_columns(unit=unit, source=pl.lit("fleet"), sex=pl.lit("combined"), load_id="month")


@pytest.mark.parametrize(
    ("months", "expected"),
    [
        ([(0.4, 0.6), (0, 0), (0.5, 0.442)], [True, True, True]),
        ([(40, 60), (33, 66)], [True, True]),
        ([(0.1, 0.2), (0.3, 0.4)], [True, True]),
        ([(40, 58)], [False]),
        ([(1, 0), (0, 1)], [False, False]),
        ([(40, 60), (200, 300)], [False, False]),
        ([(20, 30), (25, 25)], [False, False]),
        ([(40.2, 60.1), (2000.5, 3000.1)], [False, False]),
        ([(0.4, 0.6), (40.5, 59.5), (0, 0), (2000, 3000)], [True, True, True, False]),
    ],
)
def test_samples_are_told_by_their_sums(months, expected):
    assert seem_proportions(frame(*months).drop("load_id")).gather_every(2).to_list() == expected


@pytest.mark.parametrize(
    ("text", "flags", "why"),
    [
        (table((0.4, 0.6)), (), "add up to about 1 or 100"),
        (table((4, 7), heading="proporción"), (), "headed 'proporción'"),
        (table((4, 7), heading="Frecuencia (%)"), (), "headed 'Frecuencia (%)'"),
        (table((0.4, 0.3), heading="%"), (), "headed '%'"),
        (table((4, 7)), ("--set", "unit=proportion"), "as their unit says"),
        (table((40, 60)), ("--set", "unit=number"), None),
        (table((40, 60), heading="ejemplares"), (), None),
    ],
)
def test_the_summary_says_why(folder, text, flags, why):
    said = folder.ingest("tallas.csv", text, *SPECIES, *flags)
    assert why in said if why else "proportions" not in said
    assert folder.query(SUMS)["unit"].item() == ("proportion" if why else "number")


def test_each_replaces_only_its_own_kind(folder):
    folder.ingest("counts.csv", table((20, 30), (70, 80), (5, 6)), *SPECIES)
    assert "Supersedes" not in folder.ingest("shares.csv", table((0.4, 0.6), (0.5, 0.5)), *SPECIES)
    said = folder.ingest("mixed.csv", table((200, 300), (0.3, 0.69), (50, 60)), *SPECIES)
    assert "2 of the frequencies, from line 4" in said
    assert folder.query(SUMS).rows() == [
        ("number", 1, 500),
        ("number", 2, 150),
        ("number", 3, 110),
        ("proportion", 1, 1),
        ("proportion", 2, 0.99),
    ]


def fitted(folder, account=None):
    workspace = Workspace(folder.path)
    stock = workspace.catalogue.stock("sardina_austral")
    edition = stock.edition(2025, "initial")
    edition = edition.model_copy(update={"data": edition.data.model_copy(update={"pinned": False})})
    with workspace.reading() as connection:
        rows = edition_data(connection, stock, 2025, edition).datasets["length_compositions"]
    return sampled(rows.filter(year=2020), account)["frequency"].to_list()


def test_the_fit_takes_the_counts_until_the_remedy_is_followed(folder):
    folder.ingest("counts.csv", table((20, 30)), *SARDINA_2025_INITIAL)
    folder.ingest("shares.csv", table((0.3, 0.7)), *SARDINA_2025_INITIAL)
    assert fitted(folder, account := Account()) == [20, 30]
    assert account.entries == {("length_compositions", "fleet", "beside_counts", 2020)}
    folder.ingest("shares.csv", table((0.3, 0.7)), *SARDINA_2025_INITIAL, "--set", "unit=number")
    assert fitted(folder) == [0.3, 0.7]


def test_an_editions_own_proportions_come_before_the_stocks_counts(folder):
    folder.ingest("shares.csv", table((0.3, 0.7)), *SARDINA_2025_INITIAL)
    folder.ingest("counts.csv", table((20, 30)), *STOCK)
    assert fitted(folder) == [0.3, 0.7]


def test_percentages_weigh_as_fractions_do():
    rows = frame((0.4, 0.6), (20, 80), units=["proportion"] * 2)
    assert sampled(rows)["frequency"].to_list() == pytest.approx([0.4, 0.6, 0.2, 0.8])


def test_a_month_is_described_by_its_counts():
    places = {name: pl.lit(None, dtype=pl.String) for name in ("region", "zone", "fleet")}
    rows = frame((10, 30), (90, 10), units=["number", "proportion"]).with_columns(month=1, **places)
    assert monthly_lengths(rows)["proportion"].to_list() == [0.25, 0.75]
