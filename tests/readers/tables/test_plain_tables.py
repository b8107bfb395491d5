"""Long and wide tables of each kind, in each format."""

import pytest
from made_up import FORMATS, notes, refusal, saved, values

# The file's name, its rows, the fields to compare, and their values.
TABLES = {
    "landings, long": (
        "datos",
        [["Año", "Especie", "Desembarque (kg)"], [2023, "Jurel", 1500], [2023, "Jurel", 1500], [2024, "Caballa", 123]],
        "year species tonnes",
        [(2023, "Jurel", 1.5), (2023, "Jurel", 1.5), (2024, "Caballa", 0.123)],
    ),
    "landings, years across": (
        "desembarques",
        [["especie", 2023, 2024, "Total"], ["Jurel", 1.5, 2, 3.5], ["Caballa", None, 4, 4]],
        "year species tonnes",
        [(2023, "Jurel", 1.5), (2024, "Jurel", 2), (2024, "Caballa", 4)],
    ),
    "landings, months across": (
        "landings",
        [["year", "species", "Jan", "Feb"], [2024, "Jack mackerel", 1, 2]],
        "month species tonnes",
        [(1, "Jurel", 1), (2, "Jurel", 2)],
    ),
    "landings, month numbers across": (
        "desembarques",
        [["año", "especie", *range(1, 13)], [2024, "Jurel", *range(101, 113)]],
        "month tonnes",
        [(month, 100 + month) for month in range(1, 13)],
    ),
    "landings, dates across": (
        "desembarques",
        [["especie", "dic-23", "ene-24"], ["Jurel", 1, 2]],
        "year month tonnes",
        [(2023, 12, 1), (2024, 1, 2)],
    ),
    "landings, fleets across": (
        "capturas",
        [["año", "especie", "Artesanal", "Industrial"], [2024, "Jurel", 1, 2]],
        "fleet tonnes",
        [("Artesanal", 1), ("Industrial", 2)],
    ),
    "quotas, long": (
        "datos",
        [["año", "región", "recurso", "cuota (miles de t)"], [2024, "Biobío (colectiva)", "Anchoveta", 1.5]],
        "year area region quota_t",
        [(2024, "Biobío (colectiva)", "Biobío", 1500)],
    ),
    "quotas, species across": (
        "cuotas",
        [["año", "Anchoveta", "Sardina común"], [2024, 10, 20]],
        "species quota_t",
        [("Anchoveta", 10), ("Sardina común", 20)],
    ),
    "carry-overs, years across": (
        "remanentes",
        [["especie", 2023, 2024], ["Anchoveta", 10, 20]],
        "year carry_over_t",
        [(2023, 10), (2024, 20)],
    ),
    "discards, long": (
        "datos",
        [["Tiempo", "Especie", "CT (t)", "CR (t)", "CD (t)"], ["Semestre 2 / 2020", "S. austral", 10, 7.5, 2.5]],
        "year semester species total_t retained_t discarded_t",
        [(2020, "S2", "Sardina austral", 10, 7.5, 2.5)],
    ),
    "discards, years across": (
        "descarte",
        [["especie", 2019, 2020], ["Anchoveta", 1, 2]],
        "year discarded_t",
        [(2019, 1), (2020, 2)],
    ),
    "surveys, long": (
        "datos",
        [["año", "especie", "biomasa (t)", "CV (%)"], [2021, "Jurel", 5000, 15]],
        "year series value unit cv",
        [(2021, "survey", 5000, "t", 0.15)],
    ),
    "surveys, series across": (
        "datos",
        [["año", "especie", "CPUE", "Crucero"], [2021, "Jurel", 0.5, 5000]],
        "kind value",
        [("cpue", 0.5), ("survey", 5000)],
    ),
    "lengths, long": (
        "datos",
        [["año", "especie", "sexo", "talla (cm)", "frecuencia"], [2020, "Jurel", "H", 10.5, 7]],
        "year sex length_mm frequency",
        [(2020, "female", 105, 7)],
    ),
    "lengths, sexes across": (
        "datos",
        [["año", "especie", "LC (mm)", "machos", "hembras"], [2020, "Langostino amarillo", 30, 4, 5]],
        "sex length_mm frequency",
        [("male", 30, 4), ("female", 30, 5)],
    ),
    "lengths across": (
        "datos",
        [["año", "especie", "unidad talla", 10, 10.5], [2020, "Jurel", "cm", 4, 5]],
        "length_mm frequency",
        [(100, 4), (105, 5)],
    ),
}


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("table", TABLES)
def test_tables(table, suffix):
    name, rows, fields, expected = TABLES[table]
    assert values(FORMATS[suffix](rows), fields, name=f"{name}.{suffix}") == expected


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_format_is_told_by_its_content(folder, suffix):
    folder.run("ingest", saved(folder, "desembarques.txt", FORMATS[suffix](TABLES["landings, years across"][1])))
    by_year = folder.query("SELECT year, sum(tonnes) FROM landings GROUP BY 1 ORDER BY 1")
    assert by_year.rows() == [(2023, 1.5), (2024, 6)]


def test_a_wide_table_that_does_not_say_what_it_measures_needs_its_kind():
    content = "especie,2023,2024\nJurel,1,2\n"
    assert "Say which with --kind" in refusal(content)
    assert values(content, "quota_t", kind="quotas") == [(1,), (2,)]


def test_titles_give_what_no_column_does():
    content = [["Desembarque artesanal de jurel, Región del Maule, 2022"], ["En kilos"], ["mes", "captura"], [3, 500]]
    assert values(content, "year species region fleet tonnes") == [(2022, "Jurel", "Maule", "Artesanal", 0.5)]


def test_a_row_of_units():
    assert values("año,especie,captura\n,,(kg)\n2024,Jurel,500\n", "tonnes") == [(0.5,)]


def test_what_was_assumed_or_not_read_is_said():
    said = notes("año,especie,captura,precio\n2024,Jurel,5,900\n")
    assert "read as tonnes" in said
    assert "Columns not read: precio" in said


# A line for each template, and a query with its answer.
FILLED = {
    "landings": ("2024,3,X,Calbuco,Jurel,Artesanal,12.5", "region, tonnes FROM landings", ("Los Lagos", 12.5)),
    "quotas": (
        "2024,X,Jurel,Artesanal,100,7",
        "quota_t, carry_over_t FROM quotas JOIN carry_overs USING (load_id)",
        (100, 7),
    ),
    "discards": (
        "2024,Cerco,Jurel,10,8,2",
        "total_t, retained_t, discarded_t FROM discards WHERE year = 2024",
        (10, 8, 2),
    ),
    "surveys": ("2024,Jurel,Reclas,5000,kg,0.2", "series, value, unit, cv FROM surveys", ("reclas", 5, "t", 0.2)),
    "lengths": (
        "2024,3,Jurel,survey,female,250,9,60",
        "source, sex, length_mm, frequency, sample_size FROM length_compositions",
        ("survey", "female", 250, 9, 60),
    ),
    "biology": ("Jurel,female,250,180,0.5", "length_mm, weight_g, maturity FROM biology", (250, 180, 0.5)),
    "sex_ratios": ("2024,Jurel,0.4,0.1", "female_share, cv FROM sex_ratios", (0.4, 0.1)),
    "logbooks": (
        "A1,60,31/12/2023 20:00,01/01/2024 06:00,X,B,Jurel,900",
        "year, vessel_code, hold_capacity_m3, catch_kg FROM logbooks",
        (2024, "A1", 60, 900),
    ),
}


@pytest.mark.parametrize("kind", FILLED)
def test_a_template_reads_back_once_filled(folder, kind):
    line, sql, expected = FILLED[kind]
    path = folder.path / "blank.csv"
    folder.run("ingest", "--template", kind, path)
    assert "has a header but no rows" in folder.refusal("ingest", path)
    folder.ingest("filled.csv", path.read_text(encoding="utf-8") + line)
    assert folder.query(
        f"SELECT {sql}" + " WHERE stock IS NULL" * (kind in ("surveys", "lengths", "biology"))
    ).rows() == [expected]


def test_a_wide_row_whose_label_is_a_fields_name_is_no_header(folder):
    table = "año,fuente,12,14,16\n2022,fleet,0,7,3\n2023,survey,4,9,2\n"
    assert "length_compositions: 6 rows, 2022 to 2023" in folder.ingest(
        "tallas.csv", f"Tallas (cm)\n{table}", "--stock", "sardina_austral"
    )
