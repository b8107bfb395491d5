"""Putting a folder's drafts in place, so that the next command can finish what a kill interrupts.

First every file that changes is moved out, and then every new one is moved in. Each move is a rename, and whether it
has happened can be read from the disk.
"""

import json
import os
import shutil
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

DRAFTS = ".assess-drafts"
LOCK = "lock"
_PLAN = "plan.json"
_CLEARED = "cleared"


def is_plain(name: str) -> bool:
    """Whether it stays inside its folder."""
    path = Path(name)
    return bool(path.parts) and not path.anchor and ".." not in path.parts and "\0" not in name


def stamp(path: Path) -> list[int]:
    status = path.lstat()
    return [status.st_size, status.st_mtime_ns]


def write_durably(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


@dataclass(frozen=True)
class Swap:
    folder: Path
    outgoing: list[tuple[str, str, list[int]]]  # its name, its name among the drafts, and its stamp
    incoming: list[tuple[str, str]]  # its name among the drafts, and its new one

    @classmethod
    def interrupted(cls, folder: Path) -> "Swap | None":
        try:
            swap = cls(folder, **json.loads((folder / DRAFTS / _PLAN).read_text(encoding="utf-8")))
            names = [name for move in (*(move[:2] for move in swap.outgoing), *swap.incoming) for name in move]
            return swap if all(map(is_plain, names)) else None
        except (FileNotFoundError, ValueError, TypeError):
            return None

    @property
    def drafts(self) -> Path:
        return self.folder / DRAFTS

    def record(self) -> None:
        """From here on, the swap is finished or undone, and never just dropped."""
        unfinished = self.drafts / f"{_PLAN}.part"
        write_durably(unfinished, json.dumps({"outgoing": self.outgoing, "incoming": self.incoming}).encode())
        unfinished.replace(self.drafts / _PLAN)

    def finish(self) -> None:
        if not (self.drafts / _CLEARED).exists():
            for name, held, seen in self.outgoing:
                if not os.path.lexists(self.drafts / held) and os.path.lexists(path := self._inside(name)):
                    path.replace(self.drafts / held if stamp(path) == seen else _beside(path))
            (self.drafts / _CLEARED).touch()
        for held, name in self.incoming:
            if os.path.lexists(self.drafts / held):
                (path := self._inside(name)).parent.mkdir(parents=True, exist_ok=True)
                if os.path.lexists(path):
                    path.replace(_beside(path))
                (self.drafts / held).replace(path)
        (self.drafts / _PLAN).unlink()

    def undo(self) -> None:
        if (self.drafts / _CLEARED).exists():
            for held, name in reversed(self.incoming):
                if not os.path.lexists(self.drafts / held):
                    (self.folder / name).replace(self.drafts / held)
                with suppress(OSError):
                    (self.folder / name).parent.rmdir()  # if it was made for them
            (self.drafts / _CLEARED).unlink()
        for name, held, _ in reversed(self.outgoing):
            if os.path.lexists(self.drafts / held):
                (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
                (self.drafts / held).replace(self.folder / name)
        (self.drafts / _PLAN).unlink()

    def _inside(self, name: str) -> Path:
        path = self.folder / name
        if not path.parent.resolve().is_relative_to(self.folder.resolve()):
            raise PermissionError(0, "it links to another folder", str(path.parent))
        return path


def is_unfinished(folder: Path) -> bool:
    return (folder / DRAFTS / _PLAN).exists()


def discard_drafts(folder: Path) -> None:
    for path in (folder / DRAFTS).iterdir():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path.name != LOCK:
            path.unlink()


def _beside(path: Path) -> Path:
    """For a file that someone saved while the swap was waiting."""
    names = (path.with_stem(f"{path.stem}_{number}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
