"""A file's bytes, as they are hashed, decoded and kept."""

import codecs
import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from assess.errors import Refusal

LARGEST_FILE_MB = 500
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_ACCENT = re.compile(rb"\xc3[\x81-\xbc]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


@dataclass(frozen=True)
class SourceFile:
    name: str
    content: bytes
    encoding: str | None = None

    @classmethod
    def read(cls, path: Path, encoding: str | None = None) -> "SourceFile":
        try:
            if (megabytes := path.stat().st_size / 1e6) > LARGEST_FILE_MB:
                raise Refusal(f"{path} is {megabytes:,.0f} MB, and the limit is {LARGEST_FILE_MB}. Split it by year.")
            # A name that the locale could not decode cannot be stored as it is.
            name = path.name.encode(errors="surrogateescape").decode(errors="replace")
            return cls(name, path.read_bytes(), encoding)
        except OSError as error:
            raise Refusal(f"Cannot read {path}: {error.strerror}. Check the path.") from error

    @classmethod
    def bundled(cls, path: Path) -> "SourceFile":
        """With the same hash, whatever line ends Git gave the checkout."""
        return cls(path.name, path.read_bytes().replace(b"\r\n", b"\n"))

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @property
    def text(self) -> str:
        """Decoded, with every line ending in a line feed."""
        text = self._decoded().removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        if "\ufeff" not in text:
            return text
        # Files that were joined each bring their mark, and the earlier may have lacked its last line end.
        header = text[: text.find("\n") + 1]
        text = text.replace("\n\ufeff", "\n")
        return text.replace(f"\ufeff{header}", f"\n{header}") if header.strip() else text

    @property
    def is_taken_for_windows(self) -> bool:
        """Nothing says how it is encoded, and it is not UTF-8, even in part."""
        if self.encoding or self._marked_encoding() or self.content.isascii():
            return False
        try:
            self.content.decode("utf-8")
        except UnicodeDecodeError:
            return not self._has_utf8
        return False

    @cached_property
    def _has_utf8(self) -> bool:
        return bool(_UTF8_ACCENT.search(self.content)) or codecs.BOM_UTF8 in self.content

    def _decoded(self) -> str:
        if stated := self.encoding or self._marked_encoding():
            try:
                text = self.content.decode(stated)
                text.encode()  # a few codecs let half a character through
                return text
            except (ValueError, LookupError) as error:
                raise Refusal(f"{self.name} cannot be read as {stated}: {error}. Name its --encoding.") from error
        try:
            return self.content.decode("utf-8")
        except UnicodeDecodeError:
            if not self._has_utf8:
                return self.content.decode("cp1252", errors="replace")
        # UTF-8 that was later edited on Windows.
        mixed = self.content.decode("utf-8", errors="surrogateescape")
        return _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", errors="replace"), mixed)

    def _marked_encoding(self) -> str | None:
        marked = next((name for mark, name in _BYTE_ORDER_MARKS if self.content.startswith(mark)), None)
        # Without its mark, UTF-16 shows in every other byte being zero.
        opening = self.content[:40]
        for half, name in ((opening[1::2], "utf-16-le"), (opening[::2], "utf-16-be")):
            if not marked and half.count(0) > 15 and opening.count(0) == half.count(0):
                return name
        return marked
