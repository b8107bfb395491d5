"""Columns, rows, blocks and sheets that add up others count once, and are compared with what was read."""

import pytest
from made_up import notes, read, refusal, values

JUREL = {"values": {"species": "Jurel"}, "kind": "landings"}


def total(content, **options):
    return sum(tonnes for (tonnes,) in values(content, "tonnes", **options))


def by_year(title, *rows):
    return [[title], ["Especie", 2019, 2020], *rows]


def test_a_column_that_is_the_sum_of_others_under_any_name():
    table = "año,Rada o ría,Costeros,Fresqueros,Poteros,Total\n2020,10,20,30,5,35\n"
    assert total(table, **JUREL) == 35
    assert total(table.replace(",35", ",65"), **JUREL) == 65


def test_without_a_total_it_takes_several_rows_to_tell():
    rows = ["2020,10,20,30\n", "2021,11,25,36\n", "2022,12,30,42\n"]
    assert total("año,Rada o ría,Costeros,Fresqueros\n" + "".join(rows), **JUREL) == 108
    assert total("año,Rada o ría,Costeros,Fresqueros\n" + rows[0], **JUREL) == 60


def test_the_total_vouches_for_a_name_that_is_not_known():
    table = "año,Jurel,Caballa,Cabinza,Total\n2020,1,2,4,7\n"
    assert total(table, kind="landings") == 7
    assert "'Cabinza' heads numbers" in refusal(table.replace(",7", ",3"), kind="landings")


def test_a_row_that_is_the_sum_of_others_under_any_name():
    rows = [["Pelágicos", 30, 70], ["Jurel", 10, 30], ["Caballa", 20, 40], ["Loco", 1, 2], ["Total", 31, 72]]
    assert total(by_year("Desembarque", *rows)) == 103


def test_totals_that_differ_are_named_by_cell():
    said = notes(by_year("Desembarque", ["Jurel", 10, 30], ["Caballa", 20, 40], ["Total", 30, 90]))
    assert "The total in row 5, under '2020', is 90, but the rows add up to 70" in said
    said = notes("año,Artesanal,Industrial,Total\n2019,10,20,50\n2020,10,20,60\n", **JUREL)
    assert "The total of line 2 is 50, but its cells add up to 30, and 1 more" in said


def test_totals_settle_a_thousands_mark():
    assert total("año;Artesanal;Industrial;Total\n2020;1.200;300;1.500\n", **JUREL) == 1500


PARTS = {
    name: by_year(f"Desembarque, región {name}", ["Jurel", 100 * times, 7 + times], ["Caballa", 50 + times, 300])
    for times, name in enumerate(("V", "VIII", "X"), 1)
}


@pytest.mark.parametrize("order", [1, -1])
def test_sheets_that_add_up_a_group_and_all(order):
    group = by_year("Desembarque, zona centro", ["Jurel", 300, 17], ["Caballa", 103, 600])
    everything = by_year("Desembarque", ["Jurel", 600, 27], ["Caballa", 156, 900])
    sheets = dict([*PARTS.items(), ("Centro", group), ("País", everything)][::order])
    assert total(sheets) == 1683
    assert notes(sheets).count("is the sum of other sheets, and was left out. It agrees with") == 2


def test_a_total_sheet_with_a_slip_says_where():
    sheets = PARTS | {"Total": by_year("Desembarque", ["Jurel", 610, 27], ["Caballa", 156, 900])}
    assert total(sheets) == 1683
    assert "in 1 of its cells: it adds up to 1,693, and they to 1,683" in notes(sheets)


def test_a_summary_without_species_is_compared_or_refused():
    def summary(first):
        return PARTS | {"Resumen": [["Desembarque"], ["Año", "t"], [2019, first], [2020, 927]]}

    assert total(summary(756)) == 1683
    assert "Sheet 'Resumen' names no species, and was left out. It does not agree" in notes(summary(2000))
    by_species = {name: [["Desembarque"], ["Año", "t"], [2019, tonnes]] for name, tonnes in (("Jurel", 5), ("Otra", 9))}
    assert "sheet 'Otra' holds landings, but does not give the species" in refusal(by_species)


def test_a_region_that_nearly_equals_two_others_is_no_sum():
    regions = {"V": 50, "VIII": 51, "X": 100}
    sheets = {name: by_year(f"Desembarque total, región {name}", ["Jurel", tonnes]) for name, tonnes in regions.items()}
    assert total(sheets) == 201


def test_two_fleets_with_the_same_numbers_are_two():
    sheets = {fleet: by_year(f"Desembarque {fleet}", ["Jurel", 5, 6]) for fleet in ("artesanal", "industrial")}
    assert total(sheets) == 22


def test_sheets_that_continue_one_table_are_one_load():
    header = ["año", "especie", "región", "toneladas"]
    north, south = ([header, *([2020, "Jurel", one, 5] for one in regions)] for regions in (("I", "II"), ("X", "XI")))
    [table] = read({"Norte": north, "Sur": south}).tables
    assert (table.sheet, table.datasets["landings"].height) == ("Norte, Sur", 4)


def test_a_sheet_like_the_others_is_never_left_out():
    misspelt = [["Año", "Especie", "Tonelads"], [2021, "Jurel", 6]]
    assert "sheet 'B', row 1: no header" in refusal(
        {"A": [["Año", "Especie", "Toneladas"], [2020, "Jurel", 5]], "B": misspelt}
    )


def test_blocks_share_the_titles_above_the_first():
    sheet = [["Desembarque artesanal (kg)"], [], ["Año 2019"], ["Especie", "Captura"], ["Jurel", 500], [], ["Año 2020"]]
    sheet += [["Especie", "Captura"], ["Jurel", 700]]
    assert values(sheet, "year fleet tonnes") == [(2019, "Artesanal", 0.5), (2020, "Artesanal", 0.7)]


def test_a_block_does_not_drop_the_unit_of_the_one_above():
    sheet = [
        *by_year("Desembarque artesanal (kg)", ["Jurel", 1, 2]),
        [],
        *by_year("Desembarque industrial", ["Jurel", 3, 4]),
    ]
    assert "row 6: this table gives no unit, and the one above is in kg" in refusal(sheet)
    assert total(sheet, values={"unit": "kg"}) == pytest.approx(0.01)


def test_blocks_that_nothing_tells_apart():
    sheet = [*by_year("Desembarque A", ["Jurel", 1, 2]), [], *by_year("Desembarque B", ["Jurel", 3, 4])]
    assert "row 6: a second table begins here" in refusal(sheet)


@pytest.mark.parametrize(
    ("column", "names"),
    [
        ("especie", ["Merluza hubbsi S41", "Merluza hubbsi N41", "Merluza hubbsi"]),
        ("puerto", ["Talcahuano", "Coronel", "Biobío"]),
        ("zona", ["Arica", "Iquique", "Zona norte"]),
        ("flota", ["Artesanal", "Industrial", "Global"]),
    ],
)
def test_a_row_under_a_wider_name_is_left_out_only_if_it_is_the_sum(column, names):
    def table(last):
        return f"año,{column},toneladas\n" + "".join(
            f"2020,{name},{t}\n" for name, t in zip(names, (10, 25, last), strict=True)
        )

    options = {"defaults": {"species": "Jurel"}}
    assert (total(table(35), **options), total(table(36), **options)) == (35, 71)


def test_three_ports_that_add_up_by_chance_are_three():
    assert total("año,puerto,toneladas\n2020,Lota,10\n2020,Coronel,20\n2020,Lebu,30\n", **JUREL) == 60


@pytest.mark.parametrize("label", ["de la cual: cerco", "N° de naves", "Cuota", "Promedio"])
def test_a_row_of_something_else(label):
    table = f"Desembarque\nflota,2020\nArtesanal,10\nIndustrial,25\n{label},7\n"
    assert total(table, **JUREL) == 35
    assert "Left out as figures of another kind: line 5" in notes(table, **JUREL)


def test_more_tables_than_the_limit():
    assert "has 301 tables, and the limit is 300" in refusal(by_year("Desembarque", ["Jurel", 1, 2]) * 301)


def test_a_total_sheet_that_spells_an_area_otherwise():
    def sheet(title, area, tonnes):
        return [[title], ["Año", "Especie", "Zona", "Cuota"], [2020, "Jurel", area, tonnes]]

    sheets = {
        "A": sheet("Flota artesanal", "centro sur", 5),
        "I": sheet("Flota industrial", "Centro-Sur", 7),
        "T": sheet("Total", "CENTRO SUR", 12),
    }
    assert values(sheets, "quota_t") == [(5,), (7,)]
