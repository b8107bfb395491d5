"""Formulas, hidden and merged cells, and stray cells, in each kind of workbook."""

import io
import re
import struct
import zipfile

import pytest
import xlwt
from made_up import notes, refusal, text, values, xls, xlsx
from open_document import cell, ods, row
from python_calamine import CalamineWorkbook

from assess.errors import Refusal
from assess.readers.sheets.sheet import visible
from assess.readers.sheets.workbooks import read_workbook
from assess.source_file import SourceFile

HEADER = ["Año", "Especie", "Toneladas"]
ROWS = [HEADER, [2023, "Jurel", 5], [2024, "Jurel", 7]]
NO_VALUE = "row 3, column C: .* has no stored value"
TONNES = [(2023, 5), (2024, 7)]


def edited(content, *changes):
    out, made = io.BytesIO(), set()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w") as copy:
        for name in source.namelist():
            part = source.read(name).decode()
            for old, new in changes:
                made |= {old} if old in part else set()
                part = part.replace(old, new)
            copy.writestr(name, part)
    assert len(made) == len(changes)
    return out.getvalue()


def old_workbook(rows, finish):
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Hoja")
    for index, cells in enumerate(rows):
        for position, value in enumerate(cells):
            sheet.write(index, position, value)
    finish(sheet)
    book.save(out)
    return out.getvalue()


def sheet_of(content):
    return read_workbook(SourceFile("file", content), [])[0][0]


def with_formulas(rows, formula):
    return [[formula(value[1:]) if str(value).startswith("=") else value for value in cells] for cells in rows]


UNCOMPUTED = {
    "a placeholder 0": xlsx,
    "an empty value": lambda rows: edited(xlsx(rows), ("</f><v>0</v>", "</f><v />"), (' fullCalcOnLoad="1"', "")),
    "no value": lambda rows: edited(xlsx(rows), ("</f><v>0</v>", "</f>"), (' fullCalcOnLoad="1"', "")),
    "xls": lambda rows: xls(with_formulas(rows, xlwt.Formula)),
    "ods": lambda rows: ods(with_formulas(rows, lambda formula: cell(None, f'table:formula="of:={formula}"'))),
}


@pytest.mark.parametrize("way", UNCOMPUTED)
class TestAFormulaWithoutAValue:
    def test_is_refused_by_cell(self, way):
        long = [*ROWS[:2], [2024, "Jurel", "=30000+1000"]]
        assert re.search(NO_VALUE, refusal(UNCOMPUTED[way](long)))
        wide = [["Desembarque (t)"], ["Especie", 2023, 2024], ["Jurel", 5, "=30000+1000"]]
        assert re.search(NO_VALUE, refusal(UNCOMPUTED[way](wide)))

    def test_blocks_nothing_in_a_total_or_a_scratch_cell(self, way):
        content = UNCOMPUTED[way]([*ROWS[:2], [*ROWS[2], None, "=1+1"], ["Total", None, "=C2+C3"]])
        assert values(content, "year tonnes") == TONNES
        assert "2 formulas that no spreadsheet has computed: E3, C4." in notes(content)

    def test_is_found_among_labels(self, way):
        sheet = sheet_of(UNCOMPUTED[way]([*ROWS[:2], [2024, "=B2", 7]]))
        sheet.check_computed(sheet.cells, "AC")
        sheet.check_computed(sheet.cells.head(2), "ABC")
        with pytest.raises(Refusal, match="row 3, column B: the formula has no stored value"):
            sheet.check_computed(sheet.cells, "ABC")


def test_every_cell_of_an_array_formula_lacks_its_value():
    content = xlsx(ROWS, lambda book: book.worksheets()[0].write_array_formula("C2:C3", "{=A2:A3}"))
    assert "2 formulas that no spreadsheet has computed: C2, C3." in sheet_of(content).notes[0]


def computed(*results):
    def finish(book):
        for index, result in enumerate(results, start=1):
            book.worksheets()[0].write_formula(index, 2, "=E1", None, result)

    return xlsx(ROWS, finish)


def test_a_zero_beside_computed_formulas_is_read_with_a_warning():
    assert values(computed(31_000, 0), "tonnes") == [(31_000,), (0,)]
    assert "1 formula stored as 0, and perhaps never computed: C3." in notes(computed(31_000, 0))


def test_what_a_spreadsheet_computed_is_trusted():
    content = edited(computed(0, "x"), (' fullCalcOnLoad="1"', ""), ("<v>x</v>", "<v></v>"))
    assert values(content, "tonnes") == [(0,), (None,)]
    assert "formula" not in notes(content)
    empty = '<table:table-cell table:formula="of:=E1"><text:p/></table:table-cell>'
    content = ods([HEADER, [2023, "Jurel", cell(0, 'table:formula="of:=E1"')], [2024, "Jurel", empty]])
    assert values(content, "tonnes") == [(0,), (None,)]
    assert "formula" not in notes(content)


def test_an_xls_formula_may_give_an_empty_text_or_a_doubtful_zero():
    content, empty = UNCOMPUTED["xls"]([HEADER, [2023, "Jurel", "=1"], [2024, "Jurel", "=2"]]), b"\3\0\0\0\0\0\xff\xff"
    assert values(content.replace(empty, struct.pack("<d", 9), 1), "tonnes") == [(9,), (None,)]
    assert "2 formulas stored as 0" in notes(content.replace(empty + b"\0", bytes(8) + b"\2"))


def hide_in_xlsx(book):
    for index in (2, 8):
        book.worksheets()[0].set_row(index, options={"hidden": True})
    book.worksheets()[0].set_column("C:F", options={"hidden": True})


def hide_in_xls(sheet):
    sheet.row(2).hidden = sheet.row(8).hidden = sheet.col(2).hidden = sheet.col(5).hidden = True


HIDDEN = {
    "xlsx": xlsx(ROWS, hide_in_xlsx),
    "xls": old_workbook(ROWS, hide_in_xls),
    "ods": ods(
        [
            '<table:table-column table:number-columns-repeated="2"/>',
            '<table:table-column table:number-columns-repeated="4" table:visibility="collapse"/>',
            *ROWS[:2],
            row(ROWS[2], 'table:visibility="filter"'),
            row([None], 'table:visibility="collapse"'),
        ]
    ),
}


@pytest.mark.parametrize("way", HIDDEN)
@pytest.mark.parametrize("options", [{}, {"cell_range": "A2:C3", "header": HEADER}])
def test_hidden_rows_and_columns_that_hold_something_are_read_and_counted(way, options):
    assert values(HIDDEN[way], "year tonnes", **options) == TONNES
    assert "1 hidden or filtered row, read like any other: 3." in notes(HIDDEN[way], **options)
    assert "1 hidden column, read like any other: C." in notes(HIDDEN[way], **options)


def test_what_is_hidden_outside_the_range_is_not_counted():
    sheet = sheet_of(HIDDEN["xlsx"])
    assert sheet.within("A1:B2").notes == ()
    assert sheet.within("A1:C2").notes == ("The sheet has 1 hidden column, read like any other: C.",)


def test_merged_cells_of_an_ods():
    covered, down = "<table:covered-table-cell/>", 'table:number-rows-spanned="2"'
    title = [cell("Desembarques", 'table:number-columns-spanned="3"'), covered, covered]
    content = ods([title, HEADER, [cell(2024, down), "Jurel", cell(7, down)], [covered, "Caballa", covered]])
    assert values(content, "year species tonnes") == [(2024, "Jurel", 7), (2024, "Caballa", None)]
    assert sheet_of(content).row(0) == {"A": "Desembarques"}


def test_an_ods_has_the_values_that_calamine_finds():
    def typed(kind, stored, inner="<text:p>as shown</text:p>"):
        return f'<table:table-cell office:value-type="{kind}" {stored}>{inner}</table:table-cell>'

    remark = "<office:annotation><text:p>remark</text:p></office:annotation>"
    cells = [
        typed("percentage", 'office:value="0.25"'),
        typed("date", 'office:date-value="2024-03-04"'),
        typed("date", 'office:date-value="2024-03-04T10:30:00"'),
        typed("time", 'office:time-value="PT11H12M13S"'),
        typed("boolean", 'office:boolean-value="true"'),
        typed(
            "string", "", f'{remark}<text:p>a<text:s text:c="2"/><text:span>b</text:span></text:p><text:p>c</text:p>'
        ),
        cell(1.5, 'table:number-columns-repeated="2"'),
    ]
    blank = row([cell(None, 'table:number-columns-repeated="16384"')], 'table:number-rows-repeated="1048570"')
    content = ods([row(cells, 'table:number-rows-repeated="2"'), blank])
    theirs = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    expected = [[one.isoformat() if hasattr(one, "isoformat") else str(one) for one in line] for line in theirs]
    assert [list(map(visible, line)) for line in sheet_of(content).cells.drop("line").rows()] == expected


def test_a_hidden_sheet_of_an_ods():
    style = '<style:style style:name="a"><style:table-properties table:display="false"/></style:style><office:body>'
    content = edited(ods(ROWS), ("<office:body>", style), ('"Hoja"', '"Hoja" table:style-name="a"'))
    assert read_workbook(SourceFile("file", content), []) == ([], ["Hoja"])


def test_cells_without_addresses_follow_each_other():
    content = xlsx([*ROWS[:2], [2024, "Jurel", "=1+1"]])
    assert "row 3, column C" in refusal(edited(content, *((f' r="{at}"', "") for at in ("3", "A3", "B3", "C3"))))


def in_small_sectors(content):
    """A stream under 4,096 bytes is kept in sectors of 64. Here they run backwards."""
    stream = content[512 : 512 + 2048]
    end, free = 0xFFFFFFFE, 0xFFFFFFFF

    def table(*numbers, size=128):
        return struct.pack(f"<{size}I", *numbers, *[free] * (size - len(numbers)))

    def entry(name, kind, child, start):
        fields = (name.encode("utf-16-le"), 2 * len(name) + 2, kind, free, free, child, start, len(stream))
        return struct.pack("<64sHBx3I36xII4x", *fields)

    header = content[:44] + struct.pack("<8I", 1, 1, 0, 4096, 2, 1, end, 0) + table(0, size=109)
    directory = (entry("Root Entry", 5, 1, 3) + entry("Workbook", 2, free, 31)).ljust(512, b"\0")
    store = b"".join(stream[start : start + 64] for start in reversed(range(0, len(stream), 64)))
    return header + table(0xFFFFFFFD, end, end, 4, 5, 6, end) + directory + table(end, *range(31)) + store


def test_a_small_xls():
    content = in_small_sectors(HIDDEN["xls"])
    assert values(content, "year tonnes") == TONNES
    assert "1 hidden column" in notes(content)


def test_an_xls_whose_sectors_form_a_loop():
    content = in_small_sectors(xls(ROWS))
    assert "out of order" in refusal(content[:516] + struct.pack("<I", 1) + content[520:])


def merged_with_a_stray(address):
    def finish(book):
        book.worksheets()[0].merge_range("B2:B3", "Jurel")
        book.worksheets()[0].write(address, "x")

    return xlsx(ROWS, finish)


STRAYS = {
    "S1048576": merged_with_a_stray("S1048576"),
    "XFD1200": merged_with_a_stray("XFD1200"),
    "XFD2": merged_with_a_stray("XFD2"),
    "IV65536": old_workbook(ROWS, lambda sheet: sheet.write(65_535, 255, "x")),
    "A900004": ods([*ROWS, row([None], 'table:number-rows-repeated="900000"'), ["x"]]),
    "C204": text([*ROWS, *[["", "", ""]] * 200, ["", "", "x"]]),
}


@pytest.mark.parametrize("address", STRAYS)
def test_a_stray_cell_is_left_out_and_named(address):
    assert values(STRAYS[address], "year species tonnes") == [(2023, "Jurel", 5), (2024, "Jurel", 7)]
    assert f"{address} lies far from the table, and was left out: 'x'" in notes(STRAYS[address])


def test_a_whole_row_far_below_is_no_stray():
    rows = [*ROWS[:2], *[[]] * 500, ROWS[2]]
    assert values(rows, "year tonnes") == TONNES


@pytest.mark.parametrize("save", [xlsx, xls])
def test_cells_keep_their_places_in_a_sheet_that_is_mostly_empty(save):
    sheet = sheet_of(save([["a", None, 1, 2], *[[]] * 5000, [*[None] * 200, 3, 4, 5]]))
    assert sheet.cells["line"].to_list() == [1, 5002]
    assert [sheet.row(0), sheet.row(1)] == [{"A": "a", "C": "1", "D": "2"}, {"GS": "3", "GT": "4", "GU": "5"}]


def test_a_label_or_a_whole_column_of_formulas_without_values_is_refused():
    ports = [["Año", "Especie", "Puerto", "Toneladas"], [2024, "Jurel", "=B2", 7]]
    assert "row 2, column C: the formula has no stored value" in refusal(next(iter(UNCOMPUTED.values()))(ports))
    years = [["Desembarque"], ["Especie", 2023, "=B2+1"], ["Jurel", 1, "=B3"]]
    assert "row 2, column C: the formula has no stored value" in refusal(next(iter(UNCOMPUTED.values()))(years))
