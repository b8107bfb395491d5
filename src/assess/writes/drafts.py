"""A folder's changes, written beside it and checked, and then made all at once."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from secrets import token_hex
from typing import BinaryIO

from assess.errors import Refusal
from assess.writes.recovery import holding, pointing_to
from assess.writes.swap import DRAFTS, Swap, is_plain, stamp

_REMEDIES = {
    errno.ENOSPC: "Free some space",
    errno.EDQUOT: "Free some space",
    errno.EFBIG: "Free some space",
    errno.EACCES: "Close it if a program has it open, or make it writable",
    errno.EPERM: "Close it if a program has it open, or make it writable",
}


class Drafts:
    """Names are relative to the folder. They go in in the order given, and the last to go in is the first out."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._numbers = count()
        self._outgoing: dict[str, tuple[str, list[int]]] = {}
        self._incoming: dict[str, str] = {}

    def put(self, name: str, content: bytes) -> Path:
        with self.open(name) as file:
            file.write(content)
        return self.folder / name

    @contextmanager
    def open(self, name: str) -> Iterator[BinaryIO]:
        self.remove(name)
        draft, path = self.folder / DRAFTS / str(next(self._numbers)), self.folder / name
        with naming(path), draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if self.has(name):
            with suppress(OSError):  # some shared drives keep no modes
                shutil.copymode(path, draft)
        self._incoming[name] = draft.name

    def rename(self, name: str, new_name: str) -> Path:
        self.remove(new_name)
        self.remove(name)
        self._incoming[new_name] = self._outgoing[name][0]
        return self.folder / new_name

    def remove(self, name: str) -> None:
        if not is_plain(name):
            raise Refusal(f"'{name}' cannot name a file in {self.folder}.")
        path = self._outward_link(name) or self.folder / name
        with naming(path):
            _check_replaceable(path)
            if os.path.lexists(path):
                key = path.relative_to(self.folder).as_posix()
                self._outgoing[key] = self._outgoing.pop(key, (str(next(self._numbers)), stamp(path)))

    def has(self, name: str) -> bool:
        """As a file of the folder's own, and not through a link."""
        path = self.folder / name
        return path.is_file() and not path.is_symlink() and not self._outward_link(name)

    def swap(self) -> None:
        if len(self._incoming) == 1 and set(self._outgoing) <= set(self._incoming):
            [(name, held)] = self._incoming.items()
            if "/" not in name:
                with naming(self.folder / name):
                    (self.folder / DRAFTS / held).replace(self.folder / name)
                return
        outgoing = [(name, *held) for name, held in reversed(self._outgoing.items())]
        swap = Swap(self.folder, outgoing, [(held, name) for name, held in self._incoming.items()])
        with naming(self.folder):
            swap.record()
        try:
            with naming(self.folder):
                swap.finish()
        except BaseException as error:
            try:
                if Swap.interrupted(self.folder):
                    swap.undo()
            except OSError:
                raise Refusal(
                    f"{self.folder} was left half written. Close any program that has its files open, and check the "
                    "disk: the next assess command will finish it."
                ) from error
            raise

    def _outward_link(self, name: str) -> Path | None:
        """A subfolder that leads elsewhere is replaced, and never written through."""
        parents = (self.folder / parent for parent in reversed(Path(name).parents[:-1]))
        inside = self.folder.resolve()
        return next(
            (
                one
                for one in parents
                if one.is_symlink() and not (one.is_dir() and one.resolve().is_relative_to(inside))
            ),
            None,
        )


@contextmanager
def drafting(folder: Path, working_folder: Path | None = None) -> Iterator[Drafts]:
    """Draft the files, and then store what they belong to. They are swapped in only if all that succeeds.

    After a kill, any command in `working_folder` repairs the folder; without one, the next to write there does.
    """
    with ExitStack() as stack:
        with naming(folder):
            stack.enter_context(_made(folder))
            if working_folder:
                stack.enter_context(_made(working_folder))
            stack.enter_context(holding(folder))
            if working_folder:
                stack.enter_context(pointing_to(folder, working_folder))
        drafts = Drafts(folder)
        yield drafts
        drafts.swap()


def is_stream(path: Path) -> bool:
    """Such as /dev/stdout, which has nothing to keep."""
    return path.parent in (Path("/dev"), Path("/dev/fd")) or path.is_fifo()


@contextmanager
def writing_file(path: Path) -> Iterator[BinaryIO]:
    if is_stream(path):
        with path.open("wb") as stream:
            yield stream
        return
    with drafting(path.parent) as drafts, drafts.open(path.name) as file:
        yield file


def write_file(path: Path, content: bytes) -> None:
    with writing_file(path) as file:
        file.write(content)


@contextmanager
def creating(path: Path) -> Iterator[Path]:
    """Where another program is to make the file. It is beside it, so that it gets the folder's permissions."""
    draft = path.with_name(f"{DRAFTS}-{token_hex(4)}{path.suffix}")
    try:
        yield draft
        try:
            path.hardlink_to(draft)  # unlike a rename, it cannot replace what another command has just made
        except OSError:
            if not path.exists():
                draft.rename(path)
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _made(folder: Path) -> Iterator[None]:
    """A command that writes nothing leaves no folder either."""
    new = [one for one in (folder, *folder.parents) if not one.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    finally:
        for one in new:
            with suppress(OSError):
                one.rmdir()


def _check_replaceable(path: Path) -> None:
    parent = next(one for one in path.parents if os.path.lexists(one))
    if not parent.is_dir():
        raise NotADirectoryError(errno.ENOTDIR, "it is a file, where a folder is needed", str(parent))
    if not os.access(parent, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(parent))
    if path.exists() and not path.is_symlink():
        # Windows refuses this while a viewer or Excel has the file.
        path.open("r+b").close()


@contextmanager
def naming(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        names = (str(one) for one in (error.filename, error.filename2) if one and DRAFTS not in str(one))
        remedy = _REMEDIES.get(error.errno or 0, "Check the path")
        raise Refusal(
            f"Cannot use {next(names, path)}: {error.strerror or error}. {remedy}, and try again. No file was changed."
        ) from error
