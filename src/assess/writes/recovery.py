"""One writer for a folder at a time, and the repair of what a killed one left."""

import hashlib
import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from assess.errors import Refusal
from assess.writes.swap import DRAFTS, LOCK, Swap, discard_drafts, is_unfinished

WAIT_SECONDS = 30.0
_POINTER = ".assess-writing-"
_log = logging.getLogger(__name__)


class _Busy(Refusal):
    pass


@contextmanager
def holding(folder: Path, wait_seconds: float | None = None) -> Iterator[None]:
    """With the folder whole, and its place for drafts empty."""
    lock = _lock(folder, WAIT_SECONDS if wait_seconds is None else wait_seconds)
    try:
        _repair(folder)
        yield
    finally:
        with suppress(OSError):
            if not is_unfinished(folder):
                discard_drafts(folder)
                (folder / DRAFTS / LOCK).unlink()  # while it is held; Windows does so on release
        lock.release()
        with suppress(OSError):
            (folder / DRAFTS).rmdir()


@contextmanager
def pointing_to(folder: Path, working_folder: Path) -> Iterator[None]:
    """A note that lets the next command find this folder, wherever --out put it."""
    place, root = folder.resolve(), working_folder.resolve()
    name = os.fsencode(place.relative_to(root) if place.is_relative_to(root) else place)
    pointer = working_folder / (_POINTER + hashlib.sha256(name).hexdigest()[:12])
    if os.access(working_folder, os.W_OK):
        pointer.unlink(missing_ok=True)
        pointer.write_bytes(name)
    try:
        yield
    finally:
        with suppress(OSError):
            if not is_unfinished(folder):
                discard_drafts(folder)
                pointer.unlink()


def repair(folder: Path) -> bool:
    """Whether it is whole now. One that a running command holds is left to it."""
    try:
        if (folder / DRAFTS).is_dir():
            with holding(folder, wait_seconds=0):
                pass
    except _Busy:
        return False
    except OSError as error:
        if is_unfinished(folder):
            _log.warning(
                f"An interrupted command left {folder} half written, and it cannot be finished yet: "
                f"{error.strerror} ({error.filename}). Do not use its files until a command says that it is whole."
            )
        return False
    return True


def repair_all(working_folder: Path) -> None:
    for pointer in sorted(working_folder.glob(f"{_POINTER}*")):
        with suppress(OSError, ValueError):
            if repair(working_folder / os.fsdecode(pointer.read_bytes())):
                pointer.unlink()


def _repair(folder: Path) -> None:
    if swap := Swap.interrupted(folder):
        swap.finish()
        _log.warning(f"An interrupted command left {folder} half written. It is whole now, with that command's files.")
    elif any(path.name != LOCK for path in (folder / DRAFTS).iterdir()):
        _log.warning(f"An interrupted command left drafts in {folder}, which were removed. Its files are whole.")
    discard_drafts(folder)


def _lock(folder: Path, wait_seconds: float) -> Any:
    from filelock import FileLock, Timeout

    deadline, has_said = time.monotonic() + wait_seconds, False
    while True:
        if (folder / DRAFTS).is_symlink():
            (folder / DRAFTS).unlink()
        try:
            (folder / DRAFTS).mkdir(exist_ok=True)
            lock = FileLock(folder / DRAFTS / LOCK, blocking=False)
            lock.acquire()
            return lock
        except (Timeout, FileNotFoundError, FileExistsError) as error:  # the last two, as its holder leaves
            if time.monotonic() >= deadline:
                raise _Busy(f"Another command is writing {folder}. Let it end, and try again.") from error
            if not has_said:
                _log.warning(f"Waiting for another command, which is writing {folder}...")
            has_said = True
            time.sleep(0.05)
