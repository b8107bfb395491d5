"""The container of an xls workbook: a small file system of sectors."""

import struct

_FIRST_MARK = 0xFFFFFFFA  # from here up, a sector's number marks an end or a gap
_LISTED_IN_HEADER = 109
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


def workbook_extents(content: bytes) -> list[slice]:
    """Where the workbook's stream lies in the file, in order. Raises ValueError for loops and impossible sizes."""
    (shift,) = struct.unpack_from("<H", content, 30)
    directories, tables, directory, _, _, small_table, small_tables, more, extras = struct.unpack_from(
        "<9I", content, 40
    )
    if shift not in (9, 12) or max(directories, tables, small_tables, extras) > len(content) >> shift:
        raise ValueError("its header is not valid")
    size = 1 << shift

    def sectors(numbers: list[int]) -> list[slice]:
        if any((number + 1) * size >= len(content) for number in numbers):
            raise ValueError("it is cut short")
        return [slice((number + 1) * size, (number + 2) * size) for number in numbers]

    def numbers_in(extents: list[slice]) -> list[int]:
        return [number for (number,) in struct.iter_unpack("<I", joined(content, extents))]

    listed, seen = numbers_in([slice(76, 512)]), set()
    while more < _FIRST_MARK:
        if more in seen:
            raise ValueError("its sectors form a loop")
        seen.add(more)
        *others, more = numbers_in(sectors([more]))
        listed += others
    listed = [number for number in listed if number < _FIRST_MARK]
    if len(listed) > _LISTED_IN_HEADER + (len(content) >> shift):
        raise ValueError("its header is not valid")
    following = numbers_in(sectors(listed))
    entries = [
        (name.decode("utf-16-le", "replace").split("\0")[0], start, length)
        for name, start, length in struct.iter_unpack(
            "<64s52xII4x", joined(content, sectors(_chain(following, directory)))
        )
    ]
    named = {name: (start, length) for name, start, length in reversed(entries)}
    if not (stream := named.get("Workbook") or named.get("Book") or named.get("WORKBOOK") or named.get("BOOK")):
        raise ValueError("it has a password" if "EncryptedPackage" in named else "it holds no sheets")
    if max(stream[1], entries[0][2]) > len(content):
        raise ValueError("it is cut short")
    store = sectors(_chain(following, entries[0][1])) if small_tables else []
    small_following = numbers_in(sectors(_chain(following, small_table))) if small_tables else []
    if stream[1] >= _SMALL_STREAM:
        return sectors(_chain(following, stream[0]))
    places = (divmod(number * _SMALL_SECTOR, size) for number in _chain(small_following, stream[0]))
    return [slice(store[at].start + offset, store[at].start + offset + _SMALL_SECTOR) for at, offset in places]


def joined(content: bytes, extents: list[slice]) -> bytes:
    return b"".join(content[extent] for extent in extents)


def _chain(following: list[int], sector: int) -> list[int]:
    chain: list[int] = []
    while sector < _FIRST_MARK:
        if sector >= len(following) or len(chain) > len(following):
            raise ValueError("its sectors are out of order")
        chain.append(sector)
        sector = following[sector]
    return chain
