"""Every block of every sheet, read or left out. What looks like data and cannot be read refuses the file."""

from dataclasses import replace

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet
from assess.readers.surveys.layouts import as_long
from assess.readers.tables import labels
from assess.readers.tables.grid.blocks import blocks_of
from assess.readers.tables.grid.ragged import with_row_numbers_headed
from assess.readers.tables.grid.title_rows import stated_block
from assess.readers.tables.left_out import Incomplete, NoData, NoHeader
from assess.readers.tables.options import ReadOptions
from assess.readers.tables.table import Table, read_table
from assess.readers.tables.wording import is_other_subject
from assess.readers.workbook.pieces import Piece, capitalised
from assess.vocabulary import key_of

# Stand-ins, so that a summary can be read far enough to compare it. They are never stored.
_STAND_INS = {"year": "1900", "species": "Sin nombre"}
_OPENING_ROWS = 12
MOST_TABLES = 300


def read_pieces(sheets: list[Sheet], options: ReadOptions) -> tuple[dict[Piece, Refusal | None], list[str]]:
    """The tables, each with the refusal that stands unless it is a sum of others; and notes on what was left out."""
    pieces: dict[Piece, Refusal | None] = {}
    failures: list[tuple[Sheet, str, Refusal]] = []
    by_sheet = [_blocks(sheet, options) for sheet in sheets]
    if (count := sum(map(len, by_sheet))) > MOST_TABLES:
        raise Refusal(f"{sheets[0].file} has {count:,} tables, and the limit is {MOST_TABLES}. Join them, or split it.")
    for blocks in by_sheet:
        earlier = None
        for block in blocks:
            name = _name(block, is_alone=len(blocks) == 1)
            try:
                table = read_table(block, options)
            except Incomplete as refusal:
                summary = _as_summary(block, name, refusal, options) if count > 1 else None
                if summary:
                    pieces[summary] = refusal
                else:
                    failures.append((block, name, refusal))
            except Refusal as refusal:
                failures.append((block, name, refusal))
            else:
                _check_unit(block, table, earlier)
                pieces[Piece(table, name)], earlier = None, earlier or table
    read = [piece.table for piece, refusal in pieces.items() if not refusal]
    reasons = [(name, refusal, _reason(block, refusal, read, options)) for block, name, refusal in failures]
    # The refusal of a table says more than that of a blank form or of scratch work.
    blocking = [refusal for _, refusal, reason in reasons if not reason or not read]
    blocking += [] if read else list(filter(None, pieces.values()))
    if blocking:
        raise min(blocking, key=lambda refusal: isinstance(refusal, NoData) + 2 * isinstance(refusal, NoHeader))
    return pieces, [f"{capitalised(name)} {reason}, and was left out." for name, _, reason in reasons]


def _blocks(sheet: Sheet, options: ReadOptions) -> list[Sheet]:
    is_stated = bool(options.cell_range or options.header)
    sheet = stated_block(sheet, options) if is_stated else with_row_numbers_headed(sheet)
    long = as_long(sheet, options.kind, options.columns)
    return [long] if is_stated or long is not sheet else blocks_of(sheet, options)


def _name(block: Sheet, is_alone: bool) -> str:
    if is_alone:
        return f"sheet '{block.name}'"
    lines = block.cells["line"]
    sheet = f" of sheet '{block.name}'" * bool(block.name)
    return f"the table in {'rows' if block.name else 'lines'} {lines[block.title_rows]} to {lines[-1]}{sheet}"


def _as_summary(block: Sheet, name: str, refusal: Incomplete, options: ReadOptions) -> Piece | None:
    try:
        table = read_table(block, replace(options, defaults={**_STAND_INS, **options.defaults}))
    except Refusal:
        return None
    return Piece(table, name, tuple(refusal.missing))


def _check_unit(block: Sheet, table: Table, first: Table | None) -> None:
    if first and first.kind == table.kind and first.unit not in (None, "t", "number") and not table.has_unit:
        raise Refusal(
            f"{block.place(table.lines[0])}: this table gives no unit, and the one above is in {first.unit}. "
            "Write the unit in its title, or give that of both with --set unit=UNIT."
        )


def _reason(block: Sheet, refusal: Refusal, read: list[Table], options: ReadOptions) -> str | None:
    """Why it may be left out."""
    if options.sheets and not isinstance(refusal, NoData):
        return None
    if isinstance(refusal, NoData):
        return refusal.reason
    opening = [
        block.row(index) for index in range(block.title_rows, min(block.title_rows + _OPENING_ROWS, block.cells.height))
    ]
    titles = [" ".join(row.values()) for row in opening[:4] if len(row) <= 2]
    if not options.kind and (title := next(filter(is_other_subject, titles), None)):
        return f"is titled '{title}'"
    is_like_a_table = any(
        len({key_of(cell) for cell in row.values() if not cell.isdigit()} & table.headers)
        >= max(2, len(table.headers) / 2)
        or (len(table.headers) > 2 and len(set(map(key_of, row.values())) ^ table.headers) <= 2)
        for row in opening
        for table in read
    )
    is_titled = any(labels.mentions(" ".join(titles), table.kind.hints) for table in read) and len(opening[-1]) > 1
    return (
        "has no header that is recognised"
        if isinstance(refusal, NoHeader) and not (is_like_a_table or is_titled)
        else None
    )
