"""Seeded properties of the number, date and table parsers: what is written is read back, or refused."""

from datetime import date, datetime

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up import FORMATS, read, text, values

from assess.errors import Refusal
from assess.readers.sheets.dates import parse_period
from assess.readers.sheets.numbers import readings, settle

SPANISH = ["enero", "febrero", "marzo", "abril", "mayo", "junio", "julio", "agosto", "septiembre", "octubre"]
SPANISH += ["noviembre", "diciembre"]
MARKS = {"point": ".", "comma": ","}


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, database=None, deadline=None)


@st.composite
def written_numbers(draw):
    """The text, its decimal mark and its value."""
    whole = draw(st.integers(0, 999) | st.integers(1000, 999_999) | st.integers(0, 10**10))
    decimals = draw(st.text("0123456789", max_size=4))
    mark = draw(st.sampled_from(list(MARKS)))
    thousands = draw(st.sampled_from(["", " ", "\u00a0", "," if mark == "point" else "."]))
    written = f"{whole:,}".replace(",", thousands) + (MARKS[mark] + decimals if decimals else "")
    return written, mark, float(f"{whole}.{decimals}")


def parse_number(written, mark):
    return settle(readings(pl.Series([written])), mark, 1e15).select("value", "problem").row(0)


@seeded(100)
@given(written_numbers())
def test_a_number_is_read_back_given_its_mark_and_never_misread_without(number):
    written, mark, value = number
    assert parse_number(written, mark) == (value, None)
    assert parse_number(f"-{written}", mark)[1] == ("is negative" if value else None)
    unaided, problem = parse_number(written, None)
    assert unaided == value if problem is None else "--decimal" in problem


@seeded(100)
@given(st.text("0123456789.,+-e '", min_size=1, max_size=8) | st.text(min_size=1, max_size=5))
def test_any_text_is_a_possible_number_or_missing_or_a_problem(written):
    value, problem = parse_number(written, None)
    assert problem or readings(pl.Series([written]))["missing"].item() or 0 <= value <= 1e15


DAYS = st.dates(date(1950, 1, 1), date(2049, 12, 31))


@seeded(300)
@given(
    DAYS, st.sampled_from(["%d/%m/%Y", "%d-%m-%y", "%d.%m.%Y", "%Y-%m-%d", "%Y%m%d", "%d de {} de %Y", "%d-{:.3}-%y"])
)
def test_a_date_is_read_back(day, form):
    assert parse_period(day.strftime(form).format(SPANISH[day.month - 1])).moment.date() == day


@seeded(200)
@given(DAYS, st.times(), st.sampled_from(["%H:%M:%S", "%I:%M:%S {}"]))
def test_a_month_first_time_is_read_back(day, time, clock):
    moment = datetime.combine(day, time).replace(microsecond=0, fold=0)
    written = moment.strftime(f"%m/%d/%Y {clock}").format("p. m." if moment.hour >= 12 else "a. m.")
    assert parse_period(written, "month-first").moment == moment


@seeded(200)
@given(st.integers(0, 40), st.integers(0, 20), st.integers(1990, 2030))
def test_only_days_of_the_calendar_are_dates(day, month, year):
    try:
        expected = datetime(year, month, day)
    except ValueError:
        with pytest.raises(ValueError, match="is not a day-first date"):
            parse_period(f"{day}/{month}/{year}")
    else:
        assert parse_period(f"{day}/{month}/{year}").moment == expected


@seeded(300)
@given(st.text("0123456789/-.: eneS", max_size=16) | st.text(max_size=8))
def test_any_text_is_a_possible_period_or_has_a_reason(written):
    try:
        period = parse_period(written)
    except ValueError as error:
        assert str(error).startswith("is not a")
    else:
        assert 1800 <= period.year <= 2200
        assert period.month in (None, *range(1, 13))


LANDINGS = st.lists(
    st.tuples(
        st.integers(1980, 2030),
        st.integers(1, 12),
        st.sampled_from(["Biobío", "Ñuble", "O'Higgins", "Los Ríos"]),
        st.sampled_from(["Jurel", "Sardina común", "Pez; sable, o no"]),
        st.integers(0, 10**8).map(lambda hundredths: hundredths / 100),
    ),
    min_size=1,
    max_size=8,
)
HEADER = ("año", "mes", "región", "especie", "toneladas")
FIELDS = "year month region species tonnes"


@seeded(50)
@given(
    LANDINGS,
    st.permutations(range(5)),
    st.sampled_from(",;\t|"),
    st.sampled_from([",.", ".,", " ,"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16"]),
    st.sampled_from(["", "Informe, preliminar\n\n"]),
)
def test_a_table_is_read_back_however_it_is_saved(rows, order, separator, marks, line_end, encoding, title):
    written = [HEADER, *((*row[:4], f"{row[4]:,.2f}".translate(str.maketrans(",.", marks))) for row in rows)]
    content = title + text([[row[position] for position in order] for row in written], separator)
    assert values(content.replace("\n", line_end).encode(encoding), FIELDS) == rows


@seeded(40)
@given(LANDINGS, st.sampled_from(list(FORMATS)))
def test_a_wide_table_is_its_long_one(rows, suffix):
    cells = {(species, year): tonnes for year, _, _, species, tonnes in rows}
    names, years = (sorted(set(keys)) for keys in zip(*cells, strict=True))
    wide = [["especie", *years], *([name, *(cells.get((name, year)) for year in years)] for name in names)]
    found = values(FORMATS[suffix](wide), "species year tonnes", kind="landings")
    assert found == sorted((*key, tonnes) for key, tonnes in cells.items())


@seeded(80)
@given(LANDINGS, st.data())
def test_a_slip_in_one_line_is_refused_or_leaves_the_others_as_they_were(rows, data):
    lines = text([HEADER, *rows], "\t").splitlines()
    index = data.draw(st.integers(1, len(rows)))
    at = data.draw(st.integers(0, len(lines[index])))
    slip = data.draw(st.sampled_from(["", "\t", '"', "-", "x", "9", "\0", " "]))
    lines[index] = lines[index][:at] + slip + lines[index][at + 1 :]
    try:
        [table] = read("\n".join(lines)).tables
    except Refusal as error:
        assert f"line {index + 1}" in str(error) or len(rows) == 1
    else:
        found = table.datasets["landings"].select(FIELDS.split()).rows()
        assert len(found) == len(rows)
        assert found[: index - 1] + found[index:] == rows[: index - 1] + rows[index:]
