"""The real public files, against totals that were added up independently."""

from itertools import permutations

import pytest
from pytest import approx

TOTALS = "SELECT count(*), sum(tonnes) FROM landings"
ANUARIOS = (
    "2023_0302_desembarque_total_por_region_20240610.xlsx",
    "2023_0303_desembarque_total_por_mes_v20240610.xlsx",
)


def only(reference, pattern):
    [path] = reference.glob(pattern)
    return path


def test_sernapescas_files_never_add_up(folder, reference):
    landings = reference / "landings"
    folder.run("ingest", landings / "sernapesca_2024.csv")
    assert folder.query(TOTALS).row(0) == (7_918, 3_998_138)
    assert folder.query(f"{TOTALS} WHERE fleet = 'Acuicultura'").row(0)[1] == 1_463_463
    by_region = "SELECT region, sum(tonnes) FROM landings WHERE species_code = 632 GROUP BY 1"
    found = dict(folder.query(by_region).rows())
    assert [found[region] for region in ("Coquimbo", "Valparaíso", "Biobío")] == [776, 1_496, 815]

    folder.run("ingest", landings / "BD_desembarque.csv", *(landings / name for name in ANUARIOS))
    assert folder.query(TOTALS).row(0) == (220_214, 107_017_893)
    assert folder.query(f"{TOTALS} WHERE year = 2023").row(0)[1] == 4_102_598
    sardina = "SELECT year, sum(tonnes) FROM landings WHERE species_code = 275 AND region = 'Los Lagos' GROUP BY 1"
    found = dict(folder.query(sardina).rows())
    assert [found[year] for year in (2014, 2018, 2023, 2024)] == [22_951, 8_357, 3_297, 3_040]


@pytest.mark.parametrize("names", list(permutations(ANUARIOS)))
def test_the_two_anuario_tables_are_the_same_catch(folder, reference, names):
    for name in names:
        folder.run("ingest", reference / "landings" / name)
        assert folder.query(TOTALS).row(0)[1] == 4_102_598


@pytest.mark.parametrize(
    ("pattern", "flags", "sql", "expected"),
    [
        ("landings/*artesanal*", (), "SELECT sum(tonnes) FROM landings WHERE fleet = 'Artesanal'", [1_406_638]),
        ("landings/captura*", (), "SELECT sum(tonnes) FROM landings WHERE country = 'AR'", [678_723.866]),
        (
            "landings/Correc*",
            ("--columns", "tonnes=ZEN,year=yrs", "--stock", "langostino_uan"),
            "SELECT tonnes FROM landings WHERE year = 2019",
            [748],
        ),
        (
            "landings/Correc*",
            ("--columns", "tonnes=ZES,year=yrs", "--stock", "langostino_uas"),
            "SELECT tonnes FROM landings WHERE year = 2019",
            [2_642],
        ),
        (
            "quotas/*",
            (),
            "SELECT sum(carry_over_t) FROM carry_overs WHERE species_code = 275 AND region = 'Los Lagos'",
            [3_436.42],
        ),
        (
            "discards/*",
            ("--sheet", 2),
            "SELECT round(sum(total_t), 1), round(sum(discarded_t), 1) FROM discards WHERE species_code = 275",
            [21_742.8, 1_844.2],
        ),
        (
            "surveys/Bo*",
            (
                *("--kind", "lengths", "--sheet", "GEOESTADISTICO", "--range", "A59:N104"),
                *("--columns", "length_cm=Talla,zone=B:K", "--set", "year=2021,species=Sardina austral,unit=t"),
            ),
            "SELECT sum(frequency) FROM length_compositions WHERE stock IS NULL",
            [66_626.276],
        ),
        (
            "lengths/Anexo*",
            (),
            "SELECT round(sum(frequency)) FROM length_compositions WHERE stock IS NULL "
            "GROUP BY load_id ORDER BY load_id LIMIT 1",
            [259_611_650],
        ),
        (
            "lengths/LFD*",
            ("--set", "species=Reineta,length_unit=cm"),
            "SELECT sum(frequency) FROM length_compositions WHERE stock IS NULL",
            [131_011],
        ),
        # Line 5402 has "10,000" kg, and 10 in its column of tonnes. A sum that skips it gives 209,026,056.7.
        (
            "logbooks/Bitacora*",
            (),
            "SELECT count(*), count(DISTINCT vessel_code), min(year), max(year), sum(catch_kg) FROM logbooks",
            [7_752, 73, 2005, 2020, 209_026_056.7 + 10_000],
        ),
    ],
)
def test_check_totals(folder, reference, pattern, flags, sql, expected):
    folder.run("ingest", only(reference, pattern), *flags)
    assert list(folder.query(sql).row(0)) == approx(expected, abs=1e-3)


def test_ragged_lines_are_named_and_nothing_is_stored(folder, reference):
    message = folder.refusal("ingest", reference / "lengths/Tallasmensuales.txt")
    assert "line 192, column AG: 63 fields" in message
    assert "line 204, column AG: 63 fields" in message


def test_the_anuarios_names_take_the_codes_of_the_database(folder, reference):
    folder.run("ingest", *sorted((reference / "landings").glob("*.xlsx")))
    sql = "SELECT species_code, sum(tonnes) FROM landings WHERE year = 2017 AND species_code IN (272, 377, 633)"
    folder.run("ingest", reference / "landings/BD_desembarque.csv")
    names = "core.species_names WHERE change_id = (SELECT max(change_id) FROM changes)"
    assert folder.query(f"SELECT given FROM {names} AND species_code IS NULL").is_empty()
    # As the Anuario of 2017 prints them, under other names.
    assert folder.query(f"{sql} GROUP BY 1 ORDER BY 1").rows() == [(272, 73), (377, 3), (633, 9)]
