"""However a table is saved, it gives the same rows."""

import csv
from datetime import date

import pytest
from made_up import notes, refusal, saved, text, values, xlsx
from open_document import ods

FIELDS = "year month region species fleet tonnes"
EXPECTED = [
    (2023, 1, "Biobío", "Sardina común", "Industrial", 1250.5),
    (2023, 12, "Ñuble", "Jurel", "Artesanal", 3.0),
    (2024, 8, "Los Lagos", "Sardina austral", "Artesanal", 1234567.25),
]
ROWS = [("año", "mes", "región", "especie", "flota", "toneladas"), *EXPECTED]
CLEAN = text(ROWS)
HEADER, *LINES = CLEAN.splitlines(keepends=True)


def with_column(position, cells, separator=";"):
    return text(
        [ROWS[0], *((*row[:position], cell, *row[position + 1 :]) for row, cell in zip(EXPECTED, cells, strict=True))],
        separator,
    )


SAVED = {
    "clean": CLEAN,
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "windows-1252": CLEAN.encode("cp1252"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-8 continued on windows": (HEADER + LINES[0]).encode() + "".join(LINES[1:]).encode("cp1252"),
    "utf-8 opened as windows-1252 and saved again": CLEAN.encode().decode("cp1252"),
    "the same, as a workbook": xlsx([[str(cell).encode().decode("cp1252") for cell in row] for row in ROWS]),
    "years with an exponent": with_column(0, ["2.023E+03", "2,023e3", "2.02400E+03"]),
    "regions as decimals": with_column(2, ["8.0", "16.0", "10.0"]),
    "units in the cells": with_column(5, ["1250.5 t", "3 t", "1234567.25t"]),
    "footnote marks": with_column(3, ["Sardina común¹", "Jurel (1)", "Sardina austral (*)"]),
    "scientific names too": with_column(3, ["Sardina común", "Jurel (Trachurus murphyi)", "Sardina austral 1/"]),
    "a note in two cells": CLEAN + "Nota:,cifras preliminares,,,,\n",
    "details above": "Año,2025\nFilas,3\n" + CLEAN,
    "a total above": "Total,,,,,1235820.75\n" + CLEAN,
    "decomposed accents": CLEAN.replace("í", "i\u0301").replace("ñ", "n\u0303"),
    "excel's unicode text": text(ROWS, "\t").replace("\n", "\r\n").encode("utf-16"),
    "semicolons": text(ROWS, ";"),
    "bars": text(ROWS, "|"),
    "a sep line": "sep=;\n" + text(ROWS, ";"),
    "all quoted": text(ROWS, quoting=csv.QUOTE_ALL),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "stray spaces": CLEAN.replace(",", " , ").replace("Los Lagos", "Los\u00a0 Lagos"),
    "capitals": CLEAN.upper(),
    "no accents": CLEAN.translate(str.maketrans("ñÑíóú", "nNiou")),
    "english headers": "Year,Month,Region,Species,Fleet,Landings (t)\n" + "".join(LINES),
    "columns reversed": text([row[::-1] for row in ROWS]),
    "decimal commas": with_column(5, ["1250,5", "3", "1234567,25"]),
    "quoted decimal commas": with_column(5, ["1250,5", "3", "1234567,25"], ","),
    "thousands points": with_column(5, ["1.250,5", "3,0", "1.234.567,25"]),
    "thousands commas": with_column(5, ["1,250.5", "3", "1,234,567.25"], ","),
    "thousands spaces": with_column(5, ["1 250,5", "3", "1\u202f234\u202f567,25"]),
    "exponents": with_column(5, ["1.2505E+03", "3e0", "1.23456725E6"]),
    "years with a thousands mark": with_column(0, ["2.023", "2.023", "2.024"]),
    "month names": with_column(1, ["Enero", "dic.", "AUG"]),
    "region numerals": with_column(2, ["VIII", "16", "X Región de Los Lagos"]),
    "titles": "Desembarques del país\nFuente: SERNAPESCA, 2025\n\n" + CLEAN,
    "blank rows": HEADER + "\n,,,,,\n".join(LINES) + "  \n\n",
    "a total": CLEAN + "Total,,,,,1235820.75\n",
    "a total of every column": CLEAN + "6070,21,Total,,,1235820.75\n",
    "a total without a label": CLEAN + ",,,,,1235820.75\n",
    "a subtotal": HEADER + LINES[0] + LINES[1] + "Total 2023,,,,,1253.5\n" + LINES[2],
    "a repeated header": HEADER + LINES[0] + HEADER + LINES[1] + LINES[2],
    "joined files, each with a mark": f"\ufeff{HEADER}{LINES[0]}\ufeff{HEADER}{LINES[1]}{LINES[2]}",
    "the same, without a last line end": f"\ufeff{HEADER}{LINES[0].rstrip()}\ufeff{HEADER}{LINES[1]}{LINES[2]}",
    "the same, in utf-16": (HEADER + LINES[0]).encode("utf-16") + (HEADER + LINES[1] + LINES[2]).encode("utf-16"),
    "an ods": ods(ROWS),
    "a footnote": CLEAN + "\nCifras preliminares\n",
    "a workbook of text": xlsx([[str(cell) for cell in row] for row in ROWS]),
    "a workbook with margins": xlsx([[], ["", "Informe"], [], *(["", *row] for row in ROWS)]),
}


@pytest.mark.parametrize("way", SAVED)
def test_each_way_of_saving_gives_the_same_rows(way):
    assert values(SAVED[way], FIELDS) == EXPECTED


def test_the_same_table_saved_again_is_not_a_new_load(folder):
    for number, way in enumerate(["clean", "windows-1252", "thousands points", "a workbook with margins"]):
        content = SAVED[way]
        folder.run("ingest", saved(folder, f"{number}.csv", content.encode() if isinstance(content, str) else content))
    assert folder.query("SELECT count(*) FROM loads WHERE origin = 'ingested'").item() == 1
    assert folder.query(f"SELECT {FIELDS.replace(' ', ', ')} FROM landings ORDER BY 1, 2").rows() == EXPECTED


@pytest.mark.parametrize(
    "written",
    [
        "15/03/2024",
        "15-3-24",
        "15.03.2024",
        "2024-03-15",
        "20240315",
        "45366",
        "2024-03",
        "mar-24",
        "15 de marzo de 2024",
    ],
)
def test_dates(written):
    assert values(f"fecha,especie,toneladas\n{written},Jurel,1\n", "year month") == [(2024, 3)]


def test_a_workbooks_dates():
    assert values([["fecha", "especie", "toneladas"], [date(2024, 3, 4), "Jurel", 1]], "year month") == [(2024, 3)]


@pytest.mark.parametrize("mark", ["", "-", "S/I", "s/d", "NA", "#¡DIV/0!", "#N/A"])
def test_no_value_is_missing_and_not_zero(mark):
    content = f"año;especie;toneladas\n2023;Jurel;{mark}\n2024;Jurel;0\n"
    assert values(content, "year tonnes") == [(2023, None), (2024, 0)]
    assert "1 of the rows have no value" in notes(content)


def test_a_total_that_does_not_add_up_is_reported():
    assert "The total in line 5 is 1,000, but the rows add up to 1,235,820.75" in notes(CLEAN + "Total,,,,,1000\n")


def test_a_merged_label_covers_its_rows_and_a_merged_number_counts_once():
    def merge(book):
        book.worksheets()[0].merge_range("A2:A3", 2024)
        book.worksheets()[0].merge_range("C2:C3", 7)

    content = xlsx([["año", "especie", "toneladas"], [None, "Jurel"], [None, "Caballa"]], merge)
    assert values(content, "year species tonnes") == [(2024, "Jurel", 7), (2024, "Caballa", None)]


def test_hidden_sheets_and_prose_are_left_out_by_name():
    sheets = {"Datos": ROWS, "Borrador": ROWS[:2], "Notas": [["Elaborado por la unidad"]]}
    content = xlsx(sheets, lambda book: book.worksheets()[1].hide())
    assert values(content, FIELDS) == EXPECTED
    assert "'Borrador' is hidden" in notes(content)
    assert "'Notas' holds no numbers" in notes(content)
    assert values(content, FIELDS, sheets=["Borrador"]) == EXPECTED[:1]


def tonnes(*cells):
    return "año;especie;toneladas\n" + "".join(f"2024;Jurel;{cell}\n" for cell in cells)


def test_an_ambiguous_number_names_the_flag_that_settles_it(folder):
    path = folder.write("landings.csv", tonnes("12", "1.455"))
    message = folder.refusal("ingest", path)
    assert "line 3, column C: tonnes '1.455' is ambiguous: 1.455 or 1455?" in message
    assert "--decimal point or --decimal comma" in message
    for mark, total in (("comma", 1467), ("point", 13.455)):
        folder.run("ingest", path, "--decimal", mark)
        assert folder.query("SELECT sum(tonnes) FROM landings").item() == pytest.approx(total)


@pytest.mark.parametrize(("other", "value"), [("2.5", 1.455), ("0.455", 1.455), ("2,5", 1455), ("1.000.000", 1455)])
def test_another_cell_settles_an_ambiguous_number(other, value):
    assert values(tonnes("1.455", other), "tonnes")[0] == (value,)


def test_cells_that_disagree_settle_nothing():
    assert "line 2, column C: tonnes '1.455' is ambiguous" in refusal(tonnes("1.455", "2.5", "3,5"))


def test_a_stored_number_is_never_ambiguous():
    assert values([["año", "especie", "toneladas"], [2024, "Jurel", 1.455]], "tonnes", decimal="comma") == [(1.455,)]


@pytest.mark.parametrize("encoding", ["cp850", "mac_roman", "gbk"])
def test_another_code_page_is_refused_until_it_is_named(encoding):
    content = "year,species,port,tonnes\n2024,Jurel,Quellón,1\n".encode(encoding)
    assert "line 2" in refusal(content)
    assert "Name its --encoding" in refusal(content)
    assert values(content, "port", encoding=encoding) == [("Quellón",)]


@pytest.mark.parametrize("encoding", ["cp850", "mac_roman"])
@pytest.mark.parametrize(
    ("year", "port"),
    [
        *((year, "Lota") for year in ("Año", "AÑO", "año")),
        *(("year", port) for port in ("Ñuble", "QUELLÓN", "AYSÉN", "Chiloé", "Tarapacá", "RÍO", "COMÚN", "Águila")),
    ],
)
def test_one_accent_names_its_code_page(encoding, year, port):
    content = f"{year};Especie;Puerto;Toneladas\n2021;Jurel;Lota;1\n2022;Jurel;{port};2\n".encode(encoding)
    assert f"add --encoding {encoding}," in refusal(content)
    assert values(content, "year port", encoding=encoding) == [(2021, "Lota"), (2022, port)]


def test_an_accent_far_down_the_file_names_its_code_page():
    content = "year,species,port,tonnes\n" + "2024,Jurel,Lota,1\n" * 9000 + "2024,Jurel,Quellón,1\n"
    assert "line 9002: 'Quell¢n' would be 'Quellón'" in refusal(content.encode("cp850"))


@pytest.mark.parametrize(
    "port", ["O’Higgins", "Lota\xa0", "Punta\xa0arenas", "centro–sur", "Nº 1", "São João", "“Lota”", "Güemes", "PERÚ"]
)
def test_windows_signs_are_no_other_code_page(port):
    content = f"year,species,port,tonnes\n2024,Jurel,{port},1\n"
    assert values(content.encode("cp1252"), "port") == values(content, "port")


def test_a_dash_in_utf8_is_no_sign_of_another_code_page():
    assert values("year,species,port,tonnes\n2024,Jurel,centro–sur,1\n", "port") == [("centro–sur",)]


def test_units_in_the_cells_are_converted_unless_they_disagree():
    assert values("año,especie,talla,n\n2024,Jurel,10.5 cm,3\n", "length_mm") == [(105,)]
    assert values("año,especie,biomasa,cv\n2024,Jurel,5,20%\n", "cv") == [(0.2,)]
    assert "'5 kg' is not a number" in refusal(tonnes("5 kg"))
    assert "'5 kg' is not a number" in refusal("año,especie,captura\n2024,Jurel,5 kg\n2024,Jurel,5\n")


def test_a_percentage_that_a_workbook_stores_as_a_fraction():
    content = [["año", "especie", "biomasa", "CV %"], [2024, "Jurel", 5, 0.2]]
    assert "row 2, column D: cv is headed as a percentage, but is never above 1" in refusal(content)
