"""One figure as a task, in a module that is quick for a worker to import."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from assess.reporting.language.words import Words


def draw(
    tables: Mapping[str, pl.DataFrame],
    manifest: Mapping[str, Any],
    vocabulary: Words,
    fonts: Path,
    with_raster: bool,
    name: str,
    *arguments: Any,
) -> tuple[str, bytes]:
    # Imported here, as the process that asks for a figure may leave matplotlib to others.
    from assess.reporting.figures.catalogue import FIGURES
    from assess.reporting.figures.style import Canvas

    canvas = Canvas(tables, manifest, vocabulary, fonts)
    return canvas.svg(FIGURES[name], *arguments), canvas.png(FIGURES[name], *arguments) if with_raster else b""


def draw_as(
    kind: str,
    tables: Mapping[str, pl.DataFrame],
    manifest: Mapping[str, Any],
    vocabulary: Words,
    fonts: Path,
    name: str,
    *arguments: Any,
) -> str | bytes:
    """As "svg" or as "png" alone."""
    from assess.reporting.figures.catalogue import FIGURES
    from assess.reporting.figures.style import Canvas

    canvas = Canvas(tables, manifest, vocabulary, fonts)
    return canvas.svg(FIGURES[name], *arguments) if kind == "svg" else canvas.png(FIGURES[name], *arguments)
