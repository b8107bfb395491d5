"""Finding a table's header row, its kind, and the field that each column holds."""

import re
from itertools import pairwise

from assess.readers.sheets.sheet import MERGED, Sheet, position_of
from assess.readers.tables import labels
from assess.readers.tables.fields import FLEET, LENGTH, MONTH, REGION, WHAT
from assess.readers.tables.grid import evidence, wide
from assess.readers.tables.grid.columns import Header, Sample, unit_of
from assess.readers.tables.grid.kind_choice import choose_kind
from assess.readers.tables.grid.stated_columns import stated_field, take_stated_columns
from assess.readers.tables.kinds import DISCARDS, KINDS, LOGBOOKS, SURVEYS
from assess.readers.tables.options import ReadOptions
from assess.vocabulary import key_of

_SEARCHED_ROWS = 60
_PLAIN = re.compile(r"[0-9]+([.,][0-9]+)?")


def find_header(sheet: Sheet, options: ReadOptions) -> Header | None:
    usable = first_readings(sheet, options)
    return None if not usable else usable[0] if options.kind else choose_kind(usable, sheet)


def first_readings(sheet: Sheet, options: ReadOptions) -> list[Header]:
    """The first row that can be a header, as each kind that it suits. Rows above it are titles."""
    count = min(1 if options.header else _SEARCHED_ROWS, sheet.cells.height)
    for index in range(sheet.title_rows, count):
        if not (usable := readings_of(sheet, index, options)):
            continue
        # Scratch work above the header can look like the years or lengths of a wide table.
        is_doubtful = not options.columns and all(header.is_vague and header.wide for header in usable)
        may_go_on = index + 1 < count and (is_doubtful or _lacks_labels(sheet, index + 1, usable[0]))
        lower = readings_of(sheet, index + 1, options) if may_go_on and not _is_data(sheet.row(index + 1)) else []
        if not any(_is_the_lower(header, is_doubtful) for header in lower):
            return usable
    return []


def _is_the_lower(header: Header, is_doubtful: bool) -> bool:
    is_named = len(header.names.keys() & header.label_letters) > 0
    return (is_named or not header.has_amounts) and bool(is_doubtful or header.above or _runs_on(header))


def readings_of(sheet: Sheet, index: int, options: ReadOptions) -> list[Header]:
    return [one for one in _as_each_kind(sheet, index, _names(sheet, index), options) if _is_whole(one, options)]


def _as_each_kind(sheet: Sheet, index: int, names: dict[str, str], options: ReadOptions) -> list[Header]:
    kinds, sample = [KINDS[options.kind]] if options.kind else KINDS.values(), Sample(sheet, index)
    return [header for kind in kinds if (header := _read(Header(index, names, kind), sample, options))]


def nearest_reading(sheet: Sheet, index: int, options: ReadOptions) -> tuple[Header, list[str]] | None:
    """Of a row that is no header, the kind of which it names the most fields, and those that it lacks."""
    found = _as_each_kind(sheet, index, sheet.row(index), options)
    best = max(found, key=lambda header: len(header.columns) - len(_lacking(header)), default=None)
    is_near = best and len(best.columns.keys() - {one.name for one in (*WHAT, MONTH, REGION, FLEET)}) > 1
    return (best, _lacking(best)) if best and is_near and _lacking(best) else None


def _upper_row(sheet: Sheet, index: int) -> dict[str, str]:
    lines = sheet.cells["line"]
    return sheet.row(index - 1) if index and lines[index - 1] == lines[index] - 1 else {}


def _names(sheet: Sheet, index: int) -> dict[str, str]:
    """In a header of two rows, the label columns and the total may be named in the upper one alone."""
    names, upper = sheet.row(index), _upper_row(sheet, index)
    if len(upper) > 1 and len(names) > 1:
        first, last = min(map(position_of, names)), max(map(position_of, names))
        for letter, text in upper.items():
            is_a_label = position_of(letter) < first and any(
                labels.names_field(text, one) for kind in KINDS.values() for one in kind.fields
            )
            if is_a_label or (position_of(letter) == last + 1 and key_of(text).startswith("total")):
                names[letter] = text
    return dict(sorted(names.items(), key=lambda item: position_of(item[0])))


def _lacks_labels(sheet: Sheet, index: int, upper: Header) -> bool:
    cells = [sheet.cells[letter][index] for letter in upper.label_letters if letter in upper.names]
    return any(cell is None or cell.endswith(MERGED) for cell in cells[:1])


def _runs_on(header: Header) -> bool:
    """Whether its columns are headed by names or by a run of years, as no row of data is."""
    numbers = [
        float(name.replace(",", ".")) for letter in header.wide if _PLAIN.fullmatch(name := header.names[letter])
    ]
    return len(header.wide) > 1 and {later - earlier for earlier, later in pairwise(numbers)} <= {1}


def _is_data(row: dict[str, str]) -> bool:
    """`2023, fleet, 0, 3, 9` names a field beside a year, but the numbers that head columns are in order."""
    numbers = [float(cell.replace(",", ".")) for cell in row.values() if _PLAIN.fullmatch(cell)]
    distinct = list(dict.fromkeys(numbers))
    # Under an upper row, they come round again.
    is_in_rounds = numbers == distinct * (len(numbers) // max(1, len(distinct)))
    return not (is_in_rounds and distinct in (sorted(distinct), sorted(distinct, reverse=True)))


def _read(header: Header, sample: Sample, options: ReadOptions) -> Header | None:
    kind, names = header.kind, header.names
    if not take_stated_columns(header, sample.sheet, options):
        return None
    stated = {found[0] for name in options.columns if (found := stated_field(kind, name))}
    stated |= {"date"} if "year" in stated else {"year"} if "date" in stated and "year" not in _named(header) else set()
    if kind == SURVEYS and "value" not in stated and not header.wide:
        wide.take_wide_columns(header, ("series",), sample)
    for one in kind.fields:
        if one.name in stated or (header.wide and one.name in (*kind.measures, header.across)):
            continue
        if letters := [letter for letter in header.spare if labels.plainly_names(names[letter], one)]:
            header.take(one.name, letters[0])
            # IFOP's logbook gives the catch in kilos, and again in tonnes.
            header.rivals += [two for two in letters[1:] if kind != LOGBOOKS or unit_of(names[two]) != "t"]
    evidence.take_doubtful_columns(header, sample, {*stated, header.across or ""})
    if not header.wide and not any(name in header.columns for name in kind.measures):
        wide.take_wide_columns(header, kind.across, sample)
        _take_vague_amount(header)
    if header.wide:
        _complete_wide(header, sample, stated)
    if header.measures and (header.columns or not header.wide or _is_headed_in_order(header, sample)):
        given = {found[0] for name in options.values if (found := stated_field(kind, name))}
        evidence.take_unnamed_columns(header, sample, stated | given)
    return header


def _named(header: Header) -> set[str]:
    return {one.name for one in header.kind.fields for name in header.names.values() if labels.plainly_names(name, one)}


def _complete_wide(header: Header, sample: Sample, stated: set[str]) -> None:
    if header.kind == DISCARDS and "total_t" not in stated:
        header.columns.pop("total_t", None)  # it is the row's total, not the total catch
    wide.take_upper_row(header, _upper_row(sample.sheet, header.index), stated)
    if len(units := {unit_of(header.names[letter]) for letter in header.wide}) == 1 and units <= set(LENGTH):
        header.units["length_mm"] = units.pop() or ""


def _is_headed_in_order(header: Header, sample: Sample) -> bool:
    """A row that names no field is a header only if it cannot be data."""
    has_corner = sample.sheet.letters[0] in header.names
    return len(header.wide) > 1 and not _is_data(header.names) and (not has_corner or _runs_on(header))


def _lacking(header: Header) -> list[str]:
    kind = header.kind
    telling = {"length_mm", "vessel_code"} & set(kind.required) | set(kind.telling)
    return [*([] if header.measures else kind.measures[:1]), *sorted(telling - {*header.columns, header.across})]


def _is_whole(header: Header, options: ReadOptions) -> bool:
    enough = len(header.columns) + bool(header.wide) >= 2 or options.columns or options.header
    return bool(enough) and not _lacking(header)


def _take_vague_amount(header: Header) -> None:
    measure = header.kind.field(header.kind.measures[0])
    letters = [letter for letter in header.spare if measure and labels.is_vague_amount(header.names[letter], measure)]
    if letters and not header.wide and header.kind.across:
        header.take(header.kind.measures[0], letters[0])
        header.is_vague = True
        header.rivals += letters[1:]
