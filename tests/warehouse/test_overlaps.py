"""Sources that cover the same catch never add up. All numbers are invented."""

from itertools import permutations

import pytest

DETAILED = """year,month,region,fleet,species,tonnes
2020,1,X,Artesanal,Jurel,10
2020,12,XI,Industrial,Jurel,20
2020,12,X,Artesanal,Anchoveta,5
"""
BY_REGION = "year,region,species,tonnes\n2020,X,Jurel,11\n2020,XI,Jurel,22\n"
YEARLY = "year,species,tonnes\n2019,Jurel,100\n2020,Jurel,34\n"


def totals(folder, species="Jurel", *flags):
    sql = f"SELECT year, sum(tonnes) FROM landings WHERE species = '{species}' GROUP BY 1"
    return dict(folder.query(sql, *flags).rows())


@pytest.mark.parametrize("texts", list(permutations([DETAILED, BY_REGION, YEARLY])), ids=range(6))
def test_the_finest_source_of_a_period_wins_in_any_order(folder, texts):
    folder.run("ingest", *(folder.write(f"{number}.csv", text) for number, text in enumerate(texts)))
    assert totals(folder) == {2019: 100, 2020: 30}


def test_a_revision_supersedes_only_its_periods_and_says_what_changed(folder):
    folder.ingest("a.csv", YEARLY)
    said = folder.ingest("b.csv", "year,species,tonnes\n2020,Jurel,40\n2021,Jurel,7\n")
    assert totals(folder) == {2019: 100, 2020: 40, 2021: 7}
    assert "2020 Jurel: 34 -> 40" in said
    assert "partly superseded" in folder.run("history")


def test_a_revision_drops_the_rows_that_it_no_longer_has(folder):
    folder.ingest("a.csv", DETAILED + "2020,6,XII,Artesanal,Jurel,1000\n")
    folder.ingest("b.csv", DETAILED)
    assert totals(folder) == {2020: 30}


def test_one_species_file_leaves_the_others(folder):
    folder.ingest("a.csv", "year,species,tonnes\n2020,Jurel,1\n2020,Anchoveta,2\n")
    folder.ingest("b.csv", "year,species,tonnes\n2020,Jurel,3\n")
    assert (totals(folder), totals(folder, "Anchoveta")) == ({2020: 3}, {2020: 2})


def test_one_regions_file_leaves_the_others(folder):
    folder.ingest("a.csv", BY_REGION)
    folder.ingest("b.csv", "year,region,species,tonnes\n2020,Los Lagos,Jurel,15\n")
    assert totals(folder) == {2020: 37}


def test_later_months_join_earlier_ones(folder):
    folder.ingest("a.csv", "year,month,species,tonnes\n2020,1,Jurel,1\n2020,2,Jurel,2\n")
    folder.ingest("b.csv", "year,month,species,tonnes\n2020,2,Jurel,20\n2020,3,Jurel,300\n")
    assert totals(folder) == {2020: 321}


def test_a_few_months_do_not_displace_a_years_total(folder):
    folder.ingest("a.csv", YEARLY)
    folder.ingest("b.csv", "year,month,species,tonnes\n2020,1,Jurel,1\n2020,2,Jurel,2\n")
    assert totals(folder)[2020] == 34


def test_a_partial_file_supersedes_only_what_it_lists(folder):
    folder.ingest("a.csv", BY_REGION + "2020,XII,Jurel,100\n")
    folder.ingest("b.csv", "year,region,species,tonnes\n2020,X,Jurel,1\n2020,XI,Jurel,2\n", "--partial")
    assert totals(folder) == {2020: 103}


def test_the_same_rows_saved_another_way_are_no_new_load(folder):
    folder.ingest("a.csv", YEARLY)
    assert "Nothing was stored" in folder.ingest("b.csv", "Año;Especie;Toneladas\n2019;JUREL;100\n2020;jurel;34\n")
    assert folder.query("FROM loads WHERE origin = 'ingested'").height == 1


def test_an_old_file_loaded_again_does_not_undo_its_revision(folder):
    folder.ingest("a.csv", YEARLY)
    folder.ingest("b.csv", YEARLY.replace("34", "40"))
    assert "gives way to load" in folder.ingest("a.csv", YEARLY)
    assert totals(folder)[2020] == 40


@pytest.mark.parametrize(
    ("view", "header", "column"),
    [
        ("quotas", "year,species,quota_t", "quota_t"),
        ("carry_overs", "year,species,remanente", "carry_over_t"),
        ("discards", "year,species,discarded_t", "discarded_t"),
        ("surveys", "year,species,biomasa", "value"),
    ],
)
def test_other_kinds_are_revised_alike(folder, view, header, column):
    folder.ingest("a.csv", f"{header}\n2019,Jurel,1\n2020,Jurel,2\n")
    folder.ingest("b.csv", f"{header}\n2020,Jurel,3\n")
    assert folder.query(f"SELECT {column} FROM {view} WHERE species = 'Jurel' ORDER BY year").rows() == [(1,), (3,)]
