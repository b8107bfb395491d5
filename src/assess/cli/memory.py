"""A ceiling on the command's own memory, where the system has one."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def growing_at_most(gigabytes: float) -> Iterator[None]:
    """DuckDB's own limit does not count one huge list or text. Past this one, allocating fails."""
    status = Path("/proc/self/status")
    if (
        sys.platform != "linux"
        or not status.exists()
        or not (used := re.search(r"VmData:\s*(\d+)", status.read_text()))
    ):
        yield
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    ceiling = int(used[1]) * 1024 + int(gigabytes * 10**9)
    resource.setrlimit(resource.RLIMIT_DATA, (ceiling if soft == resource.RLIM_INFINITY else min(soft, ceiling), hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))
