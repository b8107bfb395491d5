"""WeasyPrint needs Pango, which pip cannot install. Run this module to check for it."""

import contextlib
import io
import sys
from typing import Any

from assess.errors import Refusal

_HOW_TO_INSTALL = """\
Writing a PDF needs the Pango library. Install it and try again, or choose --format html or docx:
  Debian, Ubuntu:  sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora:          sudo dnf install pango
  macOS:           brew install pango
  Windows:         conda install -c conda-forge pango, in the conda environment that has assess"""


def load_weasyprint() -> Any:
    try:
        # Without Pango it prints its own advice before it fails.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint
    except OSError as error:
        raise Refusal(_HOW_TO_INSTALL) from error
    return weasyprint


if __name__ == "__main__":
    try:
        load_weasyprint()
    except Refusal as refusal:
        sys.exit(str(refusal))
