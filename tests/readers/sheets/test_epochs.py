"""A date that lost its format counts days from its workbook's own epoch."""

import io

import pytest
import xlsxwriter
import xlwt

# 15 June 2020 is 43,997 days after 30 December 1899, and 1,462 fewer after 1 January 1904.
DAYS = {False: 43_997, True: 42_535}


def saved(ending, from_1904):
    content, rows = io.BytesIO(), [["Fecha", "Especie", "Toneladas"], [DAYS[from_1904], "Jurel", 42_535]]
    book = xlsxwriter.Workbook(content, {"date_1904": from_1904}) if ending == "xlsx" else xlwt.Workbook()
    sheet = book.add_worksheet() if ending == "xlsx" else book.add_sheet("Hoja")
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            sheet.write(row, column, value)
    if ending == "xlsx":
        book.close()
    else:
        book.dates_1904 = from_1904
        book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("ending", ["xlsx", "xls"])
@pytest.mark.parametrize("from_1904", [False, True])
def test_a_day_count_is_read_from_the_workbooks_epoch(folder, ending, from_1904):
    (path := folder.write(f"a.{ending}", "")).write_bytes(saved(ending, from_1904))
    folder.run("ingest", path)
    assert folder.query("SELECT year, month, tonnes FROM landings").rows() == [(2020, 6, 42_535)]
