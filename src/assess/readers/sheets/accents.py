"""Accents that were decoded with the wrong code page. They would make one species or port into two."""

import re

from assess.errors import Refusal
from assess.source_file import SourceFile

_ACCENTED = "áéíóúñÁÉÍÓÚÑ"
# Windows keeps the bytes that its code page lacks as control characters.
_GARBLED = {
    "".join(bytes([byte]).decode("cp1252", errors="ignore") or chr(byte) for byte in letter.encode()): letter
    for letter in _ACCENTED + "üÜ´°º\N{NO-BREAK SPACE}"
}
_ANY_GARBLED = re.compile("|".join(_GARBLED))
# What the accents of DOS, of an old Mac and of GBK look like in Windows-1252. A word may rightly hold the second set.
_SYMBOL = re.compile("[a-z][\u201a¡¢£¤‡Ž¨][a-z¢¦ª®²]|[A-Z][¥„][A-Z]")
_SYMBOL_OR_DASH = re.compile(f"{_SYMBOL.pattern}|[a-z][’–—œ][a-z]")
_SAMPLE_CHARACTERS = 100_000


def repaired(text: str) -> str:
    """`comÃºn` is UTF-8 that a spreadsheet opened as Windows-1252, and saved again."""
    return _ANY_GARBLED.sub(lambda found: _GARBLED[found[0]], text) if "Ã" in text or "Â" in text else text


def check_code_page(file: SourceFile, text: str) -> None:
    """Another code page shows as symbols inside words."""
    sample = text[:_SAMPLE_CHARACTERS]
    found = (_SYMBOL if any(letter in sample for letter in _ACCENTED) else _SYMBOL_OR_DASH).search(sample)
    if found and not file.encoding and found[0].encode("cp1252") in file.content:
        line = text.count("\n", 0, found.start()) + 1
        raise Refusal(
            f"{file.name}, line {line}: '{found[0]}' suggests that the file is neither UTF-8 nor Windows-1252. "
            "Name its --encoding, such as cp850 (DOS), mac_roman or cp1252."
        )
