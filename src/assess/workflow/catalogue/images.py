"""An analyst's images, read from the stock's folders and from nowhere else."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from assess.errors import Refusal
from assess.source_file import SourceFile
from assess.workflow.catalogue.stock import Stock, is_inside

MOST_PIXELS = 51_000_000
_LONGEST_SIDE = 4000


def read_image(stock: Stock, name: str) -> bytes | None:
    """Saved anew, so that every format can take it and it carries nothing but its picture."""
    from PIL import ImageOps

    try:
        paths = [folder / name for folder in reversed(stock.folders) if is_inside(folder / name, folder)]
        path = next((path for path in paths if path.is_file()), None)
    except (OSError, ValueError):  # such as a whole image, written as a data: address
        return None
    if not path or not name.isprintable():
        return None
    with _opened(SourceFile.read(path).content, str(path)) as source:
        is_photograph = source.format != "PNG"
        ImageOps.exif_transpose(source, in_place=True)
        picture = source.convert("RGB" if is_photograph else "RGBA")
    picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    picture.save(saved := io.BytesIO(), "JPEG" if is_photograph else "PNG", quality=92)
    return saved.getvalue()


def check_image(content: bytes, name: str) -> None:
    with _opened(content, name):
        pass


@contextmanager
def _opened(content: bytes, name: str) -> Iterator[Any]:
    """Opening reads only its header, so its size is known before its pixels take any memory."""
    from PIL import Image

    too_large = Refusal(f"{name} has more than {MOST_PIXELS // 10**6} million pixels. Save it smaller.")
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            source = Image.open(io.BytesIO(content), formats=("PNG", "JPEG"))
        with source:
            if source.width * source.height > MOST_PIXELS:
                raise too_large
            yield source
    except Image.DecompressionBombError as error:
        raise too_large from error
    except (OSError, ValueError, SyntaxError) as error:
        raise Refusal(f"{name} cannot be read as a PNG or JPEG image. Save it as one.") from error
