"""A file's bytes, as they are hashed, decoded and kept."""

import codecs
import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from assess.errors import Refusal

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class SourceFile:
    name: str
    content: bytes

    @classmethod
    def read(cls, path: Path) -> "SourceFile":
        try:
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise Refusal(f"Cannot read {path}: {error.strerror}. Check the path.") from error

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @cached_property
    def text(self) -> str:
        """Decoded by its byte-order mark, else as UTF-8, else as Windows-1252. Lines end in a line feed."""
        marked = next((name for mark, name in _BYTE_ORDER_MARKS if self.content.startswith(mark)), None)
        try:
            text = self.content.decode(marked or "utf-8-sig")
        except UnicodeDecodeError:
            text = self.content.decode("cp1252", errors="replace")
        return text.replace("\r\n", "\n").replace("\r", "\n")
