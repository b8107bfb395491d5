"""Accents that were decoded with the wrong code page. They would make one species or port into two."""

import re
from itertools import islice
from string import ascii_letters

from assess.errors import Refusal
from assess.source_file import SourceFile
from assess.vocabulary import known_region, known_species

_ACCENTED = "áéíóúñÁÉÍÓÚÑ"
# Windows keeps the bytes that its code page lacks as control characters.
_GARBLED = {
    "".join(bytes([byte]).decode("cp1252", errors="ignore") or chr(byte) for byte in letter.encode()): letter
    for letter in _ACCENTED + "üÜ´°º\N{NO-BREAK SPACE}"
}
_ANY_GARBLED = re.compile("|".join(_GARBLED))
# What the accents of DOS, of an old Mac and of GBK look like in Windows-1252.
_SYMBOL = re.compile("[A-Za-z][\u201a¡¢£¤‡Ž¨][a-z¢¦ª®²]|[A-Z][¥„][A-Z]")
# Where two make Spanish of as many words, the earlier wins.
_CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "the code page of DOS", "mac_roman": "the code page of an old Mac"}
_SPANISH_WORD = re.compile("(?i)(?:[a-záéíóú]|(?<=g)ü|(?<![b-df-hj-np-tv-z])ñ(?=[aeiouáéíóú])){3,}")
_VOCABULARIES = (known_region, known_species)
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_LETTERS = ascii_letters.encode() + bytes(range(128, 256))
_LONGEST_WORD = 30
_SAMPLE_ACCENTS = 2_000
_SAMPLE_CHARACTERS = 100_000


def repaired(text: str) -> str:
    """`comÃºn` is UTF-8 that a spreadsheet opened as Windows-1252, and saved again."""
    return _ANY_GARBLED.sub(lambda found: _GARBLED[found[0]], text) if "Ã" in text or "Â" in text else text


def check_code_page(file: SourceFile, text: str) -> None:
    """Another code page makes Spanish of more words, or at least shows as symbols inside them."""
    if file.is_taken_for_windows:
        _check_spanish(file)
    found = _SYMBOL.search(text, 0, _SAMPLE_CHARACTERS)
    if found and not file.encoding and found[0].encode("cp1252") in file.content:
        line = text.count("\n", 0, found.start()) + 1
        raise Refusal(
            f"{file.name}, line {line}: '{found[0]}' suggests that the file is neither UTF-8 nor Windows-1252. "
            "Name its --encoding, such as cp850 (DOS), mac_roman or cp1252."
        )


def _check_spanish(file: SourceFile) -> None:
    places: dict[bytes, int] = {}
    for found in islice(_NOT_ASCII.finditer(file.content), _SAMPLE_ACCENTS):
        before = file.content[max(0, found.start() - _LONGEST_WORD) : found.start()]
        after = file.content[found.start() : found.start() + _LONGEST_WORD]
        word = before[len(before.rstrip(_LETTERS)) :] + after[: len(after) - len(after.lstrip(_LETTERS))]
        places.setdefault(word, found.start())
    spanish = {page: [word for word in places if _is_spanish(word, page)] for page in _CODE_PAGES}
    if (best := max(spanish, key=lambda page: len(spanish[page]))) != "cp1252":
        word = spanish[best][0]
        line = len(file.content[: places[word] + 1].splitlines())
        raise Refusal(
            f"{file.name}, line {line}: '{word.decode('cp1252', 'replace')}' would be '{word.decode(best)}' in "
            f"{_CODE_PAGES[best]}. Name its --encoding: add --encoding {best}, or cp1252 if it is right as it is."
        )


def _is_spanish(word: bytes, page: str) -> bool:
    text = word.decode(page, "replace")
    if page != "cp1252" and word.replace(b"\xa0", b"").isascii():
        # The á of DOS is the no-break space of Windows, which may follow any word.
        spaced = word.decode("cp1252")
        return any(known(text) and not known(spaced) for known in _VOCABULARIES)
    has_a_case = text.islower() or text.isupper() or text.istitle()
    return has_a_case and bool(_SPANISH_WORD.fullmatch(text)) and len(re.findall("(?i)[áéíóú]", text)) < 2
