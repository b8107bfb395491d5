"""The outline of an xls workbook's sheets. Calamine reads them all on opening, so this must come first."""

from collections.abc import Iterator
from struct import pack_into, unpack_from

from assess.readers.sheets.compound_file import joined, workbook_extents
from assess.readers.sheets.outline import Outline, Room

# Records, by their names in Microsoft's MS-XLS.
_FORMULA, _EOF, _FILE_PASS, _CONTINUE, _COL_INFO, _BOUND_SHEET = 0x06, 0x0A, 0x2F, 0x3C, 0x7D, 0x85
_MUL_RK, _SST, _LABEL_SST, _RECALC_ID, _DIMENSIONS, _ROW = 0xBD, 0xFC, 0xFD, 0x1C1, 0x200, 0x208
_MERGE_CELLS = 0xE5
_CELLS = {_FORMULA, _MUL_RK, _LABEL_SST, 0xD6, 0x203, 0x204, 0x205, 0x27E}
_EMPTY_TEXT = b"\x03\0\0\0\0\0\xff\xff"
_COLUMNS = 256


def outline_xls(content: bytes, room: Room) -> tuple[list[Outline], bytes]:
    """One for each sheet of any kind, in order; and the workbook to read them from."""
    extents = workbook_extents(content)
    stream = bytearray(joined(content, extents))
    records = list(_records(stream, 0))
    kinds = {kind for kind, _, _ in records}
    if _FILE_PASS in kinds:
        raise ValueError("it has a password")
    sheets = [stream[start:end] for kind, start, end in records if kind == _BOUND_SHEET]
    starts = [unpack_from("<I", sheet)[0] for sheet in sheets]
    if len(set(starts)) < len(starts):
        raise ValueError("its sheets overlap")
    sizes = _shared_sizes(stream, records)
    outlines = [Outline(_name(sheet), room) for sheet in sheets]
    for outline, start in zip(outlines, starts, strict=True):
        _survey(stream, start, outline, sizes)
        if packing := outline.packing():
            _pack(stream, start, *packing)
    # xlwt stores an empty text for every formula, and POI a 0. Excel leaves a mark when it computes.
    if _RECALC_ID in kinds or any(outline.has_results for outline in outlines):
        for outline in outlines:
            outline.uncomputed, outline.doubtful_zeros = [], []
    rewritten, done = bytearray(content), 0
    for extent in extents:
        size = len(content[extent])
        rewritten[extent], done = stream[done : done + size], done + size
    return outlines, bytes(rewritten)


def _name(sheet: bytearray) -> str:
    """For messages. Before Excel 97 no byte of flags came before it."""
    text = sheet[7:] if sheet[7] > 1 else sheet[8:]
    return text.decode("utf-16-le" if sheet[7] == 1 else "latin-1", "replace")


def _records(stream: bytearray, position: int) -> Iterator[tuple[int, int, int]]:
    """The kind, start and end of each, up to the end of the sheet."""
    while position + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, position)
        if kind == _EOF:
            return
        yield kind, position + 4, (position := position + 4 + size)
    raise ValueError("it is cut short")


def _shared_sizes(stream: bytearray, records: list[tuple[int, int, int]]) -> list[int]:
    """The characters of each shared text. One may run into the next record, which then restates its width."""
    parts: list[bytearray] = []
    for kind, start, end in records:
        if kind == _SST or (parts and kind == _CONTINUE):
            parts.append(stream[start:end])
        elif parts:
            break
    sizes, position, left, extra = [], 8, 0, 0
    for part in parts:
        if left and part:
            width, position = 1 + (part[0] & 1), 1
        while position < len(part):
            if not left and not extra:
                if position + 3 > len(part):
                    break
                left, flags = unpack_from("<HB", part, position)
                width, position = 1 + (flags & 1), position + 3
                sizes.append(left)
                if flags & 8:
                    extra, position = 4 * unpack_from("<H", part, position)[0], position + 2
                if flags & 4:
                    extra, position = extra + unpack_from("<I", part, position)[0], position + 4
            taken = min(left, (len(part) - position) // width)
            left, position = left - taken, position + taken * width
            if left:
                break
            taken = min(extra, len(part) - position)
            extra, position = extra - taken, position + taken
        position = 0
    if parts:
        # Calamine reserves room for as many as the table claims.
        offset = next(start for kind, start, _ in records if kind == _SST) + 4
        pack_into("<I", stream, offset, min(len(sizes), unpack_from("<I", stream, offset)[0]))
    return sizes


def _survey(stream: bytearray, position: int, outline: Outline, shared_sizes: list[int]) -> None:
    text_bytes = 0
    for kind, start, end in _records(stream, position):
        if kind in _CELLS:
            row, first = unpack_from("<HH", stream, start)
            last = unpack_from("<H", stream, end - 2)[0] if kind == _MUL_RK else first
            if not first <= last < _COLUMNS:
                raise ValueError("a cell lies outside its sheet")
            for column in range(first, last + 1):
                outline.add(row, column)
            if kind == _LABEL_SST and (index := unpack_from("<I", stream, start + 6)[0]) < len(shared_sizes):
                text_bytes += shared_sizes[index]
            elif kind == _FORMULA:
                result, flags = unpack_from("<8sH", stream, start + 6)
                if result == _EMPTY_TEXT:
                    outline.uncomputed.append((row, first))
                elif not any(result) and flags & 2:  # to be computed on opening
                    outline.doubtful_zeros.append((row, first))
                else:
                    outline.has_results = True
        elif kind == _ROW and unpack_from("<H", stream, start + 12)[0] & 0x20:
            outline.hidden_rows.add(unpack_from("<H", stream, start)[0])
        elif kind == _COL_INFO and unpack_from("<H", stream, start + 8)[0] & 1:
            first, last = unpack_from("<HH", stream, start)
            outline.hidden_columns.append(range(first, min(last + 1, _COLUMNS)))
        elif kind == _MERGE_CELLS and 2 + 8 * unpack_from("<H", stream, start)[0] > end - start:
            raise ValueError("its merged cells are cut short")
        elif kind == _DIMENSIONS:
            # Calamine reserves room for as many cells as the sheet claims.
            stream[start:end] = bytes(len(stream[start:end]))
    outline.room.take(text_bytes)


def _pack(stream: bytearray, position: int, rows: dict[int, int], columns: dict[int, int]) -> None:
    for kind, start, end in _records(stream, position):
        if kind in _CELLS:
            row, column = unpack_from("<HH", stream, start)
            pack_into("<HH", stream, start, rows[row], columns[column])
            if kind == _MUL_RK:
                pack_into("<H", stream, end - 2, columns[unpack_from("<H", stream, end - 2)[0]])
