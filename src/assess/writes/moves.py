"""A whole folder moved out of the way of the one that is written next."""

import logging
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from assess.writes.drafts import naming
from assess.writes.recovery import holding, pointing_to

_log = logging.getLogger(__name__)


@contextmanager
def moving_aside(folder: Path, destination: Callable[[], Path | None], working_folder: Path) -> Iterator[Path | None]:
    """It is one rename, so a kill leaves the folder whole under either name. If the block fails, it moves back.

    `destination` gives a free name beside the folder, or None if it is to stay.
    """
    with ExitStack() as stack:
        if target := destination():
            with naming(folder):
                # The parent is locked, since the folder's own lock would move with it, and Windows would refuse.
                stack.enter_context(holding(folder.parent))
                stack.enter_context(pointing_to(folder.parent, working_folder))
                if folder.is_dir():
                    with holding(folder):  # lets a command that is writing it end
                        pass
                if target := destination():
                    folder.rename(target)
        try:
            yield target
        except BaseException:
            if target and not _moved_back(target, folder):
                _log.warning(f"What {folder} held is now in {target}.")
            raise


def _moved_back(target: Path, folder: Path) -> bool:
    if os.path.lexists(folder):
        return False
    try:
        target.rename(folder)
    except OSError:
        return False
    return True
